"""Specifications with a known verdict. Each entry gives the arguments of `check_streaming`."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from types import SimpleNamespace

from metatyped.catalog import RationalConversion


def spec(initial, consume, produce, **members):
    return SimpleNamespace(initial=initial, consume=consume, produce=produce, **members)


def case(algebra, items, *coalgebra, **options):
    return (algebra, *coalgebra), {"items": items, "flush": None, **options}


class Sextets:
    initial = (0, 0)

    def consume(self, state, byte):
        bits, count = state
        return bits << 8 | byte, count + 8

    def produce(self, state):
        bits, count = state
        if count < 6:
            return None
        head, rest = divmod(bits, 1 << count - 6)
        return head, (rest, count - 6)


class Queue:
    """Passes its items on."""

    initial = ()

    def consume(self, state, item):
        return (*state, item)

    def produce(self, state):
        return (state[0], state[1:]) if state else None


def queue(**members):
    return spec(
        **{"initial": (), "consume": Queue().consume, "produce": Queue().produce, **members}
    )


@dataclass(frozen=True)
class Guarded:
    """g'_C with its b_i replaced by `reach`: it is lawful only from b_i up."""

    source: int
    target: int
    reach: Fraction

    def produce(self, state):
        v, w_i, w_o = state
        digit, r = divmod(v, w_o)
        if v > 0 and r + self.reach * w_i <= w_o:
            return digit, (r, w_i, w_o / self.target)
        return None


def guarded(source, target, reach):
    return case(RationalConversion(source, target), range(source), Guarded(source, target, reach))


def eager(source, target):
    """g_C."""
    algebra = RationalConversion(source, target)
    return case(algebra, range(source), SimpleNamespace(produce=algebra.flush))


def _narrow_roughly(state, symbol):
    """Arithmetic coding in 16 bits, which rounds in one way before a bit leaves, another after."""
    low, width = state
    start, end = (width * edge // 10 for edge in (0, 6, 9, 10)[symbol : symbol + 2])
    return low + start, max(1, end - start)


def _settled_bit(state):
    low, width = state
    bit, rest = divmod(low, 2**15)
    return (bit, (2 * rest, 2 * width)) if rest + width <= 2**15 else None


def _line(text):
    ends = [at for at, letter in enumerate(text) if letter in "\r\n"]
    if not ends:
        return None
    return text[: ends[0]], text[ends[0] + (2 if text[ends[0] :].startswith("\r\n") else 1) :]


def _careful_line(text):
    return None if text.endswith("\r") and _line(text)[0] == text[:-1] else _line(text)


def _up_to_ab(text):
    return (text[0], text[1:]) if text and not text.startswith("ab") else None


def _run(state):
    length = next((n for n, item in enumerate(state) if item != state[0]), len(state))
    return ((state[0], length), state[length:]) if state else None


def _append(state, item):
    state.append(item)
    return state


def _concat(text, letter):
    return text + letter


def _capped(state):
    if len(state) > 1024:
        raise ValueError("too long")
    return Queue().produce(state)


def _counted(wrong_at):
    """A queue that numbers its outputs, and goes wrong where `wrong_at(read, given)`."""

    def produce(state):
        items, read, given = state
        if not items:
            return None
        return items[-1 if wrong_at(read, given) else 0], (items[1:], read, given + 1)

    return spec(((), 0, 0), lambda s, item: ((*s[0], item), s[1] + 1, s[2]), produce)


@dataclass(frozen=True)
class Cursor:
    """Two states with the same unread items differ under `==`."""

    items: tuple = ()
    at: int = 0

    def unread(self):
        return self.items[self.at :]


CURSOR = spec(
    Cursor(),
    lambda c, item: Cursor((*c.unread(), item)),
    lambda c: (c.unread()[0], replace(c, at=c.at + 1)) if c.unread() else None,
)
HEAP = spec((), lambda heap, item: tuple(sorted((*heap, item))), Queue().produce)
CONDITION = "the streaming condition"
_ticks = count()

RIGHT = {
    "g'_C": case(RationalConversion(10, 2), range(10)),
    "g'_C, into a larger base": case(RationalConversion(3, 10), range(3)),
    "a guard that is too careful": guarded(10, 2, 11),
    "sextets": case(Sextets(), range(256)),
    "falsy and None outputs": case(Queue(), [None, 0, "", False, ()]),
    "an unhashable state": case(
        spec([], lambda s, item: [*s, item], lambda s: (s[0], s[1:]) if s else None), [[1], [2]]
    ),
    "lines that wait after CR": case(spec("", _concat, _careful_line), "a\r\n"),
    "runs that wait for the next": case(
        queue(produce=lambda s: step if (step := _run(s)) and step[1] else None), "ab", flush=_run
    ),
    "states that are the same": case(CURSOR, "ab", same=lambda x, y: x.unread() == y.unread()),
    "frames of 3,000 items": case(
        spec(0, lambda n, _: n + 1, lambda n: (3000, n - 3000) if n >= 3000 else None), [0]
    ),
    "a coalgebra that never stops": case(spec(0, lambda n, a: n + a, lambda n: (1, n + 1)), [0, 1]),
}

WRONG = {
    "g_C": (CONDITION, eager(10, 2)),
    "heapsort": (CONDITION, case(HEAP, range(5))),
    "a guard one too small, 10 to 2": (CONDITION, guarded(10, 2, 9)),
    "a guard one too small, 10 to 7": (CONDITION, guarded(10, 7, 9)),
    "a guard one too small, 3 to 10": (CONDITION, guarded(3, 10, 2)),
    "a guard one too small, 36 to 10": (CONDITION, guarded(36, 10, 35)),
    "a guard half a unit too small": (CONDITION, guarded(10, 3, Fraction(19, 2))),
    "arithmetic coding that narrows with floor division": (
        CONDITION,
        case(spec((0, 2**16), _narrow_roughly, _settled_bit), range(3)),
    ),
    "a line that ends at CR too soon": (CONDITION, case(spec("", _concat, _line), "a\r\n")),
    "the start of a stop leaks": (CONDITION, case(spec("", _concat, _up_to_ab), "abc")),
    "a run that may go on": (CONDITION, case(queue(produce=_run), "ab")),
    "a stack": (CONDITION, case(queue(produce=lambda s: (s[-1], s[:-1]) if s else None), "ab")),
    "wrong after 100 items": (CONDITION, case(_counted(lambda read, _: read > 100), "ab")),
    "wrong after 80 outputs": (CONDITION, case(_counted(lambda _, given: given > 80), "ab")),
    "wrong with a backlog of 50": (CONDITION, case(_counted(lambda r, g: r - g > 50), "ab")),
    "wrong at the greatest item": (
        CONDITION,
        case(queue(consume=lambda s, a: (a,) if a == 10**9 - 1 else (*s, a)), range(10**9)),
    ),
    "states that differ, with no same": (CONDITION, case(CURSOR, "ab")),
    "a same that says yes to all": (
        "the law of `same`",
        case(spec("", _concat, _line), "a\r\n", same=lambda x, y: True),
    ),
    "consume mutates": ("the purity of consume", case(queue(initial=[], consume=_append), "ab")),
    "produce mutates": (
        "the purity of produce",
        case(spec([], lambda s, a: [*s, a], lambda s: (s.pop(0), s) if s else None), "ab"),
    ),
    "consume is not deterministic": (
        "the purity of consume",
        case(queue(consume=lambda s, a: (*s, next(_ticks))), "ab"),
    ),
    "produce is not deterministic": (
        "the purity of produce",
        case(queue(produce=lambda s: (next(_ticks), s[1:]) if s else None), "ab"),
    ),
    "produce crashes": (
        "the totality of produce",
        case(queue(produce=lambda s: (s[0], s[1:])), "a"),
    ),
    "produce crashes on a backlog of 1,000": (
        CONDITION,
        case(queue(produce=lambda s: (s[0], s[1 // (len(s) < 1000) :]) if s else None), "ab"),
    ),
    "a cap on the buffer, not on the frame": (CONDITION, case(queue(produce=_capped), "ab")),
    "a run cut short at 255": (
        CONDITION,
        case(queue(produce=lambda s: (len(s), ()) if len(s) >= 255 else None), "ab"),
    ),
    "consume_block fails on an empty block": (
        "the law of consume_block",
        case(queue(consume_block=lambda s, items: (*s, *items) if items else ()), "ab"),
    ),
    "consume_block fails on a long block": (
        "the law of consume_block",
        case(queue(consume_block=lambda s, items: (*s, *items[:1024])), "ab"),
    ),
    "produce_block is out of order": (
        "the law of produce_block",
        case(queue(produce_block=lambda s: (s[::-1], ())), "ab"),
    ),
    "produce_block gives up": (
        "the law of produce_block",
        case(queue(produce_block=lambda s: ((), s) if len(s) == 1 else (s, ())), "ab"),
    ),
    "flush_block drops an output": (
        "the law of flush_block",
        case(
            queue(produce=lambda s: (s[0], s[1:]) if s[2:] else None),
            "ab",
            flush=Queue().produce,
            flush_block=lambda s: (s[:1], ()),
        ),
    ),
    "finished, with output to come": (
        "the law of finished",
        case(queue(finished=lambda s: "b" in s), "ab"),
    ),
    "finished, but not for good": (
        "the law of finished",
        case(queue(finished=lambda s: not s), "a"),
    ),
}
