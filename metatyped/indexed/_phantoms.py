"""The paper's expressions, as types. None of these classes has instances."""

from typing import Generic, final

from metatyped._support.variables import F, G
from metatyped.indexed._variables import H, M, N, X, Y


@final
class Empty(Generic[F]):
    """e, the initial state of an algebra."""


@final
class Left(Generic[F, N, X]):
    """s ▷ a."""


@final
class Right(Generic[F, X, N]):
    """a ◁ s."""


@final
class FromLeft(Generic[F]):
    """from-left-alg ▷, whose e is the identity."""


@final
class App(Generic[H, N]):
    """g s, or h s."""


@final
class Endless(Generic[G]):
    """just ∘ g∞."""


@final
class Pair(Generic[Y, M]):
    """(b, s')."""


@final
class Just(Generic[Y, M]):
    """just (b, s')."""


@final
class Nothing:
    """nothing."""


@final
class Trimmed(Generic[G, Y, M]):
    """nothing if b is straight and g s' is nothing, and otherwise just (b, s')."""


# A function has one result, so "the b and s' in g s = just (b, s')" need no existential.
@final
class Out(Generic[G, N]):
    """The output that g gives from s."""


@final
class Next(Generic[G, N]):
    """The state that g leaves from s."""


# No equation joins the transformations of two lists, so h tells which list it came from.
@final
class Head(Generic[H]):
    """The first item of the list that folds to h."""


@final
class Rest(Generic[H]):
    """What the rest of that list folds to."""


@final
class Straight(Generic[F]):
    """The straight edge."""


@final
class West(Generic[F, X, Y]):
    """The b' of piece (a, b) = (b', a')."""


@final
class South(Generic[F, X, Y]):
    """The a' of piece (a, b) = (b', a')."""


@final
class Length:
    """The algebra λ _ n → 1 + n, whose e is 0."""


@final
class Succ(Generic[N]):
    """1 + n."""
