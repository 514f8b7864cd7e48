"""The folds of sections 2 and 3."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic

from metatyped._support.errors import InvalidItemError
from metatyped._support.variables import A, S


def foldl(consume: Callable[[S, A], S], initial: S, items: Iterable[A], /) -> S:
    """Fold from the left.

    >>> foldl(lambda number, digit: 10 * number + digit, 0, [6, 2, 5])
    625

    Args:
        consume: Gives the state after one more item.
        initial: The state before any.
        items: The input.

    Returns:
        The state after the last item.

    Raises:
        InvalidItemError: If `consume` does, with the item's position added.
    """
    state = initial
    for position, item in enumerate(items):
        try:
            state = consume(state, item)
        except InvalidItemError as error:
            error.position = position
            raise
    return state


def foldr(prepend: Callable[[A, S], S], initial: S, items: Iterable[A], /) -> S:
    """Fold from the right.

    >>> foldr(lambda digit, number: digit + 10 * number, 0, [6, 2, 5])
    526

    Args:
        prepend: Gives the state with one more item in front.
        initial: The state of no items.
        items: The input. It is all read first.

    Returns:
        The state of all the items.

    Raises:
        InvalidItemError: If `prepend` does, with the item's position added.
    """
    state = initial
    rest = list(items)
    try:
        while rest:
            state = prepend(rest.pop(), state)
    except InvalidItemError as error:
        error.position = len(rest)
        raise
    return state


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class _Composed(Generic[S]):
    """The composition `then ∘ first`, as data, so that a long chain runs without recursion."""

    first: Callable[[S], S]
    then: Callable[[S], S]

    def __call__(self, state: S) -> S:
        rest: Callable[[S], S] = self
        while isinstance(rest, _Composed):
            state = rest.first(state)
            rest = rest.then
        return rest(state)


def from_left_algebra(
    consume: Callable[[S, A], S], /
) -> Callable[[A, Callable[[S], S]], Callable[[S], S]]:
    """Turn a left algebra on states into a right algebra on state transformations.

    >>> prepend = from_left_algebra(lambda number, digit: 10 * number + digit)
    >>> foldr(prepend, lambda number: number, [6, 2, 5])(0)
    625

    Args:
        consume: The step of the left algebra.

    Returns:
        A step for `foldr`. What that folds is applied in a loop, however long the input is.
    """

    def prepend(item: A, then: Callable[[S], S]) -> Callable[[S], S]:
        return _Composed(lambda state: consume(state, item), then)

    return prepend
