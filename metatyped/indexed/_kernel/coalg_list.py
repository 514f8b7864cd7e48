"""Colists whose type says what they unfold from (section 3)."""

from __future__ import annotations

from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import partial
from typing import Generic, final

from typing_extensions import TypeAliasType

from metatyped._support.variables import B, G
from metatyped.indexed._kernel.equality import Eq, coalgebra_of, emptiness, postulate, production
from metatyped.indexed._phantoms import App, Flushed, Just, Next, Nothing, Out
from metatyped.indexed._runtime.lazy import Lazy, ready
from metatyped.indexed._runtime.names import Named, named
from metatyped.indexed._runtime.terms import Term, flushed, just, step_of
from metatyped.indexed._totality.allowed import for_lemmas
from metatyped.indexed._variables import K, M, N, Y


@dataclass(slots=True)
class _ColistCell(Generic[B]):
    """An output, the state that it leaves, and the colist of that state."""

    output: B
    after: Term
    rest: Lazy[_Layer[B]]


@dataclass(slots=True)
class _Layer(Generic[B]):
    """The first step of a colist, once it has been computed."""

    coalgebra: Term
    state: Term
    origin: Term
    """The same state, as it was named before `along` renamed it. The flush starts from its value,
    which is already known. Evaluating `state` could mean folding the input again."""
    cell: _ColistCell[B] | None
    """`None` if the colist is empty."""


@for_lemmas
@final
@dataclass(frozen=True)
class Done(Generic[G, N]):
    """`⟨ eq ⟩`: the case in which a state gives nothing.

    Args:
        eq: `g s ≡ nothing`.
    """

    eq: Eq[App[G, N], Nothing]


@for_lemmas
@final
@dataclass(frozen=True)
class Emitted(Generic[B, G, N]):
    """`b ::⟨ eq ⟩ rest`: the case in which a colist has an output.

    Args:
        head: The output b.
        eq: `g s ≡ just (b, s')`.
        rest: The colist of s'.
    """

    head: Named[Out[G, N], B]
    eq: Eq[App[G, N], Just[Out[G, N], Next[G, N]]]
    rest: CoalgList[B, G, Next[G, N]]


CoalgListF = TypeAliasType("CoalgListF", Emitted[B, G, N] | Done[G, N], type_params=(B, G, N))
"""`CoalgListF B g s`: the two cases of a colist, as `CoalgList.decon` gives them."""


@final
class CoalgList(Generic[B, G, N]):
    """`CoalgList B g s`: the colist that the coalgebra `G` unfolds from the state `N`.

    The constructor is a definition by copattern, which makes an algorithm lazy.

    Args:
        decon: Gives the colist. It is called when the first output is needed. Only the kernel
            passes a `Lazy`.
    """

    __slots__ = ("_layer",)

    def __init__(self, decon: Callable[[], CoalgList[B, G, N]] | Lazy[_Layer[B]], /) -> None:
        self._layer: Lazy[_Layer[B]] = (
            decon if isinstance(decon, Lazy) else Lazy(lambda: decon()._layer)
        )

    def decon(
        self, then: Callable[[CoalgListF[B, G, N]], CoalgList[B, G, K]], /
    ) -> CoalgList[B, G, K]:
        """`with decon bs`: split the colist, once its first output is needed.

        It takes a callback instead of returning the view, so that a long chain needs no stack.

        Args:
            then: Makes a colist from the `Emitted` or the `Done`.

        Returns:
            That colist.
        """
        return CoalgList(Lazy(lambda: then(self._view())._layer, self._layer))

    def along(self, eq: Eq[K, N], /) -> CoalgList[B, G, K]:
        """The same colist, at an equal index.

        Args:
            eq: The new index on the left, and the present one on the right.

        Returns:
            The colist at the new index.
        """
        return CoalgList(_reindexed(self._layer, eq._right, eq._left))

    def after(self, eq: Eq[App[K, N], Nothing], /) -> CoalgList[B, Flushed[K, G], N]:
        """Use this colist as the flush of another coalgebra, which has stopped at the same state.

        This is one half of the definition of `Flushed`. `Coalg.waits` is the other.

        Args:
            eq: `g s ≡ nothing`, where g is the other coalgebra.

        Returns:
            The same outputs, as the colist that `g then flush` unfolds from s.

        Raises:
            LawViolationError: In an audit, the equation is false of the actual state.
        """
        g = coalgebra_of(eq)
        state = emptiness(eq, g)
        state.world.audit_step(g, state, output=None, after=None)
        return CoalgList(_as_flush_of(g, self._layer, state, state))

    def _view(self) -> CoalgListF[B, G, N]:
        """Compute the first step, as the `Done` or `Emitted` that `decon` passes on."""
        layer = self._layer.force()
        g = layer.coalgebra
        state = layer.state
        world = state.world
        cell = layer.cell
        if cell is None:
            return Done(
                postulate(step_of(g, state), world.nothing, "`done` was given this equation")
            )
        head: Named[Out[G, N], B] = named(world, "out", (g, state), cell.output)
        renamed = world.state("next", (g, state), cell.after.value)
        eq: Eq[App[G, N], Just[Out[G, N], Next[G, N]]] = postulate(
            step_of(g, state), just(head._term, renamed), "`emit` was given this equation"
        )
        return Emitted(head, eq, CoalgList(_reindexed(cell.rest, cell.after, renamed)))


def _reindexed(layer: Lazy[_Layer[B]], old: Term, new: Term) -> Lazy[_Layer[B]]:
    """The same layer, with its state renamed from `old` to `new` once it is forced."""
    return Lazy(partial(_reindex, layer, old, new), layer)


def _reindex(layer: Lazy[_Layer[B]], old: Term, new: Term) -> Lazy[_Layer[B]]:
    forced = layer.force()
    forced.state.require_same(old)
    return ready(_Layer(forced.coalgebra, new, forced.origin, forced.cell))


def _as_flush_of(g: Term, layer: Lazy[_Layer[B]], old: Term, new: Term) -> Lazy[_Layer[B]]:
    """Relabel a colist of the flush as a colist of `g then flush`, lazily, for `CoalgList.after`.

    Its state is renamed from `old` to `new`.
    """

    def convert() -> Lazy[_Layer[B]]:
        forced = layer.force()
        forced.state.require_same(old)
        cell = forced.cell
        if cell is not None:
            # Once the flush has begun, `g` is not called again. So give the next state a new name,
            # to which no equation about `g` applies.
            flushing = g.world.state("flushing", (cell.after,), cell.after.value)
            rest = _as_flush_of(g, cell.rest, cell.after, flushing)
            cell = _ColistCell(cell.output, flushing, rest)
        return ready(_Layer(flushed(g, forced.coalgebra), new, forced.origin, cell))

    return Lazy(convert, layer)


def done(eq: Eq[App[G, N], Nothing], /) -> CoalgList[B, G, N]:
    """`⟨ eq ⟩`: the empty colist.

    Args:
        eq: `g s ≡ nothing`.

    Returns:
        The colist of s.

    Raises:
        LawViolationError: In an audit, the equation is false of the actual state.
    """
    g = coalgebra_of(eq)
    state = emptiness(eq, g)
    state.world.audit_step(g, state, output=None, after=None)
    layer: _Layer[B] = _Layer(g, state, state, None)
    return CoalgList(ready(layer))


def emit(
    b: Named[Y, B], eq: Eq[App[G, N], Just[Y, M]], rest: CoalgList[B, G, M], /
) -> CoalgList[B, G, N]:
    """`b ::⟨ eq ⟩ rest`: a colist with an output in front.

    Args:
        b: The output.
        eq: `g s ≡ just (b, s')`.
        rest: The colist of s'.

    Returns:
        The colist of s.

    Raises:
        LawViolationError: In an audit, the equation is false of the actual state.
    """
    g = coalgebra_of(eq)
    step = production(eq, g)
    step.output.require_same(b._term)
    step.state.world.audit_step(g, step.state, b.value, step.after)
    cell = _ColistCell(b.value, step.after, rest._layer)
    return CoalgList(ready(_Layer(g, step.state, step.state, cell)))


def outputs(colist: CoalgList[B, G, N], g: Term, index: Term) -> Generator[B, None, Term]:
    """Yield the outputs of the colist that `g` unfolds from `index`, and return its last state."""
    lazy = colist._layer
    del colist  # so that the cells already passed are freed
    while True:
        layer = lazy.force()
        layer.coalgebra.require_same(g)
        layer.state.require_same(index)
        if layer.cell is None:
            return layer.origin
        index = layer.cell.after
        lazy = layer.cell.rest
        yield layer.cell.output
