"""What an error in a source means for the rest of the input.

Many sources survive an error: a socket can be read again after a time-out. Others do not. A
generator that has raised is finished, and so are most of the wrappers in `itertools`. When they are
asked again they raise `StopIteration`, and a flush would then give half a line as a whole one.

So after an error, a driver searches the source for an iterator that the error may have ended. If it
finds one, and the source ends before it gives another chunk, that is a `TruncatedError`. If the
iterator is surely dead and only built-in wrappers lead to it, the next read raises at once, since
nothing can replace it and a `chain` would skip to its next part.
"""

import gc
import itertools
from collections.abc import Iterator
from traceback import walk_tb
from types import (
    AsyncGeneratorType,
    CodeType,
    CoroutineType,
    FrameType,
    FunctionType,
    GeneratorType,
    ModuleType,
)
from typing import NamedTuple

from metatyped._core.specs.introspection import is_written_in_python
from metatyped._support.errors import TruncatedError

_MOST_PARTS = 200  # the most objects, or chained exceptions, to examine after an error

# The iterators written in C that are known to go on after an error, by module and by type. Any
# other C iterator is assumed to have possibly ended: see `_is_suspect`.
_SURVIVING_MODULES = {"builtins", "collections", "_collections", "array", "_io", "_csv", "_struct"}
_SURVIVING_TYPES = {
    *(itertools.accumulate, itertools.compress, itertools.count, itertools.cycle),
    *(itertools.dropwhile, itertools.filterfalse, itertools.groupby, itertools.repeat),
    *(itertools.starmap, itertools.takewhile, type(itertools.tee(())[0])),
    *(itertools.combinations, itertools.permutations, itertools.product),
}


class Driver:
    """A marker base class for the output iterators of this library.

    Such an iterator raises by itself if its input was cut short. So when it is the source of
    another converter, `_parts_of` does not search inside it.
    """

    __slots__ = ()


_NOT_SEARCHED: tuple[type, ...] = (
    *(type, ModuleType, FunctionType, CoroutineType, FrameType),  # they lead to the whole program
    *(GeneratorType, AsyncGeneratorType, Driver),  # if they are alive, they have handled the error
    *(type(iter(())), type(iter([]))),  # they hold a chain's other parts, which are not being read
)


class _Part(NamedTuple):
    """An object inside a source."""

    value: object
    is_irreplaceable: bool = True
    """Whether it is reached only through built-in objects, so that no code can replace it."""
    is_chained: bool = False
    """Whether it is inside an `itertools.chain`, which moves on silently when a part ends."""


class SourceHealth:
    """What a driver knows about the errors of its source."""

    def __init__(self, source: object) -> None:
        self._source = source
        self.failure: BaseException | None = None
        """An error that the driver has yet to raise."""
        self.if_it_ends: TruncatedError | None = None
        """What to raise if the source ends before it gives anything more."""
        self.is_lost = False
        """Whether to stop reading the source, since an error may have ended an iterator in it."""

    def note(self, error: BaseException) -> None:
        """Record whether `error`, which the source raised, may have ended an iterator inside it."""
        unwound = _unwound_by(error)
        for part in _parts_of(self._source):
            is_dead = _is_dead(part.value, unwound)
            if is_dead or _is_suspect(part.value):
                what = type(part.value).__name__
                reason = f"{type(error).__name__} ended its source's {what}"
                self.if_it_ends = TruncatedError(reason)
                self.if_it_ends.__cause__ = error
                # A chain would hide the end of a dead `pairwise`, say, and skip to its next part.
                is_hidden = part.is_chained and type(part.value).__module__ == "itertools"
                self.is_lost = part.is_irreplaceable and (is_dead or is_hidden)
                if is_dead or self.is_lost:
                    return


def _unwound_by(error: BaseException) -> set[CodeType]:
    """The code objects in the tracebacks of `error` and of its chained or grouped exceptions."""
    errors = [error]
    for one in itertools.islice(errors, _MOST_PARTS):  # the list grows
        errors += [other for other in (one.__cause__, one.__context__) if other is not None]
        if isinstance(one, BaseExceptionGroup):
            errors += one.exceptions
    return {frame.f_code for one in errors for frame, _ in walk_tb(one.__traceback__)}


def _parts_of(source: object) -> Iterator[_Part]:
    """The source, and the objects inside it, breadth first."""
    parts = [_Part(source)]
    for part in itertools.islice(parts, _MOST_PARTS):  # the list grows
        yield part
        if not isinstance(part.value, _NOT_SEARCHED):
            is_built_in = part.is_irreplaceable and not is_written_in_python(type(part.value))
            is_chained = part.is_chained or isinstance(part.value, itertools.chain)
            inside = filter(gc.is_tracked, gc.get_referents(part.value)[:_MOST_PARTS])
            parts += [_Part(value, is_built_in, is_chained) for value in inside]


def _is_dead(value: object, unwound: set[CodeType]) -> bool:
    """Whether this is an iterator that has surely ended."""
    if isinstance(value, GeneratorType):
        return value.gi_frame is None and value.gi_code in unwound
    if isinstance(value, AsyncGeneratorType):
        return value.ag_frame is None and value.ag_code in unwound
    if type(value) in (itertools.islice, itertools.chain):  # they drop their iterators at the end
        return not any(isinstance(inner, Iterator) for inner in gc.get_referents(value))
    return False


def _is_suspect(value: object) -> bool:
    """Whether this is an iterator written in C that is not known to go on after an error."""
    kind = type(value)
    if not isinstance(value, Iterator) or is_written_in_python(kind):
        return False
    is_known = kind in _SURVIVING_TYPES or kind in (itertools.islice, itertools.chain)
    return not is_known and kind.__module__ not in _SURVIVING_MODULES
