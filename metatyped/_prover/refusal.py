"""How the prover says that it has met something which it cannot follow exactly."""

from collections.abc import Callable
from typing import NoReturn

from metatyped._support.errors import InconclusiveError


def beyond(what: str) -> InconclusiveError:
    return InconclusiveError(f"the prover cannot follow {what}")


def refusing(what: str) -> Callable[..., NoReturn]:
    """A method that only refuses."""

    def method(*_: object) -> NoReturn:
        raise beyond(what)

    return method
