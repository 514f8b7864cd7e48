"""Asking z3 about an SMT-LIB script, within a deadline."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from typing import Literal, TypeAlias

import z3

from metatyped._prover.deadline import Deadline

Answer: TypeAlias = list[list[Fraction]] | Literal["unsat", "unknown"]
"""If there is an example, the numbers that each name has in it: none if any would do."""

_FIRST_TRY = 0.2  # seconds


class Solver:
    def __init__(self, deadline: Deadline) -> None:
        self._context, self._deadline = z3.Context(), deadline

    def ask(self, script: Sequence[str], names: Sequence[str] = (), attempt: int = 0) -> Answer:
        """Whether some values satisfy the script. Later attempts take longer."""
        seconds = min(self._deadline.left("the solver"), _FIRST_TRY * 1.5**attempt)
        # z3 has a thread to itself, so that Ctrl-C is heard at once, and not in its finalizers.
        with ThreadPoolExecutor(1) as thread:
            try:
                return thread.submit(self._check, script, names, attempt, seconds).result()
            except BaseException:
                self._context.interrupt()
                raise

    def _check(
        self, script: Sequence[str], names: Sequence[str], attempt: int, seconds: float
    ) -> Answer:
        # On products of unknowns z3 is erratic: starting afresh does more than waiting would.
        solver = z3.Solver(ctx=self._context) if attempt % 2 else z3.SimpleSolver(self._context)
        solver.set("random_seed", attempt)
        solver.set("timeout", 1 + int(1000 * seconds))
        solver.set("ctrl_c", False)  # its handler swallows the signal, and is not thread-safe
        solver.from_string("\n".join(script))
        if (answer := str(solver.check())) != "sat":
            return "unsat" if answer == "unsat" else "unknown"
        if not names:
            return []
        model = solver.model()
        found = {constant.name(): constant for constant in model.decls()}
        return [self._numbers(model, found[name]()) if name in found else [] for name in names]

    def _numbers(self, model: z3.ModelRef, term: z3.ExprRef) -> list[Fraction]:
        self._deadline.left("the solver")  # a sequence may be of any length
        if isinstance(term, z3.SeqRef):
            length = int(str(model.eval(z3.Length(term), True)))
            return [n for at in range(length) for n in self._numbers(model, term[at])]
        # An irrational value is printed rounded, with a question mark.
        return [Fraction(str(model.eval(term, True)).rstrip("?"))]
