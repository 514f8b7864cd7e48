r"""Lines, ended by `\n`, `\r\n` or `\r`."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import AnyStr, Literal, TypeAlias, get_args

from metatyped import Streaming
from metatyped._core.evidence.label import PieceKind
from metatyped._support.alphabet import BINARY, TEXT
from metatyped._support.limits import LIMIT, check_limit, too_long
from metatyped._support.show import show
from metatyped._support.variables import A
from metatyped.catalog._evidence import once
from metatyped.catalog._text.model import TextTransducer, modelled
from metatyped.catalog._text.rope import Rope

State: TypeAlias = tuple[Rope[AnyStr], bool]
"""`(line, after_cr)`: the unfinished line, and whether the last item was a CR.

An LF may follow that CR. Without `keep_ends`, the line has been output at the CR. With `keep_ends`,
it stays in `line` until the next item shows whether its end is CR or CRLF.
"""

Overlong: TypeAlias = Literal["error", "split"]

_EXAMPLE = "\nab\r\n\rcdef"
# The characters besides CR and LF at which `str.splitlines` splits, but `lines` must not.
_OTHER_ENDS = "\v\f\x1c\x1d\x1e\x85\u2028\u2029"


def _split_at_cr_and_lf(text: str, *, keep_ends: bool) -> list[str]:
    if keep_ends:
        return io.StringIO(text, newline="").readlines()
    with_lf = io.StringIO(text, newline=None).getvalue()  # each CR or CRLF becomes an LF
    return with_lf.removesuffix("\n").split("\n")


@dataclass(unsafe_hash=True, repr=False)
class Lines(TextTransducer[A, AnyStr, State[AnyStr], AnyStr]):
    """Cuts each chunk with `splitlines`, and buffers what follows its last line end."""

    keep_ends: bool
    limit: int
    overlong: Overlong = "error"

    def __post_init__(self) -> None:
        alphabet = self.alphabet
        self.limit = check_limit(self.limit)
        if self.overlong not in get_args(Overlong):
            raise ValueError(f"overlong is 'error' or 'split', not {show(self.overlong)}")
        if self.overlong == "split" and self.limit == 0:
            raise ValueError("a line cannot be split into parts of 0 items: raise limit=")
        self._cr: AnyStr = alphabet.encode("\r")
        self._crlf: AnyStr = alphabet.encode("\r\n")
        self._nothing: Rope[AnyStr] = Rope(alphabet.empty)
        # CR and LF as items. For bytes they are ints, which `in` finds several times as fast.
        self._ends: Sequence[A] = tuple(alphabet.items(self._crlf))

    @property
    def initial(self) -> State[AnyStr]:
        return self._nothing, False

    def step(self, state: State[AnyStr], text: AnyStr) -> tuple[list[AnyStr], State[AnyStr]]:
        line, after_cr = state
        cr, lf = self._ends
        items: Sequence[object] = text
        size = line.size + len(text)
        if after_cr:
            text = self._cr + text  # so that an LF at the start joins it
        elif lf not in items and cr not in items:
            if size <= self.limit:
                return [], (line + text, False)
            self._require_splitting()
        whole = self._split(text)
        whole[0] = line.text() + whole[0]
        if after_cr and not self.keep_ends:
            del whole[0]  # this line was already output, at the CR
        if size > self.limit and max(map(len, whole), default=0) > self.limit:
            whole = [part for one in whole for part in self._parts(one)]
        if items[-1] == lf:
            return whole, (self._nothing, False)
        if items[-1] != cr:
            return whole, (Rope(whole.pop()), False)
        if self.keep_ends:
            return whole, (Rope(whole.pop()[:-1]), True)
        return whole, (self._nothing, True)

    def finish(self, state: State[AnyStr]) -> list[AnyStr]:
        line, after_cr = state
        last = line.text()
        if after_cr and self.keep_ends:
            last += self._cr
        return [last] if last else []

    def _split(self, text: AnyStr) -> list[AnyStr]:
        """Split into lines: in a slower way if `splitlines` would cut at other characters."""
        if isinstance(text, str):
            for end in _OTHER_ENDS:
                if end in text:
                    return _split_at_cr_and_lf(text, keep_ends=self.keep_ends)
        return text.splitlines(self.keep_ends)

    def _parts(self, line: AnyStr) -> list[AnyStr]:
        """Split a line into parts within `limit`. Its line end is not counted, and comes last."""
        length = len(line.rstrip(self._crlf))
        if length <= self.limit:
            return [line]
        self._require_splitting()
        *starts, last = range(0, length, self.limit)
        parts: list[AnyStr] = [line[start : start + self.limit] for start in starts]
        parts.append(line[last:])
        return parts

    def _require_splitting(self) -> None:
        """A line is over the limit. Raise, unless such lines are to be split."""
        if self.overlong == "error":
            raise too_long("a line", self.limit)

    def evidence(self) -> Streaming[A, AnyStr]:
        """Evidence for this transducer, from checking a copy of it with a small limit."""
        pieces = PieceKind.PLAIN if self.keep_ends else PieceKind.WITHOUT_DELIMITERS
        return modelled(self, model=replace(self, limit=3), example=_EXAMPLE, pieces=pieces)


@once
def lines(
    *, keep_ends: bool = False, limit: int = LIMIT, overlong: Literal["error", "split"] = "error"
) -> Streaming[str, str]:
    r"""Cut text into lines, at `\n`, `\r\n` or `\r` and nowhere else.

    >>> from metatyped import stream
    >>> list(stream(lines(), "a\r\n\nb")), list(stream(lines(keep_ends=True), "a\r\n\nb"))
    (['a', '', 'b'], ['a\r\n', '\n', 'b'])

    A last line without an end is given unless it is empty.

    Args:
        keep_ends: Whether each line keeps its end. If so, one that ends at `\r` waits for the next
            item.
        limit: The most characters in a line, its end aside.
        overlong: What a longer line gives: `"error"`, or with `"split"`, parts of `limit`
            characters and a last one. With `keep_ends`, only that last part has an end.

    Returns:
        Evidence for a converter from characters to lines.

    Raises:
        ValueError: If `limit` is negative, or `overlong` is neither of the two.
        LimitError: In a run, at a longer line, unless it is split.
    """
    return Lines(TEXT, keep_ends, limit, overlong).evidence()


@once
def byte_lines(
    *, keep_ends: bool = False, limit: int = LIMIT, overlong: Literal["error", "split"] = "error"
) -> Streaming[int, bytes]:
    r"""Cut bytes into lines, as `lines` does text.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(byte_lines(), [b"a\r", b"\nb"]))
    [[b'a'], [b'b']]

    Args:
        keep_ends: Whether each line keeps its end.
        limit: The most bytes in a line, its end aside.
        overlong: As in `lines`. With `"split"`, a part may end inside a character.

    Returns:
        Evidence for a converter from bytes to lines.

    Raises:
        ValueError: If `limit` is negative, or `overlong` is neither of the two.
        LimitError: In a run, at a longer line, unless it is split.
    """
    return Lines(BINARY, keep_ends, limit, overlong).evidence()
