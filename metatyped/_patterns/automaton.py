"""Whether a long attempt is still open, at the cost of one look-up for each letter.

A state stands for the ways of the attempt and the past. States and their moves are worked out as
they are met, and remembered. A *narrow* automaton follows only the first few ways, which keeps its
states few, and is enough for as long as one of those lives.
"""

from __future__ import annotations

from metatyped._patterns.moves import Mover, Spot
from metatyped._patterns.past import Past
from metatyped._patterns.stand_ins import StandIns
from metatyped._patterns.syntax import Syntax
from metatyped._patterns.ways import Strand, Verdict, Ways
from metatyped._support.constant import Constant

NARROW = 4
WIDE = 4_096

_MOST_REMEMBERED = 300_000  # moves and ways, of some 100 bytes each
_MOST_RARE_MOVES = 10_000  # before stand-ins are worth their table
_BLOCK = 4_096  # letters, after which a watch that has ended is not moved any further


class Watch(Constant):
    """How far an attempt has been followed: a state of an automaton."""

    __slots__ = ("automaton", "is_lost", "is_open", "moves", "past", "ways")

    def __init__(self, automaton: Automaton, ways: Ways, past: str, at_end: Ways) -> None:
        """`at_end` is what becomes of the ways if the text ends here."""
        self.automaton = automaton
        self.ways = ways
        self.past = past
        self.moves: dict[str | int, Watch] = {}
        self.is_open = bool(at_end) and not isinstance(at_end[0], Verdict)
        """Whether the twin would call the attempt open. If not, it has to be asked."""
        self.is_lost = at_end == (Verdict.UNKNOWN,)
        """Whether it cannot tell what has become of the attempt."""

    def after(self, text: str | bytes) -> Watch:
        """The watch after some more text."""
        stand_ins = self.automaton.stand_ins
        if stand_ins is not None and isinstance(text, str) and not text.isascii():
            text = stand_ins.of_text(text)
        watch = self
        for letter in text:  # a hot loop
            try:
                watch = watch.moves[letter]
            except KeyError:
                watch = self.automaton.move(watch, letter)
        return watch


class Automaton:
    """The watches of one pattern, with at most `width` ways each. It takes bytes as Latin-1."""

    def __init__(self, syntax: Syntax, width: int) -> None:
        self.width = width
        self.stand_ins: StandIns | None = None
        """Once text has shown very many letters, it is given to watches as their stand-ins."""
        self._syntax = syntax
        self._rare_moves = 0  # those on letters beyond Latin-1
        self._start: Ways = (Strand(syntax.tree),)
        self._mover = Mover(syntax)
        self._past = Past(syntax)
        self._watches: dict[tuple[Ways, str], Watch] = {}
        self._remembered = 0

    def watch(self, text: str | bytes, start: int, stop: int) -> Watch:
        """Follow the attempt at `start` as far as `stop`."""
        past = ""
        for letter in text[max(0, start - self._past.reach) : start]:
            past = self._past.after(past, _character(letter))
        watch = self._watch_for(self._start, past)
        for at in range(start, stop, _BLOCK):
            if not watch.ways or isinstance(watch.ways[0], Verdict):
                break
            watch = watch.after(text[at : min(at + _BLOCK, stop)])
        return watch

    def move(self, watch: Watch, letter: str | int) -> Watch:
        """Work out the watch after one letter, and remember it."""
        if self._remembered + self._mover.remembered > _MOST_REMEMBERED:
            self._forget()
        character = _character(letter)
        if character > "\xff" and self.stand_ins is None:
            self._rare_moves += 1
            if self._rare_moves > _MOST_RARE_MOVES:
                self.stand_ins = StandIns(self._syntax, self._syntax.tree)
        ways = self._mover.moved(watch.ways, Spot(watch.past, character))
        if len(ways) > self.width:
            ways = *ways[: self.width], Verdict.UNKNOWN
        after = self._watch_for(ways, self._past.after(watch.past, character))
        watch.moves[letter] = after
        self._remembered += 1
        return after

    def _watch_for(self, ways: Ways, past: str) -> Watch:
        watch = self._watches.get((ways, past))
        if watch is None:
            at_end = self._mover.moved(ways[:1], Spot(past, ""))
            if not at_end:  # the first way mostly tells, and there may be thousands
                at_end = self._mover.moved(ways, Spot(past, ""))
            watch = self._watches[ways, past] = Watch(self, ways, past, at_end)
            self._remembered += 5 + 2 * len(ways)
        return watch

    def _forget(self) -> None:
        """Start afresh. A watch that some run holds, in any thread, still works."""
        watches = list(self._watches.values())
        self._watches = {}
        self._remembered = 0
        self._mover.forget()
        for watch in watches:
            watch.moves.clear()


def _character(letter: str | int) -> str:
    return chr(letter) if isinstance(letter, int) else letter
