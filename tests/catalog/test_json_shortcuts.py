"""The fast paths of the JSON parser change no result, and its limit on depth is exact."""

import json
import os
from itertools import product
from random import Random

import pytest
from catalog.test_json import PATHS, document, mutated, run
from support import cut, flat, some_cuttings

from metatyped import LimitError, stream_chunks
from metatyped.catalog import JsonPart, json_items, json_parts, json_text, json_values
from metatyped.catalog._json import nesting, parser, tokens, transducer

TRIALS = int(os.environ.get("JSON_TRIALS", "1"))
"""A factor on the number of generated inputs, for a longer run by hand."""

STRINGS = ["]", "}]]", "[[", "{", '"]', "\\", '\\"]', "]\\", 'é"', "a,b:"]


def test_the_fast_paths_give_what_one_character_at_a_time_does(monkeypatch):
    """The thresholds are lowered, so that small documents take the paths meant for large ones."""
    random = Random(0)
    for _ in range(200 * TRIALS):
        text = random.choice(["\n", ""]).join(document(random) for _ in range(random.randint(1, 3)))
        text = (mutated(random, text) if random.random() < 0.4 else text) + " " * 40
        first, second = random.sample(PATHS, 2)
        limit = random.choice([30, 100, 10**6, 10**6])
        law = random.choice(
            [
                json_values(*first, limit=limit),
                json_items(first, second, limit=limit),
                json_text(*first),
                json_parts(*first),
            ]
        )
        expected = run(law, text)
        with monkeypatch.context() as patch:
            patch.setattr(parser, "_WORTH_JUMPING", random.choice([0, 9]))
            patch.setattr(parser, "_LARGE_CHUNK", random.choice([1, 1024]))
            patch.setattr(parser, "_LONGEST_VALIDATED", random.choice([0, 4096]))
            patch.setattr(nesting, "_LONG_STRING", random.choice([1, 512]))
            patch.setattr(tokens, "_SHORT_STRING", random.randrange(4))
            patch.setattr(transducer, "_BATCH", random.choice([9, 4096]))
            patch.setattr(transducer, "_TINY", 9)
            for chunks in cut(text, 17), cut(text, 60), *some_cuttings(text, random, count=2):
                assert run(law, chunks) == expected, (text, chunks)


def nested(random, depth):
    """Valid JSON, with its deepest value among siblings, and often under a repeated key."""
    strings = random.sample(STRINGS, 2)

    def sibling():
        return random.choice(["1", "[]", '{"a": []}', json.dumps(random.choice(strings))])

    text = random.choice(["[]", "{}", json.dumps([strings[0] * 600])])
    share = random.choice([0, 0.005, 0.1])
    for _ in range(depth - 1):
        members = [text]
        while random.random() < share:
            members.insert(random.randint(0, len(members)), sibling())
        if random.random() < 0.5:
            text = f"[{','.join(members)}]"
        else:
            text = "{" + ",".join(f'"a":{member}' for member in members) + "}"
    return text


def depth_of(text):
    """By reading every character."""
    depth = deepest = 0
    in_a_string = False
    characters = iter(text)
    for character in characters:
        if character == "\\":
            next(characters)
        elif character == '"':
            in_a_string = not in_a_string
        elif not in_a_string:
            depth += (character in "[{") - (character in "]}")
            deepest = max(deepest, depth)
    return deepest


@pytest.mark.parametrize("small_stack", [False, True])
def test_the_limit_on_depth_is_exact_under_every_cutting(small_stack, monkeypatch):
    monkeypatch.setattr(transducer, "_json_can_overflow_the_stack", lambda: small_stack)
    random, depths = Random(small_stack), set()
    for _ in range(12 * TRIALS):
        inner = nested(random, random.choice([507, 509, 510, 511, 511, 512, 512]))
        record = random.choice(['{"a": %s, "a": 1, "k": 2}', '{"k": 2, "a": %s}', "[%s]"]) % inner
        text, depth = f'{{"k": 1}}\n{record}\n', depth_of(record)
        depths.add(depth)
        for law in json_values(), json_values("k"), json_values("a", ...):
            sizes = random.randint(300, 3000), len(text) - random.randrange(900), len(text)
            ((_, error, _),) = {run(law, cut(text, size)) for size in sizes}
            assert error is (LimitError if depth > 512 else None), text
    assert {512, 513} <= depths


@pytest.mark.parametrize("padding", [0, 2_000])
def test_brackets_in_strings_do_not_count(padding):
    for first, second in product(STRINGS, repeat=2):
        text = f"[{json.dumps(' ' * padding + first)}, [{{{json.dumps(second)}: ["
        assert nesting.nesting_after("}", text) == ("}]]}]", False), text


def test_a_repeated_key_gives_each_value_in_a_run_of_records():
    records = ['{"u": {"id": 1}}', r'{"u": {"id": 2, "\u0069d": 3}, "u": {"id": 4}}', '{"u": 5}']
    assert list(flat(stream_chunks(json_values("u", "id"), ["\n".join(records * 3)]))) == [
        *[1, 2, 3, 4] * 3
    ]


def test_a_trailing_comma_is_found_at_the_start_of_a_long_chunk():
    _, _, message = run(
        json_values("k"), ['{"s": [[' + "1, " * 3_000, "1,", "], " + "2, " * 200 + "3]}"]
    )
    assert "trailing comma" in message


def test_long_strings_are_checked_as_json_does():
    random = Random(0)
    for _ in range(100):
        body = "".join(random.choices(["word ", r"\\", r"\"", r"\u00e9", r"\ud83d\ude00"], k=200))
        text = mutated(random, f'"{body}"')
        expected = run(json_text(), cut(text, 7))
        assert run(json_text(), cut(text, random.randint(200, 600))) == expected, text


def test_json_lines_come_in_small_batches_of_whole_records():
    records = [{"n": n, "pairs": [[n, n]] * 10} for n in range(500)]
    text = "".join(json.dumps(record) + "\n" for record in records)
    batches = list(stream_chunks(json_values(), [text]))
    assert (list(flat(batches)), max(map(len, batches)) < 50) == (records, True)


def test_many_paths_are_all_followed():
    keys = [f"k{n}" for n in range(5_000)]
    law = json_items(*[(key, 0) for key in keys[::2]], (..., 1))
    found = flat(stream_chunks(law, [json.dumps({key: [0, 1] for key in keys})]))
    wanted = [(key, at) for n, key in enumerate(keys) for at in (0, 1) if at or n % 2 == 0]
    assert list(found) == [JsonPart(path, path[1]) for path in wanted]
