"""Plain functions as stages: `each` maps items, and `keep` filters them."""

from __future__ import annotations

from collections.abc import AsyncIterator, Callable
from typing import TypeGuard, overload

from typing_extensions import TypeIs

from metatyped import Processor, check_processor
from metatyped._constructors.assumption import assume_lawful_like
from metatyped._core.specs.converters import ItemProcessor
from metatyped._support.show import printable, show
from metatyped._support.variables import A, B
from metatyped.catalog._evidence import once


def _note(error: Exception, stage: str, function: object, index: int) -> None:
    """Add a note to `error`, which `function` raised, with the index of the item it was given."""
    name = printable(getattr(function, "__name__", type(function).__name__))
    error.add_note(f"in {stage}({name}), at item {index:,} (counted from 0)")


def _applying(function: Callable[[A], B]) -> Callable[[AsyncIterator[A]], AsyncIterator[B]]:
    """Make the processor of `each`.

    It is a closure, so that all runs share `function` and any object that it is bound to, and
    neither is copied.
    """

    async def each(items: AsyncIterator[A]) -> AsyncIterator[B]:
        index = 0
        try:
            async for item in items:
                yield function(item)
                del item  # free the item while waiting for the next
                index += 1
        except Exception as error:
            _note(error, "each", function, index)
            raise

    return each


def _filtering(predicate: Callable[[A], object]) -> Callable[[AsyncIterator[A]], AsyncIterator[A]]:
    """Make the processor of `keep`. It is a closure for the same reason as in `_applying`."""

    async def keep(items: AsyncIterator[A]) -> AsyncIterator[A]:
        index = 0
        try:
            async for item in items:
                if predicate(item):
                    yield item
                del item
                index += 1
        except Exception as error:
            _note(error, "keep", predicate, index)
            raise

    return keep


@once
def _each_model() -> Processor[int, int]:
    return check_processor(_applying(abs), examples=[[1, -2, 3]])


@once
def _keep_model() -> Processor[int, int]:
    return check_processor(_filtering(abs), examples=[[1, 0, 3]])


def each(function: Callable[[A], B]) -> Processor[A, B]:
    r"""Give `function(item)` for each item.

    >>> from metatyped import stream
    >>> from metatyped.catalog import lines
    >>> list(stream(lines() | each(int), "1\n22"))
    [1, 22]

    Args:
        function: It is called once for each item, in order, and never by a check. Under a chunked
            driver, that may be before earlier outputs are taken. It is called from a processor, so
            it has that one's context variables, and no task.

    Returns:
        Evidence for a converter from the function's arguments to its results.

    Raises:
        Exception: In a run, what the function raises, after the outputs before it, with a note that
            has the item's index. As in any processor, a `RecursionError` becomes a `LimitError`.
    """
    if not callable(function):
        raise TypeError(f"each takes a function, not {show(function)}")
    return assume_lawful_like(_each_model(), ItemProcessor(_applying(function)))


@overload
def keep(predicate: Callable[[A], TypeGuard[B]]) -> Processor[A, B]: ...
@overload
def keep(predicate: Callable[[A], TypeIs[B]]) -> Processor[A, B]: ...
@overload
def keep(predicate: Callable[[A], object]) -> Processor[A, A]: ...
def keep(predicate: Callable[[A], object]) -> Processor[A, object]:
    r"""Give the items for which `predicate(item)` is true.

    >>> from metatyped import stream
    >>> from metatyped.catalog import lines
    >>> list(stream(lines() | keep(str.strip), "a\n \nb"))
    ['a', 'b']

    Args:
        predicate: It is called as the function of `each` is. If it returns a `TypeGuard` or a
            `TypeIs`, the outputs have the narrowed type.

    Returns:
        Evidence for a converter from items to some of them.

    Raises:
        Exception: In a run, what the predicate raises, as in `each`.
    """
    if not callable(predicate):
        raise TypeError(f"keep takes a function, not {show(predicate)}")
    return assume_lawful_like(_keep_model(), ItemProcessor(_filtering(predicate)))
