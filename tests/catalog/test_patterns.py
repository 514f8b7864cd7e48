"""`substitute`, `mark`, `until` with a pattern and `Reader.match`, against `re`."""

import re
import tracemalloc
from itertools import count, repeat
from random import Random

import pytest
from catalog import generated
from support import DRIVERS, assert_every_cutting, cut, flat, outcome, some_cuttings, words

from metatyped import Feeder, LimitError, check_processor, stream, stream_chunks
from metatyped._patterns.matcher import Matcher
from metatyped._support.alphabet import TEXT
from metatyped.catalog import Mark, mark, runs, substitute, until
from metatyped.catalog._text.model import checked
from metatyped.catalog._text.substitute import Substitute

KEY = r"tok_[0-9a-f]{8,}"


def texts(law, chunks):
    return ["".join(batch) for batch in stream_chunks(law, chunks)]


def matching(pattern, **options):
    async def matches(r):
        while not await r.at_end():
            yield await r.match(pattern), await r.match("(?s).?")

    return check_processor(matches, examples=["a"], **options)


@pytest.mark.parametrize("start", range(0, 600, 100))
def test_generated_patterns_agree_with_re(start):
    for seed in range(start, start + 100):
        generated.agree(seed)


def test_mark_until_and_match_agree_with_re():
    random = Random(0)
    for _ in range(150):
        pattern, whole = generated.pattern(random), generated.text(random, 9)
        first, read, at = pattern.search(whole), [], 0
        while at < len(whole):
            found = pattern.match(whole, at)
            at = found.end() if found else at
            read.append((found and found[0], whole[at : (at := at + 1)]))
        reader = matching(pattern)
        for chunks in some_cuttings(whole, random, 2):
            marked = list(flat(stream_chunks(mark(pattern), chunks)))
            shown = "".join(f"<{x.text}>" if isinstance(x, Mark) else x for x in marked)
            assert shown == pattern.sub(r"<\g<0>>", whole), (pattern, chunks)
            assert list(flat(stream_chunks(reader, chunks))) == read, (pattern, chunks)
            feeder, rest, before = Feeder(until(pattern)), iter(chunks), []
            while not feeder.finished and (chunk := next(rest, None)) is not None:
                before += feeder.feed(chunk)
            parts = "".join([*before, *feeder.close()]), "".join([*feeder.unread(), *rest])
            assert parts == (
                (whole[: first.start()], whole[first.end() :]) if first else (whole, "")
            )


@pytest.mark.once
@pytest.mark.parametrize("pattern", [r"a*?|\bb+$", r"(?<=a)b(?!a)|(ab)+"])
def test_the_specification_passes_the_full_check(pattern):
    spec = Substitute(TEXT, re.compile(pattern), 5, r"<\g<0>>")
    assert "every cutting" in repr(checked(spec, "aab abab bb\n", effort=1))


@pytest.mark.parametrize(
    ("pattern", "template"),
    [(r"(a)|(?P<x>b)", r"\2\g<x>\1\n\\"), ("a", ""), ("(a)b", r"\1"), ("(?x) a \\ # c", "-")],
)
def test_templates_and_bytes(pattern, template):
    for text in words("ab ", 3):
        expected = re.sub(pattern, template, text)
        assert_every_cutting(substitute(pattern, template), text, expected)
        binary = substitute(pattern.encode(), template.encode())
        assert_every_cutting(binary, text.encode(), expected.encode())


def test_only_what_a_match_could_need_is_held_back():
    assert texts(substitute(KEY, "[KEY]"), ["use tok_0123", "abcd99 now"]) == ["use ", "[KEY] now"]
    assert texts(substitute(r"\d+", "#"), ["1", "2"]) == ["#"]
    assert "".join(Feeder(substitute("<b>", "B")).feed("a<b>")) == "aB"
    assert "".join(Feeder(substitute("ab|a", "X")).feed("ba")) == "b"
    assert "".join(Feeder(substitute("a|ab", "X")).feed("ba")) == "bX"
    assert "".join(Feeder(substitute("(?s)<.*?>", "X")).feed("<a>b<")) == "Xb"


def test_an_empty_match_at_the_end_does_not_make_the_twin_try_every_way():
    pattern = "|" + "(?:a|bc|de)" * 60
    assert "".join(stream(substitute(pattern, "-"), "xy")) == re.sub(pattern, "-", "xy")


def test_marks_and_runs():
    batches = stream_chunks(mark("</?think>"), ["Hi <think>b</", "think>c"])
    assert list(map(runs, batches)) == [["Hi ", Mark("<think>"), "b"], [Mark("</think>"), "c"]]
    named = mark(rb"(?P<key>k(\d))|(?P<one>a)(?P<two>b)?(c)|z")
    names = [Mark(b"k1", "key"), Mark(b"ac", "one"), Mark(b"abc", "two"), Mark(b"z", None)]
    assert runs(stream(named, b"--k1acabcz")) == [b"--", *names]


def test_a_function_is_called_once_for_each_match_and_never_by_the_check():
    for driver in DRIVERS.values():
        numbers = count()
        law = substitute("a+", lambda _, numbers=numbers: str(next(numbers)))
        assert "".join(driver(law, ["a-a", "a-", "a"])) == "0-1-2"
    assert_every_cutting(substitute("[ab]", lambda m: {"a": "A"}[m[0]]), "a-b-", "A-", KeyError)
    assert_every_cutting(substitute("a", lambda _: b"x"), "-a", "-", TypeError)
    assert_every_cutting(substitute("a", lambda _: None), "-a-", "--")


def test_the_limit_is_the_same_under_every_cutting_and_lets_nothing_out():
    law = substitute("<a*>", "X", limit=3)
    assert_every_cutting(law, "b<aa>c", "bXc")
    assert_every_cutting(law, "b<aaa>c", "b", LimitError)
    assert_every_cutting(law, "<a><aaac", "X", LimitError)
    assert_every_cutting(matching("a*", limit=3), "aabaaaab", [("aa", "b")], LimitError)
    for size in 4, 65_536:
        endless = stream_chunks(substitute(r"\w+", "#", limit=100_000), repeat("a" * size))
        assert outcome(endless) == ([], LimitError)


@pytest.mark.parametrize(
    ("pattern", "whole"),
    [
        (r"(?s)<think>.*?</think>", "a<think>" + "b </th " * 3_000 + "</think>c"),
        (r"\b\w+\b", " " + "word" * 5_000 + " "),
        (r'"(?:[^"\\]|\\.)*"(?!x)', '"' + 'ab\\"' * 5_000 + '"'),
    ],
    ids=["lazy", "word", "string"],
)
def test_a_long_match_is_not_scanned_again_for_each_chunk(pattern, whole, monkeypatch):
    law, reader, scanned = substitute(pattern, "#"), matching(pattern), []
    for name in "settled", "is_open":

        def counted(self, text, *rest, scan=getattr(Matcher, name)):  # noqa: B008 (it binds now)
            scanned.append(len(text))
            return scan(self, text, *rest)

        monkeypatch.setattr(Matcher, name, counted)
    assert "".join(texts(law, cut(whole, 4))) == re.sub(pattern, "#", whole)
    found = [match for match, _ in flat(stream_chunks(reader, cut(whole, 4))) if match]
    assert found == re.findall(pattern, whole)
    assert len(whole) < sum(scanned) < 10 * len(whole)


def test_memory_is_flat_on_endless_input():
    batches = stream_chunks(substitute(KEY, "[KEY]"), repeat("use tok_0123abcd or tok" * 50))
    tracemalloc.start()
    try:
        assert all(len(next(batches)) for _ in range(2_000))
        assert tracemalloc.get_traced_memory()[1] < 200_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: substitute(r"(a)\1", ""), ValueError, "a back-reference"),
        (lambda: mark(r"(a)?(?(1)b)"), ValueError, "conditional"),
        (lambda: until(re.compile(r"(?P<q>a)(?P=q)")), ValueError, "a back-reference"),
        (lambda: until(re.compile("a"), "b"), TypeError, "one compiled pattern"),
        (lambda: substitute("a", r"\1"), re.error, "invalid group"),
        (lambda: substitute("a", b""), TypeError, "must be str or a function"),
        (lambda: mark("a", limit=-1), ValueError, "limit"),
    ],
)
def test_what_cannot_be_exact_is_refused_by_name(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
