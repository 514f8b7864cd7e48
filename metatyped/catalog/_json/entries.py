"""The three JSON entries of the catalog, over one transducer."""

from collections.abc import Sequence
from dataclasses import dataclass
from types import EllipsisType
from typing import TypeAlias

from metatyped import InvalidItemError, LimitError, Streaming, TruncatedError
from metatyped._specs.transducer import End, More, Stepped
from metatyped._support.alphabet import TEXT
from metatyped._support.limits import LIMIT, check_limit
from metatyped._support.show import show
from metatyped._support.variables import B
from metatyped.catalog._evidence import once
from metatyped.catalog._json import parser, tokens
from metatyped.catalog._json.cursor import Cursor
from metatyped.catalog._json.outline import OVER, Outline, follow
from metatyped.catalog._json.part import JsonPart
from metatyped.catalog._json.selection import Parts, Selection, Selector, Text, Values
from metatyped.catalog._text.model import TextTransducer, modelled

_WINDOW = 1 << 16  # characters read at once: a short cut may make values of all of them
_WINDOW_FOR_PARTS = 1 << 12  # each has a path of its own, which may be long
_TINY = 128  # characters: an outline would be slower on more than `json` is

_MODEL_PATH = "k", ...
_EXAMPLE = r'{"k":[-12,"\n"]}'


Held: TypeAlias = tuple[Cursor[B], int, str, Outline | None]
"""`(cursor, position, pending, outline)`. `Cursor` explains the last three.

These are the true ones, and the cursor's may be out of date. It is a plain tuple, always unpacked
by these names, because one is made for each chunk.
"""


@dataclass(unsafe_hash=True, repr=False)
class Json(TextTransducer[str, str, Held[B], B]):
    """Holds a cursor, and runs a copy of it over each chunk that it has to."""

    selection: Selection[B]

    @property
    def initial(self) -> Held[B]:
        return Cursor(self.selection, parser.start), 0, "", None

    def step(self, held: Held[B], text: str) -> Stepped[B, Held[B], str, str]:
        cursor, position, pending, outline = held
        # Most tiny chunks lie inside a short record or a wanted string, and change no cursor.
        if outline is not None:
            if len(text) <= _TINY and len(pending) + len(text) <= cursor.longest_outline:
                after = follow(outline, text)
                if after is not OVER:
                    return (), (cursor, position + len(text), pending + text, after)
        elif cursor.gives_characters and len(text) <= _TINY:
            plain = tokens.plain_characters(pending + text)
            if plain is not None:
                characters, pending = plain
                outputs = self.selection.for_characters(characters)
                return outputs, (cursor, position + len(text), pending, None)
        return self._read(cursor.copy(position, pending, outline), text, cursor.resume_at)

    def _read(self, cursor: Cursor[B], text: str, at: int) -> Stepped[B, Held[B], str, str]:
        """Run the state machine over one window of the text, from this index."""
        window = _WINDOW_FOR_PARTS if self.selection.goes_inside else _WINDOW
        stop = min(len(text), at + window)
        try:
            while at < stop:
                part = text[at : min(stop, at + cursor.room())]
                cursor.read(part)
                at += len(part)
                if cursor.state is parser.finished:
                    return End(cursor.outputs, unread=cursor.pending + text[at:])
        except (InvalidItemError, LimitError) as error:
            return End(cursor.outputs, error=error)
        after = cursor, cursor.position, cursor.pending, cursor.outline
        if at == len(text):
            return cursor.outputs, after
        cursor.resume_at = at
        return More(cursor.outputs, after, text)

    def finish(self, held: Held[B]) -> Sequence[B] | End[str, B]:
        cursor, position, pending, _ = held
        if not cursor.closers:
            if cursor.state is parser.number and pending[-1].isdigit():
                result = self.step(held, " ")  # only the end can tell that it is whole
                if isinstance(result, End):
                    return End(result.outputs, error=result.error)
                assert isinstance(result, tuple)  # one character never needs `More`
                return result[0]
            is_between_documents = cursor.state in (parser.start, parser.value) and not pending
            if is_between_documents and not self.selection.single:
                return ()
        raise TruncatedError("a JSON document has not ended", position)

    def undecided(self, held: Held[B]) -> int:
        _, _, pending, _ = held
        return len(pending)

    can_end_early = True


def _evidence(
    selection: type[Selection[B]], path: tuple[Selector, ...], single: bool, limit: int
) -> Streaming[str, B]:
    for selector in path:
        if type(selector) is bool or not isinstance(selector, str | int | EllipsisType):
            raise TypeError(f"an element of a path is a key, an index or ..., not {show(selector)}")
        if isinstance(selector, int) and selector < 0:
            raise ValueError(
                f"an index counts from 0, as an array's end is not known: not {selector}"
            )
    model = Json(TEXT, selection(_MODEL_PATH, single, limit=6))
    transducer = Json(TEXT, selection(path, single, check_limit(limit)))
    return modelled(transducer, model=model, example=_EXAMPLE)


@once
def json_values(
    *path: str | int | EllipsisType, single: bool = False, limit: int = LIMIT
) -> Streaming[str, object]:
    r"""Give each JSON value at a path, as `json.loads` would.

    >>> from metatyped import stream_chunks
    >>> list(stream_chunks(json_values("rows", ...), ['{"rows": [{"a": 1}, 2', "5]}"]))
    [[{'a': 1}], [25]]
    >>> list(stream_chunks(json_values(), ['{"a": 1}\n[2]\n']))
    [[{'a': 1}, [2]]]

    The input is any number of documents, one after another, so JSON Lines too. Documents need
    nothing between them, so `01` is two. A byte order mark at its start is skipped. Each document
    is held to what `json.loads` accepts, but what is off the path is not kept in memory.

    A value comes with its last character; a number, with a character that cannot continue it. A
    repeated key on the path gives each of its values.

    Args:
        *path: Keys, indices, and `...` for any key or index. With none, each whole document.
        single: Whether to finish at the end of the first document, and leave what follows unread.
        limit: The most characters in one value at the path.

    Returns:
        Evidence for a converter from characters to values.

    Raises:
        InvalidItemError: In a run, at the first character that shows the JSON to be bad.
        TruncatedError: In a run, if the input ends inside a document, or before a `single` one.
        LimitError: In a run, at a longer value, or at nesting more than 512 deep.
    """
    return _evidence(Values, path, single, limit)


@once
def json_text(*path: str | int | EllipsisType, single: bool = False) -> Streaming[str, str]:
    r"""Give the characters of each JSON string at a path, as they arrive.

    >>> from metatyped import stream_chunks
    >>> chunks = ['{"n": 1, "answer": "hel', r"lo\u00", 'e9"}']
    >>> ["".join(text) for text in stream_chunks(json_text("answer"), chunks)]
    ['hel', 'lo', 'é']

    Escapes and surrogate pairs are decoded. Other values at the path give nothing, and nothing
    marks where a string ends: for that, use `json_parts`. The input is as for `json_values`.

    Args:
        *path: Keys, indices, and `...` for any key or index.
        single: Whether to finish at the end of the first document, and leave what follows unread.

    Returns:
        Evidence for a converter from characters to characters.

    Raises:
        InvalidItemError: In a run, at the first character that shows the JSON to be bad.
        TruncatedError: In a run, if the input ends inside a document, or before a `single` one.
        LimitError: In a run, at nesting more than 512 deep.
    """
    return _evidence(Text, path, single, LIMIT)


@once
def json_parts(
    *path: str | int | EllipsisType, single: bool = False
) -> Streaming[str, str | JsonPart]:
    """Give a `JsonPart` for each value at or under a path, so as to show a document as it grows.

    >>> from metatyped import stream
    >>> from metatyped.catalog import runs
    >>> runs(stream(json_parts("t"), '{"t": ["red", 7]}'))  # doctest: +NORMALIZE_WHITESPACE
    [JsonPart(path=('t',), value=[]), JsonPart(path=('t', 0), value=''), 'red',
     JsonPart(path=('t', 1), value=7)]

    An object, array or string comes as it opens, with an empty `value`, and a string's characters
    follow as items. A fold of these is the document so far. The input is as for `json_values`.

    Args:
        *path: Keys, indices, and `...` for any key or index. With none, all of each document.
        single: Whether to finish at the end of the first document, and leave what follows unread.

    Returns:
        Evidence for a converter from characters to parts and characters.

    Raises:
        InvalidItemError: In a run, at the first character that shows the JSON to be bad.
        TruncatedError: In a run, if the input ends inside a document, or before a `single` one.
        LimitError: In a run, at nesting more than 512 deep, or at a number or a path of more than
            64 Mi characters.
    """
    return _evidence(Parts, path, single, LIMIT)
