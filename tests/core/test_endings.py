"""Mistakes about the end of the input get a warning, and the right programs near them get none.

Any warning that a test does not expect is an error.
"""

import re

import pytest

from metatyped import (
    TruncatedError,
    check_streaming,
    check_transducer,
    left_metamorphism,
    prove_streaming,
    stream,
)


class Words:
    initial = ""

    def consume(self, text, letter):
        return text + letter

    def produce(self, text):
        word, space, rest = text.partition(" ")
        return (word, rest) if space else None


class Finishing(Words):
    def finish(self, text):
        return [text] if text else []


class Extended(Finishing):
    def finish(self, text):
        return super().finish(text.strip())


class AlsoATransducer(Finishing):
    def step(self, text, chunk):
        *words, rest = (text + chunk).split(" ")
        return words, rest


class WithAHelper(Words):
    def produce(self, text):
        steps = [(self.finish(step[0]), step[1]) for step in [super().produce(text)] if step]
        return steps[0] if steps else None

    def finish(self, word):
        return word.upper()


def last_word(text):
    return (text, "") if text else None


def check(*specs, **options):
    return check_streaming(*specs, examples=["to be"], effort=0.01, **options)


@pytest.mark.parametrize(
    "call",
    [
        lambda: check(Finishing()),
        lambda: check(Extended()),
        lambda: check(Words(), Finishing()),
        lambda: check(Finishing(), Words()),
        lambda: prove_streaming(Finishing(), items=str),
        lambda: left_metamorphism(Finishing(), Finishing(), "to be"),
    ],
)
def test_finish_on_a_specification_is_warned_of(call):
    with pytest.warns(UserWarning, match="has a `finish`.* is dropped: pass as flush=") as caught:
        call()
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("spec", "options", "outputs"),
    [
        (Finishing(), {"flush": last_word}, ["to", "be"]),
        (Finishing(), {"flush": None}, ["to"]),
        (AlsoATransducer(), {}, ["to"]),
        (WithAHelper(), {}, ["TO"]),
    ],
)
def test_a_specification_may_have_a_finish(spec, options, outputs):
    assert list(stream(check(spec, **options), "to be")) == outputs


class Split:
    """Pieces that end in a delimiter. `piece` makes an output, and `last` the last outputs."""

    def __init__(self, delimiter, piece=lambda text: text, last=lambda text: text):
        self.delimiter, self.piece, self.last = delimiter, piece, last
        self.initial = delimiter[:0]

    def step(self, buffer, chunk):
        *pieces, rest = (buffer + chunk).split(self.delimiter)
        return [self.piece(piece) for piece in pieces], rest

    def finish(self, buffer):
        return self.last(buffer)


class Pairs:
    """Passes text on two items at a time, in one `str` or `bytes`."""

    def __init__(self, initial, convert, last):
        self.initial, self.convert, self.last = initial, convert, last

    def step(self, buffer, chunk):
        text = buffer + chunk
        end = len(text) - len(text) % 2
        return self.convert(text[:end]), text[end:]

    def finish(self, buffer):
        return self.last(buffer)


class Tags:
    """Gives each `<tag>` as `tag(text)`, and other text as characters, an unclosed tag too."""

    initial = ""

    def __init__(self, tag):
        self.tag = tag

    def step(self, buffer, chunk):
        tokens = re.findall(r"(?s)<[^>]*>?|.", buffer + chunk)
        rest = tokens.pop() if tokens[-1][0] == "<" and tokens[-1][-1] != ">" else ""
        return [self.tag(token) if len(token) > 1 else token for token in tokens], rest

    def finish(self, buffer):
        return buffer


def refuse(buffer):
    if buffer:
        raise TruncatedError("no delimiter")
    return ""


BRACKETS = r"whole pieces: write `return \[buffer\] if buffer else \[\]`"


@pytest.mark.parametrize(
    ("transducer", "example", "cure"),
    [
        (Split("\n"), "one\ntwo", BRACKETS),
        (Split("\n"), "one\ntwo\n", BRACKETS),
        (Split("\n"), "a\nbb\nccc", BRACKETS),
        (Split("\n", piece=lambda line: line + "\n"), "one\n\ntwo", BRACKETS),
        (Split(b";"), b"ab;c", BRACKETS),
        (Split(b";", piece=lambda frame: frame[1:]), b"#ab;#c", BRACKETS),
        (Split(b";", last=bytearray), b"ab;c", BRACKETS),
        (Split(b";", piece=bytes.hex), b"ab;c", "bytes b'ab'.* gives str: convert it"),
        (Split(b";", last=bytes.hex), b"ab;c", "str '6162'.* gives bytes: convert it"),
        (Pairs(b"", bytes.hex, bytes), b"abcd", "gives str: convert it"),
    ],
)
def test_finish_without_brackets_is_warned_of(transducer, example, cure):
    with pytest.warns(UserWarning, match=cure) as caught:
        check_transducer(transducer, examples=[example], effort=0.01)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("transducer", "example", "outputs"),
    [
        (Split("\n", last=lambda line: [line]), "one\ntwo", ["one", "two"]),
        (Split("\n", last=refuse), "one\n", ["one"]),
        (Split(b";", piece=bytes.hex, last=lambda _: b""), b"a;c", ["61"]),
        (Split("\n", last=lambda line: line[::-1]), "abc", "cba"),
        (Split("\n", last=lambda _: "END"), "one\n", ["one", *"END"]),
        (Pairs("", str, str), "abc", "abc"),
        (Pairs("", list, str), "abc", "abc"),
        (Pairs(b"", bytes, bytes), b"abc", b"abc"),
        (Pairs(b"", list, bytes), b"abc", b"abc"),
        (Pairs(b"", bytes.hex, bytes.hex), b"abc", "616263"),
        (Tags(str), "a<b>c<de", ["a", "<b>", *"c<de"]),
        (Tags(str), "<b><em>", ["<b>", "<em>"]),
        (Tags(lambda _: "***"), "<b><em", ["***", *"<em"]),
    ],
)
def test_a_right_finish_is_not_warned_of(transducer, example, outputs):
    law = check_transducer(transducer, examples=[example], effort=0.01)
    assert list(stream(law, example)) == list(outputs)
