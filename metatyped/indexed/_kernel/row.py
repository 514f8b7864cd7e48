"""One row of a jigsaw, with its equation: the Σ-type that `fill_IH` returns in figure 7."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Protocol, final

from metatyped._support.variables import A, B, F, G, T, T_co
from metatyped.indexed._kernel.alg_list import AlgList
from metatyped.indexed._kernel.equality import Eq, postulate, production
from metatyped.indexed._phantoms import App, Pair
from metatyped.indexed._runtime.lazy import Lazy, ready
from metatyped.indexed._runtime.names import Named
from metatyped.indexed._runtime.terms import Term, g_of, just
from metatyped.indexed._variables import K, M, N, Y


class OnRow(Protocol[A, B, F, G, N, T_co]):
    """The callback of `Row.unpack`. The edge and the list get fresh names, `Y` and `M`."""

    def __call__(
        self, b: Named[Y, B], items: AlgList[A, F, M], eq: Eq[App[G, N], Pair[Y, M]], /
    ) -> T_co: ...


@dataclass(slots=True)
class _Packed(Generic[A, B, F]):
    """A row, once it has been forced: the state above it, its left edge, and the items below."""

    state: Term
    edge: Named[object, B]
    items: AlgList[A, F, object]


@final
class Row(Generic[A, B, F, G, N]):
    """The Σ-type of figure 7: a row's left edge b, the list t below it, and `g∞ s ≡ (b, t)`.

    `row` makes one. The constructor delays a recursive call.

    Args:
        make: Gives the row. It is called when the row is needed. Only the kernel passes a `Lazy`.
    """

    __slots__ = ("_packed",)

    def __init__(self, make: Callable[[], Row[A, B, F, G, N]] | Lazy[_Packed[A, B, F]], /) -> None:
        self._packed: Lazy[_Packed[A, B, F]] = (
            make if isinstance(make, Lazy) else Lazy(lambda: make()._packed)
        )

    def unpack(self, use: OnRow[A, B, F, G, N, T], /) -> T:
        """Place the row now, and open it.

        Args:
            use: Is given the edge, the list below and the equation. It must work for any names of b
                and t. If it lets them escape, `erased` runs every hypothesis for the rest of
                the run.

        Returns:
            What `use` returns.
        """
        packed = self._packed.force()
        right = just(packed.edge._term, packed.items._index)
        eq: Eq[App[G, N], Pair[object, object]] = postulate(
            g_of(packed.state), right, "`row` was given this equation"
        )
        eq._world.obligations.gave_fresh_names_to(use)
        return use(packed.edge, packed.items, eq)

    def then(self, use: OnRow[A, B, F, G, N, Row[A, B, F, G, K]], /) -> Row[A, B, F, G, K]:
        """A lazy `unpack` that makes another row. A long chain of these needs no stack.

        Args:
            use: As for `unpack`, but it returns a row.

        Returns:
            That row.
        """
        return Row(Lazy(lambda: self.unpack(use)._packed, self._packed))

    def along(self, eq: Eq[K, N], /) -> Row[A, B, F, G, K]:
        """The same row, at an equal index.

        Args:
            eq: The new index on the left, and the present one on the right.

        Returns:
            The row at the new index.
        """

        def move() -> Lazy[_Packed[A, B, F]]:
            packed = self._packed.force()
            packed.state.require_same(eq._right)
            return ready(_Packed(eq._left, packed.edge, packed.items))

        return Row(Lazy(move, self._packed))


def row(
    b: Named[Y, B], items: AlgList[A, F, M], eq: Eq[App[G, N], Pair[Y, M]], /
) -> Row[A, B, F, G, N]:
    """`b , _ , as , eq`: pack a row.

    Args:
        b: Its left edge.
        items: The list below it, which folds to t.
        eq: `g∞ s ≡ (b, t)`.

    Returns:
        The row under a list that folds to s.
    """
    step = production(eq)
    step.output.require_same(b._term)
    step.after.require_same(items._index)
    edge: Named[object, B] = Named(b._world, step.output, b.value)
    below: AlgList[A, F, object] = items._at_index(step.after)
    return Row(ready(_Packed(step.state, edge, below)))
