"""What evidence about a transducer is about: its members, captured as plain functions.

A user's transducer has the form of the public `Transducer` Protocol. The catalog's have it too,
but some need more: their `step` may return `End` or `More`, and their `finish` may return `End`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Generic, TypeAlias, final

from metatyped._core.specs.converters import Converter
from metatyped._support.alphabet import Chunking
from metatyped._support.variables import A, B, B_co, C, S, T_co


@final
@dataclass(slots=True, eq=False)  # never mutated, but a frozen class is slower to construct
class End(Generic[T_co, B_co]):
    """The result of a last step: the transducer finished early, or failed after some outputs."""

    outputs: Sequence[B_co]
    _: KW_ONLY
    error: Exception | None = None
    """An exception to raise once `outputs` have been delivered."""
    unread: Sequence[T_co] = ()
    """The rest of the chunk, after the item that finished the transducer."""


@final
@dataclass(frozen=True)
class More(Generic[S, C, B_co]):
    """The result of a step that stopped midway, to bound memory. `step(state, chunk)` goes on."""

    outputs: Sequence[B_co]
    state: S
    chunk: C


Stepped: TypeAlias = tuple[Sequence[B], S] | End[A, B] | More[S, C, B]
"""Everything that a `step` may return."""


@final
@dataclass(frozen=True)
class CapturedTransducer(Converter[A, B], Generic[A, C, S, B]):
    """A transducer from items `A`, in chunks `C`, to outputs `B`."""

    chunking: Chunking[A, C]
    initial: S
    step: Callable[[S, C], Stepped[B, S, A, C]]
    finish: Callable[[S], Sequence[B] | End[A, B]]
    _: KW_ONLY
    same: Callable[[S, S], bool] | None = None
    can_end_early: bool = False
    """Whether `step` may return an `End` that has no error."""
    undecided: Callable[[S], int] | None = None
    """For a state, how many of the items consumed so far may yet be returned in `End.unread`."""
    is_repeatable: bool = True
    """Whether a step may be called twice. Not if it calls a user's callback or mutates a codec."""

    def whole_step(self, state: S, chunk: C) -> tuple[Sequence[B], S] | End[A, B]:
        """Call `step` until the whole chunk is converted, and return the outputs as one result."""
        return self.completed(self.step(state, chunk))

    def completed(self, result: Stepped[B, S, A, C]) -> tuple[Sequence[B], S] | End[A, B]:
        """Call `step` again while `result` is `More`, and return the outputs as one result."""
        if not isinstance(result, More):
            return result
        outputs: list[B] = []
        while isinstance(result, More):
            outputs += result.outputs
            result = self.step(result.state, result.chunk)
        if isinstance(result, End):
            return End([*outputs, *result.outputs], error=result.error, unread=result.unread)
        last_outputs, state = result
        return [*outputs, *last_outputs], state

    def ending(self, state: S) -> End[A, B]:
        """Call `finish`, and wrap its outputs in an `End` unless it returned one."""
        result = self.finish(state)
        return result if isinstance(result, End) else End(result)
