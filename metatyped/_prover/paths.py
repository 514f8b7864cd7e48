"""Following a function along every path, by calling it again with other answers to its tests."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from contextvars import ContextVar
from enum import Enum, auto

from metatyped._prover.quantifiers import Quantifiers, Terms
from metatyped._prover.solver import Solver
from metatyped._prover.terms import Index, term
from metatyped._prover.unsupported import unsupported
from metatyped._support.variables import T

_MOST_TESTS = 200  # along one path
_MOST_PATHS = 5_000

IS_EXPLORING = ContextVar("IS_EXPLORING", default=False)
"""Whether this thread is following a path, and not running the user's code on real values."""


class Shortcut(Enum):
    """A way to make a proof quicker, at the risk of losing it. They are given up in this order."""

    TABLES = auto()
    """The result of a lookup is one term."""
    BITS = auto()
    """The result of an unknown mask or shift is approximated."""
    STRIP = auto()
    """`strip`, `lstrip` and `rstrip` are unknown functions."""


class Path:
    """One way through the code: its terms and its assumptions, as an SMT-LIB script.

    Its first tests get the `answers` that are given. After those, the solver is asked.
    """

    def __init__(
        self, solver: Solver, answers: Sequence[bool], shortcuts: Collection[Shortcut]
    ) -> None:
        self.script: list[str] = []
        self.others: list[list[bool]] = []
        """The answers that lead down each branch that this path did not take."""
        self.quotients: list[str] = []
        """The solver's names for the quotients on this path whose divisors are unknown."""
        self.allowed_shortcuts = shortcuts
        self.used_shortcuts: set[Shortcut] = set()
        self.has_text = False
        self.may_expand = False
        """Whether it repeats or shifts by a count that may be huge."""
        self.quantifiers = Quantifiers(self.assume)
        self.unknown_functions: list[str] = []
        """For messages: the built-ins that were called, and whose results are left unknown."""
        self.text_arguments: dict[str, list[Terms]] = {}
        """The texts that each unknown function has been given."""
        self.lengths: list[str] = []
        """The lengths of its unknown sequences. A counterexample should keep them small."""
        self.characters: list[str] = []
        """The unknown characters that it has read. A counterexample should keep them legible."""
        self.arguments: dict[str, None] = {}
        """The terms to which unknown functions were applied, which include each position read."""
        self._solver = solver
        self._given = answers
        self._answers: dict[str, bool] = {}
        self._questions = 0  # how many of the answers are from `is_certain`
        self._names: dict[str, str] = {}
        self._assumed = {"true"}

    def takes(self, shortcut: Shortcut) -> bool:
        """Whether this shortcut is allowed. If so, it is recorded as used."""
        if shortcut in self.allowed_shortcuts:
            self.used_shortcuts.add(shortcut)
        return shortcut in self.allowed_shortcuts

    def declare(self, sort: str, meaning: str, arguments: Sequence[Index] = ()) -> str:
        """An unknown value, or the result of an unknown function of some ints.

        The same `meaning` always gives the same value or function.
        """
        name = self._name(meaning, f"(declare-fun {{}} ({' Int' * len(arguments)}) {sort})")
        self.arguments |= dict.fromkeys(map(term, arguments))
        return f"({name} {' '.join(map(term, arguments))})" if arguments else name

    def fresh(self, sort: str) -> str:
        """An unknown value that is unrelated to any other."""
        return self.declare(sort, f"fresh {len(self._names)}")

    def define(self, sort: str, definition: str) -> str:
        """A short name for a term. The same term always gives the same name."""
        return self._name(definition, f"(define-fun {{}} () {sort} {definition})")

    def name_of(self, meaning: str) -> str | None:
        """The solver's name for what was declared with this meaning, if anything was."""
        return self._names.get(meaning)

    def _name(self, key: str, command: str) -> str:
        """The solver's name for `key`.

        For a new key, `command` is added to the script, with the name in place of its `{}`.
        """
        if key not in self._names:
            # A z3 model also lists the definitions of earlier scripts. Give unknowns and
            # definitions different prefixes, so that one is never mistaken for the other.
            letter = "t" if command.startswith("(define") else "x"
            self._names[key] = f"{letter}{len(self._names)}"
            self.script.append(command.format(self._names[key]))
        return self._names[key]

    def assume(self, condition: str) -> None:
        """Restrict the path to the values for which this holds."""
        if condition not in self._assumed:
            self._assumed.add(condition)
            self.script.append(f"(assert {condition})")

    def test(self, condition: str) -> bool:
        """Take one side of a branch, and record the other unless it is proved impossible."""
        if condition in ("true", "false"):
            return condition == "true"
        if condition in self._answers:
            return self._answers[condition]
        so_far = list(self._answers.values())
        if len(so_far) < len(self._given):
            answer = self._given[len(so_far)]
        elif len(so_far) - self._questions == _MOST_TESTS:
            raise unsupported(f"over {_MOST_TESTS} tests on one path: is there an unbounded loop?")
        else:
            answer = self.is_possible(condition)
            if answer and self.is_possible(f"(not {condition})"):
                self.others.append([*so_far, False])
        self._answers[condition] = answer
        self.assume(condition if answer else f"(not {condition})")
        return answer

    def is_certain(self, condition: str) -> bool:
        """Whether `condition` is proved on this path. It does not branch.

        The answer is recorded like that of a test. So a later path that starts in the same way gets
        the same answer, even if the solver once ran out of time.
        """
        if condition in ("true", "false"):
            return condition == "true"
        at = len(self._answers)
        is_given = at < len(self._given)
        answer = self._given[at] if is_given else not self.is_possible(f"(not {condition})")
        self._answers[f"question {at}"] = answer
        self._questions += 1
        return answer

    def is_possible(self, condition: str) -> bool:
        """Whether `condition` can be true on this path. True also if the solver cannot tell."""
        return self._solver.may_be_satisfiable([*self.script, f"(assert {condition})"])


def explore(
    solver: Solver, follow: Callable[[Path], T], shortcuts: Collection[Shortcut] = ()
) -> Iterator[tuple[Path, T]]:
    """The result along every possible path, and perhaps along some impossible ones."""
    waiting: list[list[bool]] = [[]]
    for _ in range(_MOST_PATHS):
        path = Path(solver, waiting.pop(), shortcuts)
        token = IS_EXPLORING.set(True)
        try:
            result = follow(path)
        finally:
            IS_EXPLORING.reset(token)
        yield path, result
        waiting += path.others
        if not waiting:
            return
    raise unsupported(f"more than {_MOST_PATHS:,} paths: is there an unbounded loop?")
