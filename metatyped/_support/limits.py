"""`limit=`: how much input a converter or a reader may hold at once."""

import sys

from metatyped._support.errors import LimitError

LIMIT = 64 * 2**20


def check_limit(limit: int) -> int:
    """It may be 1e6, or infinite. The result is still an index once a position is added to it."""
    if limit < 0:
        raise ValueError(f"limit is a number of items, at least 0, not {limit}")
    return int(min(limit, sys.maxsize // 2))


def too_long(what: str, limit: int) -> LimitError:
    return LimitError(f"{what} is longer than the limit of {limit:,} items: raise limit=")
