"""What an error in a source means for the rest of the input.

Many sources survive an error: a socket can be read again after a time-out. Others do not. A
generator that has raised is over, and so is an `islice`, and when asked again they claim that the
input is whole. A flush would then give half a line as if it were one.

So after an error, a driver looks inside the source for an iterator that the error has ended. If
there is one, an end that comes before any further chunk is a `TruncatedError`.
"""

import gc
from collections.abc import AsyncIterator, Iterator
from itertools import chain, islice
from traceback import walk_tb
from types import AsyncGeneratorType, CodeType, GeneratorType, MethodWrapperType

from metatyped._support.errors import TruncatedError

_MOST_PARTS = 200  # of a source, that are looked at
_HOLDS_ITERATORS = Iterator, AsyncIterator, tuple, dict, MethodWrapperType


class Driver:
    """One of our own iterators. As a source, it says itself whether its input was cut short."""

    __slots__ = ()


class SourceHealth:
    """What a driver knows about the errors of its source."""

    def __init__(self, source: object) -> None:
        self._source = source
        self.failure: BaseException | None = None
        """An error that the driver has yet to raise."""
        self.if_it_ends: TruncatedError | None = None
        """What to raise if the source ends before it gives anything more."""

    def note(self, error: BaseException) -> None:
        """The source has raised this."""
        dead = _ended_by(error, self._source)
        if dead is not None:
            reason = f"{type(error).__name__} ended the {type(dead).__name__} that its source reads"
            self.if_it_ends = TruncatedError(reason)
            self.if_it_ends.__cause__ = error


def _ended_by(error: BaseException, source: object) -> object | None:
    """The iterator in a source, perhaps the source itself, that did not survive this error."""
    unwound = {frame.f_code for frame, _ in walk_tb(error.__traceback__)}
    parts = [source]
    for part in islice(parts, _MOST_PARTS):
        if isinstance(part, Driver):
            continue
        if _is_dead(part, unwound):
            return part
        if not isinstance(part, GeneratorType | AsyncGeneratorType):
            parts += [held for held in gc.get_referents(part) if isinstance(held, _HOLDS_ITERATORS)]
    return None


def _is_dead(part: object, unwound: set[CodeType]) -> bool:
    if isinstance(part, GeneratorType):
        return part.gi_frame is None and part.gi_code in unwound
    if isinstance(part, AsyncGeneratorType):
        return part.ag_frame is None and part.ag_code in unwound
    if isinstance(part, islice | chain):  # these let go of their iterators when they give up
        return not any(isinstance(held, Iterator) for held in gc.get_referents(part))
    return False
