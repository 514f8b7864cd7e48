"""Asking the checker what is left to do."""

from typing import final


@final
class Hole:
    """A type that fits nowhere."""


def hole() -> Hole:
    """A typed hole: return it, and the checker's complaint states the goal.

    >>> hole()
    Traceback (most recent call last):
    NotImplementedError: this program still has a hole in it

    Returns:
        Nothing, but to a checker, a value that fits nowhere.

    Raises:
        NotImplementedError: Always.
    """
    raise NotImplementedError("this program still has a hole in it")
