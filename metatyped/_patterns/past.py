r"""What a watch remembers of the letters that it has passed, for anchors and lookbehinds.

This *past* is part of a state, so it must take few values. Letters that no such test can tell apart
are all replaced by one of them, and letters at which no lookbehind can start are dropped. For `\b`
there remain three pasts: a letter of a word, a newline, and any other letter.
"""

import re
from dataclasses import replace

from metatyped._patterns.stand_ins import StandIns
from metatyped._patterns.syntax import Syntax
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
    Tree,
    reach_behind,
    walk,
)
from metatyped._patterns.twin import twin


class Past:
    """Shortens the text before a place to all that a pattern's tests can learn from it."""

    def __init__(self, syntax: Syntax) -> None:
        nodes = list(walk(syntax.tree))
        bodies = [node.body for node in nodes if isinstance(node, Look) and node.behind is not None]
        looks_back = bool(bodies) or any(isinstance(node, Anchor) for node in nodes)
        self.reach = reach_behind(syntax.tree) if looks_back else 0
        """The most letters that matter."""
        self._stand_ins = StandIns(syntax, (Choice(tuple(bodies)),))
        self._starts: re.Pattern[str] = syntax.compile(
            twin((Choice(tuple(map(_letters_only, bodies))),))
        )

    def after(self, past: str, letter: str) -> str:
        """The past once a letter has joined it."""
        if self.reach == 0:
            return ""
        text = (past + self._stand_ins.of_letter(letter))[-self.reach :]
        start = self._starts.search(text)
        first_needed = len(text) if start is None else start.start()
        return text[max(0, first_needed - 1) :]  # an anchor there looks at one letter more


def _letters_only(tree: Tree) -> Tree:
    """Matches wherever the body of a lookbehind could, whatever is around it."""
    nodes: list[Node] = []
    for node in tree:
        match node:
            case Letter():
                nodes.append(node)
            case Choice(options):
                nodes.append(Choice(tuple(map(_letters_only, options))))
            case Repeat(body):
                nodes.append(replace(node, body=_letters_only(body), mode="greedy"))
            case Atomic() | Group():
                nodes += _letters_only(node.body)
            case BackReference() | Conditional():
                break  # a watch gives up at such a lookbehind
    return tuple(nodes)
