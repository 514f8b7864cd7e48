"""What every other law assumes: members are pure functions, and `same` is a congruence."""

from collections.abc import Callable, Sequence

from metatyped._core.laws.law import Law, Takes
from metatyped._core.laws.outcome import (
    AS_REQUIRED,
    REFUSALS,
    Answer,
    ItemRefused,
    Mutated,
    NoOutput,
    Outcome,
    Output,
    Sides,
    agree,
    attempt,
)
from metatyped._core.specs.introspection import fingerprint, is_plain
from metatyped._support.variables import A, S

_LOOKAHEAD = 8  # how many outputs of two "same" states are compared


def purity(
    member: str,
    takes: Takes,
    call: Callable[[S, Sequence[A]], Outcome[S]],
    same: Callable[[S, S], bool] | None,
) -> Law[S, A]:
    """`call` does not mutate its state, and a second call gives the same outcome."""

    def outcome(state: S, items: Sequence[A]) -> Outcome[S]:
        try:
            return call(state, items)
        except REFUSALS as error:
            return ItemRefused(member, error)

    def sides(state: S, items: Sequence[A]) -> Sides[S]:
        before = None if is_plain(state) else fingerprint(state)
        first = outcome(state, items)
        if before is not None and fingerprint(state) != before:
            return AS_REQUIRED, Mutated(member, state)
        second = outcome(state, items)
        # A state with no useful `==` is compared by its contents.
        if agree(first, second, same) or fingerprint(first) == fingerprint(second):
            return first, first
        return first, second

    return Law(
        f"the purity of {member}",
        f"{member} is a deterministic function of its arguments, with no effects",
        ("the first time", f"{member} answered differently"),
        takes,
        sides,
        purity_of=member,
    )


def forgetting(law: Law[S, A], unused: Callable[[], Law[S, A]]) -> Law[S, A]:
    """The law that a specification which has already run answers as a fresh copy does.

    `law` comes from `purity`, and `unused` makes the same law for a fresh copy.
    """

    def sides(state: S, items: Sequence[A]) -> Sides[S] | None:
        match unused().sides(state, items), law.sides(state, items):
            case (new_answer, _), (used_answer, _):
                return new_answer, used_answer
        return None

    return Law(
        law.name,
        f"{law.purity_of} remembers nothing: keep what it has seen in the state, not on `self`",
        ("a new specification", "one that has run"),
        law.takes,
        sides,
        purity_of=law.purity_of,
    )


def congruence(
    law: Law[S, A],
    add: Callable[[S, A], S],
    coalgebras: Sequence[Callable[[S], tuple[object, S] | None]],
    same: Callable[[S, S], bool],
) -> Law[S, A]:
    """The law that states which `same` calls equal go on to give the same outputs.

    It is tested on the two states that the sides of `law` give.
    """

    def outputs(state: S) -> list[object]:
        found: list[object] = []
        for coalgebra in coalgebras:
            step = attempt("produce", coalgebra, state)
            while isinstance(step, Output) and len(found) < _LOOKAHEAD:
                found.append(step.value)
                state = step.state
                step = attempt("produce", coalgebra, state)
            # `produce` has more outputs or has raised, so a real run would not call `flush` here.
            if not isinstance(step, NoOutput):
                break
        return found

    def future(state: S, item: A) -> Answer:
        try:
            later = outputs(add(state, item))
        except REFUSALS:
            later = []
        return Answer([outputs(state), later])

    def sides(state: S, items: Sequence[A]) -> Sides[S] | None:
        match law.sides(state, items):
            case (Output(state=left), Output(state=right)) if same(left, right):
                return future(left, items[0]), future(right, items[0])
        return None

    return Law(
        "the law of `same`",
        "states that are the same give the same outputs, now and after that item again",
        law.routes,
        Takes.ITEM,
        sides,
        optional_member="`same`",
    )
