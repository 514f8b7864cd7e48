"""The members that take a run from one state to the next."""

from enum import StrEnum


class Member(StrEnum):
    """A method of a specification. Code compares these constants; a report prints their values."""

    CONSUME = "consume"
    PREPEND = "prepend"
    PRODUCE = "produce"
    FLUSH = "flush"
