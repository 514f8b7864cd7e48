"""Appending a whole chunk to the buffer in a state.

Nothing here decides which field is the buffer. The append lemma is proved about the very function
that the drivers will call, and a function for which it fails is thrown away.
"""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeAlias, cast

from metatyped._core.specs.introspection import is_frozen_dataclass
from metatyped._prover.containers import TextType
from metatyped._prover.records import build_record, fields_of
from metatyped._prover.symbolic import type_of
from metatyped._support.variables import A, S

Append: TypeAlias = Callable[[S, Sequence[A]], S]
"""Gives a new state, which differs only by a chunk at the end of one `str` or `bytes` in it."""


@dataclass(frozen=True)
class Buffer(Generic[S, A]):
    """A place for a `str` or `bytes` in the states of one class."""

    cls: type[object]
    field: str | None
    """Its name in `fields_of`, or `None` if it is the whole state."""
    text_type: TextType
    append: Append[S, A]

    def checked_append(self, state: S, chunk: Sequence[A]) -> S:
        """`append`, for the proof. It raises unless the real or symbolic state has this buffer.

        With any other value in that place, two appends might differ from one of both chunks.
        """
        if type_of(state) is self.cls:
            text = state if self.field is None else fields_of(state)[self.field]
            if type_of(text) is self.text_type:
                return self.append(state, chunk)
        raise TypeError("the state has no such buffer")


def possible_buffers(initial: S, text_type: TextType) -> list[Buffer[S, A]]:
    """A `Buffer` for `initial` if it is a `text_type`, or else for each such field of it."""
    state: object = initial
    appends: dict[str | None, object] = {}
    if type(state) is text_type:
        appends[None] = operator.add
    elif isinstance(state, tuple) or is_frozen_dataclass(state):
        fields = fields_of(state)
        for at, (name, value) in enumerate(fields.items()):
            if type(value) is text_type and isinstance(state, tuple):
                appends[name] = _append_in_tuple(type(state), at)
            elif type(value) is text_type:
                appends[name] = _append_in_dataclass(type(state), list(fields), at)
    # mypy takes our word: every state has the class and the fields of `initial`, and a chunk can be
    # added to its buffer. If that is not so, the proof of the append lemma fails.
    typed = cast("dict[str | None, Append[S, A]]", appends)
    return [Buffer(type(state), name, text_type, append) for name, append in typed.items()]


def _append_in_tuple(
    cls: type[tuple[str, ...]], at: int
) -> Callable[[tuple[str, ...], str], tuple[str, ...]]:
    """The `Append` for a tuple or named tuple. Its types name `str`, but `bytes` works alike."""
    # These are `tuple`'s own methods, so that no method of the user's class runs.
    fields_in, build = tuple.__iter__, tuple.__new__

    def append(state: tuple[str, ...], chunk: str) -> tuple[str, ...]:
        parts = [*fields_in(state)]
        parts[at] += chunk
        return build(cls, parts)

    return append


def _append_in_dataclass(cls: type[object], names: list[str], at: int) -> Append[object, object]:
    """The `Append` for a frozen dataclass. It copies each attribute, and calls no constructor."""

    def append(state: object, chunk: Sequence[object]) -> object:
        parts = [getattr(state, name) for name in names]
        parts[at] += chunk
        return build_record(cls, names, parts)

    return append
