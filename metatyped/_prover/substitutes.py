"""What instrumented code gets in place of a function that it loads."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, ParamSpec, final

from metatyped._core.specs.introspection import is_frozen_dataclass
from metatyped._prover.unsupported import unsupported
from metatyped._support.variables import T

P = ParamSpec("P")


@final
class SubstituteFunction(Generic[P, T]):
    """Calls `function` in place of `original`. In any other use it acts as `original` does.

    If there is no `original`, any other use is outside the subset.
    """

    def __init__(self, function: Callable[P, T], original: object = None) -> None:
        self._function_ = function
        self._original_ = original

    def __call__(self, /, *arguments: P.args, **keywords: P.kwargs) -> T:
        return self._function_(*arguments, **keywords)

    def __eq__(self, other: object) -> bool:
        return _as_data(self) == _as_data(other)

    def __hash__(self) -> int:
        return hash(_as_data(self))

    def __repr__(self) -> str:
        return repr(_as_data(self))

    def __getattr__(self, name: str) -> object:
        return getattr(_as_data(self), name)


def _as_data(value: object) -> object:
    """The original function if `value` is a substitute, for any use other than a call."""
    if not isinstance(value, SubstituteFunction):
        return value
    original = value._original_
    # Comparing bound methods tests the identity of their objects, which a rebuilt state has lost.
    owner = getattr(original, "__self__", None)
    if original is None or isinstance(owner, tuple | str | bytes) or is_frozen_dataclass(owner):
        raise unsupported("a function that is used as data")
    return original
