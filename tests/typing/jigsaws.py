"""Jigsaw evidence, placements and boards."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import assert_type

from specs import Cautious, Endless, Fractions, WordPieces, proper

import metatyped as m
from metatyped import Proved, Tested
from metatyped import indexed as ix
from metatyped.catalog import fraction_jigsaw, lines, sorting_jigsaw
from metatyped.draw import Board, board

f, e, digits = Fractions(), Endless(), range(10)

finite = m.check_jigsaw(f, f, f, items=digits)
infinite = m.check_infinite_jigsaw(f, e, e, items=digits)
left = m.check_left_jigsaw(e, e, e, items=digits)
assert_type(finite, m.JigsawEvidence[int, int, Fractions, Fractions, Tested])
assert_type(infinite, m.InfiniteJigsawEvidence[int, int, Fractions, Endless, Tested])
assert_type(left, m.LeftJigsawEvidence[int, int, Endless, Endless, Tested])

sure = m.prove_jigsaw(f, f, f, items=digits, invariant=proper)
sure_infinite = m.prove_infinite_jigsaw(f, e, e, items=digits, invariant=proper)
sure_left = m.prove_left_jigsaw(e, e, e, items=digits, invariant=proper)
assert_type(sure, m.JigsawEvidence[int, int, Fractions, Fractions, Proved])
assert_type(sure_infinite, m.InfiniteJigsawEvidence[int, int, Fractions, Endless, Proved])
assert_type(sure_left, m.LeftJigsawEvidence[int, int, Endless, Endless, Proved])

m.check_jigsaw(e, e, f, items=digits)  # rejected: call-overload
m.check_jigsaw(f, f, e, items=digits)  # rejected: call-overload
m.check_jigsaw(f, Cautious(), f, items=digits)  # rejected: misc
m.check_jigsaw(f, f, WordPieces(), items=digits)  # rejected: misc
m.check_infinite_jigsaw(f, f, f, items=digits)  # rejected: call-overload
m.check_left_jigsaw(f, e, e, items=digits)  # rejected: call-overload
m.prove_jigsaw(e, e, f, items=digits, invariant=proper)  # rejected: call-overload
m.prove_infinite_jigsaw(f, f, f, items=digits, invariant=proper)  # rejected: call-overload
m.prove_left_jigsaw(f, e, e, items=digits, invariant=proper)  # rejected: call-overload


def wants_proof(law: m.JigsawEvidence[int, int, Fractions, Fractions, Proved]) -> None: ...
def wants_finite(law: m.Jigsaw[int, int]) -> None: ...
def wants_infinite(law: m.InfiniteJigsaw[int, int]) -> None: ...
def wants_left(law: m.LeftJigsaw[int, int]) -> None: ...


assert_type(sure.grade, type[Proved])
assert_type(sure_infinite.grade, type[Proved])
assert_type(sure_left.grade, type[Proved])
assert_type(finite.grade, type[Tested])
assert_type(fraction_jigsaw(10, 2).grade, type[Tested])
assert_type(sorting_jigsaw().grade, type[Tested])
wants_proof(sure)
wants_finite(finite)
wants_infinite(infinite)
wants_left(left)
wants_proof(finite)  # rejected: arg-type
wants_finite(infinite)  # rejected: arg-type
wants_infinite(left)  # rejected: arg-type
wants_left(infinite)  # rejected: arg-type

assert_type(m.jigsaw(finite, [5], placement="wavefront"), Iterator[int])
assert_type(m.jigsaw(infinite, [5], executor=ThreadPoolExecutor()), Iterator[int])
assert_type(m.jigsaw(left, [5], start=[1, 0]), Iterator[int])
m.jigsaw(f, [5])  # rejected: call-overload
m.jigsaw(lines(), "a")  # rejected: call-overload
m.jigsaw(finite, ["5"])  # rejected: misc
m.jigsaw(finite, [5], placement="diagonal")  # rejected: call-overload
m.jigsaw(finite, [5], start=[1, 0])  # rejected: call-overload

assert_type(board(finite, [5], rows=3), Board)
assert_type(board(left, [5]).svg(), str)
board(lines(), "a")  # rejected: call-overload
board(finite, ["5"])  # rejected: misc

short = m.check_shortening_jigsaw(f, f, f, items=digits)
sure_short = m.prove_shortening_jigsaw(f, f, f, items=digits, invariant=proper)
assert_type(short, m.ShorteningJigsawEvidence[int, int, Fractions, Fractions, Tested])
assert_type(sure_short, m.ShorteningJigsawEvidence[int, int, Fractions, Fractions, Proved])
assert_type(sure_short.grade, type[Proved])
assert_type(m.jigsaw(short, [5]), Iterator[int])
assert_type(board(sure_short, [5]), Board)
assert_type(ix.run_shortening_jigsaw(ix.jigsaw_shortening, short, [5]), Iterator[int])
wants_finite(short)  # rejected: arg-type
ix.run_jigsaw(ix.jigsaw, short, [5])  # rejected: call-overload
ix.run_shortening_jigsaw(ix.jigsaw_shortening, finite, [5])  # rejected: arg-type
