"""Type variables that stand for names. The others are those of the rest of the library."""

from typing import TypeVar

N = TypeVar("N")  # the name of a state: the paper's s
M = TypeVar("M")  # the name of a second state: s' or t
K = TypeVar("K")  # any other name, of whatever kind
H = TypeVar("H")  # the name of a state transformation
E = TypeVar("E")  # which flush: a second coalgebra, beside `G`
X = TypeVar("X")  # the name of an item
Y = TypeVar("Y")  # the name of an output
L = TypeVar("L")  # the two sides of an equation
R = TypeVar("R")
