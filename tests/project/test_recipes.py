"""The recipes get copied, so their functions are tested against peers, under many cuttings."""

import asyncio
import csv
import io
import json
from contextlib import chdir, redirect_stdout
from random import Random
from types import SimpleNamespace

import pytest
from project.test_manual import program
from support import DRIVERS, cut, outcome, some_cuttings, source

from metatyped import TruncatedError


@pytest.fixture(scope="module")
def recipes(tmp_path_factory):
    names = {"__name__": __name__}
    with chdir(tmp_path_factory.mktemp("recipes")), redirect_stdout(io.StringIO()):
        exec(program("recipes"), names)
    return SimpleNamespace(**names)


def test_every_line_is_an_order_or_a_bad_line(recipes):
    good = b'{"item": "a", "count": 1}'
    bad = [b"{oops", b"\xff", b'{"item": "a", "count": true}', good + good, b"[" * 5_000]
    for end in b"\n", b"\r\n":
        data = b"\xef\xbb\xbf" + end.join([good, *bad, b" ", good])
        for chunks in cut(data, 7), [data]:
            first, *others, last = DRIVERS["Feeder"](recipes.orders, chunks)
            assert first == last == recipes.Order("a", 1)
            assert [other.line for other in others] == bad


def test_resuming_at_any_offset_gives_the_rest(recipes):
    values = [{"n": n, "é": "x" * (n * 997 % 9_000)} for n in range(40)]
    file = io.BytesIO("\r\n\n".join(json.dumps(v, ensure_ascii=False) for v in values).encode())
    found = list(recipes.resumed(file, 0))
    assert [value for value, _ in found] == values
    for count, (_, offset) in enumerate(found, 1):
        assert list(recipes.resumed(file, offset)) == found[count:]


def test_the_csv_stage_is_the_csv_module(recipes):
    random, whole = Random(0), 0
    for _ in range(300):
        text = "".join(random.choices(["a", ",", '"', '""', "\n", "\r\n", "\r", '5"'], k=9))
        rows = list(csv.reader(io.StringIO(text, newline="")))
        is_open = list(csv.reader(io.StringIO(text + "\nend", newline="")))[-1] != ["end"]
        expected = (rows[:-1], TruncatedError) if is_open else (rows, None)
        whole += not is_open
        for chunks in some_cuttings(text.encode(), random, count=1):
            for driver in DRIVERS.values():
                assert outcome(driver(recipes.csv_stage, chunks)) == expected, text
    assert 50 < whole < 250


def test_a_response_shows_no_part_of_a_secret(recipes):
    async def broken():
        yield b"it is hunter"
        raise ConnectionError

    def sent_for(upstream, sent):
        async def send(message):
            sent.append(message)

        asyncio.run(recipes.respond(send, upstream, ["hunter2", "clé"]))
        return b"".join(message.get("body", b"") for message in sent)

    for size in range(1, 9):
        assert sent_for(source(cut("a clé, hunter2".encode(), size)), []) == b"a ***, ***"
    sent = []
    with pytest.raises(ConnectionError):
        sent_for(broken(), sent)
    assert [(message["body"], message["more_body"]) for message in sent[1:]] == [(b"it is ", True)]
