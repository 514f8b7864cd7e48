"""Following a function along every path, by calling it again with other answers to its tests."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from metatyped._prover.refusal import beyond
from metatyped._prover.solver import Solver
from metatyped._support.variables import T

_MOST_TESTS = 200  # along one path
_MOST_PATHS = 5_000


class Path:
    """One way through the code: its terms and what it has assumed of them, as an SMT-LIB script.

    Its first tests get the `answers` that are given. After those, the solver is asked.
    """

    def __init__(self, solver: Solver, answers: Sequence[bool], *, exact: bool) -> None:
        self.script: list[str] = []
        self.others: list[list[bool]] = []
        """The answers that lead down each branch that this path passed by."""
        self.quotients: list[str] = []
        """The names of its quotients by unknown divisors."""
        self.exact = exact
        """Whether to try each value of an unknown mask or shift, or to use `vague`."""
        self.is_vague = False
        """Whether `vague` has been used."""
        self._solver = solver
        self._given = answers
        self._answers: dict[str, bool] = {}
        self._names: dict[str, str] = {}

    def declare(self, sort: str, meaning: str) -> str:
        """A value about which nothing is known yet. One meaning always gives the same one."""
        return self._name(meaning, f"(declare-const {{}} {sort})")

    def define(self, sort: str, term: str) -> str:
        """A short name for a term. One term always gives the same one."""
        return self._name(term, f"(define-fun {{}} () {sort} {term})")

    def vague(self, function: str, *operands: str) -> str:
        """An int of which the solver knows only that the same operands give the same one."""
        self.is_vague = True
        name = self._name(function, f"(declare-fun {{}} ({' Int' * len(operands)}) Int)")
        return self.define("Int", f"({name} {' '.join(operands)})")

    def _name(self, key: str, command: str) -> str:
        """The name for this key. If it is new, the script gains `command`, with the name in it."""
        if key not in self._names:
            # z3 lists the definitions of earlier scripts in a model: no unknown shares their names.
            letter = "t" if command.startswith("(define") else "x"
            self._names[key] = f"{letter}{len(self._names)}"
            self.script.append(command.format(self._names[key]))
        return self._names[key]

    def assume(self, condition: str) -> None:
        """Keep to the values for which this holds."""
        self.script.append(f"(assert {condition})")

    def test(self, condition: str) -> bool:
        """Take one side of a branch, and note the other unless it is proved impossible."""
        if condition in self._answers:
            return self._answers[condition]
        so_far = list(self._answers.values())
        if len(so_far) < len(self._given):
            answer = self._given[len(so_far)]
        elif len(so_far) == _MOST_TESTS:
            raise beyond(f"an unbounded loop (over {_MOST_TESTS} tests on one path)")
        else:
            answer = self._possible(condition)
            if answer and self._possible(f"(not {condition})"):
                self.others.append([*so_far, False])
        self._answers[condition] = answer
        self.assume(condition if answer else f"(not {condition})")
        return answer

    def _possible(self, condition: str) -> bool:
        """Whether it may hold. If the solver cannot tell, it may."""
        return self._solver.ask([*self.script, f"(assert {condition})"]) != "unsat"


def explore(
    solver: Solver, follow: Callable[[Path], T], *, exact: bool = True
) -> Iterator[tuple[Path, T]]:
    """The result along every possible path, and perhaps along some impossible ones."""
    waiting: list[list[bool]] = [[]]
    for _ in range(_MOST_PATHS):
        path = Path(solver, waiting.pop(), exact=exact)
        yield path, follow(path)
        waiting += path.others
        if not waiting:
            return
    raise beyond(f"more than {_MOST_PATHS:,} paths: is there an unbounded loop?")
