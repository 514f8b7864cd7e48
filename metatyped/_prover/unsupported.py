"""The error for code that the prover cannot follow exactly, and its place in the source."""

import dis
import linecache
from itertools import islice
from types import CodeType
from typing import NoReturn, Protocol

from metatyped._prover.libraries import is_generated, is_users
from metatyped._support.errors import InconclusiveError
from metatyped._support.show import printable


def unsupported(what: str) -> InconclusiveError:
    """The error to raise at something outside the subset."""
    return InconclusiveError(f"the prover cannot follow {what}")


class UnsupportedMethod(Protocol):
    """A method that takes any operands, and never returns."""

    def __call__(self, *operands: object) -> NoReturn: ...


def unsupported_method(what: str) -> UnsupportedMethod:
    """A method that only raises `unsupported(what)`."""

    def method(*operands: object) -> NoReturn:
        raise unsupported(what)

    return method


def with_article(cls: type[object]) -> str:
    """What a message calls a value of this class: "a tuple", "an int", "None"."""
    if cls is type(None):
        return "None"
    article = "an" if cls.__name__[0] in "aeiouAEIOU" else "a"
    return f"{article} {cls.__name__}"


def place_of(error: BaseException) -> str:
    """The end of a message, which quotes the user's expression that led to this error.

    A symbol knows what is asked of it, but not why: `range(n)` and `table[n]` both just ask for its
    value. The result is empty if there is no such expression, or no source for it.
    """
    place = ""
    traceback = error.__traceback__
    while traceback is not None:
        code, scope = traceback.tb_frame.f_code, traceback.tb_frame.f_globals
        if is_users(scope) and not is_generated(code, scope):
            positions = next(islice(code.co_positions(), traceback.tb_lasti // 2, None))
            place = place_in(code, dis.Positions(*positions)) or place
        traceback = traceback.tb_next
    return place


def place_in(code: CodeType, positions: dis.Positions | None) -> str:
    """The end of a message, which quotes an instruction's source, or else its first line."""
    if positions is None or positions.lineno is None:
        return ""
    text = linecache.getline(code.co_filename, positions.lineno)
    if positions.end_lineno == positions.lineno:  # the columns count bytes
        text = text.encode()[positions.col_offset : positions.end_col_offset].decode(
            errors="replace"
        )
    source = printable(text.strip(), 80)
    return f"; see `{source}` in {code.co_qualname}, line {positions.lineno}" if source else ""
