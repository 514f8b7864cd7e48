"""The paper's expressions, as types. None of these classes has instances."""

from typing import Generic, final

from metatyped._support.variables import F, G
from metatyped.indexed._variables import E, H, K, M, N, X, Y


@final
class Empty(Generic[F]):
    """e, the initial state of the algebra `F`."""


@final
class Left(Generic[F, N, X]):
    """s ▷ a: the state `N` after the left algebra `F` has consumed the item `X`."""


@final
class Right(Generic[F, X, N]):
    """a ◁ s: the state `N` after the right algebra `F` has prepended the item `X`."""


@final
class FromLeft(Generic[F]):
    """from-left-alg ▷: the right algebra that folds a list to a state transformation."""


@final
class App(Generic[H, N]):
    """g s, or h s: a coalgebra or a state transformation, applied to the state `N`."""


@final
class Endless(Generic[G]):
    """just ∘ g∞: the coalgebra `G`, which always has an output, as one that might not."""


@final
class Flushed(Generic[G, E]):
    """g then flush: the coalgebra that runs `G` until it stops, and `E` from there on."""


@final
class Pair(Generic[Y, M]):
    """(b, s'): an output `Y` and the state `M` that it leaves, as g∞ gives them."""


@final
class Just(Generic[Y, M]):
    """just (b, s'): an output `Y` and the state `M` that it leaves, as g gives them."""


@final
class Nothing:
    """nothing: what g gives from a state that has no output."""


@final
class Trimmed(Generic[G, Y, M]):
    """nothing if b is straight and g s' is nothing, and otherwise just (b, s')."""


# `Out` and `Next` need no type variables of their own: the coalgebra is a function, so `G` and the
# state `N` determine the output and the next state.
@final
class Out(Generic[G, N]):
    """The output that the coalgebra `G` gives from the state `N`."""


@final
class Next(Generic[G, N]):
    """The state that the coalgebra `G` leaves when it gives an output from `N`."""


# `Head` and `Rest` need no type variables of their own. No rule equates the state transformations
# of two different lists, so `H` alone identifies the first item and the rest.
@final
class Head(Generic[H]):
    """The first item of the list that folds to the state transformation `H`."""


@final
class Rest(Generic[H]):
    """What the rest of a list folds to, if the whole folds to `H`."""


@final
class Append(Generic[H, K]):
    """What `as ++ bs` folds to, if `as` folds to the state transformation `H` and `bs` to `K`."""


# Within one run, each `H` belongs to only one list of chunks, so `H` alone identifies the first
# chunk and the rest.
@final
class FirstChunk(Generic[H]):
    """What the first chunk folds to, if the concatenation of all the chunks folds to `H`."""


@final
class LaterChunks(Generic[H]):
    """What the chunks after the first fold to, if the concatenation of all folds to `H`."""


@final
class Straight(Generic[F]):
    """The straight edge of the jigsaw whose algebra is `F`."""


@final
class West(Generic[F, X, Y]):
    """The left edge of the piece with the item `X` on top and the edge `Y` on its right."""


@final
class South(Generic[F, X, Y]):
    """The item below the piece with the item `X` on top and the edge `Y` on its right."""


@final
class Length:
    """The algebra λ _ n → 1 + n, whose e is 0."""


@final
class Succ(Generic[N]):
    """1 + n, for the length `N`."""
