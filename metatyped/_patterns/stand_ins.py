"""Letters that a pattern cannot tell apart. Of each such class, the first to be met stands in."""

import re
import sys

from metatyped._patterns.syntax import NEWLINE, Syntax
from metatyped._patterns.tree import Anchor, BackReference, Tree, letters_of, walk


class StandIns:
    """Replaces a letter by one that a tree, and the pattern's anchors, treat in the same way."""

    def __init__(self, syntax: Syntax, tree: Tree) -> None:
        anchors = {(a.code, a.flags): a for a in walk(syntax.tree) if isinstance(a, Anchor)}
        references = tuple(node for node in walk(tree) if isinstance(node, BackReference))

        def compiled(nodes: Tree) -> list[re.Pattern[str]]:
            return [syntax.compile((node,)) for node in nodes]

        self._letters = compiled((NEWLINE, *letters_of(tree)))
        self._anchors = compiled(tuple(anchors.values()))
        self._compared = compiled(letters_of(references))
        self._first: dict[tuple[bool, ...], str] = {}
        self._table: list[str | None] = []

    def of_letter(self, letter: str) -> str:
        """The stand-in for a letter. One that a back-reference may compare stands for itself."""
        for test in self._compared:
            if test.match(letter):
                return letter
        answers = [test.match(letter) is None for test in self._letters]
        for test in self._anchors:
            answers.append(test.match(letter + "a", 1) is None)
        return self._first.setdefault(tuple(answers), letter)

    def of_text(self, text: str) -> str:
        """The stand-ins for a text, by a table of 9 MB that is filled as letters are met."""
        if not self._table:
            self._table = [None] * (sys.maxunicode + 1)
        table = self._table
        replaced = text.translate(table)
        if len(replaced) == len(text):  # `translate` drops a letter whose entry is `None`
            return replaced
        for letter in set(text):
            if table[ord(letter)] is None:
                table[ord(letter)] = self.of_letter(letter)
        return text.translate(table)
