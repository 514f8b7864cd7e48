"""A mark for objects that runs may share."""


class Constant:
    """An object of this library that no one changes, caches aside. It is never copied."""

    __slots__ = ()
