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
from collections.abc import Iterator, Sequence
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
from metatyped._stream.stage import PAUSE, Chunks, Pause
from metatyped._support.chunks import IMMUTABLE, immutable_copy
from metatyped._support.errors import TruncatedError
from metatyped._support.repeating import is_interruption
from metatyped._support.variables import A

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


class _Raised(NamedTuple):
    """The state of a source whose latest read raised, and which may be read again."""

    error: BaseException
    truncation: TruncatedError | None
    """What to raise if the source ends before it gives anything more."""


class _Lost(NamedTuple):
    """The state of a source that must not be read again, since `error` has ended a part of it."""

    error: BaseException
    truncation: TruncatedError


class Source:
    """The errors of a driver's source. The stages never see them, and so survive them."""

    def __init__(self, source: object) -> None:
        self._source = source
        self._state: _Raised | _Lost | None = None

    def chunks(self, reads: Iterator[Sequence[A]]) -> Chunks[A]:
        """The chunks that `reads` takes from the source, with `PAUSE` in place of each error."""
        # Looping over `reads` itself would call its `__iter__` again, which might start over.
        rest = map(next, itertools.repeat(reads))
        chunk: Sequence[A] | Pause = PAUSE  # a sentinel, while the source is being read
        while not isinstance(self._state, _Lost):
            try:
                for chunk in rest:
                    self._state = None
                    if type(chunk) not in IMMUTABLE:
                        chunk = immutable_copy(chunk)
                    if chunk:
                        yield chunk
                    chunk = PAUSE
                break
            except BaseException as error:
                if chunk is not PAUSE or not self.survives(error):
                    raise
            yield PAUSE
        self.require_whole()

    def survives(self, error: BaseException) -> bool:
        """Record an error of the source's own read, and tell whether the run may go on."""
        if is_interruption(error):
            return False
        self._state = _Raised(error, self._truncation_after(error))
        unwound = _unwound_by(error)
        for part in _parts_of(self._source):
            is_dead = _is_dead(part.value, unwound)
            if is_dead or _is_suspect(part.value):
                ended = "ended" if is_dead else "may have ended"
                reason = f"{type(error).__name__} {ended} its source's {type(part.value).__name__}"
                truncation = TruncatedError(reason)
                truncation.__cause__ = error
                # A chain would hide the end of a dead `pairwise`, say, and skip to its next part.
                is_hidden = part.is_chained and type(part.value).__module__ == "itertools"
                is_lost = part.is_irreplaceable and (is_dead or is_hidden)
                self._state = _Lost(error, truncation) if is_lost else _Raised(error, truncation)
                if is_dead or is_lost:
                    break
        return True

    def _truncation_after(self, error: BaseException) -> TruncatedError | None:
        """What an end after `error` means, if it ended no iterator: as after any earlier error."""
        return None if self._state is None else self._state.truncation

    def recover(self) -> None:
        """Record that the source has given more input, and so has survived any earlier error."""
        self._state = None

    def require_whole(self) -> None:
        """The source has ended. Raise if an error may have caused that."""
        if self._state is not None and self._state.truncation is not None:
            raise self._state.truncation

    def raise_its_error(self) -> None:
        """Raise the error of the latest read, if it had one."""
        if self._state is not None:
            raise self._state.error

    def has_raised(self, error: BaseException) -> bool:
        """Whether this is the error of the latest read, after which the run goes on."""
        return self._state is not None and error is self._state.error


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
