"""The window, in bytes, that the first bytes of a frame ask for.

A header that is incomplete asks for no more than the whole one will. Other data asks for nothing,
and is left for the library to refuse.
"""

LONGEST_HEADER = 17
"""The most bytes that these functions look at."""


def of_bz2(header: bytes) -> int:
    """bz2 has blocks in place of a window. A digit gives their size."""
    digit = header[3:4]
    return 100_000 * int(digit) if header.startswith(b"BZh") and digit.isdigit() else 0


def of_xz(header: bytes) -> int:
    """Each block of a frame has a header of its own, so the library checks them."""
    return 0


def of_zstd(header: bytes) -> int:
    """By RFC 8878, section 3.1.1.1. The library's own limit can only be a power of two."""
    if len(header) < 6 or not header.startswith(b"\x28\xb5\x2f\xfd"):
        return 0
    flags = header[4]
    if not flags & 0x20:
        exponent, eighths = divmod(header[5], 8)
        return (8 + eighths) << (7 + exponent)
    # A "single segment": the window is the size of the content, which follows a dictionary's ID.
    start, width = 5 + (0, 1, 2, 4)[flags & 3], 1 << (flags >> 6)
    return int.from_bytes(header[start : start + width], "little") + (256 if width == 2 else 0)


def of_brotli(header: bytes) -> int:
    """By RFC 7932, section 9.1: a code of 1, 4 or 7 bits gives the exponent."""
    first, next_three, last_three = header[0] & 1, header[0] >> 1 & 7, header[0] >> 4 & 7
    if not first:
        return 1 << 16
    if next_three:
        return 1 << (17 + next_three)
    return 1 << (8 + last_three if last_three else 17)
