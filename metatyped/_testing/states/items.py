"""The type of the argument `items=`."""

from collections.abc import Collection
from typing import Protocol, TypeAlias

from metatyped._support.variables import A, T_co


class Strategy(Protocol[T_co]):
    """A Hypothesis strategy, as a protocol, so that annotations need not import Hypothesis."""

    def example(self) -> T_co: ...

    def validate(self) -> None: ...


Items: TypeAlias = Strategy[A] | Collection[A]
"""What `items=` takes."""
