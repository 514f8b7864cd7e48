"""What a law is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Generic, NamedTuple, TypeAlias

from metatyped._specs.anatomy import alike
from metatyped._support.errors import LimitError
from metatyped._support.variables import A, S

REFUSALS = (ValueError, LimitError)
"""How a streaming specification rejects its input. Any other exception is a fault."""

EXPECTED = ("expected", "found")
"""The routes of a law whose first side is simply what ought to be."""


class Outcome(NamedTuple, Generic[S]):
    """Where one side of a law ends up: what happened, with its values and its state."""

    what: str
    """In the words of a report, such as "output" or "no output"."""
    values: tuple[object, ...] = ()
    states: tuple[S, ...] = ()
    """The state afterwards, if there is one."""
    refusal: Exception | None = None
    """For the report. Its text may depend on the state, so only `what` is compared."""

    def looks_like(self, other: "Outcome[S]") -> bool:
        """Whether the two agree in all but their states."""
        return self.what == other.what and alike(self.values, other.values)

    def agrees(self, other: "Outcome[S]", same: Callable[[S, S], bool] | None) -> bool:
        """Whether the two agree in all, with states compared by `same` if there is one."""
        if self is other:  # as after each case of `purity` that holds
            return True
        if same is not None:
            return self.looks_like(other) and all(map(same, self.states, other.states))
        mine = (self.what, self.values, self.states)
        return alike(mine, (other.what, other.values, other.states))


Sides: TypeAlias = tuple[Outcome[S], Outcome[S]]
"""The left and the right side of an equation."""


class Takes(Enum):
    """What a law speaks of, and so where it is tried."""

    INITIAL = auto()
    """The initial state."""
    STATE = auto()
    """Any state."""
    END = auto()
    """A state that `flush` gets."""
    ITEM = auto()
    """Any state, together with one item."""
    BLOCK = auto()
    """Any state, together with a block of items."""


@dataclass(frozen=True, eq=False)
class Law(Generic[S, A]):
    """An equation about a state and what comes next."""

    name: str
    statement: str
    routes: tuple[str, str]
    """How each side is computed, for the report."""
    takes: Takes
    sides: Callable[[S, Sequence[A]], Sides[S] | None]
    """Both sides, or `None` where the premise does not hold."""
    member: str | None = None
    """The one member that it calls, and so the one to blame for an exception."""


def produced(step: tuple[object, S] | None) -> Outcome[S]:
    """The outcome of a coalgebra."""
    if step is None:
        return Outcome("no output")
    output, state = step
    return Outcome("output", (output,), (state,))


def refused(member: str, error: Exception) -> Outcome[S]:
    """The outcome of a member that rejects its input."""
    return Outcome(f"{member} raises {type(error).__name__}", refusal=error)


def attempt(name: str, coalgebra: Callable[[S], tuple[object, S] | None], state: S) -> Outcome[S]:
    """The outcome of a coalgebra that may reject what it has been fed."""
    try:
        step = coalgebra(state)
    except REFUSALS as error:
        return refused(name, error)
    return produced(step)
