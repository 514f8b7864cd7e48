"""Equivalence classes of characters that a pattern cannot tell apart, to keep its DFA small."""

import re
import sys

from metatyped._patterns.syntax import NEWLINE, Syntax
from metatyped._patterns.tree import Anchor, BackReference, Tree, char_tests_of, walk


class CharClasses:
    """Maps each character to a representative: the first one seen of its equivalence class.

    Two characters are equivalent if `tree`, and the pattern's anchors, treat them alike.
    """

    def __init__(self, syntax: Syntax, tree: Tree) -> None:
        anchors = {(a.code, a.flags): a for a in walk(syntax.tree) if isinstance(a, Anchor)}
        references = tuple(node for node in walk(tree) if isinstance(node, BackReference))

        def compiled(nodes: Tree) -> list[re.Pattern[str]]:
            return [syntax.compile((node,)) for node in nodes]

        self._char_tests = compiled((NEWLINE, *char_tests_of(tree)))
        self._anchors = compiled(tuple(anchors.values()))
        self._compared = compiled(char_tests_of(references))
        self._representatives: dict[tuple[bool, ...], str] = {}
        self._table: list[str | None] = []

    def representative(self, char: str) -> str:
        """The representative of a character. It is itself if a back-reference may compare it."""
        for test in self._compared:
            if test.match(char):
                return char
        answers = [test.match(char) is None for test in self._char_tests]
        for test in self._anchors:
            answers.append(test.match(char + "a", 1) is None)
        return self._representatives.setdefault(tuple(answers), char)

    def translate(self, text: str) -> str:
        """Replace each character by its representative, with a lazily filled table of 9 MB."""
        if not self._table:
            self._table = [None] * (sys.maxunicode + 1)
        table = self._table
        replaced = text.translate(table)
        # `str.translate` drops a character whose entry is still `None`.
        if len(replaced) == len(text):
            return replaced
        for char in set(text):
            if table[ord(char)] is None:
                table[ord(char)] = self.representative(char)
        return text.translate(table)
