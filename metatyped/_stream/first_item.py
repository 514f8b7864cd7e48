"""The warning for a caller of `stream` or `astream` who passes chunks in place of items.

A checker cannot see that mistake, since Python has one type for strings and characters. Other
converters refuse such an item, but a tested specification may just give no output.
"""

import warnings
from collections.abc import Callable
from inspect import currentframe
from itertools import takewhile
from traceback import walk_stack
from typing import TypeAlias

from metatyped._core.evidence.label import Label
from metatyped._core.laws.finding import Tested
from metatyped._core.specs.converters import Converter, Metamorphism, Pipeline
from metatyped._stream.run import is_our_frame
from metatyped._stream.stage import PAUSE, Chunks
from metatyped._support.variables import A, B

CheckItem: TypeAlias = Callable[[object], None]


def first_item_check(converter: Converter[A, B], label: Label, driver: str) -> CheckItem | None:
    """A function to call on the first item, or `None` if this converter needs no warning.

    `label` is that of the converter's first stage, and `driver` is the name of the caller's driver.
    """
    if isinstance(converter, Pipeline):
        return first_item_check(converter.first, label, driver)
    is_specification = isinstance(converter, Metamorphism) and converter.transducer is None
    if not is_specification or label.takes is list or label.finding.grade is not Tested:
        return None

    def check(item: object) -> None:
        is_text = label.takes is str and isinstance(item, str) and len(item) > 1
        if is_text or (label.takes is bytes and isinstance(item, bytes | bytearray)):
            frames = (frame for frame, _ in walk_stack(currentframe()))
            warnings.warn(
                f"{label.name} was checked on single {'characters' if is_text else 'bytes'}, but "
                f"its first item is a whole string: to pass chunks, use {driver}_chunks",
                stacklevel=1 + len(list(takewhile(is_our_frame, frames))),
            )

    return check


def checking_the_first(chunks: Chunks[A], check: CheckItem) -> Chunks[A]:
    """The same chunks. `check` is called on their first item."""
    for chunk in chunks:
        if chunk is not PAUSE:
            check(chunk[0])
            yield chunk
            yield from chunks
            return
        yield PAUSE
