"""What every other law takes for granted: members are functions, and `same` tells the truth."""

from collections.abc import Callable, Sequence

from metatyped._laws.law import EXPECTED, REFUSALS, Law, Outcome, Sides, Takes, attempt, refused
from metatyped._specs.anatomy import fingerprint, is_plain
from metatyped._support.variables import A, S

_LOOKAHEAD = 8  # outputs that are compared, of two states that are the same


def purity(
    member: str,
    takes: Takes,
    call: Callable[[S, Sequence[A]], object],
    same: Callable[[S, S], bool] | None,
) -> Law[S, A]:
    """`call` leaves its state as it was, and answers the same again. A side is its answer."""

    def answer(state: S, items: Sequence[A]) -> Outcome[S]:
        try:
            result = call(state, items)
        except REFUSALS as error:
            return refused(member, error)
        return result if isinstance(result, Outcome) else Outcome("answer", (result,))

    def sides(state: S, items: Sequence[A]) -> Sides[S]:
        before = None if is_plain(state) else fingerprint(state)
        first = answer(state, items)
        if before is not None and fingerprint(state) != before:
            changed = f"{member} changed (mutated) the state in place to"
            return Outcome("the state intact"), Outcome(changed, (state,))
        second = answer(state, items)
        # States that lack a useful `==` are still the same answer if they hold the same.
        if first.agrees(second, same) or fingerprint(first) == fingerprint(second):
            return first, first
        differently = f"{member} answered differently the second time:"
        return first, Outcome(differently, second.values, second.states)

    return Law(
        f"the purity of {member}",
        f"{member} is a deterministic function of its arguments, with no effects",
        EXPECTED,
        takes,
        sides,
        member,
    )


def forgetting(law: Law[S, A], unused: Callable[[], Law[S, A]]) -> Law[S, A]:
    """A law of `purity`, between a copy that has run and one that has not. A cache passes."""

    def sides(state: S, items: Sequence[A]) -> Sides[S] | None:
        match unused().sides(state, items), law.sides(state, items):
            case (new_answer, _), (used_answer, _):
                return new_answer, used_answer
        return None

    return Law(
        f"the purity of {law.member}",
        f"{law.member} remembers nothing: keep what it has seen in the state, not on `self`",
        ("a new specification", "one that has run"),
        law.takes,
        sides,
        law.member,
    )


def congruence(
    law: Law[S, A],
    add: Callable[[S, A], S],
    coalgebras: Sequence[Callable[[S], tuple[object, S] | None]],
    same: Callable[[S, S], bool],
) -> Law[S, A]:
    """Where `law` holds only up to `same`, its two states go on to give the same outputs."""

    def outputs(state: S) -> list[object]:
        found: list[object] = []
        for coalgebra in coalgebras:
            step = attempt("", coalgebra, state)
            while step.states and len(found) < _LOOKAHEAD:
                found += step.values
                (state,) = step.states
                step = attempt("", coalgebra, state)
            if step.what != "no output":  # so `flush` would not get this state
                break
        return found

    def future(state: S, item: A) -> Outcome[S]:
        try:
            later = outputs(add(state, item))
        except REFUSALS:
            later = []
        return Outcome("outputs, now and after that item again,", (outputs(state), later))

    def sides(state: S, items: Sequence[A]) -> Sides[S] | None:
        match law.sides(state, items):
            case (Outcome(states=(left,)), Outcome(states=(right,))) if same(left, right):
                return future(left, items[0]), future(right, items[0])
        return None

    return Law(
        "the law of `same`",
        "states that are the same go on to give the same outputs",
        law.routes,
        Takes.ITEM,
        sides,
    )
