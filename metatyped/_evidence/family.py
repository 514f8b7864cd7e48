"""Evidence for a catalog entry at any arguments, from a check of its class at small ones.

Trusted: a check must not grow with an entry's arguments, or call the user's own functions. The
catalog's classes treat all arguments alike, and the tests check them on many. The `repr` says what
was done. Users have no such shortcut.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TypeVar

from metatyped._evidence.capture import Specification
from metatyped._evidence.witness import Sealed, Streaming, Tested, Witness, converter_of, seal
from metatyped._specs.converters import Converter
from metatyped._specs.puzzles import FinitePuzzle, InfinitePuzzle
from metatyped._support.variables import A, B

_Kind = TypeVar("_Kind", FinitePuzzle[object, int, int], InfinitePuzzle[object, int, int])


def _summary(law: object) -> str:
    return f"{repr(law)[1:-1]}; all on a small model of it"


def converter_like(law: Streaming[A, B], spec: object) -> Streaming[A, B]:
    """`law` is about the model. The functions that go with `spec` are found by name."""
    member = partial(getattr, spec)
    functions = {name: member(name, None) for name in ("flush", "flush_block", "same")}
    converter: Converter[object, A, B] = Specification(spec, None, **functions).converter()
    converter = replace(converter, kind=converter_of(law).kind, scan=member("scan", None))
    witness: Witness[Converter[object, A, B], object, object, Tested]
    witness = seal(converter, _summary(law))
    return witness


def puzzle_like(
    law: Sealed[_Kind], spec: object, *, itself: bool
) -> Witness[_Kind, object, object, Tested]:
    """`law` is about the model, which may be `spec` itself."""
    checked = law._subject
    puzzle = Specification(spec, None, pieces=spec).puzzle(type(checked))
    passes = puzzle.array_passes if puzzle.piece_array is None else checked.array_passes
    puzzle = replace(puzzle, array_passes=passes, read=getattr(spec, "read", None))
    return seal(puzzle, repr(law)[1:-1] if itself else _summary(law))
