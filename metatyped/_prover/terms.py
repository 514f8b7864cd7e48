"""Writing SMT-LIB terms for positions and lengths.

An `Index` is an int if its value is known, and otherwise the text of a term. Arithmetic on known
values is done here, so that the solver is not asked about them.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from metatyped._prover.unsupported import unsupported

Index: TypeAlias = int | str


def term(index: Index) -> str:
    """The text of an index. SMT-LIB has no negative literals."""
    if isinstance(index, str):
        return index
    try:
        return str(index) if index >= 0 else f"(- {-index})"
    # The int has too many digits for `str`. Do not let the `ValueError` out, or it would look as if
    # the user's code had rejected its input.
    except ValueError:
        raise unsupported(f"a constant of {index.bit_length():,} bits") from None


def plus(left: Index, right: Index) -> Index:
    if isinstance(left, int) and isinstance(right, int):
        return left + right
    if left == 0 or right == 0:
        return right if left == 0 else left
    return f"(+ {term(left)} {term(right)})"


def minus(left: Index, right: Index) -> Index:
    if isinstance(right, int):
        return plus(left, -right)
    return 0 if left == right else f"(- {term(left)} {right})"


def less(left: Index, right: Index) -> str:
    """The condition `left < right`."""
    if isinstance(left, int) and isinstance(right, int):
        return "true" if left < right else "false"
    return f"(< {term(left)} {term(right)})"


def equals(left: Index, right: Index) -> str:
    """The condition `left == right`."""
    if left == right:
        return "true"
    if isinstance(left, int) and isinstance(right, int):
        return "false"
    return f"(= {term(left)} {term(right)})"


def between(low: Index, index: Index, high: Index) -> str:
    """The condition `low <= index <= high`."""
    if isinstance(low, int) and isinstance(index, int) and isinstance(high, int):
        return "true" if low <= index <= high else "false"
    return f"(<= {term(low)} {term(index)} {term(high)})"


def among(index: Index, values: Iterable[int]) -> str:
    """The condition `index in values`. It tests ranges, to stay short for a large alphabet."""
    members = set(values)
    firsts = sorted(value for value in members if value - 1 not in members)
    lasts = sorted(value for value in members if value + 1 not in members)
    return any_of(*(between(low, index, high) for low, high in zip(firsts, lasts, strict=True)))


def first_of(cases: Sequence[tuple[str, Index]], otherwise: Index) -> Index:
    """The value of the first case whose condition is true."""
    for condition, value in reversed(cases):
        if condition == "true":
            otherwise = value
        elif condition != "false" and value != otherwise:
            otherwise = f"(ite {condition} {term(value)} {term(otherwise)})"
    return otherwise


def all_of(*conditions: str) -> str:
    """Their conjunction, which is true if there are none."""
    if "false" in conditions:
        return "false"
    remaining = [condition for condition in conditions if condition != "true"]
    return f"(and true {' '.join(remaining)})" if remaining else "true"


def any_of(*conditions: str) -> str:
    """Their disjunction, which is false if there are none."""
    if "true" in conditions:
        return "true"
    remaining = [condition for condition in conditions if condition != "false"]
    return f"(or false {' '.join(remaining)})" if remaining else "false"
