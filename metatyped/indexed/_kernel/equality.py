"""Equations, and the rules for them. Every axiom that gives an equation calls `postulate`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, NoReturn, final

from metatyped._support.variables import G
from metatyped.indexed._phantoms import App, Endless, Just, Nothing, Pair
from metatyped.indexed._runtime.names import Name
from metatyped.indexed._runtime.terms import KernelObject, Term, World, just, name_mismatch
from metatyped.indexed._totality.allowed import for_lemmas
from metatyped.indexed._variables import K, L, M, N, R, Y


@for_lemmas
@final
class Eq(KernelObject, Generic[L, R]):
    """A proof that `L ≡ R`.

    Only the kernel makes one.
    """

    __slots__ = ("_left", "_right")

    def __init__(self, world: World, left: Term, right: Term) -> None:
        super().__init__(world)
        self._left = left
        self._right = right

    def sym(self) -> Eq[R, L]:
        """Symmetry.

        Returns:
            This equation, from right to left.
        """
        return postulate(self._right, self._left, "symmetry")

    def then(self, other: Eq[R, K], /) -> Eq[L, K]:
        """Transitivity.

        Args:
            other: An equation that starts where this one ends.

        Returns:
            The equation of the two outer sides.
        """
        self._right.require_same(other._left)
        return postulate(self._left, other._right, "transitivity")


def postulate(left: Term, right: Term, _reason: str, /) -> Eq[L, R]:
    """Trusted: the only way to make an equation. The caller chooses `L` and `R`, unchecked."""
    if left.world is not right.world:
        raise name_mismatch()
    return Eq(left.world, left, right)


@for_lemmas
def refl(name: Name[N], /) -> Eq[N, N]:
    """Reflexivity: anything equals itself.

    Args:
        name: The name of a state, an item or an output, or the `index` of a list.

    Returns:
        `x ≡ x`.
    """
    return postulate(name._term, name._term, "reflexivity")


@for_lemmas
def erased(before: Eq[L, N], middle: Callable[[], Eq[N, M]], after: Eq[M, R], /) -> Eq[L, R]:
    """`before.then(middle()).then(after)`, but a total induction in `middle` is skipped.

    Put an induction hypothesis in the middle. If it passes `check_total`, and has captured only the
    kernel's objects, the proof takes constant time. One that recurses or calls `fold` is then run
    only in an audit, and for a few trial steps in each run. Any other total one is always called.

    A hypothesis that is not shown to be total is run at every use, with one warning for each place
    in the code. So is every hypothesis once a fresh name may have escaped from `AlgList.match` or
    `Row.unpack`. That needs little stack on any input, but a hypothesis may be started twice.

    Args:
        before: The equation up to the hypothesis.
        middle: The hypothesis, as a function of no arguments.
        after: The equation from there on.

    Returns:
        The equation of the two outer sides.

    Raises:
        TypeError: A hypothesis that is run needs its own goal, or nests without end. Whatever it
            raises itself is passed on.
    """

    def prove() -> Eq[L, R]:
        return before.then(middle()).then(after)

    goal = (before._left.key, after._right.key)
    before._world.obligations.discharge(middle, goal, prove)
    return postulate(
        before._left, after._right, "transitivity, through a proof that is total or has run"
    )


@dataclass(slots=True)
class Production:
    """The terms in `g state ≡ just (output, after)`."""

    state: Term
    output: Term
    after: Term


def coalgebra_of(eq: Eq[L, R]) -> Term:
    """The g of `g s ≡ ...`."""
    g, _ = eq._left.arguments_of("step")
    return g


def _state_of(eq: Eq[L, R], g: Term | None) -> Term:
    """The s of `g s ≡ ...`. Without `g`, the coalgebra must be the specification's `produce`."""
    coalgebra, state = eq._left.arguments_of("step")
    coalgebra.require_same(eq._world.g if g is None else g)
    return state


def production(eq: Eq[L, R], g: Term | None = None) -> Production:
    """Take apart `g s ≡ just (b, s')`. By default, g must be the specification's `produce`."""
    output, after = eq._right.arguments_of("just")
    return Production(_state_of(eq, g), output, after)


def emptiness(eq: Eq[App[G, N], Nothing], g: Term | None = None) -> Term:
    """The s of `g s ≡ nothing`. By default, g must be the specification's `produce`."""
    eq._right.require_same(eq._world.nothing)
    return _state_of(eq, g)


@for_lemmas
def implicit(eq: Eq[App[G, N], Just[Y, M]], /) -> tuple[Name[N], Name[Y], Name[M]]:
    """The names in `g s ≡ just (b, s')`, which Agda would infer.

    Args:
        eq: What a state gives.

    Returns:
        s, b and s'.
    """
    world = eq._world
    step = production(eq, coalgebra_of(eq))
    return Name(world, step.state), Name(world, step.output), Name(world, step.after)


@for_lemmas
def in_just(b: Name[Y], eq: Eq[L, R], /) -> Eq[Just[Y, L], Just[Y, R]]:
    """`cong (λ s → just (b, s))`: equal states give equal steps.

    Args:
        b: An output.
        eq: `s ≡ t`.

    Returns:
        `just (b, s) ≡ just (b, t)`.
    """
    return postulate(just(b._term, eq._left), just(b._term, eq._right), "congruence")


@for_lemmas
def cong_just(eq: Eq[App[G, N], Pair[Y, M]], /) -> Eq[App[Endless[G], N], Just[Y, M]]:
    """`cong just`: from a step of g∞ to one of `just ∘ g∞`.

    Args:
        eq: `g∞ s ≡ (b, s')`.

    Returns:
        `just (g∞ s) ≡ just (b, s')`.
    """
    return postulate(eq._left, eq._right, "congruence, and the definition of just ∘ g∞")


@for_lemmas
def cong_from_just(eq: Eq[App[Endless[G], N], Just[Y, M]], /) -> Eq[App[G, N], Pair[Y, M]]:
    """`cong-from-just`: from a step of `just ∘ g∞` to one of g∞.

    Args:
        eq: `just (g∞ s) ≡ just (b, s')`.

    Returns:
        `g∞ s ≡ (b, s')`.
    """
    return postulate(eq._left, eq._right, "just is injective")


@for_lemmas
def absurd(_: Eq[App[Endless[G], N], Nothing], /) -> NoReturn:
    """Agda's `()`: dismiss the case in which `just ∘ g∞` gives nothing.

    Args:
        _: The equation that cannot hold.

    Raises:
        TypeError: Always, but no well-typed program gets here.
    """
    raise name_mismatch()
