"""Typed holes: placeholders that make the type checker print the type that is still needed."""

from __future__ import annotations

from typing import final


@final
class Hole:
    """A type that no rule accepts, so that using one is always a type error."""


def hole() -> Hole:
    """A typed hole: return it, and the checker's complaint states the goal.

    >>> hole()
    Traceback (most recent call last):
    NotImplementedError: this program still has a hole in it

    Returns:
        It never returns. Its declared type is one that no rule accepts.

    Raises:
        NotImplementedError: Always.
    """
    raise NotImplementedError("this program still has a hole in it")
