"""What an error in a source means for the rest of the input.

Many sources survive an error: a socket can be read again after a time-out. Others do not. A
generator that has raised is over, and so is an `islice`, and when asked again they claim that the
input is whole. A flush would then give half a line as if it were one.

So after an error, a driver looks inside the source for an iterator that the error has ended. If
only built-in wrappers lie between, the rest of that iterator is lost for good, and the next read is
a `TruncatedError`. An object of the user's may yet replace it, so then only an end that comes
before any further chunk is one.
"""

import gc
from collections.abc import Iterator
from itertools import chain, islice
from traceback import walk_tb
from types import AsyncGeneratorType, CodeType, FunctionType, GeneratorType, ModuleType
from typing import NamedTuple

from metatyped._specs.anatomy import is_written_in_python
from metatyped._support.errors import TruncatedError

_MOST_PARTS = 200  # of a source, that are looked at


class Driver:
    """One of our own iterators. As a source, it says itself whether its input was cut short."""

    __slots__ = ()


_NOT_LOOKED_INTO: tuple[type, ...] = (
    *(type, ModuleType, FunctionType),  # they lead to the whole program
    *(GeneratorType, AsyncGeneratorType, Driver),  # if they are alive, they have dealt with it
    *(type(iter(())), type(iter([]))),  # they hold a chain's other parts, which are not being read
)


class _Part(NamedTuple):
    """Something inside a source."""

    value: object
    is_irreplaceable: bool
    """Whether all that holds it is built in."""


class SourceHealth:
    """What a driver knows about the errors of its source."""

    def __init__(self, source: object) -> None:
        self._source = source
        self.failure: BaseException | None = None
        """An error that the driver has yet to raise."""
        self.if_it_ends: TruncatedError | None = None
        """What to raise if the source ends before it gives anything more."""
        self.is_lost = False
        """Whether to take the source for ended, whatever else it has."""

    def note(self, error: BaseException) -> None:
        """The source has raised this."""
        dead = _ended_by(error, self._source)
        if dead is not None:
            what = type(dead.value).__name__
            self.if_it_ends = TruncatedError(f"{type(error).__name__} ended its source's {what}")
            self.if_it_ends.__cause__ = error
            self.is_lost = dead.is_irreplaceable


def _ended_by(error: BaseException, source: object) -> _Part | None:
    """The iterator in a source, perhaps the source itself, that did not survive this error."""
    unwound = {frame.f_code for frame, _ in walk_tb(error.__traceback__)}
    parts = [_Part(source, is_irreplaceable=True)]
    for part in islice(parts, _MOST_PARTS):
        if _is_dead(part.value, unwound):
            return part
        if not isinstance(part.value, _NOT_LOOKED_INTO):
            is_built_in = part.is_irreplaceable and not is_written_in_python(type(part.value))
            inside = filter(gc.is_tracked, gc.get_referents(part.value)[:_MOST_PARTS])
            parts += [_Part(value, is_built_in) for value in inside]
    return None


def _is_dead(value: object, unwound: set[CodeType]) -> bool:
    if isinstance(value, GeneratorType):
        return value.gi_frame is None and value.gi_code in unwound
    if isinstance(value, AsyncGeneratorType):
        return value.ag_frame is None and value.ag_code in unwound
    if type(value) in (islice, chain):  # these let go of their iterators when they give up
        return not any(isinstance(held, Iterator) for held in gc.get_referents(value))
    return False
