"""Type variables. Each has one meaning throughout the library."""

from collections.abc import Sequence
from typing import TypeVar

A = TypeVar("A")  # an input item
B = TypeVar("B")  # an output
C = TypeVar("C", bound=Sequence[object])  # a chunk of items
S = TypeVar("S")  # a state
F = TypeVar("F")  # which algebra (phantom)
G = TypeVar("G")  # which coalgebra (phantom)
T = TypeVar("T")  # anything else

A_contra = TypeVar("A_contra", contravariant=True)
C_contra = TypeVar("C_contra", contravariant=True)
S_contra = TypeVar("S_contra", contravariant=True)
B_co = TypeVar("B_co", covariant=True)
T_co = TypeVar("T_co", covariant=True)
