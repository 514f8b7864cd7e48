"""The names of the methods by which a specification goes from one state to the next."""

from enum import StrEnum


class Member(StrEnum):
    """A method of a specification. Code compares these constants; a report prints their values."""

    CONSUME = "consume"
    PREPEND = "prepend"
    PRODUCE = "produce"
    FLUSH = "flush"
