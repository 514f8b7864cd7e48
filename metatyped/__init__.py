"""Metamorphisms: converters that fold their input and unfold their output.

    specification  --check or prove-->  evidence  -->  algorithm

Write the obvious specification, have its law checked, and run it on input cut in any way. After
Ko, *Programming Metamorphic Algorithms*; sections and figures named in docstrings are that paper's.
"""

from metatyped._constructors.check import check_streaming
from metatyped._constructors.check_jigsaws import (
    check_infinite_jigsaw,
    check_jigsaw,
    check_left_jigsaw,
    check_shortening_jigsaw,
)
from metatyped._constructors.processor import check_processor
from metatyped._constructors.prove import prove_streaming
from metatyped._constructors.prove_jigsaws import (
    prove_infinite_jigsaw,
    prove_jigsaw,
    prove_left_jigsaw,
    prove_shortening_jigsaw,
)
from metatyped._constructors.transducer import check_transducer
from metatyped._core.algebra import (
    Coalgebra,
    FinitePieces,
    InfiniteCoalgebra,
    InfinitePieces,
    LeftAlgebra,
    Ordered,
    Pieces,
    RightAlgebra,
    SupportsAccepts,
    SupportsConsumeBlock,
    SupportsFinished,
    SupportsPieceArray,
    SupportsProduceBlock,
    Transducer,
)
from metatyped._core.colist import CoList, unfoldr
from metatyped._core.definition import left_metamorphism, right_metamorphism
from metatyped._core.evidence.witness import (
    InfiniteJigsaw,
    InfiniteJigsawEvidence,
    Jigsaw,
    JigsawEvidence,
    LeftJigsaw,
    LeftJigsawEvidence,
    Processor,
    ShorteningJigsaw,
    ShorteningJigsawEvidence,
    Sorting,
    Streaming,
    StreamingEvidence,
)
from metatyped._core.folds import foldl, foldr, from_left_algebra
from metatyped._core.laws.finding import Proved, Tested
from metatyped._jigsaw.bands import jigsaw
from metatyped._moved import keep_old_pickles_loading as _keep_old_pickles_loading
from metatyped._stream.asynchronous import AsyncOutputs, astream, astream_chunks
from metatyped._stream.feeder import Feeder
from metatyped._stream.files import open_stream, stream_file
from metatyped._stream.outputs import Outputs
from metatyped._stream.pulled import stream, stream_chunks
from metatyped._stream.reader import Reader
from metatyped._support.errors import (
    Counterexample,
    InconclusiveError,
    InvalidItemError,
    LawViolationError,
    LimitError,
    MetatypedError,
    MisuseError,
    StalledError,
    TruncatedError,
)
from metatyped._support.publishing import publish as _publish
from metatyped._testing.runs.check_cuts import check_cuts

__all__ = [
    "AsyncOutputs",
    "CoList",
    "Coalgebra",
    "Counterexample",
    "Feeder",
    "FinitePieces",
    "InconclusiveError",
    "InfiniteCoalgebra",
    "InfiniteJigsaw",
    "InfiniteJigsawEvidence",
    "InfinitePieces",
    "InvalidItemError",
    "Jigsaw",
    "JigsawEvidence",
    "LawViolationError",
    "LeftAlgebra",
    "LeftJigsaw",
    "LeftJigsawEvidence",
    "LimitError",
    "MetatypedError",
    "MisuseError",
    "Ordered",
    "Outputs",
    "Pieces",
    "Processor",
    "Proved",
    "Reader",
    "RightAlgebra",
    "ShorteningJigsaw",
    "ShorteningJigsawEvidence",
    "Sorting",
    "StalledError",
    "Streaming",
    "StreamingEvidence",
    "SupportsAccepts",
    "SupportsConsumeBlock",
    "SupportsFinished",
    "SupportsPieceArray",
    "SupportsProduceBlock",
    "Tested",
    "Transducer",
    "TruncatedError",
    "astream",
    "astream_chunks",
    "check_cuts",
    "check_infinite_jigsaw",
    "check_jigsaw",
    "check_left_jigsaw",
    "check_processor",
    "check_shortening_jigsaw",
    "check_streaming",
    "check_transducer",
    "foldl",
    "foldr",
    "from_left_algebra",
    "jigsaw",
    "left_metamorphism",
    "open_stream",
    "prove_infinite_jigsaw",
    "prove_jigsaw",
    "prove_left_jigsaw",
    "prove_shortening_jigsaw",
    "prove_streaming",
    "right_metamorphism",
    "stream",
    "stream_chunks",
    "stream_file",
    "unfoldr",
]

_keep_old_pickles_loading()
_publish(__name__)
