"""The indexed tier: the paper's figures with the paper's types, so that mypy checks their proofs.

A value carries a type-level name, types such as `Left[F, N, X]` stand for expressions such as
`s ▷ a`, and `Eq[L, R]` is `L ≡ R`. Only the kernel makes names and equations.

The signatures use these type variables: `A`, `B` and `S` for items, outputs and states; `F`, `G`
and `E` for which algebra, coalgebra and flush; `T` for any type; and for names, `N` and `M`
(states), `H` (a state transformation), `X` (an item), `Y` (an output), `L` and `R` (the sides of an
equation), and `K` (any other).

In a program that has not been type-checked, a rule that is given the wrong name raises `TypeError`.
"""

from metatyped._support.publishing import publish as _publish
from metatyped.indexed._chunked import append_lemma, stream_chunks
from metatyped.indexed._entry import (
    run_chunks,
    run_flushing,
    run_infinite_jigsaw,
    run_jigsaw,
    run_left,
    run_left_jigsaw,
    run_shortening_jigsaw,
    run_streaming,
)
from metatyped.indexed._figure1 import cbp
from metatyped.indexed._figure3 import stream, streaming_lemma
from metatyped.indexed._figure7 import fill_ih, jigsaw_ih
from metatyped.indexed._figure9 import fill_iv, jigsaw_iv
from metatyped.indexed._figure10 import fill, jigsaw
from metatyped.indexed._flushing import stream_flushing
from metatyped.indexed._hole import hole
from metatyped.indexed._kernel.alg_list import AlgList, LeftList
from metatyped.indexed._kernel.chunks import ChunkCons, Chunks
from metatyped.indexed._kernel.coalg_list import CoalgList, CoalgListF, Done, Emitted, done, emit
from metatyped.indexed._kernel.equality import (
    Eq,
    absurd,
    cong_from_just,
    cong_just,
    erased,
    implicit,
    in_just,
    refl,
)
from metatyped.indexed._kernel.functions import Coalg, Cons, LeftAlg, Nil, Yields
from metatyped.indexed._kernel.laws import (
    Flat,
    InfiniteJigsawLaw,
    JigsawLaw,
    LeftJigsawLaw,
    NotFlat,
    StreamingLaw,
)
from metatyped.indexed._kernel.length import cong_pred, never_zero, one_more, with_vec
from metatyped.indexed._kernel.row import Row, row
from metatyped.indexed._kernel.shortening import Droppable, ShorteningJigsawLaw
from metatyped.indexed._left_jigsaw import fill_left, jigsaw_left
from metatyped.indexed._phantoms import (
    App,
    Append,
    Empty,
    Endless,
    FirstChunk,
    Flushed,
    FromLeft,
    Head,
    Just,
    LaterChunks,
    Left,
    Length,
    Next,
    Nothing,
    Out,
    Pair,
    Rest,
    Right,
    South,
    Straight,
    Succ,
    Trimmed,
    West,
)
from metatyped.indexed._runtime.names import Name, Named
from metatyped.indexed._shortening_jigsaw import fill_shortening, jigsaw_shortening
from metatyped.indexed._totality.verdicts import check_total
from metatyped.indexed._unfoldr import unfoldr
from metatyped.indexed._vec import Vec, vec_cons, vec_uncons

__all__ = [
    "AlgList",
    "App",
    "Append",
    "ChunkCons",
    "Chunks",
    "Coalg",
    "CoalgList",
    "CoalgListF",
    "Cons",
    "Done",
    "Droppable",
    "Emitted",
    "Empty",
    "Endless",
    "Eq",
    "FirstChunk",
    "Flat",
    "Flushed",
    "FromLeft",
    "Head",
    "InfiniteJigsawLaw",
    "JigsawLaw",
    "Just",
    "LaterChunks",
    "Left",
    "LeftAlg",
    "LeftJigsawLaw",
    "LeftList",
    "Length",
    "Name",
    "Named",
    "Next",
    "Nil",
    "NotFlat",
    "Nothing",
    "Out",
    "Pair",
    "Rest",
    "Right",
    "Row",
    "ShorteningJigsawLaw",
    "South",
    "Straight",
    "StreamingLaw",
    "Succ",
    "Trimmed",
    "Vec",
    "West",
    "Yields",
    "absurd",
    "append_lemma",
    "cbp",
    "check_total",
    "cong_from_just",
    "cong_just",
    "cong_pred",
    "done",
    "emit",
    "erased",
    "fill",
    "fill_ih",
    "fill_iv",
    "fill_left",
    "fill_shortening",
    "hole",
    "implicit",
    "in_just",
    "jigsaw",
    "jigsaw_ih",
    "jigsaw_iv",
    "jigsaw_left",
    "jigsaw_shortening",
    "never_zero",
    "one_more",
    "refl",
    "row",
    "run_chunks",
    "run_flushing",
    "run_infinite_jigsaw",
    "run_jigsaw",
    "run_left",
    "run_left_jigsaw",
    "run_shortening_jigsaw",
    "run_streaming",
    "stream",
    "stream_chunks",
    "stream_flushing",
    "streaming_lemma",
    "unfoldr",
    "vec_cons",
    "vec_uncons",
    "with_vec",
]

_publish(__name__)
