"""The result of one side of a law: a closed union, and how two results are compared.

These are plain data. `report.py` turns them into the text of an error.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Final, Generic, TypeAlias, assert_never, final

from metatyped._core.specs.introspection import alike, plainly_equal
from metatyped._support.errors import LimitError
from metatyped._support.variables import S

REFUSALS = (ValueError, LimitError)
"""The exceptions by which a converter rejects its input. Any other exception is a fault."""


@final
@dataclass(frozen=True, slots=True)
class NoOutput:
    """A coalgebra returned `None`."""


@final
@dataclass(frozen=True, slots=True)
class Output(Generic[S]):
    """A coalgebra returned an output and a state."""

    value: object
    state: S


@final
@dataclass(frozen=True, slots=True)
class Block(Generic[S]):
    """A block member, or a transducer's `step`, returned some outputs and a state."""

    values: tuple[object, ...]
    state: S


@final
@dataclass(frozen=True, slots=True)
class NewState(Generic[S]):
    """An algebra returned a state."""

    state: S


@final
@dataclass(frozen=True, slots=True)
class Answer:
    """A member returned a value that has no state in it, as `piece` and `finished` do."""

    value: object


@final
@dataclass(frozen=True, slots=True)
class ItemRefused:
    """A member that takes input raised one of `REFUSALS`."""

    member: str
    error: Exception


@final
@dataclass(frozen=True, slots=True)
class StateRefused:
    """A member that gives output raised one of `REFUSALS`, because of earlier input."""

    member: str
    error: Exception


@final
@dataclass(frozen=True, slots=True)
class Mutated:
    """A member changed its state in place, to this value."""

    member: str
    value: object


@final
@dataclass(frozen=True, slots=True)
class Crashed:
    """A member raised an exception that the law does not allow."""

    error: Exception


@final
@dataclass(frozen=True, slots=True)
class AsRequired:
    """Stands for "what the law requires", in a law that is a condition and not an equation."""


Refused: TypeAlias = ItemRefused | StateRefused

Outcome: TypeAlias = (
    NoOutput
    | Output[S]
    | Block[S]
    | NewState[S]
    | Answer
    | Refused
    | Mutated
    | Crashed
    | AsRequired
)

Sides: TypeAlias = tuple[Outcome[S], Outcome[S]]
"""The left and the right side of an equation."""

NO_OUTPUT: Final = NoOutput()
AS_REQUIRED: Final = AsRequired()
SATISFIED: Final = (AS_REQUIRED, AS_REQUIRED)
"""The sides of a true condition. A false one has `AS_REQUIRED`, and what was found instead."""

_WITH_A_STATE = (Output, Block, NewState)


def produced(step: tuple[object, S] | None) -> Output[S] | NoOutput:
    """The outcome of a coalgebra that has returned `step`."""
    if step is None:
        return NO_OUTPUT
    try:
        output, state = step
    except ValueError as error:  # converted, since a `ValueError` would count as a refusal
        raise TypeError(f"a step must be a pair (output, state), or None: {error}") from None
    return Output(output, state)


def attempt(
    member: str, coalgebra: Callable[[S], tuple[object, S] | None], state: S
) -> Output[S] | NoOutput | StateRefused:
    """Call a coalgebra. If it raises one of `REFUSALS`, return that as a `StateRefused`."""
    try:
        step = coalgebra(state)
    except REFUSALS as error:
        return StateRefused(member, error)
    return produced(step)


def visible(outcome: Outcome[S]) -> tuple[object, ...]:
    """What a caller would see of an outcome: everything but the state.

    An exception counts only by its class, since its message may quote the state.
    """
    match outcome:
        case Output() | Answer() | Mutated():
            return (outcome.value,)
        case NewState() | NoOutput() | AsRequired():
            return ()
        case Block():
            return outcome.values
        case ItemRefused() | StateRefused() | Crashed():
            return (type(outcome.error),)
        case _:
            assert_never(outcome)


def look_alike(left: Outcome[S], right: Outcome[S]) -> bool:
    """Whether two outcomes are equal in everything but their states."""
    return type(left) is type(right) and alike(visible(left), visible(right))


def agree(left: Outcome[S], right: Outcome[S], same: Callable[[S, S], bool] | None) -> bool:
    """Whether two outcomes are equal. Their states are compared by `same`, if it is given."""
    if left is right or (same is None and plainly_equal(left, right)):
        return True
    if not look_alike(left, right):
        return False
    if isinstance(left, _WITH_A_STATE) and isinstance(right, _WITH_A_STATE):
        return alike(left.state, right.state) if same is None else same(left.state, right.state)
    return True
