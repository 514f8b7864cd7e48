"""A marker class for objects that runs may share, and that are therefore never copied."""


class Constant:
    """An object of this library that no one changes, caches aside. It is never copied."""

    __slots__ = ()
