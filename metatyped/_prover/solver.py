"""Asking z3 about an SMT-LIB script, within a deadline.

z3 has options for the whole process, which the user's program may have set for its own ends. So
nothing here sets one, or reads what z3 prints, and each proof has a context of its own.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import Literal, TypeAlias

import z3

from metatyped._prover.deadline import Deadline

Values: TypeAlias = list[list[Fraction]]
"""For each name asked about: its number, the items of its sequence, or none if any would do."""
Answer: TypeAlias = Values | Literal["unsat", "unknown"]

_FIRST_TRY = 0.2  # seconds
_IRRATIONAL_PLACES = 10


class Solver:
    """z3, as one proof uses it."""

    def __init__(self, deadline: Deadline) -> None:
        self._context = z3.Context()
        self._deadline = deadline

    def ask(self, script: Sequence[str], names: Sequence[str] = (), retries: int = 0) -> Answer:
        """Values that satisfy the script, if there are some. Each retry may take longer."""
        seconds = min(self._deadline.left("the solver"), _FIRST_TRY * 1.5**retries)
        # z3 has a thread to itself, so that Ctrl-C is heard at once, and not in its finalizers.
        with ThreadPoolExecutor(1) as thread:
            try:
                return thread.submit(self._check, script, names, retries, seconds).result()
            except BaseException:
                self._context.interrupt()
                raise

    def _check(
        self, script: Sequence[str], names: Sequence[str], retries: int, seconds: float
    ) -> Answer:
        # On products of unknowns z3 is erratic: starting afresh does more than waiting would.
        solver = z3.Solver(ctx=self._context) if retries % 2 else z3.SimpleSolver(self._context)
        solver.set("random_seed", retries)
        solver.set("timeout", 1 + int(1000 * seconds))
        solver.set("ctrl_c", False)  # its handler swallows the signal, and is not thread-safe
        # Whatever the process has set, these limits are too high to be met before the time-out.
        solver.set("rlimit", 2**32 - 1)
        solver.set("max_conflicts", 2**32 - 1)
        solver.from_string("\n".join(script))
        answer = solver.check()
        if answer == z3.unsat:
            return "unsat"
        if answer != z3.sat:
            return "unknown"
        if not names:
            return []
        model = solver.model()
        found = {constant.name(): constant for constant in model.decls()}
        return [self._numbers(model, found[name]()) if name in found else [] for name in names]

    def _numbers(self, model: z3.ModelRef, term: z3.ExprRef) -> list[Fraction]:
        """The value of a number, or those of a sequence's items."""
        if not isinstance(term, z3.SeqRef):
            return [self._number(model, term)]
        length = int(self._number(model, z3.Length(term)))
        return [self._number(model, term[at]) for at in range(length)]

    def _number(self, model: z3.ModelRef, term: z3.ExprRef) -> Fraction:
        self._deadline.left("the solver")  # a sequence may be of any length
        value = model.eval(term, model_completion=True)
        if isinstance(value, z3.AlgebraicNumRef):
            value = value.approx(_IRRATIONAL_PLACES)
        if not isinstance(value, z3.IntNumRef | z3.RatNumRef):
            return Fraction(0)  # z3 has left it open, and only the real code can confirm a guess
        return Fraction(value.as_string())
