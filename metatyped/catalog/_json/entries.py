"""The four JSON entries of the catalog."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from types import EllipsisType

from metatyped import Streaming
from metatyped._support.alphabet import TEXT
from metatyped._support.limits import LIMIT, check_limit
from metatyped._support.show import show
from metatyped._support.variables import B
from metatyped.catalog._evidence import once
from metatyped.catalog._json.part import JsonPart
from metatyped.catalog._json.paths import check_path
from metatyped.catalog._json.selection import Items, Parts, Selection, Text, Values
from metatyped.catalog._json.transducer import Json
from metatyped.catalog._text.model import modelled

_MODEL_PATH = "k", ...
_EXAMPLE = r'{"k":[-12,"\n"]}'


def _evidence(selection: Selection[B]) -> Streaming[str, B]:
    for path in selection.paths:
        check_path(path)
    parse_float: object = selection.parse_float
    if parse_float is not None and not callable(parse_float):
        raise TypeError(f"parse_float is a function, such as Decimal, not {show(parse_float)}")
    model = replace(selection, paths=(_MODEL_PATH,), limit=6, parse_float=None)
    return modelled(Json(TEXT, selection), model=Json(TEXT, model), example=_EXAMPLE)


@once
def json_values(
    *path: str | int | EllipsisType,
    single: bool = False,
    limit: int = LIMIT,
    parse_float: Callable[[str], object] | None = None,
    strict: bool = True,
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
        parse_float: As in `json.loads`: `decimal.Decimal` keeps numbers exact. It must be pure,
            since it may be called more than once for a number, for the start of one, or for one
            that is off the path.
        strict: As in `json.loads`: with `False`, strings may have raw control characters.

    Returns:
        Evidence for a converter from characters to values.

    Raises:
        InvalidItemError: In a run, at the first character that shows the JSON to be bad. The
            message has its line and column, and the likely cause.
        TruncatedError: In a run, if the input ends inside a document, or before a `single` one.
        LimitError: In a run, at a longer value, or at nesting more than 512 deep.
    """
    return _evidence(Values((path,), single, check_limit(limit), parse_float, strict))


def json_items(
    *paths: tuple[str | int | EllipsisType, ...],
    single: bool = False,
    limit: int = LIMIT,
    parse_float: Callable[[str], object] | None = None,
    strict: bool = True,
) -> Streaming[str, JsonPart]:
    """Give each whole JSON value at any of some paths, with the path that leads to it.

    >>> from metatyped import stream
    >>> text = '{"total": 2, "rows": {"a": [1], "b": [2]}}'
    >>> for item in stream(json_items(("total",), ("rows", ...)), text):
    ...     print(item.path, item.value)
    ('total',) 2
    ('rows', 'a') [1]
    ('rows', 'b') [2]

    Values come in the order of the input, which is as for `json_values`. Where one path leads
    inside the value of another, only the outer value is given.

    Args:
        *paths: Each is a tuple of keys, indices, and `...` for any key or index. `()` is the whole
            document.
        single: As in `json_values`.
        limit: The most characters in one value, and in the keys of its path.
        parse_float: As in `json_values`.
        strict: As in `json_values`.

    Returns:
        Evidence for a converter from characters to `JsonPart` values.

    Raises:
        TypeError: If there is no path, or one is not a tuple.
        InvalidItemError: In a run, at the first character that shows the JSON to be bad.
        TruncatedError: In a run, if the input ends inside a document, or before a `single` one.
        LimitError: In a run, at a longer value or path, or at nesting more than 512 deep.
    """
    if not paths:
        raise TypeError("json_items needs at least one path, such as ('rows', ...)")
    return _evidence(Items(paths, single, check_limit(limit), parse_float, strict))


@once
def json_text(
    *path: str | int | EllipsisType, single: bool = False, strict: bool = True
) -> Streaming[str, str]:
    r"""Give the characters of each JSON string at a path, as they arrive.

    >>> from metatyped import stream_chunks
    >>> chunks = ['{"n": 1, "answer": "hel', r"lo\u00", 'e9"}']
    >>> list(stream_chunks(json_text("answer"), chunks, into=str))
    ['hel', 'lo', 'é']

    Escapes and surrogate pairs are decoded. Other values at the path give nothing, and nothing
    marks where a string ends: for that, use `json_parts`. The input is as for `json_values`.

    Args:
        *path: Keys, indices, and `...` for any key or index.
        single: Whether to finish at the end of the first document, and leave what follows unread.
        strict: As in `json_values`.

    Returns:
        Evidence for a converter from characters to characters.

    Raises:
        InvalidItemError: In a run, at the first character that shows the JSON to be bad.
        TruncatedError: In a run, if the input ends inside a document, or before a `single` one.
        LimitError: In a run, at nesting more than 512 deep.
    """
    return _evidence(Text((path,), single, LIMIT, strict=strict))


@once
def json_parts(
    *path: str | int | EllipsisType,
    single: bool = False,
    parse_float: Callable[[str], object] | None = None,
    strict: bool = True,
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
        parse_float: As in `json_values`.
        strict: As in `json_values`.

    Returns:
        Evidence for a converter from characters to parts and characters.

    Raises:
        InvalidItemError: In a run, at the first character that shows the JSON to be bad.
        TruncatedError: In a run, if the input ends inside a document, or before a `single` one.
        LimitError: In a run, at nesting more than 512 deep, or at a number or a path of more than
            64 Mi characters.
    """
    return _evidence(Parts((path,), single, LIMIT, parse_float, strict))
