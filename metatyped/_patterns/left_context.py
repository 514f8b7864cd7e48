r"""The left context of a position: the preceding text that anchors and lookbehinds can see.

The context is part of a DFA state, so it must have few possible values. Characters that no such
test can tell apart are all replaced by one of them, and leading characters at which no lookbehind
can start are dropped. For `\b` three contexts remain: a word character, a newline, and any other
character.
"""

import re
from dataclasses import replace

from metatyped._patterns.char_classes import CharClasses
from metatyped._patterns.partial import to_partial
from metatyped._patterns.syntax import Syntax
from metatyped._patterns.tree import (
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
    Tree,
    reach_behind,
    walk,
)


class LeftContext:
    """Reduces the text before a position to what a pattern's anchors and lookbehinds can see."""

    def __init__(self, syntax: Syntax) -> None:
        nodes = list(walk(syntax.tree))
        bodies = [
            node.body for node in nodes if isinstance(node, Lookaround) and node.behind is not None
        ]
        looks_back = bool(bodies) or any(isinstance(node, Anchor) for node in nodes)
        self.reach = reach_behind(syntax.tree) if looks_back else 0
        """The greatest number of preceding characters that can matter."""
        self._char_classes = CharClasses(syntax, (Choice(tuple(bodies)),))
        self._starts: re.Pattern[str] = syntax.compile(
            to_partial((Choice(tuple(map(_char_tests_only, bodies))),))
        )

    def after(self, context: str, char: str) -> str:
        """The left context after one more character."""
        if self.reach == 0:
            return ""
        text = (context + self._char_classes.representative(char))[-self.reach :]
        start = self._starts.search(text)
        first_needed = len(text) if start is None else start.start()
        # An anchor at that position looks at one more character.
        return text[max(0, first_needed - 1) :]


def _char_tests_only(tree: Tree) -> Tree:
    """The body of a lookbehind without its anchors and lookarounds.

    The result matches wherever the body could, whatever text surrounds it.
    """
    nodes: list[Node] = []
    for node in tree:
        match node:
            case CharTest():
                nodes.append(node)
            case Choice(options):
                nodes.append(Choice(tuple(map(_char_tests_only, options))))
            case Repeat(body):
                nodes.append(replace(node, body=_char_tests_only(body), mode=Mode.GREEDY))
            case Atomic() | Group():
                nodes += _char_tests_only(node.body)
            case BackReference() | Conditional():
                break  # the NFA gives up at such a lookbehind anyway
    return tuple(nodes)
