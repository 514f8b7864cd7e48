"""Trying to prove laws that are worth having, but that a right specification may break."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from enum import Enum, auto

from metatyped._core.laws.law import Law
from metatyped._prover.deadline import Deadline, DeadlinePassed
from metatyped._prover.decision import Candidate, decide
from metatyped._prover.domain import Domain
from metatyped._prover.solver import Solver
from metatyped._prover.subset import check_subset
from metatyped._support.errors import InconclusiveError
from metatyped._support.variables import A, S

# Lemmas get only a part of the time that a proof has left, so that they cannot make it time out.
_SHARE_OF_TIME = 0.25


class Verdict(Enum):
    """The result of a lemma for which the solver has no counterexample."""

    PROVED = auto()
    UNKNOWN = auto()


class Lemmas:
    """Tries lemmas once the main laws are proved. `checked` is the code that those laws cover."""

    def __init__(self, checked: Sequence[object], deadline: Deadline) -> None:
        self._checked = checked
        self._deadline = Deadline(_SHARE_OF_TIME * deadline.left("the solver"))

    def attempt(
        self, law: Law[S, A], domain: Domain[S, A], *members: object
    ) -> Verdict | Candidate[S, A]:
        """Try to prove a law. `members` are the user's functions that no main law has called."""
        with self.while_time_lasts(), suppress(InconclusiveError):
            # The domain depends on the report about the checked code, which must stay the same.
            if members and check_subset([*self._checked, *members]) != check_subset(self._checked):
                return Verdict.UNKNOWN
            with closing(Solver(self._deadline)) as solver:
                decision = decide(law, domain, solver)
            return decision if isinstance(decision, Candidate) else Verdict.PROVED
        return Verdict.UNKNOWN

    @contextmanager
    def while_time_lasts(self) -> Iterator[None]:
        """Leave the `with` block, with no error, once the time for lemmas is used up."""
        with suppress(DeadlinePassed), self._deadline.enforced():
            yield
