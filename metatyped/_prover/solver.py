"""Asking z3 about an SMT-LIB script, within a deadline.

z3 has process-wide options, which the user's program may have set for its own purposes. So nothing
here sets one, or parses what z3 prints, and each proof has its own context.
"""

from collections.abc import Callable, Sequence
from enum import Enum, auto
from fractions import Fraction
from functools import partial
from threading import current_thread, main_thread

import z3

from metatyped._prover.deadline import Deadline
from metatyped._support.threads import Worker
from metatyped._support.variables import T

_FIRST_TRY = 0.2  # seconds
_RETRY_GROWTH = 1.5  # how many times longer each retry may take
_NO_LIMIT = 2**32 - 1  # the highest value that z3 takes for a resource limit
_IRRATIONAL_PLACES = 10  # decimal places, when an irrational solution is rounded


class NoModel(Enum):
    """Why the solver gave no values that satisfy a script."""

    UNSATISFIABLE = auto()
    """It has proved that there are none."""
    UNKNOWN = auto()
    """It gave up, or ran out of time."""


class Model:
    """Values that satisfy a script."""

    def __init__(self, model: z3.ModelRef, deadline: Deadline) -> None:
        self._model = model
        self._deadline = deadline
        self._functions = {function.name(): function for function in model.decls()}

    def value(self, name: str | None, arguments: Sequence[int]) -> Fraction:
        """The value of a declared constant or function, or 0 if the solver has left it open."""
        self._deadline.left("the solver")  # reading a long sequence takes time
        if name is None or name not in self._functions:
            return Fraction(0)
        value = self._model.eval(self._functions[name](*arguments), model_completion=True)
        if isinstance(value, z3.AlgebraicNumRef):
            value = value.approx(_IRRATIONAL_PLACES)
        if not isinstance(value, z3.IntNumRef | z3.RatNumRef):
            return Fraction(0)
        return Fraction(value.as_string())


class Solver:
    """The z3 context of one proof."""

    def __init__(self, deadline: Deadline) -> None:
        self._context = z3.Context()
        self._deadline = deadline
        # Answers cached by script, since different laws often start with the same tests.
        self._decided: dict[tuple[str, ...], bool] = {}

    def close(self) -> None:
        """Free the context now. It has many megabytes that the garbage collector cannot see."""
        del self._context

    def may_be_satisfiable(self, script: Sequence[str]) -> bool:
        """False only if the solver has proved that no values satisfy the script."""
        key = tuple(script)
        if key not in self._decided:
            answer = self._in_thread(partial(self._check, script, retries=0))
            if answer is NoModel.UNKNOWN:
                return True
            self._decided[key] = answer is None
        return self._decided[key]

    def solve(
        self, script: Sequence[str], read: Callable[[Model], T], retries: int = 0
    ) -> T | NoModel:
        """Find values that satisfy the script, and return `read(model)`.

        The time limit grows with `retries`.
        """

        def work() -> T | NoModel:
            solver = self._loaded(script, retries)
            failure = _failure(solver.check())
            return read(Model(solver.model(), self._deadline)) if failure is None else failure

        return self._in_thread(work)

    def _in_thread(self, work: Callable[[], T]) -> T:
        """Run z3 in its own thread, so that Ctrl-C is handled at once, and not in a finalizer."""
        # Only the main thread gets Ctrl-C. Once it has ended, Python 3.12.1 cannot start a thread.
        if current_thread() is not main_thread():
            return work()
        with Worker() as worker:
            try:
                return worker.call(work)
            except BaseException:
                self._context.interrupt()
                raise

    def _check(self, script: Sequence[str], retries: int) -> NoModel | None:
        return _failure(self._loaded(script, retries).check())

    def _loaded(self, script: Sequence[str], retries: int) -> z3.Solver:
        """A new z3 solver that has read the script."""
        seconds = min(self._deadline.left("the solver"), _FIRST_TRY * _RETRY_GROWTH**retries)
        # z3's running time on products of unknowns is unpredictable. Retrying with another seed and
        # another kind of solver helps more than waiting would.
        solver = z3.Solver(ctx=self._context) if retries % 2 else z3.SimpleSolver(self._context)
        solver.set("random_seed", retries)
        solver.set("timeout", 1 + int(1000 * seconds))
        # z3's own Ctrl-C handler swallows the signal, and is not thread-safe.
        solver.set("ctrl_c", False)
        # Override any limits that the process has set, so that only the time-out applies.
        solver.set("rlimit", _NO_LIMIT)
        solver.set("max_conflicts", _NO_LIMIT)
        solver.from_string("\n".join(script))
        return solver


def _failure(answer: z3.CheckSatResult) -> NoModel | None:
    if answer == z3.sat:
        return None
    return NoModel.UNSATISFIABLE if answer == z3.unsat else NoModel.UNKNOWN
