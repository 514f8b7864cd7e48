r"""Lines, ended by `\n`, `\r\n` or `\r`."""

from collections.abc import Sequence
from typing import AnyStr, Generic, TypeAlias

from metatyped import Streaming, check_streaming
from metatyped.catalog._evidence import QUICK, once
from metatyped.catalog._text.alphabet import (
    BINARY,
    LIMIT,
    TEXT,
    A,
    Alphabet,
    Rope,
    check_limit,
    cut,
    within,
)

State: TypeAlias = tuple[tuple[AnyStr, ...], Rope[AnyStr], bool]
"""The whole lines, the open line, and whether the last item was a CR."""


class Lines(Generic[A, AnyStr]):
    def __init__(self, alphabet: Alphabet[A, AnyStr], limit: int) -> None:
        self.alphabet: Alphabet[A, AnyStr] = alphabet
        self.limit = check_limit(limit)
        self.cr: AnyStr = alphabet.encode("\r")
        self.lf: AnyStr = alphabet.encode("\n")
        self.empty: Rope[AnyStr] = Rope(alphabet.encode(""))
        self.initial: State[AnyStr] = (), self.empty, False

    def consume(self, state: State[AnyStr], item: A) -> State[AnyStr]:
        ready, line, after_cr = state
        letter = self.alphabet.one(item)
        if letter == self.lf and after_cr:
            return ready, line, False
        if letter in (self.cr, self.lf):
            ready += (line.text(),)
            return ready, self.empty, letter == self.cr
        within(self.limit, len(line) + 1)
        return ready, line + letter, False

    def produce(self, state: State[AnyStr]) -> tuple[AnyStr, State[AnyStr]] | None:
        ready, line, after_cr = state
        return (ready[0], (ready[1:], line, after_cr)) if ready else None

    def flush(self, state: State[AnyStr]) -> tuple[AnyStr, State[AnyStr]] | None:
        _, line, _ = state
        return (line.text(), self.initial) if line else None

    def consume_block(self, state: State[AnyStr], items: Sequence[A]) -> State[AnyStr]:
        ready, line, after_cr = state
        if not (text := self.alphabet.many(items)):
            return state
        ends_in_cr = text.endswith(self.cr)
        if after_cr:
            text = text.removeprefix(self.lf)
        if self.cr in text:
            text = text.replace(self.cr + self.lf, self.lf).replace(self.cr, self.lf)
        whole, line = cut(line, text.split(self.lf), len(text), self.limit)
        return ready + whole, line, ends_in_cr

    def produce_block(self, state: State[AnyStr]) -> tuple[Sequence[AnyStr], State[AnyStr]]:
        ready, line, after_cr = state
        return ready, ((), line, after_cr)


def _check(spec: Lines[A, AnyStr]) -> Streaming[A, AnyStr]:
    items = spec.alphabet.examples(spec.cr, spec.lf)
    return check_streaming(spec, items=items, flush=spec.flush, effort=QUICK)


@once
def lines(*, limit: int = LIMIT) -> Streaming[str, str]:
    r"""Evidence for cutting text into lines, at `\n`, `\r\n` or `\r` and nowhere else.

    >>> from metatyped import stream
    >>> list(stream(lines(), "a\r\n\nb"))
    ['a', '', 'b']

    Terminators are dropped. A last line without one is given unless it is empty. A line longer
    than `limit` raises `LimitError`.
    """
    return _check(Lines(TEXT, limit))


@once
def byte_lines(*, limit: int = LIMIT) -> Streaming[int, bytes]:
    """`lines`, for bytes."""
    return _check(Lines(BINARY, limit))
