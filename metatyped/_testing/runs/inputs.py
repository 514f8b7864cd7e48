"""The arguments that the checks of whole runs share: a function, and `examples=`."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TypeVar

from metatyped._support.show import show

Whole = TypeVar("Whole", bound=Sequence[object])
"""A whole input, in the user's own type of sequence."""


def whole_inputs(examples: Iterable[Whole]) -> list[Whole]:
    """The examples in a list. Raises `TypeError` unless each of them is a sequence."""
    if isinstance(examples, str | bytes | bytearray | memoryview):
        raise TypeError(f"examples is a list of whole inputs: write examples=[{show(examples)}]")
    inputs = list(examples)
    for example in inputs:
        if not (hasattr(example, "__len__") and hasattr(example, "__getitem__")):
            raise TypeError(f"an example is a whole input, a sequence, not {show(example)}")
    return inputs


def function_name(function: object) -> str:
    """What a report calls the user's function."""
    named = function.func if isinstance(function, partial) else function
    return getattr(named, "__name__", type(named).__name__)
