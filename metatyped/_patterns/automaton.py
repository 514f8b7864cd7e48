"""Whether one attempt to match is still open, in constant time an item.

Asking the twin again for each chunk would be quadratic in a long match. This follows the attempt's
live threads in order of priority, cut off at the first that accepts. It never decides a match: it
only tells when `re` need not be asked. Its states are built as they are met.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from typing import AnyStr, Generic

from metatyped._patterns.syntax import (
    Atomic,
    Choice,
    Letter,
    Look,
    Marker,
    Node,
    Repeat,
    Tree,
    children,
    compile_like,
)
from metatyped._patterns.twin import twin

_MOST_MOVES = 20_000  # that are remembered
_LONGEST_GUESS = 64  # items to go on past a test that cannot be answered yet

_UNANSWERED: Tree = (Marker(),)
"""A thread whose test needs more text. It lives until a thread before it accepts."""


def _may_be_empty(tree: Tree) -> bool:
    def empty(node: Node) -> bool:
        if isinstance(node, Choice | Atomic) or (isinstance(node, Repeat) and node.least):
            return any(map(_may_be_empty, children(node)))
        return not isinstance(node, Letter)

    return all(map(empty, tree))


def can_follow(tree: Tree) -> bool:
    """Threads know nothing of atomic groups, or of how `re` leaves a loop that stands still."""

    def plain(node: Node) -> bool:
        if isinstance(node, Repeat):
            one_letter = len(node.body) == 1 and isinstance(node.body[0], Letter)
            if node.mode == "possessive" or (node.most != 1 and _may_be_empty(node.body)):
                return one_letter
        inside = isinstance(node, Look) or all(map(can_follow, children(node)))
        return inside and not isinstance(node, Atomic)

    return all(map(plain, tree))


def _ways(node: Choice | Repeat) -> Iterator[Tree]:
    """What a thread can become, by priority."""
    if isinstance(node, Choice):
        yield from node.options
        return
    rest = replace(node, least=max(0, node.least - 1), most=node.most and node.most - 1)
    stop: Tree = (Look(node.body, positive=False),) if node.mode == "possessive" else ()
    if node.most == 0:
        yield ()
    elif node.least:
        yield *node.body, rest
    else:
        yield from [stop, (*node.body, rest)][:: 1 if node.mode == "lazy" else -1]


@dataclass(frozen=True, eq=False)
class _State:
    threads: tuple[Tree, ...]
    """Each is what it has still to match."""


@dataclass(frozen=True)
class Watch(Generic[AnyStr]):
    """How far an attempt has been followed. It changes no result, so all watches are equal."""

    state: _State = field(compare=False, repr=False)
    text: AnyStr = field(compare=False, repr=False)
    at: int = field(compare=False, repr=False)
    is_open: bool = field(compare=False)
    """If not, it may be settled."""


class Automaton(Generic[AnyStr]):
    def __init__(self, pattern: re.Pattern[AnyStr], tree: Tree, behind: int) -> None:
        self._start, self._behind = _State((tree,)), behind
        self._states: dict[tuple[Tree, ...], _State] = {}
        self._moves: dict[tuple[object, ...], _State | re.Pattern[AnyStr]] = {}
        self._compiled: Callable[[Node], re.Pattern[AnyStr]] = cache(
            lambda node: compile_like(pattern, twin((node,)))
        )

    def watch(self, text: AnyStr, at: int) -> Watch[AnyStr]:
        """Follow the attempt that starts here."""
        return self._follow(self._start, text, at)

    def fed(self, watch: Watch[AnyStr], more: AnyStr) -> Watch[AnyStr]:
        return self._follow(watch.state, watch.text + more, watch.at)

    def _follow(self, state: _State, text: AnyStr, at: int) -> Watch[AnyStr]:
        """Past a test with no answer yet it only guesses, and will start from there again."""
        sure, sure_at, moves, is_open = state, at, self._moves, False
        while at - sure_at <= _LONGEST_GUESS:
            letter = text[at : at + 1]
            answers: tuple[bool | None, ...] = ()
            move = moves.get((state, letter)) or self._move(state, letter, ())
            while not isinstance(move, _State):
                found = move.match(text, at)
                answers += (None if found and found.lastindex else found is not None,)
                move = moves.get((state, letter, *answers)) or self._move(state, letter, answers)
            if not letter or not move.threads or move.threads[0] is _UNANSWERED:
                is_open = bool(move.threads)
                break
            state, at = move, at + 1
            if sure_at == at - 1 and None not in answers:
                sure, sure_at = state, at
        kept = max(0, sure_at - self._behind)
        return Watch(sure, text[kept:], sure_at - kept, is_open)

    def _move(
        self, state: _State, letter: AnyStr, answers: tuple[bool | None, ...]
    ) -> _State | re.Pattern[AnyStr]:
        """The state after a letter, or at the end of the text; or the next test to be answered."""
        if len(self._moves) > _MOST_MOVES:
            self._moves.clear()
            self._states.clear()
        found = self._threads(state, letter, list(answers))
        move = self._states.setdefault(found, _State(found)) if isinstance(found, tuple) else found
        self._moves[state, letter, *answers] = move
        return move

    def _threads(
        self, state: _State, letter: AnyStr, answers: list[bool | None]
    ) -> tuple[Tree, ...] | re.Pattern[AnyStr]:
        waiting, seen = list(reversed(state.threads)), set[Tree]()
        alive: list[Tree] = []
        while waiting and (thread := waiting.pop()):  # an empty thread has matched
            if thread is _UNANSWERED:
                return *alive, thread
            if thread in seen:
                continue
            seen.add(thread)
            node, rest = thread[0], thread[1:]
            if isinstance(node, Letter):
                alive += [rest] * bool(self._compiled(node).match(letter))
            elif isinstance(node, Choice | Repeat):
                waiting += reversed([way + rest for way in _ways(node)])
            elif not answers:
                return self._compiled(node)
            elif (answer := answers.pop(0)) is not False:
                waiting.append(rest if answer else _UNANSWERED)
        return tuple(alive)
