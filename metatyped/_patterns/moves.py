"""What one more letter does to the ways of an attempt."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from metatyped._patterns.syntax import END, NEWLINE, Syntax
from metatyped._patterns.tree import (
    Anchor,
    Atomic,
    BackReference,
    Choice,
    Conditional,
    Group,
    Letter,
    Look,
    Node,
    Repeat,
    referred_to,
    walk,
)
from metatyped._patterns.twin import twin
from metatyped._patterns.ways import (
    Capture,
    Commit,
    EndOfGroup,
    EndOfTurn,
    Expected,
    Guarded,
    Strand,
    Task,
    Turns,
    Verdict,
    Way,
    Ways,
)

_LONGEST_CAPTURE = 256  # letters
_DEEPEST = 8  # undecided lookaheads on one way
_COSTLY = 16  # branches, from which on a strand's move is worth remembering

_COMMIT = Commit()
_BEFORE_LAST_NEWLINE = Look((Repeat((NEWLINE,), 0, 1, "greedy"), END))


class Spot(NamedTuple):
    """A place in the text."""

    past: str
    letter: str
    """The next letter. It is empty at the end of the text, where ways wait and do not move."""
    depth: int = 0
    """How many undecided lookaheads are around the ways that are being moved."""


class _Branch(NamedTuple):
    """A strand on its way to the next letter."""

    tasks: tuple[Task, ...]
    captures: tuple[Capture, ...]
    empty_turns: int
    """How many of the turns that it is in began at this very spot."""

    def doing(self, *first: Task) -> "_Branch":
        return _Branch(first + self.tasks, self.captures, self.empty_turns)

    def capture(self, number: int) -> Capture | None:
        return next((capture for capture in self.captures if capture.number == number), None)

    def having(self, new: Capture) -> "_Branch":
        others = [capture for capture in self.captures if capture.number != new.number]
        return self._replace(captures=(*others, new))


class Mover:
    """Moves the ways of one pattern. Each test of a letter or of the past is put to `re`."""

    def __init__(self, syntax: Syntax) -> None:
        self._syntax = syntax
        self._referred_to = referred_to(syntax.tree)
        self._tests: dict[object, re.Pattern[str]] = {}
        self._letter_tests: dict[Letter, re.Pattern[str]] = {}
        self._opaque = {node for node in walk(syntax.tree) if self._is_opaque(node)}
        self._costly: dict[tuple[_Branch, Spot], Ways] = {}
        self.remembered = 0
        """How many ways it keeps, to save work."""

    def forget(self) -> None:
        """Free what it keeps."""
        self._costly = {}
        self.remembered = 0

    def moved(self, ways: Ways, spot: Spot) -> Ways:
        """The ways after the spot's letter."""
        after: list[Way] = []
        for way in ways:
            if isinstance(way, Strand):
                after += self._strand_moved(_Branch(way.tasks, way.captures, 0), spot)
            elif isinstance(way, Guarded):
                inside = spot._replace(depth=spot.depth + 1)
                test, then = self.moved(way.test, inside), self.moved(way.then, inside)
                after += _guarded(test, way.positive, then)
            else:
                after.append(way)
            if after and isinstance(after[-1], Verdict):
                break
        return tuple(dict.fromkeys(after))  # a way that comes again can add nothing

    def _strand_moved(self, start: _Branch, spot: Spot) -> Ways:
        """Try each branch up to its next letter, in the order of `re`."""
        if start.tasks and isinstance(start.tasks[0], Letter):
            takes = self._takes(start.tasks[0], spot)
            return (_past_letter(start, spot),) if takes else ()
        if spot.depth > _DEEPEST:
            return (Verdict.UNKNOWN,)
        known = self._costly.get((start, spot))
        if known is not None:
            return known
        stack: list[_Branch | Way] = [start]
        seen: set[_Branch] = set()
        after: list[Way] = []
        while stack:
            top = stack.pop()
            if not isinstance(top, _Branch):
                after.append(top)
                if isinstance(top, Verdict):
                    break
            elif top not in seen:
                seen.add(top)
                stack += reversed(self._next(top, spot))
        ways = tuple(after)
        if len(seen) >= _COSTLY:
            self._costly[start, spot] = ways
            self.remembered += 1 + len(ways)
        return ways

    def _next(self, branch: _Branch, spot: Spot) -> Sequence[_Branch | Way]:  # noqa: C901
        """What a branch becomes by its first task, by priority: one case for each kind of task."""
        if not branch.tasks:
            return [Verdict.MATCHED]
        task = branch.tasks[0]
        if isinstance(task, Letter):
            return [_past_letter(branch, spot)] if self._takes(task, spot) else []
        rest = _Branch(branch.tasks[1:], branch.captures, branch.empty_turns)
        match task:
            case Choice(options):
                return [rest.doing(*option) for option in options]
            case Repeat():
                return self._turn(Turns(task, 0), rest, spot)
            case Turns():
                return self._turn(task, rest, spot)
            case EndOfTurn() if rest.empty_turns:
                return [rest._replace(empty_turns=rest.empty_turns - 1)]
            case EndOfTurn(turns):
                return self._turn(turns, rest, spot)
            case Atomic(body):
                return [rest.doing(*body, _COMMIT)]
            case Commit():
                return [rest, Verdict.UNKNOWN]
            case Look() if task in self._opaque:
                return [Verdict.UNKNOWN]
            case Anchor(ahead="a last newline"):
                return self._lookahead(_BEFORE_LAST_NEWLINE, rest, spot)
            case Look(behind=None):
                return self._lookahead(task, rest, spot)
            case Anchor() | Look():
                return self._look_back(task, rest, spot)
            case Group(number, body) if number not in self._referred_to:
                return [rest.doing(*body)]
            case Expected():
                return _expect(task, rest, spot)
            case _:
                return _next_with_groups(task, rest)

    def _turn(self, turns: Turns, rest: _Branch, spot: Spot) -> list[_Branch]:
        """Another turn of a repeat, and what comes after the repeat, by priority."""
        repeat, done = turns
        if done == repeat.most:
            return [rest]
        counts = repeat.most is not None or done < repeat.least
        later = Turns(repeat, done + 1) if counts else turns
        body: tuple[Task, ...] = repeat.body
        if repeat.mode == "possessive" and not repeat.is_of_one_letter:
            body = *body, _COMMIT
        if done < repeat.least:
            return [rest.doing(*body, later)]
        again = rest.doing(*body, EndOfTurn(later))._replace(empty_turns=rest.empty_turns + 1)
        if repeat.mode == "lazy":
            return [rest, again]
        if repeat.mode == "possessive" and len(body) == 1 and isinstance(body[0], Letter):
            return [again] if self._takes(body[0], spot) else [rest]
        return [again, rest]

    def _lookahead(self, look: Look, rest: _Branch, spot: Spot) -> Sequence[_Branch | Way]:
        inside = spot._replace(depth=spot.depth + 1)
        test = self._strand_moved(_Branch(look.body, rest.captures, 0), inside)
        if test and test[-1] is not Verdict.MATCHED:
            return _guarded(test, look.positive, self._strand_moved(rest, inside))
        return [rest] if bool(test) == look.positive else []

    def _look_back(self, node: Anchor | Look, rest: _Branch, spot: Spot) -> list[_Branch | Way]:
        """An anchor or a lookbehind, which the past and the next letter decide."""
        test = self._tests.get(node)
        if test is None:
            test = self._tests[node] = self._syntax.compile(twin((node,)))
        found = test.match(spot.past + spot.letter, len(spot.past))
        if found is None:
            return []
        if found.start(self._syntax.marker) < 0:
            return [rest]
        # It is open. That can be trusted at the end of the text, unless it has another look in it:
        # the twin tries that one at places for which the past has not been kept.
        has_look = isinstance(node, Look) and any(isinstance(n, Look) for n in walk(node.body))
        if spot.letter or has_look:
            return [Verdict.UNKNOWN]
        return [Strand((node, *rest.tasks), rest.captures)]

    def _takes(self, letter: Letter, spot: Spot) -> bool:
        """Whether a letter's test passes, or has to wait."""
        test = self._letter_tests.get(letter)
        if test is None:
            alike = repr(letter.code), letter.flags  # many words have few distinct letters
            if alike not in self._tests:
                self._tests[alike] = self._syntax.compile((letter,))
            test = self._letter_tests[letter] = self._tests[alike]
        return not spot.letter or test.match(spot.letter) is not None

    def _is_opaque(self, node: Node) -> bool:
        """Whether it is a look that sets a group which matters, or a lookbehind that reads one."""
        if not isinstance(node, Look):
            return False
        groups = {inner.number for inner in walk(node.body) if isinstance(inner, Group)}
        if groups & self._referred_to:
            return True
        return node.behind is not None and bool(referred_to(node.body))


def _next_with_groups(task: Task, rest: _Branch) -> list[_Branch | Way]:
    """`Mover._next`, for the tasks that set or read a group."""
    match task:
        case Group(number, body):
            return [rest.doing(*body, EndOfGroup(number)).having(Capture(number, "", False))]
        case EndOfGroup(number):
            opened = rest.capture(number)
            assert opened is not None
            return [rest.having(opened._replace(is_closed=True))]
        case Conditional(number, then, otherwise):
            capture = rest.capture(number)
            if capture is None:
                return [rest.doing(*otherwise)]
            return [rest.doing(*then) if capture.is_closed else Verdict.UNKNOWN]
        case BackReference(number, flags):
            capture = rest.capture(number)
            if capture is None:
                return []
            if capture.text is None or flags.in_force & re.LOCALE:
                return [Verdict.UNKNOWN]
            return [rest.doing(Expected(capture.text, flags.in_force))]
        case _:
            return [Verdict.UNKNOWN]


def _expect(expected: Expected, rest: _Branch, spot: Spot) -> list[_Branch | Way]:
    """Take the next letter of a back-reference."""
    text, flags = expected
    if not text:
        return [rest]
    if spot.letter and not _is_again(text[0], spot.letter, flags):
        return []
    if len(text) > 1:
        rest = rest.doing(Expected(text[1:], flags))
    return [_past_letter(rest.doing(Expected(text[0], flags)), spot)]


def _is_again(first: str, second: str, flags: int) -> bool:
    """Whether a back-reference with these flags takes the second letter for the first."""
    if first == second or not flags & re.IGNORECASE:
        return first == second
    charset = re.UNICODE if flags & re.UNICODE else re.ASCII
    return re.match(r"(.)\1", first + second, re.IGNORECASE | charset) is not None


def _past_letter(branch: _Branch, spot: Spot) -> Way:
    """A branch whose first task takes the spot's letter, or waits for one."""
    if not spot.letter:
        return Strand(branch.tasks, branch.captures)
    if len(branch.tasks) == 1:
        return Verdict.MATCHED
    captures = tuple([_grown(capture, spot.letter) for capture in branch.captures])
    return Strand(branch.tasks[1:], captures)


def _grown(capture: Capture, letter: str) -> Capture:
    if capture.is_closed or capture.text is None:
        return capture
    if len(capture.text) == _LONGEST_CAPTURE:
        return capture._replace(text=None)
    return capture._replace(text=capture.text + letter)


def _guarded(test: Ways, positive: bool, then: Ways) -> Ways:
    """The ways after a lookahead, given how the ways of its body stand."""
    if not test:
        return () if positive else then
    if test[-1] is Verdict.MATCHED:
        return then if positive else ()
    if test[-1] is Verdict.UNKNOWN:
        return (Verdict.UNKNOWN,)
    return (Guarded(test, positive, then),)
