"""A marker class for objects that runs may share, and that are therefore never copied."""


class Constant:
    """Base class for objects that change only their caches, so that runs can share one copy."""

    __slots__ = ()
