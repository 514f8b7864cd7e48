"""A plain function as a stage."""

from collections.abc import AsyncIterator, Callable

from metatyped import Processor, check_processor
from metatyped._constructors.family import processor_like
from metatyped._support.show import show
from metatyped._support.variables import A, B
from metatyped.catalog._evidence import once


def _applying(function: Callable[[A], B]) -> Callable[[AsyncIterator[A]], AsyncIterator[B]]:
    """A closure, so that runs share the function and what it is bound to, and copy neither."""

    async def each(items: AsyncIterator[A]) -> AsyncIterator[B]:
        async for item in items:
            yield function(item)

    return each


@once
def _model() -> Processor[int, int]:
    return check_processor(_applying(abs), examples=[[1, -2, 3]])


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
        Exception: In a run, what the function raises, after the outputs before it. As in any
            processor, a `RecursionError` becomes a `LimitError`.
    """
    if not callable(function):
        raise TypeError(f"each takes a function, not {show(function)}")
    return processor_like(_model(), _applying(function))
