"""The trusted kernel. These are its safe names, with which no false equation can be stated.

Its private members are shared among its own modules, and with no one else.
"""

from metatyped.indexed._kernel.alg_list import AlgList, LeftList
from metatyped.indexed._kernel.coalg_list import CoalgList, CoalgListF, Done, Emitted, done, emit
from metatyped.indexed._kernel.entry import (
    run_infinite_jigsaw,
    run_jigsaw,
    run_left,
    run_left_jigsaw,
    run_streaming,
)
from metatyped.indexed._kernel.equality import (
    Eq,
    absurd,
    cong_from_just,
    cong_just,
    erased,
    implicit,
    in_just,
)
from metatyped.indexed._kernel.functions import Coalg, Cons, LeftAlg, Nil, Yields
from metatyped.indexed._kernel.hole import hole
from metatyped.indexed._kernel.laws import (
    Flat,
    InfiniteJigsawLaw,
    JigsawLaw,
    LeftJigsawLaw,
    NotFlat,
    StreamingLaw,
)
from metatyped.indexed._kernel.length import cong_pred, never_zero, one_more, with_vec
from metatyped.indexed._kernel.names import Name, Named
from metatyped.indexed._kernel.phantoms import (
    App,
    Empty,
    Endless,
    FromLeft,
    Head,
    Just,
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
    West,
)
from metatyped.indexed._kernel.row import Row, row

__all__ = [
    "AlgList",
    "App",
    "Coalg",
    "CoalgList",
    "CoalgListF",
    "Cons",
    "Done",
    "Emitted",
    "Empty",
    "Endless",
    "Eq",
    "Flat",
    "FromLeft",
    "Head",
    "InfiniteJigsawLaw",
    "JigsawLaw",
    "Just",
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
    "South",
    "Straight",
    "StreamingLaw",
    "Succ",
    "West",
    "Yields",
    "absurd",
    "cong_from_just",
    "cong_just",
    "cong_pred",
    "done",
    "emit",
    "erased",
    "hole",
    "implicit",
    "in_just",
    "never_zero",
    "one_more",
    "row",
    "run_infinite_jigsaw",
    "run_jigsaw",
    "run_left",
    "run_left_jigsaw",
    "run_streaming",
    "with_vec",
]
