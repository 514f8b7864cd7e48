"""A catalog entry is checked at its first use. A low effort and a cache keep that quick."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import ParamSpec, TypeVar, cast

P = ParamSpec("P")
T = TypeVar("T")

QUICK = 0.01
"""The `effort=` of the law check at a converter's first use. The tests check far harder."""
SMALL = 256
"""The greatest number base in a first-use check, so that a huge base does not slow it down."""


def once(entry: Callable[P, T]) -> Callable[P, T]:
    """Cache a function's results. Unlike `lru_cache`, it keeps the signature for type checkers."""
    # mypy takes our word: the cache passes its arguments on as they are. Its stub forgets their
    # types.
    cached = cast("Callable[P, T]", lru_cache(maxsize=256, typed=True)(entry))

    @wraps(entry)
    def remembered(*args: P.args, **kwargs: P.kwargs) -> T:
        try:
            hash((args, *kwargs.values()))
        except TypeError:  # such as a callable object with an `==` of its own
            return entry(*args, **kwargs)
        return cached(*args, **kwargs)

    return remembered
