"""Simulation of a pattern as an NFA: how one character changes the states of a match attempt."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from metatyped._patterns.nfa_states import (
    Capture,
    Commit,
    Continuation,
    EndOfGroup,
    EndOfIteration,
    Expected,
    Loop,
    NfaState,
    NfaStates,
    PendingLookahead,
    Task,
    Verdict,
)
from metatyped._patterns.partial import to_partial
from metatyped._patterns.syntax import END, NEWLINE, Syntax
from metatyped._patterns.tree import (
    Ahead,
    Anchor,
    Atomic,
    BackReference,
    CharTest,
    Choice,
    Conditional,
    Group,
    Lookaround,
    Mode,
    Node,
    Repeat,
    referred_to,
    walk,
)

# Beyond these two limits the NFA gives up, and answers `Verdict.UNKNOWN`.
_LONGEST_CAPTURE = 256  # characters in a group that a back-reference names
_MAX_LOOKAHEAD_DEPTH = 8  # nested lookaheads that are still undecided

_MIN_BRANCHES_TO_CACHE = 16  # a step with fewer branches than this is cheap, and is not cached

_COMMIT = Commit()
_BEFORE_LAST_NEWLINE = Lookaround((Repeat((NEWLINE,), 0, 1, Mode.GREEDY), END))


class Position(NamedTuple):
    """What the NFA can see at one position in the text."""

    left_context: str
    """The preceding characters, as far as anchors and lookbehinds need them."""
    char: str
    """The next character. At the end of the text it is empty, and states wait where they are."""
    depth: int = 0
    """How many undecided lookaheads enclose the states that are being stepped."""


class _Branch(NamedTuple):
    """A `Continuation` in mid-step, while it follows transitions that consume no character."""

    tasks: tuple[Task, ...]
    captures: tuple[Capture, ...]
    empty_iterations: int
    """How many of the enclosing loop iterations began at this position, and so are still empty."""

    def with_tasks(self, *first: Task) -> "_Branch":
        return _Branch(first + self.tasks, self.captures, self.empty_iterations)

    def capture(self, number: int) -> Capture | None:
        return next((capture for capture in self.captures if capture.number == number), None)

    def with_capture(self, new: Capture) -> "_Branch":
        others = [capture for capture in self.captures if capture.number != new.number]
        return self._replace(captures=(*others, new))


class Nfa:
    """The transition function of one pattern's NFA. Characters and anchors are tested by `re`."""

    def __init__(self, syntax: Syntax) -> None:
        self._syntax = syntax
        self._referred_to = referred_to(syntax.tree)
        self._tests: dict[object, re.Pattern[str]] = {}
        self._char_tests: dict[CharTest, re.Pattern[str]] = {}
        self._unsupported = {node for node in walk(syntax.tree) if self._is_unsupported(node)}
        self._cache: dict[tuple[_Branch, Position], NfaStates] = {}
        self.cache_size = 0
        """How many NFA states are in the cache of expensive steps."""

    def clear_cache(self) -> None:
        """Empty the cache of expensive steps."""
        self._cache = {}
        self.cache_size = 0

    def step(self, states: NfaStates, position: Position) -> NfaStates:
        """The NFA states after the character at `position`, in order of priority."""
        after: list[NfaState] = []
        for state in states:
            if isinstance(state, Continuation):
                after += self._step_branch(_Branch(state.tasks, state.captures, 0), position)
            elif isinstance(state, PendingLookahead):
                inside = position._replace(depth=position.depth + 1)
                test, then = self.step(state.test, inside), self.step(state.then, inside)
                after += _after_lookahead(test, state.positive, then)
            else:
                after.append(state)
            if after and isinstance(after[-1], Verdict):
                break
        return tuple(dict.fromkeys(after))  # a duplicate of lower priority adds nothing

    def _step_branch(self, start: _Branch, position: Position) -> NfaStates:
        """Step one state: explore each branch up to its next character, in backtracking order."""
        if start.tasks and isinstance(start.tasks[0], CharTest):
            accepts = self._accepts(start.tasks[0], position)
            return (_after_char(start, position),) if accepts else ()
        if position.depth > _MAX_LOOKAHEAD_DEPTH:
            return (Verdict.UNKNOWN,)
        known = self._cache.get((start, position))
        if known is not None:
            return known
        stack: list[_Branch | NfaState] = [start]
        seen: set[_Branch] = set()
        after: list[NfaState] = []
        while stack:
            top = stack.pop()
            if not isinstance(top, _Branch):
                after.append(top)
                if isinstance(top, Verdict):
                    break
            elif top not in seen:
                seen.add(top)
                stack += reversed(self._next(top, position))
        states = tuple(after)
        if len(seen) >= _MIN_BRANCHES_TO_CACHE:
            self._cache[start, position] = states
            self.cache_size += 1 + len(states)
        return states

    def _next(self, branch: _Branch, position: Position) -> Sequence[_Branch | NfaState]:  # noqa: C901
        """Do a branch's first task. Returns what the branch becomes, in order of priority."""
        if not branch.tasks:
            return [Verdict.MATCHED]
        task = branch.tasks[0]
        if isinstance(task, CharTest):
            return [_after_char(branch, position)] if self._accepts(task, position) else []
        rest = _Branch(branch.tasks[1:], branch.captures, branch.empty_iterations)
        match task:
            case Choice(options):
                return [rest.with_tasks(*option) for option in options]
            case Repeat():
                return self._iterate(Loop(task, 0), rest, position)
            case Loop():
                return self._iterate(task, rest, position)
            case EndOfIteration() if rest.empty_iterations:
                return [rest._replace(empty_iterations=rest.empty_iterations - 1)]
            case EndOfIteration(loop):
                return self._iterate(loop, rest, position)
            case Atomic(body):
                return [rest.with_tasks(*body, _COMMIT)]
            case Commit():
                return [rest, Verdict.UNKNOWN]
            case Lookaround() if task in self._unsupported:
                return [Verdict.UNKNOWN]
            case Anchor(ahead=Ahead.FINAL_NEWLINE):
                return self._lookahead(_BEFORE_LAST_NEWLINE, rest, position)
            case Lookaround(behind=None):
                return self._lookahead(task, rest, position)
            case Anchor() | Lookaround():
                return self._look_back(task, rest, position)
            case Group(number, body) if number not in self._referred_to:
                return [rest.with_tasks(*body)]
            case Expected():
                return _expect(task, rest, position)
            case _:
                return _next_with_groups(task, rest)

    def _iterate(self, loop: Loop, rest: _Branch, position: Position) -> list[_Branch]:
        """The branches that iterate a repeat once more or leave it, in order of priority."""
        repeat, done = loop
        if done == repeat.most:
            return [rest]
        counts = repeat.most is not None or done < repeat.least
        later = Loop(repeat, done + 1) if counts else loop
        body: tuple[Task, ...] = repeat.body
        if repeat.mode is Mode.POSSESSIVE and not repeat.is_single_char:
            body = *body, _COMMIT
        if done < repeat.least:
            return [rest.with_tasks(*body, later)]
        again = rest.with_tasks(*body, EndOfIteration(later))
        again = again._replace(empty_iterations=rest.empty_iterations + 1)
        if repeat.mode is Mode.LAZY:
            return [rest, again]
        if repeat.mode is Mode.POSSESSIVE and len(body) == 1 and isinstance(body[0], CharTest):
            return [again] if self._accepts(body[0], position) else [rest]
        return [again, rest]

    def _lookahead(
        self, look: Lookaround, rest: _Branch, position: Position
    ) -> Sequence[_Branch | NfaState]:
        inside = position._replace(depth=position.depth + 1)
        test = self._step_branch(_Branch(look.body, rest.captures, 0), inside)
        if test and test[-1] is not Verdict.MATCHED:
            return _after_lookahead(test, look.positive, self._step_branch(rest, inside))
        return [rest] if bool(test) == look.positive else []

    def _look_back(
        self, node: Anchor | Lookaround, rest: _Branch, position: Position
    ) -> list[_Branch | NfaState]:
        """Test an anchor or a lookbehind against the left context and the next character."""
        test = self._tests.get(node)
        if test is None:
            test = self._tests[node] = self._syntax.compile(to_partial((node,)))
        found = test.match(position.left_context + position.char, len(position.left_context))
        if found is None:
            return []
        if found.start(self._syntax.hit_end_group) < 0:
            return [rest]
        # The anchor or lookbehind hit the end of the string that it was given. That result is
        # reliable at the real end of the text, unless `node` contains another lookaround: the
        # partial-match pattern tries the inner one at positions whose left context has not been
        # kept.
        has_look = isinstance(node, Lookaround) and any(
            isinstance(n, Lookaround) for n in walk(node.body)
        )
        if position.char or has_look:
            return [Verdict.UNKNOWN]
        return [Continuation((node, *rest.tasks), rest.captures)]

    def _accepts(self, node: CharTest, position: Position) -> bool:
        """Whether the next character passes `node`. At the end of the text, it still might."""
        test = self._char_tests.get(node)
        if test is None:
            # A long list of words has few distinct characters, so equal tests are compiled once.
            key = repr(node.code), node.flags
            if key not in self._tests:
                self._tests[key] = self._syntax.compile((node,))
            test = self._char_tests[node] = self._tests[key]
        return not position.char or test.match(position.char) is not None

    def _is_unsupported(self, node: Node) -> bool:
        """Whether the node is a lookaround that the NFA cannot simulate.

        That is one which sets a group that the pattern refers to, or a lookbehind which refers to a
        group.
        """
        if not isinstance(node, Lookaround):
            return False
        groups = {inner.number for inner in walk(node.body) if isinstance(inner, Group)}
        if groups & self._referred_to:
            return True
        return node.behind is not None and bool(referred_to(node.body))


def _next_with_groups(task: Task, rest: _Branch) -> list[_Branch | NfaState]:
    """The cases of `Nfa._next` for tasks that set or read a group."""
    match task:
        case Group(number, body):
            inside = rest.with_tasks(*body, EndOfGroup(number))
            return [inside.with_capture(Capture(number, "", False))]
        case EndOfGroup(number):
            opened = rest.capture(number)
            assert opened is not None
            return [rest.with_capture(opened._replace(is_closed=True))]
        case Conditional(number, then, otherwise):
            capture = rest.capture(number)
            if capture is None:
                return [rest.with_tasks(*otherwise)]
            return [rest.with_tasks(*then) if capture.is_closed else Verdict.UNKNOWN]
        case BackReference(number, flags):
            capture = rest.capture(number)
            if capture is None:
                return []
            if capture.text is None or flags.in_force & re.LOCALE:
                return [Verdict.UNKNOWN]
            return [rest.with_tasks(Expected(capture.text, flags.in_force))]
        case _:
            return [Verdict.UNKNOWN]


def _expect(expected: Expected, rest: _Branch, position: Position) -> list[_Branch | NfaState]:
    """Match the next character of a back-reference."""
    text, flags = expected
    if not text:
        return [rest]
    if position.char and not _equal_for_back_reference(text[0], position.char, flags):
        return []
    if len(text) > 1:
        rest = rest.with_tasks(Expected(text[1:], flags))
    return [_after_char(rest.with_tasks(Expected(text[0], flags)), position)]


def _equal_for_back_reference(first: str, second: str, flags: int) -> bool:
    """Whether a back-reference with these flags treats the two characters as equal."""
    if first == second or not flags & re.IGNORECASE:
        return first == second
    charset = re.UNICODE if flags & re.UNICODE else re.ASCII
    return re.match(r"(.)\1", first + second, re.IGNORECASE | charset) is not None


def _after_char(branch: _Branch, position: Position) -> NfaState:
    """The state after a branch's first task has accepted the next character.

    At the end of the text there is no character, and the task stays pending.
    """
    if not position.char:
        return Continuation(branch.tasks, branch.captures)
    if len(branch.tasks) == 1:
        return Verdict.MATCHED
    captures = tuple([_extended(capture, position.char) for capture in branch.captures])
    return Continuation(branch.tasks[1:], captures)


def _extended(capture: Capture, char: str) -> Capture:
    if capture.is_closed or capture.text is None:
        return capture
    if len(capture.text) == _LONGEST_CAPTURE:
        return capture._replace(text=None)
    return capture._replace(text=capture.text + char)


def _after_lookahead(test: NfaStates, positive: bool, then: NfaStates) -> NfaStates:
    """The states after a lookahead, given those of its body (`test`) and of the rest (`then`)."""
    if not test:
        return () if positive else then
    if test[-1] is Verdict.MATCHED:
        return then if positive else ()
    if test[-1] is Verdict.UNKNOWN:
        return (Verdict.UNKNOWN,)
    return (PendingLookahead(test, positive, then),)
