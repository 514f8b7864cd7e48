"""Faults whose trigger the example lacks: the sources of triggers, and the checks with `grow`."""

import base64
import json
import re
from functools import partial
from itertools import islice
from random import Random

import pytest

from metatyped import LawViolationError, check_cuts, check_processor, stream
from metatyped._testing.runs.edits import interleaved
from metatyped._testing.runs.grown import edit_families
from metatyped._testing.runs.literals import constants_in
from metatyped._testing.runs.samples import sample_of
from metatyped.catalog import substitute


def found_by_growth(convert, example, combine=list, **options):
    """The chunks of the report. Only growth finds them, and a plain run confirms the fault."""
    check_cuts(convert, examples=[example], combine=combine, **options)
    with pytest.raises(LawViolationError, match="grow=True") as caught:
        check_cuts(convert, examples=[example], combine=combine, grow=True, **options)
    chunks = [chunk for _, chunk in caught.value.counterexample.steps]

    def result(chunks):
        try:
            return combine(list(convert(iter(chunks))))
        except ValueError:
            return None

    assert result(chunks) != result([example[:0].join(chunks)])
    return chunks


def test_grown_inputs_get_empty_chunks_too():
    def without_bom(chunks):
        for index, chunk in enumerate(chunks):
            yield chunk.removeprefix("\ufeff") if index == 0 else chunk

    check_cuts(without_bom, examples=["ab"], combine="".join, grow=True)
    assert found_by_growth(without_bom, "ab", "".join, empty=True) == ["", "\ufeff"]


def test_input_that_is_refused_whole_must_be_refused_when_cut():
    def decoded(chunks):
        rest = b""
        for chunk in chunks:
            rest += chunk
            size = len(rest) - len(rest) % 4
            if not re.fullmatch(rb"(?:\w{4})*(?:\w{2}==|\w{3}=)?", rest[:size]):
                raise ValueError("bad padding")
            yield base64.b64decode(rest[:size].replace(b"_", b"/"))
            rest = rest[size:]
        if rest:
            raise ValueError("cut short")

    chunks = found_by_growth(decoded, b"cGVhcnMh", b"".join)
    assert b"".join(chunks)[3:4] == b"="


def test_a_grown_input_may_raise_another_error_when_cut():
    def digits(chunks):
        chunks = list(chunks)
        if not "".join(chunks).isdigit():
            raise (ValueError if len(chunks) == 1 else KeyError)("not a number")
        return ["".join(chunks)]

    check_cuts(digits, examples=["12"], grow=True)


def test_common_tokens_find_a_cut_in_an_exponent():
    def numbers(chunks):
        """It waits after a digit or a decimal point, but forgets that an `e` may go on too."""
        text = ""
        for chunk in chunks:
            text += chunk
            while (text := text.lstrip())[:1].isdigit():
                value, end = json.JSONDecoder().raw_decode(text)
                if text[end:] in ("", "."):
                    break
                yield value
                text = text[end:]
        if text:
            raise ValueError("not a number")

    assert re.search(r"\d[eE][+-]?\d", "".join(found_by_growth(numbers, "12 7 ")))


def test_common_tokens_find_a_cut_in_an_escape():
    def strings(chunks):
        """It waits inside a string, but half of an escape gives another error."""
        text = ""
        for chunk in chunks:
            text += chunk
            try:
                json.loads(text)
            except json.JSONDecodeError as error:
                if text.strip() and not error.msg.startswith("Unterminated"):
                    raise
        return [json.loads(text)]

    assert re.search(r"\\u[0-9a-f]{4}", "".join(found_by_growth(strings, '"pear"')))


SECRET = re.compile(r"(?:ghp|glpat)_[0-9a-f]{12}")


class Sections:
    marker = b"<![CDATA["

    def __call__(self, chunks):
        return (chunk.replace(self.marker, b"") for chunk in chunks)


def telnet(chunks):
    for chunk in chunks:
        yield from (a for a, b in zip(chunk, chunk[1:] + b" ", strict=True) if (a, b) != (251, 247))


def at_a_limit(chunks):
    text = ""
    for chunk in chunks:
        if len(text.rpartition(" ")[2]) == 777 and chunk[0] == " ":
            text = ""
        text += chunk
    return [text]


@pytest.mark.parametrize(
    ("convert", "example", "combine", "trigger"),
    [
        (lambda cs: (c.replace("[[end]]", "") for c in cs), "a b", "".join, r"\[\[end]]"),
        (lambda cs: (SECRET.sub("#", c) for c in cs), "a b", "".join, SECRET),
        (lambda cs: (re.sub(r"@v\d{3}z", "", c) for c in cs), "a b", "".join, r"@v\d{3}z"),
        (Sections(), b"a b", b"".join, rb"<!\[CDATA\["),
        (telnet, b"a b", list, b"\xfb\xf7"),
        (at_a_limit, "a b", list, "[^ ]{777} b?"),
    ],
    ids=["literal", "compiled pattern", "pattern source", "class attribute", "two bytes", "limit"],
)
def test_the_converters_own_constants_are_triggers(convert, example, combine, trigger):
    assert re.fullmatch(trigger, example[:0].join(found_by_growth(convert, example, combine)))


def helper(text, default="by default", *, keyword=frozenset({"b", "a"})):
    """Not a constant of the code."""
    from testing import protocols

    return [protocols.Thoughts().produce(text), json.loads(text), stream, {"key": bytearray(b"v")}]


def test_constants_are_followed_through_the_users_code_alone():
    class Proxy:
        __slots__ = ("target",)

        def __getattribute__(self, name):
            raise AssertionError("the search ran the user's code")

    helper("1")  # a module is searched only once it has been imported
    proxy = Proxy()
    proxy.target = bytearray(b"in an object")
    found = constants_in([partial(lambda a, b: helper(proxy), b="bound")])
    wanted = {"bound", b"in an object", "by default", "a", "b", "key", "</think>"}
    assert wanted <= set(found)
    assert {helper.__doc__, "tok_", "utf-8-sig"}.isdisjoint(found)
    assert constants_in([json.loads, check_cuts]) == [0]  # the default of `seed`


@pytest.mark.parametrize(
    "pattern",
    [
        r"^-?(?:0|[1-9]\d*)(\.\d+)?(?P<e>[eE][+-]?\d{1,3})?$",
        r"\x1b\[[0-9;]*?m|\\u[^\W_]{4}\b",
        r'(?i)"(?:[^"\\]|\\.)*+"[]x]{2,}\u20ac',
        "(?x) a+ # a comment\n [ #] \\  b",
    ],
)
def test_samples_match_their_pattern(pattern):
    random = Random(0)
    samples = {sample_of(pattern, random, verbose="(?x)" in pattern) for _ in range(50)}
    assert len(samples) > 3
    assert [sample for sample in samples if not re.fullmatch(pattern, sample)] == []


def test_any_string_will_do_as_a_pattern():
    random = Random(0)
    parts = [*"()[]{}|*+?\\^-&~.,a9", "(?", "\\x", "\\N", "{9999}"]
    patterns = ["".join(random.choices(parts, k=8)) for _ in range(2_000)]
    for pattern in [*patterns, "(" * 5_000, "(((a{999}){999}){999})"]:
        assert len(sample_of(pattern, random)) <= 200


@pytest.mark.parametrize("example", ["a b", b"a b", ("GO", "a"), [1.5, 2.5]])
def test_grown_inputs_are_seeded_and_keep_the_types_of_the_example(example):
    def grown(seed):
        return grown_inputs(lambda a: a in ("STOP", 7), example, seed)

    assert grown(0) == grown(0) != grown(1)
    assert {type(whole) for whole in grown(0)} == {type(example)}
    assert {type(item) for whole in grown(0) for item in whole} == {type(example[0])}
    assert any("STOP" in str(whole) for whole in grown(0)) == (type(example) is not list)


def grown_inputs(code, example, seed):
    families = edit_families(constants_in([code]), example, [example], Random(seed))
    return [edit.applied_to(example) for edit in islice(interleaved(families), 1_000)]


def test_the_patterns_of_evidence_that_a_processor_uses_are_triggers():
    law = substitute(r"key_[0-9]{5}", "#")
    grown = grown_inputs(lambda r: r.through(law), "a", 0)
    assert any(re.fullmatch(r"key_[0-9]{5}a", whole) for whole in grown)


async def tagged(r, on_unknown):
    while not await r.at_end():
        tag, size = await r.take(2)
        if tag not in (1, 2):
            raise on_unknown(tag)
        yield await r.take(size)


@pytest.mark.once
def test_a_processor_that_crashes_on_an_unknown_tag_is_refused_with_grow():
    crashes, examples = partial(tagged, on_unknown=KeyError), [b"\x01\x02hi\x02\x00"]
    assert "grown" not in repr(check_processor(crashes, examples=examples))
    with pytest.raises(LawViolationError, match=r"(?s)totality.*KeyError.*grow=True") as caught:
        check_processor(crashes, examples=examples, grow=True)
    assert len(caught.value.counterexample.items) == 2
    law = check_processor(partial(tagged, on_unknown=ValueError), examples=examples, grow=True)
    assert re.search(r"[\d,]+ grown inputs", repr(law))


def test_growth_reaches_a_processors_other_faults():
    seen = []

    async def remembers(r):
        if await r.skip("#include"):
            seen.append(1)
        yield len(seen)

    async def reuses_a_list(r):
        yield (output := [])
        if await r.skip("#include"):
            output.append(1)

    for function, law in (remembers, "of runs"), (reuses_a_list, "of outputs"):
        check_processor(function, examples=["a"])
        with pytest.raises(LawViolationError, match=law):
            check_processor(function, examples=["a"], grow=True)


def test_a_bound_method_runs_on_a_copy():
    class Connection:
        width = 1

        async def frames(self, r):
            self.started = True
            while not await r.at_end():
                yield await r.take(self.width)

    connection = Connection()
    law = check_processor(connection.frames, examples=["ab"])
    connection.width = 2
    assert (list(stream(law, "ab")), vars(connection)) == (["a", "b"], {"width": 2})
