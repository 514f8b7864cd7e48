"""The streaming algorithm (figure 3), as plainly as Python can say it.

`indexed/_figure3.py` is the same algorithm with its proof. The drivers in `_stream/` add chunks,
error handling and speed, and the tests compare each of them with this loop.
"""

from collections.abc import Generator, Iterable

from metatyped._core.algebra import Coalgebra, LeftAlgebra
from metatyped._support.variables import A, B, S


def figure3(
    algebra: LeftAlgebra[S, A], coalgebra: Coalgebra[S, B], items: Iterable[A]
) -> Generator[B, None, S]:
    """Produce whenever possible, and consume an item only when nothing can be produced.

    >>> from metatyped.catalog import RationalConversion
    >>> spec = RationalConversion(source=10, target=2)
    >>> list(figure3(spec, spec, [6, 2, 5]))
    [1, 0, 1]

    If the streaming condition holds, the outputs are those of `left_metamorphism`, which consumes
    every item first. The generator returns the last state, which a caller may flush.
    """
    state = algebra.initial
    unread = iter(items)
    while True:
        while (step := coalgebra.produce(state)) is not None:
            output, state = step
            yield output
        try:
            item = next(unread)
        except StopIteration:
            return state
        state = algebra.consume(state, item)
