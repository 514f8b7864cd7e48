"""`into=`: joining a block of outputs into one `str` or `bytes`."""

from collections.abc import Sequence
from contextlib import suppress
from operator import index
from typing import Any, SupportsIndex, TypeAlias, TypeVar

from metatyped._support.show import describe_type, show

Into: TypeAlias = type[str] | type[bytes]
Joined = TypeVar("Joined", bound=str | bytes)


def check_into(into: object) -> None:
    """Raise `TypeError` unless `into` is `None`, `str` or `bytes`."""
    if into is not None and into is not str and into is not bytes:
        raise TypeError(f"into is the type str or the type bytes, not {show(into)}")


def join_block(block: Sequence[object], into: type[Joined]) -> tuple[str | bytes, TypeError | None]:
    """Join outputs into a `str` or `bytes`. Returns the result, and an error or `None`.

    Joining stops at the first output that does not fit `into`, and the error describes that output.
    """
    # mypy takes our word: `str.join` and `bytes` check each output, far faster than a loop could.
    outputs: Sequence[Any] = block
    with suppress(TypeError, ValueError):
        if into is str:
            return "".join(outputs), None
        if set(map(type, outputs)) == {bytes}:
            return b"".join(outputs), None
        return bytes(iter(outputs)), None
    return _join_text(block) if into is str else _join_bytes(block)


def _join_text(block: Sequence[object]) -> tuple[str, TypeError | None]:
    """`join_block` for `str`, one output at a time, to find the first that is not a string."""
    strings: list[str] = []
    for output in block:
        if not isinstance(output, str):
            return "".join(strings), _mismatch(output, "str", "strings", "decode()")
        strings.append(output)
    return "".join(strings), None


def _join_bytes(block: Sequence[object]) -> tuple[bytes, TypeError | None]:
    """`join_block` for `bytes`, one output at a time. Ints and byte strings may be mixed."""
    joined = bytearray()
    for output in block:
        if isinstance(output, bytes | bytearray | memoryview):
            joined += output
        elif isinstance(output, SupportsIndex) and 0 <= index(output) < 256:
            joined.append(output)
        else:
            return bytes(joined), _mismatch(output, "bytes", "bytes or ints up to 255", "encode()")
    return bytes(joined), None


def _mismatch(output: object, into: str, wanted: str, stage: str) -> TypeError:
    return TypeError(
        f"into={into} needs outputs that are {wanted}, but got {describe_type(output)}: "
        f"if the pipeline gives text of the other type, end it with {stage}"
    )
