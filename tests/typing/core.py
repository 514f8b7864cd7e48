"""Protocols, folds, colists, the definitions and the errors."""

from collections.abc import Callable
from fractions import Fraction
from typing import assert_type

from specs import Bits, Buffer, Cautious, Endless, Fractions, Sextets

import metatyped as m


def append(text: str, number: int) -> str:
    return text + str(number)


def prefix(number: int, text: str) -> str:
    return str(number) + text


def letters(count: int) -> tuple[str, int] | None:
    return ("x", count - 1) if count else None


def protocols() -> list[object]:
    left: m.LeftAlgebra[Bits, int] = Sextets()
    right: m.RightAlgebra[Fraction, int] = Fractions()
    finite: m.Coalgebra[Fraction, int] = Endless()
    endless: m.InfiniteCoalgebra[Fraction, int] = Endless()
    pieces: m.Pieces[int, int] = Endless()
    edged: m.InfinitePieces[int, int] = Endless()
    ending: m.FinitePieces[int, int] = Fractions()
    ordered: m.Ordered = "a"
    left = Buffer()  # rejected: assignment
    right = Endless()  # rejected: assignment
    endless = Fractions()  # rejected: assignment
    ending = Endless()  # rejected: assignment
    ordered = 1j  # rejected: assignment
    return [left, right, finite, endless, pieces, edged, ending, ordered]


def folds(start: str) -> None:
    assert_type(m.foldl(append, start, [1]), str)
    assert_type(m.foldr(prefix, start, [1]), str)
    assert_type(m.from_left_algebra(append)(1, str.upper), Callable[[str], str])
    m.foldl(append, start, ["1"])  # rejected: arg-type
    m.foldr(append, start, [1])  # rejected: arg-type


def colists(count: int) -> m.CoList[object]:
    colist = m.unfoldr(letters, count)
    assert_type(colist, m.CoList[str])
    assert_type(colist.decon(), tuple[str, m.CoList[str]] | None)
    assert_type(list(colist), list[str])
    assert_type(m.CoList(colist.decon), m.CoList[str])
    m.unfoldr(letters, "3")  # rejected: arg-type
    colist.decon()[0]  # rejected: index
    return colist


def definitions(spec: Sextets) -> None:
    assert_type(m.left_metamorphism(spec, spec, b"a", flush=spec.flush), m.CoList[int])
    assert_type(m.left_metamorphism(Buffer(), Cautious(), "ab"), m.CoList[bytes])
    assert_type(m.right_metamorphism(Fractions(), Endless(), [5]), m.CoList[int])
    m.right_metamorphism(spec, spec, b"a")  # rejected: arg-type
    m.left_metamorphism(Fractions(), Fractions(), [5])  # rejected: arg-type
    m.left_metamorphism(spec, Cautious(), b"a")  # rejected: misc
    m.left_metamorphism(spec, spec, "a")  # rejected: misc


def errors(violation: m.LawViolationError) -> list[m.MetatypedError]:
    assert_type(violation.counterexample, m.Counterexample)
    assert_type(violation.counterexample.state, object)
    invalid = m.InvalidItemError("x", "not a digit")
    assert_type(invalid.position, int | None)
    return [violation, invalid, m.InconclusiveError(), m.LimitError(), m.StalledError()]
