"""`limit=`: how much input a converter or a reader may buffer at once."""

import sys

from metatyped._support.errors import LimitError

LIMIT = 64 * 2**20
"""The default for `limit=`, in items."""


def check_limit(limit: int) -> int:
    """Validate a user's `limit=`, which may be a float such as 1e6 or infinity, and give an `int`.

    The result is capped, so that adding a position to it still gives a valid index.
    """
    if not limit >= 0:
        raise ValueError(f"limit is a number of items, at least 0, not {limit}")
    return int(min(limit, sys.maxsize // 2))


def too_long(what: str, limit: int) -> LimitError:
    """The error for buffered input that is longer than `limit`. `what` names it, as in "a line"."""
    return LimitError(f"{what} is longer than the limit of {limit:,} items: raise limit=")
