"""The formats that `compress` and `decompress` know."""

from collections.abc import Callable
from dataclasses import dataclass

from metatyped._support.constant import Constant
from metatyped._support.show import show
from metatyped.catalog._compression import libraries
from metatyped.catalog._compression.frames import FrameStart
from metatyped.catalog._compression.gzip_phases import DEFLATE, GZIP
from metatyped.catalog._compression.phase import AfterFrame, Phase


@dataclass(frozen=True, eq=False)
class Format(Constant):
    """How to write one format, and how to read it."""

    name: str
    compressor: Callable[[int | None], libraries.Compressor]
    levels: range
    start: Phase
    after_a_frame: AfterFrame
    example: bytes
    """One frame of "aaaaaa", for the check on first use."""
    may_be_empty: bool = False
    """Whether no input at all is valid, as it is for the library's one-shot call."""


_BZ2 = FrameStart("bz2", libraries.bz2_decompressor)
_XZ = FrameStart("xz", libraries.xz_decompressor)
_ZSTD = FrameStart("zstd", libraries.zstd_decompressor, skippable=range(0x50, 0x60))
_BROTLI = FrameStart("br", libraries.brotli_decompressor, reports_unused_data=False)

_FORMATS = [
    Format(
        name="gzip",
        compressor=libraries.gzip_compressor,
        levels=range(-1, 10),
        start=GZIP,
        after_a_frame=AfterFrame(then=GZIP),
        example=bytes.fromhex("1f8b08000000000002034b4c040100f819e45a06000000"),
        may_be_empty=True,
    ),
    Format(
        name="deflate",
        compressor=libraries.deflate_compressor,
        levels=range(-1, 10),
        start=DEFLATE,
        after_a_frame=AfterFrame(then=None),
        example=bytes.fromhex("789c4b4c04010007fb0247"),
    ),
    Format(
        name="bz2",
        compressor=libraries.bz2_compressor,
        levels=range(1, 10),
        start=_BZ2,
        after_a_frame=AfterFrame(then=_BZ2, multiple=None),
        example=bytes.fromhex(
            "425a68313141592653599a21a0c000000241001000200020002100820b1772453850909a21a0c0"
        ),
        may_be_empty=True,
    ),
    Format(
        name="xz",
        compressor=libraries.xz_compressor,
        levels=range(10),
        start=_XZ,
        after_a_frame=AfterFrame(then=_XZ, multiple=4),
        example=bytes.fromhex(
            "fd377a585a0000016922de36020021010c0000008f98419c0100056161616161"
            "61000000f819e45a00011a06c5eac8799042990d010000000001595a"
        ),
    ),
    Format(
        name="zstd",
        compressor=libraries.zstd_compressor,
        levels=range(-131_072, 23),
        start=_ZSTD,
        after_a_frame=AfterFrame(then=_ZSTD, multiple=None),
        example=bytes.fromhex("28b52ffd2006310000616161616161"),
    ),
    Format(
        name="br",
        compressor=libraries.brotli_compressor,
        levels=range(12),
        start=_BROTLI,
        after_a_frame=AfterFrame(then=None, multiple=None),
        example=bytes.fromhex("1b0500f825c262914000"),
    ),
]

_BY_NAME = {each.name: each for each in _FORMATS}
_BY_NAME["x-gzip"] = _BY_NAME["gzip"]


def format_named(kind: str) -> Format:
    """The format with this name, in any letter case."""
    found = _BY_NAME.get(str(kind).lower())
    if found is None:
        kinds = ", ".join(map(repr, _BY_NAME))
        raise ValueError(f"the kind of compression is one of {kinds}, not {show(kind)}")
    return found
