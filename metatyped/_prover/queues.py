"""An unknown tuple of any length, of ints or of `Fraction`s, as one of the solver's sequences.

Python makes `len` give a real int, and `(*queue, item)` a real tuple. Instrumented code
calls the functions at the end of this file instead. Any other code can do less with a queue, never
more.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Sized
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import count
from operator import add
from typing import NoReturn, final

from metatyped._prover.numbers import SORTS, NumberType, Symbol, term_of, type_of
from metatyped._prover.paths import Path
from metatyped._prover.refusal import beyond, refusing, with_article

_LONGEST_LOOP = 16


def unknown_queue(path: Path, number_type: NumberType, meaning: str) -> tuple[str, Queue]:
    """A new queue, and the name under which the solver gives its items."""
    name = path.declare(f"(Seq {SORTS[number_type]})", meaning)
    return name, Queue(path, number_type, name)


def item_type(*tuples: Queue | tuple[object, ...]) -> NumberType:
    """The one type of number that these hold. A bool may stand for an int."""
    types: set[type[object]] = set()
    for each in tuples:
        if isinstance(each, Queue):
            types.add(each._number_type_)
        else:
            types.update(map(type_of, each))
    if types <= {int, bool}:
        return int
    if types == {Fraction}:
        return Fraction
    raise beyond("a tuple that changes its length, unless it holds only ints or only Fractions")


def _term(like: Queue, value: object) -> str:
    """The solver's sequence for a queue or a real tuple, which must have items like this one's."""
    if isinstance(value, Queue):
        item_type(like, value)  # it raises if they differ
        return value._term_
    if type(value) is not tuple:
        raise beyond(f"a tuple of unknown length together with {with_article(type_of(value))}")
    number_type = item_type(like, value)
    units = [f"(seq.unit {term_of(like._path_, item)})" for item in value]
    empty = f"(as seq.empty (Seq {SORTS[number_type]}))"
    return f"(seq.++ {empty} {' '.join(units)})" if units else empty


def _derived(like: Queue, term: str) -> Queue:
    """The queue with this term, on the same path and with the same type of items."""
    name = like._path_.define(f"(Seq {SORTS[like._number_type_]})", term)
    return Queue(like._path_, like._number_type_, name)


def _length(queue: Queue) -> Symbol:
    return Symbol(queue._path_, int, queue._path_.define("Int", f"(seq.len {queue._term_})"))


def _position(queue: Queue, index: object) -> Symbol:
    """An index, counted from the start. It may be outside the queue."""
    if type_of(index) not in (int, bool):
        raise beyond(f"{with_article(type_of(index))} as an index")
    path = queue._path_
    term = term_of(path, index)
    given = Symbol(path, int, term)
    is_negative = index < 0 if isinstance(index, int) else given < 0  # only a symbol needs z3
    if is_negative:
        return Symbol(path, int, path.define("Int", f"(+ {term} {_length(queue)._term_})"))
    return given


def _item(queue: Queue, index: object) -> Symbol:
    """`queue[index]`, with a path of its own for an index that is out of range."""
    path = queue._path_
    at = _position(queue, index)._term_
    if not path.test(f"(and (<= 0 {at}) (< {at} {_length(queue)._term_}))"):
        raise IndexError("tuple index out of range")
    term = path.define(SORTS[queue._number_type_], f"(seq.nth {queue._term_} {at})")
    return Symbol(path, queue._number_type_, term)


def _slice(queue: Queue, start: object, stop: object) -> Queue:
    """`queue[start:stop]`."""
    # `seq.extract` stops at the end, as Python does, but needs a start that is not negative.
    first = "0"
    if start is not None:
        at = _position(queue, start)
        first = "0" if at < 0 else at._term_
    end = _length(queue) if stop is None else _position(queue, stop)
    return _derived(queue, f"(seq.extract {queue._term_} {first} (- {end._term_} {first}))")


@final
class Queue:
    """An unknown tuple. Like a `Symbol`, it has no attribute that the subset lets code name.

    It has no `__getitem__`, since `"text" % queue` would then take it for a mapping.
    """

    __slots__ = ("_number_type_", "_path_", "_term_")

    def __init__(self, path: Path, number_type: NumberType, term: str) -> None:
        self._path_ = path
        self._number_type_ = number_type
        self._term_ = term

    def __add__(self, other: object) -> Queue:
        return _derived(self, f"(seq.++ {self._term_} {_term(self, other)})")

    def __radd__(self, other: object) -> Queue:
        return _derived(self, f"(seq.++ {_term(self, other)} {self._term_})")

    def __eq__(self, other: object) -> bool:
        return other is not None and self._path_.test(f"(= {self._term_} {_term(self, other)})")

    def __bool__(self) -> bool:
        return bool(_length(self))

    def __iter__(self) -> Iterator[Symbol]:
        """Along one path for each length that is possible."""
        for index in count():
            if not _length(self) > index:  # the longer first, so that a refusal comes at once
                return
            if index == _LONGEST_LOOP:
                raise beyond(f"a loop over a tuple that may have over {_LONGEST_LOOP} items")
            yield _item(self, index)

    def __reversed__(self) -> Iterator[Symbol]:
        return reversed(list(self))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __getattr__(self, name: str) -> NoReturn:
        raise beyond(f"`.{name}` of a tuple of unknown length")

    __hash__ = refusing("hashing (a set, a dict key or a cache)")
    __str__ = __repr__ = __format__ = refusing("a tuple of unknown length turned into a `str`")
    __lt__ = __le__ = __gt__ = __ge__ = refusing("the order of tuples of unknown length")
    __mul__ = __rmul__ = refusing("`*` on a tuple of unknown length")


Sequence.register(Queue)  # so that a sequence pattern does not pass it by


@dataclass(frozen=True)
class _Opened:
    """A queue in the middle of one expression. The user's code never gets hold of this."""

    queue: Queue

    def __getitem__(self, index: object) -> object:
        if not isinstance(index, slice):
            return _item(self.queue, index)
        if index.step is not None:
            raise beyond("a slice with a step, of a tuple of unknown length")
        return _slice(self.queue, index.start, index.stop)


def length(value: Sized, /) -> object:
    """`len`, which for a queue is a symbol."""
    return _length(value) if isinstance(value, Queue) else len(value)


def indexed(value: object) -> object:
    """What to subscript in place of this value."""
    return _Opened(value) if isinstance(value, Queue) else value


def spread(value: object) -> object:
    """What to put after a star in a tuple display, which `finish_display` then completes."""
    return [_Opened(value)] if isinstance(value, Queue) else value


def finish_display(display: tuple[object, ...]) -> object:
    """The value of a tuple display: a queue, if one was spread into it."""
    if not any(isinstance(part, _Opened) for part in display):
        return display
    parts = [part.queue if isinstance(part, _Opened) else (part,) for part in display]
    return reduce(add, parts)
