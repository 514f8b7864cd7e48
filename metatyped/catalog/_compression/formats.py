"""The formats that `compress` and `decompress` know."""

from collections.abc import Callable
from dataclasses import dataclass

from metatyped._support.constant import Constant
from metatyped._support.show import show
from metatyped.catalog._compression import libraries, windows
from metatyped.catalog._compression.frames import FrameStart
from metatyped.catalog._compression.gzip_phases import DEFLATE, GZIP
from metatyped.catalog._compression.phase import Phase


@dataclass(frozen=True, eq=False)
class Format(Constant):
    """How to write one format, and how to read it."""

    name: str
    compressor: Callable[[int | None], libraries.Compressor]
    levels: range
    start: Phase
    example: bytes
    """One frame of "aaaaaa", for the check on first use."""
    has_many_frames: bool = True
    padding: int | None = None
    """Zeros may follow a frame, in multiples of this many. `None` if they may not."""
    may_be_empty: bool = False
    """Whether no input at all is valid, as it is for the library's one-shot call."""


_FORMATS = [
    Format(
        name="gzip",
        compressor=libraries.gzip_compressor,
        levels=range(-1, 10),
        start=GZIP,
        padding=1,
        example=bytes.fromhex("1f8b08000000000002034b4c040100f819e45a06000000"),
        may_be_empty=True,
    ),
    Format(
        name="deflate",
        compressor=libraries.deflate_compressor,
        levels=range(-1, 10),
        start=DEFLATE,
        has_many_frames=False,
        padding=1,
        example=bytes.fromhex("789c4b4c04010007fb0247"),
    ),
    Format(
        name="bz2",
        compressor=libraries.bz2_compressor,
        levels=range(1, 10),
        start=FrameStart("bz2", libraries.bz2_decompressor, windows.of_bz2),
        example=bytes.fromhex(
            "425a68313141592653599a21a0c000000241001000200020002100820b1772453850909a21a0c0"
        ),
        may_be_empty=True,
    ),
    Format(
        name="xz",
        compressor=libraries.xz_compressor,
        levels=range(10),
        start=FrameStart("xz", libraries.xz_decompressor, windows.of_xz),
        padding=4,
        example=bytes.fromhex(
            "fd377a585a0000016922de36020021010c0000008f98419c0100056161616161"
            "61000000f819e45a00011a06c5eac8799042990d010000000001595a"
        ),
    ),
    Format(
        name="zstd",
        compressor=libraries.zstd_compressor,
        levels=range(-131_072, 23),
        start=FrameStart(
            "zstd", libraries.zstd_decompressor, windows.of_zstd, skippable=range(0x50, 0x60)
        ),
        example=bytes.fromhex("28b52ffd2006310000616161616161"),
    ),
    Format(
        name="br",
        compressor=libraries.brotli_compressor,
        levels=range(12),
        start=FrameStart(
            "br", libraries.brotli_decompressor, windows.of_brotli, reports_unused_data=False
        ),
        has_many_frames=False,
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
