"""Running a function along every path, by running it again with other answers to its tests."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from types import FrameType
from typing import TYPE_CHECKING

from metatyped._errors import InconclusiveError
from metatyped._prover.solver import Solver, Sort
from metatyped._variables import T

if TYPE_CHECKING:
    from _typeshed import TraceFunction

_MOST_TESTS = 200  # along one path
_MOST_PATHS = 5_000
_MOST_LINES = 1_000_000


def beyond(what: str) -> InconclusiveError:
    return InconclusiveError(f"the prover cannot follow {what}")


class Path:
    """One run: its terms and what it has assumed of them, as an SMT-LIB script."""

    def __init__(self, solver: Solver, answers: Sequence[bool]) -> None:
        self.script: list[str] = []
        self.others: list[list[bool]] = []
        """The answers that lead down each branch that this run passed by."""
        self.quotients: list[str] = []
        self._solver, self._given = solver, answers
        self._answers: dict[str, bool] = {}
        self._names: dict[str, str] = {}

    def declare(self, sort: Sort, meaning: str) -> str:
        """A number about which nothing is known yet. One meaning always gives the same one."""
        return self._name(meaning, f"(declare-const {{}} {sort})")

    def define(self, sort: Sort, term: str) -> str:
        return self._name(term, f"(define-fun {{}} () {sort} {term})")

    def _name(self, key: str, command: str) -> str:
        if key not in self._names:
            self._names[key] = f"t{len(self._names)}"
            self.script.append(command.format(self._names[key]))
        return self._names[key]

    def assume(self, condition: str) -> None:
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
        elif (answer := self._possible(condition)) and self._possible(f"(not {condition})"):
            self.others.append([*so_far, False])
        self._answers[condition] = answer
        self.assume(condition if answer else f"(not {condition})")
        return answer

    def _possible(self, condition: str) -> bool:
        return self._solver.may_hold([*self.script, f"(assert {condition})"])


@contextmanager
def _bounded() -> Iterator[None]:
    """Stop a loop that tests no symbol. If a debugger is tracing, that is left to its user."""
    lines = 0

    def count(frame: FrameType, event: str, _: object) -> TraceFunction | None:
        nonlocal lines
        if event == "call" and frame.f_globals.get("__package__") in ("z3", __package__):
            return None
        if (lines := lines + 1) > _MOST_LINES:
            raise beyond(f"an unbounded loop (over {_MOST_LINES:,} lines on one path)")
        return count

    if sys.gettrace() is not None:
        yield
        return
    sys.settrace(count)
    try:
        yield
    finally:
        sys.settrace(None)


def explore(solver: Solver, run: Callable[[Path], T]) -> Iterator[tuple[Path, T]]:
    """The result along every possible path, and perhaps along some impossible ones."""
    waiting: list[list[bool]] = [[]]
    for _ in range(_MOST_PATHS):
        path = Path(solver, waiting.pop())
        with _bounded():
            result = run(path)
        yield path, result
        waiting += path.others
        if not waiting:
            return
    raise beyond(f"more than {_MOST_PATHS:,} paths: is there an unbounded loop?")
