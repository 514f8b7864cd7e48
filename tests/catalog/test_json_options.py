"""`json_items`, `parse_float`, `strict`, and what the JSON entries say of bad input."""

import gzip
import json
import re
from decimal import Decimal, InvalidOperation
from random import Random

import pytest
from catalog.test_json import PATHS, Pairs, document, members, mutated, plain
from support import DRIVERS, cut, flat, outcome, output_of, some_cuttings

from metatyped import Feeder, InvalidItemError, LimitError, TruncatedError, stream_chunks
from metatyped.catalog import (
    JsonPart,
    decode,
    decompress,
    json_items,
    json_parts,
    json_text,
    json_values,
)
from metatyped.catalog._json import parser


def run(law, chunks):
    """The outputs as a `repr`, since NaN is not `==`, and the error's class and message."""
    found = []
    try:
        found.extend(flat(stream_chunks(law, chunks)))
    except (ValueError, ArithmeticError, LimitError) as error:
        return repr(found), type(error), str(error)
    return repr(found), None, None


def by_json(text, paths, **options):
    decoder, found = json.JSONDecoder(object_pairs_hook=Pairs, **options), []
    while text := text.lstrip(" \t\r\n"):
        value, end = decoder.raw_decode(text)
        found += outermost(value, paths)
        text = text[end:]
    return found


def outermost(value, paths, trail=()):
    if () in paths:
        return [JsonPart(trail, plain(value))]
    return [
        part
        for key, member in members(value)
        for part in outermost(member, [p[1:] for p in paths if p[0] in (..., key)], (*trail, key))
    ]


@pytest.mark.parametrize("large_chunk", [1024, 1])
@pytest.mark.parametrize("seed", range(4))
def test_items_are_those_of_json_under_every_cutting(seed, large_chunk, monkeypatch):
    monkeypatch.setattr(parser, "_LARGE_CHUNK", large_chunk)
    random = Random(seed)
    for _ in range(150):
        text = "\n".join(document(random) for _ in range(random.randint(1, 3))) + " " * 40
        options = {"parse_float": random.choice([None, Decimal]), "strict": random.random() < 0.5}
        if random.random() < 0.3:
            text = text.replace("é", random.choice("\n\t\0"))
        if random.random() < 0.3:
            text = mutated(random, text)
        paths = random.sample(PATHS, random.randint(1, 3))
        law = json_items(*paths, **options)
        ((found, error, _),) = {run(law, chunks) for chunks in some_cuttings(text, random, count=3)}
        try:
            expected = by_json(text, paths, **options)
        except ValueError:
            assert error is not None, text
            continue
        assert (found, error) == (repr(expected), None), (text, paths)
        values = repr([part.value for part in by_json(text, paths[:1], **options)])
        assert run(json_values(*paths[0], **options), cut(text, 50))[0] == values


def test_limits_do_not_depend_on_cuts(monkeypatch):
    monkeypatch.setattr(parser, "_LARGE_CHUNK", 1)
    random = Random(0)
    for _ in range(300):
        text = document(random) + " " * 40
        law = json_items(*random.sample(PATHS[1:], 2), limit=random.choice([3, 12, 40]))
        assert len({run(law, chunks) for chunks in some_cuttings(text, random, count=3)}) == 1, text


def test_a_fault_in_a_long_record_comes_with_its_chunk():
    start = json.dumps({"rows": [{"n": n, "ok": True, "s": "é\n"} for n in range(100)]})[:-40]
    for stop in range(len(start) - 60, len(start)):
        feeder = Feeder(json_values())
        assert feeder.feed(start[:stop]) == []
        for bad in "\0", "tru\0", '"\\x':
            with pytest.raises(InvalidItemError):
                Feeder(json_values()).feed(start[:stop] + bad + "\0")


def test_the_other_entries_take_the_options():
    for driver in DRIVERS.values():
        assert "".join(driver(json_text(strict=False), ['"a\n', '\\tb"'])) == "a\n\tb"
        parts = driver(json_parts(0, parse_float=Decimal, strict=False), ["[0.1", '0, "\n"]'])
        assert list(parts) == [JsonPart((0,), Decimal("0.10"))]


def test_parse_float_is_asked_only_of_wanted_values_and_its_error_has_one_place():
    def short(text):
        if text in ("0.5", "9.9"):
            raise ArithmeticError(text)
        return text

    text = '{"off": [9.9], "on": [[1.5, [1], 0.55], 2.5, [0.5], 3.5]}' + " " * 40
    law = json_values("on", ..., parse_float=short)
    results = {run(law, [text[:at], text[at:]]) for at in range(len(text))}
    assert results == {("[['1.5', [1], '0.55'], '2.5']", ArithmeticError, "0.5")}


def test_a_wrong_path_is_named():
    for paths in [], ["rows"], [["rows"]], [(True,)]:
        with pytest.raises(TypeError, match="path"):
            json_items(*paths)


def test_the_line_and_column_are_those_of_json():
    random, compared = Random(0), 0
    for _ in range(300):
        text = f"[{document(random)},\n{document(random)}]"
        at = random.randrange(1, len(text))
        text = text[:at] + "\x01" + text[at:]
        law = json_values(*random.choice(PATHS))
        ((_, _, message),) = {run(law, chunks) for chunks in some_cuttings(text, random, count=2)}
        place = json.JSONDecodeError("", text, int(re.search(r"position (\d+)", message)[1]))
        assert f"line {place.lineno}, column {place.colno}" in message, text
        compared += place.lineno > 1
    assert compared > 100
    assert run(json_values(), cut("[\n 1,\n 2", 3))[1:] == (
        TruncatedError,
        "the input is cut short at position 8: a JSON document has not ended, at line 3, column 3",
    )


RECORD = '{"name": "café"}\n'


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (RECORD.encode("utf-16"), r"byte 0xff.*UTF-16.*decode\('utf-16'\)"),
        (RECORD.encode("utf-16-le"), r"decode\('utf-16-le'\)"),
        (RECORD.encode("cp1252"), r"byte 0xe9.*decode\('cp1252'\)"),
        (gzip.compress(RECORD.encode(), mtime=0), r"decompress\('gzip'\)"),
        (b'// settings\n{"a": 1}', "no comments"),
        (b'{"a": 1 /* one */}', "no comments"),
        (b'{"a": 1,\n}', "line 2, column 1.*trailing comma"),
        (b"[1, 2, ]", "trailing comma"),
        (b'```json\n{"a": 1}\n```', "Markdown fence"),
        (b"{'a': 1}", "double quotes"),
        (b'{"a": None}', "lower case"),
        (b'{"a": "C:\\dir"}', "backslash"),
        (b'{"a": "one\ntwo"}', "strict=False"),
    ],
)
def test_the_cause_is_named_alike_under_every_cutting(data, said):
    law = decode() | json_values()
    ((_, error, message),) = {run(law, cut(data, size)) for size in (1, 2, 3, 5, 999)}
    assert (error, bool(re.search(said, message))) == (InvalidItemError, True), message


def test_decode_alone_names_compressed_data():
    for size in 1, 999:
        _, _, message = run(decode(), cut(gzip.compress(b"a"), size))
        assert re.search(r"byte 0x8b.*decompress\('gzip'\)", message)


@pytest.mark.parametrize("driver", DRIVERS.values(), ids=DRIVERS)
def test_an_error_names_its_stage(driver):
    for data, note in [
        (b"junk", "in stage 1 of 3 of the pipeline: Decompress"),
        (gzip.compress(b"1 \xff", mtime=0), "in stage 2 of 3 of the pipeline: Decode"),
        (gzip.compress(b"1\n[x]", mtime=0), "in stage 3 of 3 of the pipeline: Json"),
        (gzip.compress(b"1\n[", mtime=0), "in stage 3 of 3 of the pipeline: Json"),
    ]:
        inflate, text, values = decompress("gzip"), decode(), json_values()
        for law in inflate | text | values, inflate | (text | values):
            with pytest.raises((InvalidItemError, TruncatedError)) as caught:
                list(driver(law, cut(data, 7)))
            assert caught.value.__notes__ == [note]
    assert outcome(driver(json_values(), ["x"])) == ([], InvalidItemError)


def test_deep_nesting_on_a_small_stack_is_a_limit():
    code = """
import sys, threading
from metatyped import LimitError, stream_chunks
from metatyped.catalog import json_values
def work():
    for text in "[" * 60_000, "[" * 30_000 + "]" * 30_000, '{"]":' * 13_000 + "}":
        try:
            list(stream_chunks(json_values(), [text]))
        except LimitError:
            print("limit")
sys.setrecursionlimit(100_000)
threading.stack_size(1 << 20)
threading.Thread(target=work).start()
"""
    assert output_of(code).split() == ["limit"] * 3


@pytest.mark.parametrize("size", [999, 10**6])
def test_the_values_before_an_error_in_parse_float_all_come_out(size):
    text = "[" + "3," * 40_000 + "1e9999999999999999999]"
    batches = stream_chunks(json_values(..., parse_float=Decimal), cut(text, size))
    assert outcome(flat(batches)) == ([3] * 40_000, InvalidOperation)
