"""Run-time counterparts of type-level names, to catch mistakes that the type checker misses."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count
from typing import TypeAlias, final

from metatyped._core.laws.judge import Failure, judge
from metatyped._core.laws.law import EXPECTED, Law, Takes
from metatyped._core.laws.outcome import REFUSALS, Sides, attempt, produced
from metatyped._core.laws.report import violation
from metatyped._support.variables import A
from metatyped.indexed._runtime.obligations import Obligations

Produce: TypeAlias = Callable[[object], tuple[object, object] | None]

_serial = count()

# The tags of terms that keep their arguments, because the kernel's rules need them. Other terms
# drop their arguments: otherwise each state would keep all earlier states alive, and an endless run
# would fill memory.
_TAGS_THAT_KEEP_PARTS = frozenset({"step", "just", "trimmed", "succ"})


def name_mismatch() -> TypeError:
    """The error for terms that do not fit a rule. A well-typed program never meets it."""
    return TypeError(
        "two different names were taken for one: a name has escaped from the callback that "
        "received it, or passed through code that is not type-checked"
    )


@final
class Term:
    """An expression, stored as a hash of its structure, with a lazily computed value.

    The `tag` is its outermost function, such as "just" or "add", and `parts` are the arguments. Two
    terms are the same expression if their `key`s are equal.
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
                raise name_mismatch()
            key = hash((key, part.key))
        self.world: World = world
        self.key: int = key
        self.tag: str = tag
        self._value = value
        self._compute = compute
        self.parts: tuple[Term, ...] = parts if tag in _TAGS_THAT_KEEP_PARTS else ()

    def value(self) -> object:
        """Evaluate the term. The result is cached, and so is an error for invalid input."""
        if self._compute is not None:
            try:
                self._value = self._compute()
            except REFUSALS as error:
                self._value = _Refused(error)
            self._compute = None
        if isinstance(self._value, _Refused):
            raise self._value.error.with_traceback(None)
        return self._value

    def require_same(self, other: Term) -> None:
        """Raise `TypeError` unless the two terms are the same expression."""
        if self.key != other.key or self.world is not other.world:
            raise name_mismatch()

    def arguments_of(self, tag: str) -> tuple[Term, ...]:
        """The term's arguments. Raise `TypeError` unless it has this tag."""
        if self.tag != tag:
            raise name_mismatch()
        return self.parts


@final
class _Refused:
    """Cached instead of a term's value, if the specification rejected the input."""

    def __init__(self, error: Exception) -> None:
        self.error = error


def step_of(coalgebra: Term, state: Term) -> Term:
    """The term `g s`, for any coalgebra g."""
    return Term(state.world, "step", (coalgebra, state))


def g_of(state: Term) -> Term:
    """`g s`, where g is the specification's `produce`."""
    return step_of(state.world.g, state)


def flushed(g: Term, flush: Term) -> Term:
    """The coalgebra `g then flush`."""
    return Term(g.world, "flushed", (g, flush))


def just(output: Term, state: Term) -> Term:
    """The term for both `Just` and `Pair`, since an output and a state are a tuple in either."""
    return Term(state.world, "just", (output, state))


@final
class World:
    """The context of one run of an algorithm. User code never sees it."""

    def __init__(
        self,
        initial: object,
        produce: Produce,
        same: Callable[[object, object], bool] | None = None,
        *,
        audit: bool = False,
        flushes: bool = False,
    ) -> None:
        self._coalgebras: dict[int, Produce] = {}  # by the key of the term
        self._same = same
        self._audit = audit
        self._flushes = flushes
        self.obligations: Obligations = Obligations(self._is_from_another_run, audit=audit)
        self.initial: Term = self.fresh(initial)
        self.nothing: Term = Term(self, "nothing")
        self.g: Term = self.coalgebra("produce", produce)

    def coalgebra(self, member: str, produce: Produce) -> Term:
        """Make the term for `produce` or `flush`, and keep the function for `audit_step`."""
        term = Term(self, member)
        self._coalgebras[term.key] = produce
        return term

    def _is_from_another_run(self, value: object) -> bool:
        return isinstance(value, KernelObject) and value._world is not self

    def fresh(self, value: object) -> Term:
        """A unique term, for an item of the input or the initial state."""
        self.obligations.nesting.input_length += 1
        return Term(self, f"value {next(_serial)}", (), value)

    def state(self, tag: str, parts: tuple[Term, ...], compute: Callable[[], object]) -> Term:
        """Make a term for a state. `compute` is kept only if an audit or a flush may need it.

        An audit computes the value now, because evaluating a long chain later would recurse.
        """
        term = Term(self, tag, parts, None, compute if self._audit or self._flushes else None)
        if self._audit:
            with suppress(*REFUSALS):
                term.value()
        return term

    def audit_laws(self, laws: Sequence[Law[object, A]], state: Term, items: Sequence[A]) -> None:
        """If the run has `audit=True`, check these laws on the actual state and items."""
        if not self._audit:
            return
        for law in laws:
            try:
                value = state.value()
            except REFUSALS:  # invalid input: the algorithm will raise when it gets there
                return
            verdict = judge(law, value, items, self._same)
            if isinstance(verdict, Failure):
                raise violation("on this input, the specification", verdict, value, None)

    def audit_step(self, g: Term, state: Term, output: object, after: Term | None) -> None:
        """In an audit, check that `g state` is `just (output, after)`.

        If `after` is `None`, check that it is `nothing`. A step of `g then flush` is not checked
        here: it was checked as the step of g, or of the flush, from which it came.
        """
        if not self._audit or g.key not in self._coalgebras:
            return
        produce = self._coalgebras[g.key]

        def sides(value: object, _: Sequence[object]) -> Sides[object]:
            claimed = None if after is None else (output, after.value())
            return produced(claimed), attempt(g.tag, produce, value)

        statement = "each output is the one that the definition gives"
        self.audit_laws([Law("an equation", statement, EXPECTED, Takes.STATE, sides)], state, ())


class KernelObject:
    """Base class of the kernel's objects. It requires a `World`, so users cannot construct them."""

    __slots__ = ("_world",)

    def __init__(self, world: World) -> None:
        kind: type[object] = type(world)
        if kind is not World:
            raise TypeError(f"only the kernel can make a {type(self).__name__}")
        self._world = world
