"""The JSON entries, against `json` on generated and mutated documents."""

import json
import sys
import tracemalloc
from functools import partial
from random import Random

import pytest
from support import DRIVERS, assert_every_cutting, cut, flat, outcome, some_cuttings

from metatyped import (
    Feeder,
    InvalidItemError,
    LimitError,
    TruncatedError,
    check_processor,
    stream,
    stream_chunks,
)
from metatyped._support.alphabet import TEXT
from metatyped.catalog import JsonPart, json_parts, json_text, json_values, runs
from metatyped.catalog._json import parser, validator
from metatyped.catalog._json.selection import Items, Parts, Text, Values
from metatyped.catalog._json.transducer import Json
from metatyped.catalog._text.model import checked

SCALARS = [
    "0",
    "-0",
    "12",
    "-3.25",
    "1e5",
    "2.5E-3",
    "0e+0",
    "10.01",
    "true",
    "false",
    "null",
    "NaN",
    "Infinity",
    "-Infinity",
]
PIECES = [
    *"ak ]}[,:é😀\x7f",
    "\ud83d",
    *[r"\"", r"\\", r"\/", r"\n", r"\u0061", r"\ud83d", r"\uDE00", r"\ud83d\ude00", r"u"],
]
PATHS = [(), (...,), ("a",), (1,), ("k", ...), (..., "a"), (..., ...), (0, "k", ...)]


def document(random, depth=3):
    def space():
        return random.choice(["", "", "", " ", "\r\n\t"])

    def string(most):
        return '"' + "".join(random.choices(PIECES, k=random.randrange(most))) + '"'

    def key():
        return random.choice(['"a"', '"k"', r'"\u0061"', string(random.choice([3, 12]))])

    shape = random.choice("sn[[{{" if depth else "sn")
    if shape in "sn":
        return string(6) if shape == "s" else random.choice(SCALARS)
    members = [
        (key() + space() + ":" + space() if shape == "{" else "") + document(random, depth - 1)
        for _ in range(random.randrange(5))
    ]
    inside = ",".join(space() + member + space() for member in members) + space()
    return shape + inside + {"[": "]", "{": "}"}[shape]


def mutated(random, text):
    at = random.randrange(len(text) + 1)
    new = random.choice(["", *'"\\,:[]{}.e-+0 1u\nx\0', "\N{ARABIC-INDIC DIGIT ONE}"])
    return random.choice([text[:at], text[:at] + new + text[at + random.randrange(2) :]])


class Pairs(list):
    """An object, with its repeated keys."""


def documents_in(text):
    """By `json`: each document, or a `ValueError`."""
    decoder, found = json.JSONDecoder(object_pairs_hook=Pairs), []
    while text := text.lstrip(" \t\r\n"):
        value, end = decoder.raw_decode(text)
        found.append(value)
        text = text[end:]
    return found


def members(value):
    if isinstance(value, Pairs):
        return value
    return list(enumerate(value)) if isinstance(value, list) else []


def selected(value, path, location=()):
    if not path:
        yield location, value
    for key, member in members(value) if path else ():
        if path[0] in (..., key):
            yield from selected(member, path[1:], (*location, key))


def plain(value):
    if isinstance(value, Pairs):
        return {key: plain(member) for key, member in value}
    return list(map(plain, value)) if isinstance(value, list) else value


def parts(location, value):
    if isinstance(value, str | list):
        yield JsonPart(location, {} if isinstance(value, Pairs) else value[:0])
    else:
        yield JsonPart(location, value)
    yield from value if isinstance(value, str) else ()
    for key, member in members(value):
        yield from parts((*location, key), member)


MEANINGS = {
    json_values: lambda location, value: [plain(value)],
    json_text: lambda location, value: value if isinstance(value, str) else "",
    json_parts: parts,
}


def run(law, chunks):
    """The outputs, by `repr` for the sake of NaN and -0, and the error."""
    found = []
    try:
        found.extend(flat(stream_chunks(law, chunks)))
    except (InvalidItemError, TruncatedError, LimitError) as error:
        return ascii(found), type(error), str(error)
    return ascii(found), None, None


@pytest.mark.parametrize("seed", range(6))
def test_each_entry_gives_what_json_does_under_every_cutting(seed):
    random = Random(seed)
    for _ in range(120):
        good = random.choice(["", " ", "\n"]).join(
            document(random) for _ in range(random.choice([1, 1, 2]))
        )
        for text in good, mutated(random, good), mutated(random, mutated(random, good)):
            entry, path = random.choice(list(MEANINGS)), random.choice(PATHS)
            cuttings = [cut(text, 20), *some_cuttings(text, random, count=2)]
            ((found, error, _),) = {run(entry(*path), chunks) for chunks in cuttings}
            try:
                values = documents_in(text)
            except ValueError:
                assert error in (InvalidItemError, TruncatedError), text
                continue
            chosen = [pair for value in values for pair in selected(value, path)]
            expected = [output for pair in chosen for output in MEANINGS[entry](*pair)]
            assert (found, error) == (ascii(expected), None), (text, path)


def test_every_prefix_of_a_document_is_truncated_and_gives_a_prefix():
    random = Random(0)
    for _ in range(25):
        text, path = f"[{document(random)}]", random.choice(PATHS)
        for entry in MEANINGS:
            whole = list(map(ascii, flat(stream_chunks(entry(*path), [text]))))
            for size in range(1, len(text)):
                found, error = outcome(flat(stream_chunks(entry(*path), [text[:size]])))
                assert (list(map(ascii, found)), error) == (whole[: len(found)], TruncatedError)


def test_a_limit_is_met_at_the_same_place_under_every_cutting():
    random = Random(0)
    for _ in range(400):
        text = mutated(random, f"[{document(random, 2)}, {document(random, 2)}]")
        law = json_values(*random.choice(PATHS[:3]), limit=random.choice([0, 1, 3, 4, 12, 40]))
        assert len({run(law, chunks) for chunks in some_cuttings(text, random, count=2)}) == 1, text
    assert_every_cutting(json_values(..., limit=3), "[[1],1234]", [[1]], LimitError)
    assert_every_cutting(json_values("k", limit=1), '{"ab":[],"k":1}'[:11], [], TruncatedError)


def test_single_leaves_the_same_unread_under_every_cutting():
    random = Random(0)
    for _ in range(150):
        text = " " + document(random) + random.choice([" 1", "</call>", ".x", "e+ ", ","])
        _, end = json.JSONDecoder().raw_decode(text, 1)
        law = random.choice(list(MEANINGS))(*random.choice(PATHS[:3]), single=True)
        for chunks in map(iter, some_cuttings(text, random, count=2)):
            feeder = Feeder(law)
            while not feeder.finished:
                feeder.feed(next(chunks))
            assert feeder.unread() + "".join(chunks) == text[end:]
    assert outcome(stream(json_values(single=True), " ")) == ([], TruncatedError)
    assert outcome(stream(json_values(single=True), "12")) == ([12], None)


def fed(law, *chunks):
    feeder = Feeder(law)
    return [runs(feeder.feed(chunk)) for chunk in chunks]


def test_outputs_come_as_soon_as_they_are_settled():
    feeder = Feeder(json_values(...))
    found = [feeder.feed(chunk) for chunk in ["[1", "2, -", "3e", "2, 2.", "5]"]]
    assert found == [[], [12], [], [-300.0], [2.5]]
    assert Feeder(json_values(...)).feed('[{"a": 1}, true, "x"') == [{"a": 1}, True, "x"]
    assert fed(json_text("a"), '{"a": "hel') == [["hel"]]
    assert fed(json_text("a"), r'{"a": "x\ud83d', r"\ude", '00"}') == [["x"], [], ["😀"]]
    with pytest.raises(InvalidItemError, match="'x' at position 7: bad JSON: expected a value"):
        fed(json_values(...), '[{"a"', ": x")


@pytest.mark.parametrize("driver", DRIVERS.values(), ids=DRIVERS)
def test_some_documents_under_each_driver(driver):
    for law, text, expected in [
        (json_values("k", ...), r'{"s": "]\"[", "k": [1]}', [1]),
        (json_values("k"), '\ufeff{"k": 1, "k": [2]}\n{"k": 3}', [1, [2], 3]),
        (json_values(), "", []),
        (json_text(...), '["ab", 1, ["c"], "d"]', [*"abd"]),
    ]:
        assert list(driver(law, cut(text, 3))) == expected
    assert outcome(driver(json_values(), ["1 \ufeff2"])) == ([1], InvalidItemError)


def test_a_fold_of_the_parts_is_the_document_so_far():
    top = {}
    for part in Feeder(json_parts()).feed('{"t": ["red", "gr'):
        if isinstance(part, JsonPart):
            *above, key = "document", *part.path
            holder = top
            for step in above:
                holder = holder[step]
            if isinstance(holder, list):
                holder.append(None)
            holder[key] = part.value
        else:
            holder[key] += part
    assert top == {"document": {"t": ["red", "gr"]}}


def test_a_value_can_be_read_out_of_other_text():
    async def call(r):
        await r.until("<call>")
        async for value in r.through(json_values(single=True)):
            yield value
        yield await r.rest()

    text = '<call>{"s": "</call>"}</call>ok'
    law = check_processor(call, examples=[text])
    for size in range(1, len(text)):
        assert list(flat(stream_chunks(law, cut(text, size)))) == [{"s": "</call>"}, "</call>ok"]


@pytest.mark.parametrize("law", [json_values(), json_values("x"), json_text(), json_parts(0, 0)])
def test_nesting_has_one_limit_under_every_cutting(law):
    for size in 7, 100_000:
        for depth, error in (512, None), (513, LimitError), (50_000, LimitError):
            text = "[" * depth + "]" * depth
            assert outcome(stream_chunks(law, cut(text, size)))[1] is error


def test_a_deep_value_on_a_full_stack_is_a_limit_error():
    def deep(frames):
        return deep(frames - 1) if frames else outcome(stream_chunks(law, ["[" * 500 + "]" * 500]))

    law = json_values()
    assert deep(sys.getrecursionlimit() - 300)[1] in (None, LimitError)


@pytest.mark.parametrize("path", [(...,), (1,)])
def test_long_numbers_are_as_in_json(path):
    most = sys.get_int_max_str_digits()
    for number in "-" + "9" * most, "9" * (most + 1), "9" * (most + 1) + ".5":
        text = f"[{number}, 1]"
        ((_, error, _),) = {run(json_values(*path), cut(text, size)) for size in (3, 999, 9999)}
        assert (error is None) == (outcome(map(json.loads, [text]))[1] is None)


def test_long_values_cross_windows():
    values = [{"n": n, "s": "é\n" * (n % 50), "l": [1.5] * (n % 700)} for n in range(600, 800)]
    text = json.dumps({"skipped": values, "k": values})
    for size in 1_400, 65_537, len(text):
        assert list(flat(stream_chunks(json_values("k", ...), cut(text, size)))) == values
        assert list(flat(stream_chunks(json_values("k", 150, "n"), cut(text, size)))) == [750]


@pytest.mark.parametrize(
    ("opening", "part", "closing"),
    [
        ('"s": "', r"ab\n", '"'),
        ('"s": [', '"a",', "0]"),
        ('"', "abcd", '": 0'),
        ('"s": 0.', "1234", ""),
    ],
    ids=["string", "array", "key", "number"],
)
def test_what_is_off_the_path_is_not_held(opening, part, closing):
    law, chunks = json_values("k"), ["{" + opening, *[part * 500] * 100, closing + ', "k": 1}']
    tracemalloc.start()
    found = list(stream_chunks(law, chunks))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (found, peak < 150_000) == ([[1]], True)


def test_validator_states_may_be_forgotten_at_any_time(monkeypatch):
    monkeypatch.setattr(validator, "_MOST_ENTRIES", 3)
    value = [{"ключ": ["значение", -1.5e3]}] * 3
    text = json.dumps(value, ensure_ascii=False)
    assert list(stream(json_values(...), text)) == value


def test_a_bad_path_is_named():
    for step, error in (1.5, TypeError), (True, TypeError), (-1, ValueError):
        with pytest.raises(error, match=str(step)):
            json_values("a", step)


@pytest.mark.once
@pytest.mark.parametrize("selection", [Values, Items, Text, Parts])
def test_the_laws_hold_under_a_harder_check(selection):
    transducer = Json(TEXT, selection((("k", ...),), False, limit=20))
    example = r'{"s":[1],"k":[-1.5e3,{"a":null},"\ud83d\ude00"]} 1'
    assert "every cutting of 1 example" in repr(checked(transducer, example, effort=0.1))


def test_the_parts_of_a_long_chunk_come_in_bounded_batches():
    sizes = list(map(len, stream_chunks(json_parts(), ["[" + "0," * 9_999 + "0]"])))
    assert (sum(sizes), max(sizes) < 3_000) == (10_001, True)


def test_validator_states_that_overflow_change_nothing(monkeypatch):
    monkeypatch.setattr(parser, "_LONGEST_VALIDATED", 9)
    random = Random(0)
    for _ in range(200):
        text = random.choice([str, partial(mutated, random)])(f"[{document(random)}]")
        law = json_values(*random.choice(PATHS[:3]), limit=random.choice([12, 40, 10**6]))
        ((found, error, _),) = {run(law, chunks) for chunks in some_cuttings(text, random, count=2)}
        monkeypatch.setattr(parser, "_LONGEST_VALIDATED", 0)
        assert (found, error) == run(law, [text])[:2], text
        monkeypatch.setattr(parser, "_LONGEST_VALIDATED", 9)
