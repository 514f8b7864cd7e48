"""What a name is at run time, so that a mix-up which a checker lets through is still an error."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count
from typing import final

from metatyped._laws.judge import Failure, judge
from metatyped._laws.law import EXPECTED, Law, Takes
from metatyped._laws.outcome import REFUSALS, Sides, attempt, produced
from metatyped._laws.report import violation
from metatyped._support.variables import A
from metatyped.indexed._runtime.obligations import Obligations

_serial = count()

# Rules take these terms apart. That of a state forgets its parts, or an endless run would fill
# memory.
_TAKEN_APART = frozenset({"g", "just", "trimmed", "succ"})


def mixed_up() -> TypeError:
    """The error for terms that do not fit a rule. A well-typed program never meets it."""
    return TypeError(
        "two different names were taken for one: a name has escaped from the callback that "
        "received it, or passed through code that is not type-checked"
    )


@final
class Term:
    """An expression, reduced to a hash of its structure, and its value if anyone should ask.

    The `tag` is its outermost function, such as "g" or "add", and `parts` are the arguments. Two
    terms are one expression if they have one `key`.
    """

    __slots__ = ("_compute", "_value", "key", "parts", "tag", "world")

    def __init__(
        self,
        world: World,
        tag: str,
        parts: tuple[Term, ...] = (),
        value: object = None,
        compute: Callable[[], object] | None = None,
    ) -> None:
        key: int = hash(tag)
        for part in parts:
            if part.world is not world:
                raise mixed_up()
            key = hash((key, part.key))
        self.world: World = world
        self.key: int = key
        self.tag: str = tag
        self._value = value
        self._compute = compute
        self.parts: tuple[Term, ...] = parts if tag in _TAKEN_APART else ()

    def value(self) -> object:
        """What it evaluates to. That is computed once, and so is a refusal."""
        if self._compute is not None:
            try:
                self._value = self._compute()
            except REFUSALS as error:
                self._value = _Refused(error)
            self._compute = None
        if isinstance(self._value, _Refused):
            raise self._value.error.with_traceback(None)
        return self._value

    def must_be(self, other: Term) -> None:
        """Raise unless the two are one expression."""
        if self.key != other.key or self.world is not other.world:
            raise mixed_up()

    def inside(self, tag: str) -> tuple[Term, ...]:
        """The parts of a term that must have this tag."""
        if self.tag != tag:
            raise mixed_up()
        return self.parts


@final
class _Refused:
    """In place of a term's value: the specification has refused an item on the way to it."""

    def __init__(self, error: Exception) -> None:
        self.error = error


def g_of(state: Term) -> Term:
    """`g s`."""
    return Term(state.world, "g", (state,))


def just(output: Term, state: Term) -> Term:
    """`just (b, s)`, for `Just` and `Pair` alike: g∞ and just ∘ g∞ are the same Python function."""
    return Term(state.world, "just", (output, state))


@final
class World:
    """One run of one algorithm. Only the kernel has it, so only the kernel can make things."""

    def __init__(
        self,
        initial: object,
        produce: Callable[[object], tuple[object, object] | None],
        same: Callable[[object, object], bool] | None = None,
        *,
        audit: bool = False,
        flushes: bool = False,
    ) -> None:
        self._produce = produce
        self._same = same
        self._audit = audit
        self._flushes = flushes
        self.obligations: Obligations = Obligations(audit=audit)
        self.initial: Term = self.fresh(initial)
        self.nothing: Term = Term(self, "nothing")

    def fresh(self, value: object) -> Term:
        """A name like no other, for an item of the input or the initial state."""
        self.obligations.nesting.items += 1
        return Term(self, f"value {next(_serial)}", (), value)

    def state(self, tag: str, parts: tuple[Term, ...], compute: Callable[[], object]) -> Term:
        """A state that an audit computes at once (a long chain would recurse), and a flush may."""
        term = Term(self, tag, parts, None, compute if self._audit or self._flushes else None)
        if self._audit:
            with suppress(*REFUSALS):
                term.value()
        return term

    def examine(self, laws: Sequence[Law[object, A]], state: Term, items: Sequence[A]) -> None:
        """In an audit, try these laws on the actual values."""
        if not self._audit:
            return
        for law in laws:
            try:
                value = state.value()
            except REFUSALS:  # the input is invalid, which the run itself will find in due course
                return
            verdict = judge(law, value, items, self._same)
            if isinstance(verdict, Failure):
                raise violation("on this input, the specification", verdict, value, None)

    def examine_step(self, state: Term, output: object, after: Term | None) -> None:
        """In an audit, evaluate `g state ≡ just (output, after)`, or with no `after`, `nothing`."""
        if not self._audit:
            return

        def sides(value: object, _: Sequence[object]) -> Sides[object]:
            claimed = None if after is None else (output, after.value())
            return produced(claimed), attempt("produce", self._produce, value)

        statement = "each output is the one that the definition gives"
        self.examine([Law("an equation", statement, EXPECTED, Takes.STATE, sides)], state, ())


class KernelMade:
    """The base of the kernel's objects, which no one can make without a world."""

    __slots__ = ("_world",)

    def __init__(self, world: World) -> None:
        kind: type[object] = type(world)
        if kind is not World:
            raise TypeError(f"only the kernel can make a {type(self).__name__}")
        self._world = world
