"""Asking z3 about an SMT-LIB script, within a deadline."""

import time
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, TypeAlias

import z3

from metatyped._errors import InconclusiveError

Sort: TypeAlias = Literal["Int", "Real", "Bool"]

_FIRST_TRY = 0.2  # seconds


class Solver:
    def __init__(self, seconds: float) -> None:
        self._context, self._seconds = z3.Context(), seconds
        self._deadline = time.monotonic() + seconds

    def _ask(self, script: Sequence[str], attempt: int) -> z3.Solver | Literal["unsat", "unknown"]:
        """A solver that holds an example, if there is one. Later attempts take longer."""
        if (left := self._deadline - time.monotonic()) <= 0:
            raise InconclusiveError(f"the solver timed out after {self._seconds:g} s")
        # On products of unknowns z3 is erratic: starting afresh does more than waiting would.
        solver = z3.Solver(ctx=self._context) if attempt % 2 else z3.SimpleSolver(self._context)
        solver.set("random_seed", attempt)
        solver.set("timeout", 1 + int(1000 * min(left, _FIRST_TRY * 1.5**attempt)))
        solver.from_string("\n".join(script))
        answer = str(solver.check())
        return solver if answer == "sat" else "unsat" if answer == "unsat" else "unknown"

    def may_hold(self, script: Sequence[str]) -> bool:
        """False only if it is proved that no values satisfy the script."""
        return self._ask(script, 0) != "unsat"

    def example(self, script: Sequence[str], names: Sequence[str]) -> list[Fraction] | None:
        """Values that satisfy the script, or `None` if it is proved that there are none."""
        attempt = 0
        while (answer := self._ask(script, attempt)) == "unknown":
            attempt += 1
        if answer == "unsat":
            return None
        model = answer.model()
        found = {constant.name(): constant for constant in model.decls()}
        # An irrational value is printed rounded, with a question mark.
        return [Fraction(str(model[found[n]]).rstrip("?") if n in found else 0) for n in names]
