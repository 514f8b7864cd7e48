"""Deciding one law for every state that has the invariant and every item in the domain."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeAlias

from metatyped._core.laws.judge import NoFailure
from metatyped._core.laws.law import Law, Takes
from metatyped._core.laws.outcome import Refused, look_alike, visible
from metatyped._prover.domain import Domain, LawCase
from metatyped._prover.paths import Path, Shortcut, explore
from metatyped._prover.records import equal
from metatyped._prover.solver import Model, NoModel, Solver
from metatyped._prover.terms import any_of, between, equals, less
from metatyped._prover.unsupported import unsupported
from metatyped._prover.values import (
    LONGEST_EXAMPLE,
    LONGEST_FULL_EXAMPLE,
    ModelReader,
    name_arguments,
    symbolic_value,
)
from metatyped._support.errors import InconclusiveError
from metatyped._support.variables import A, S

_RETRIES_WITH_SHORTCUTS = 3
_EXAMPLE_LENGTHS = (1, 3, 10, LONGEST_FULL_EXAMPLE)
"""Limits on the sequences in a counterexample, tried in turn. A short one is easier to read."""
_MOST_UNCONFIRMED = 8
"""How many failing paths to try on the real code, before the proof is given up."""


@dataclass(frozen=True)
class _Broken:
    """The law failed in one case: its sides differ, or it raised `error`."""

    error: Exception | None = None


@dataclass(frozen=True)
class Candidate(Generic[S, A]):
    """A counterexample from the solver. Only the real code can confirm it."""

    case: LawCase[S, A]
    error: Exception | None
    """What the code raised on symbolic values."""
    fails_for_real: bool
    """Whether the real code fails on `case` too, when states are compared field by field."""
    unknown_functions: tuple[str, ...]
    """The built-ins whose results the solver was free to choose."""


Decision: TypeAlias = Candidate[S, A] | NoFailure
"""The result of a law on all paths. `NO_PREMISE` means that no path meets its premise."""


class _ShortcutFailed(BaseException):
    """Raised to start again without a shortcut that a path took, which left the law open."""

    def __init__(self, path: Path) -> None:
        self.shortcut = next(each for each in Shortcut if each in path.used_shortcuts)


def decide(law: Law[S, A], domain: Domain[S, A], solver: Solver) -> Decision[S, A]:
    """Prove a law for all states and items in `domain`, or find a counterexample.

    The first attempt takes every `Shortcut`: for example, a law often holds whatever `x & y` is.
    Only if that is inconclusive is each value of the operands tried.
    """
    shortcuts = set(Shortcut)
    while True:
        try:
            return _decide(law, domain, solver, shortcuts)
        except _ShortcutFailed as failure:
            shortcuts.remove(failure.shortcut)


def _follow(law: Law[S, A], domain: Domain[S, A], path: Path) -> _Broken | NoFailure:
    """Try a law on a symbolic case, along one path."""
    try:
        result = _try(law, domain, domain.case(law, partial(symbolic_value, path)))
    except InconclusiveError:
        if path.used_shortcuts:
            raise _ShortcutFailed(path) from None
        raise
    domain.may_expand |= path.may_expand
    if path.has_text and not domain.allows_text:
        raise unsupported("text in code that gives `sum` a start value, or passes `sum` around")
    return result


def _decide(
    law: Law[S, A], domain: Domain[S, A], solver: Solver, shortcuts: Collection[Shortcut]
) -> Decision[S, A]:
    decision = NoFailure.NO_PREMISE
    unconfirmed: list[Candidate[S, A]] = []
    for path, result in explore(solver, partial(_follow, law, domain), shortcuts):
        if result is NoFailure.HOLDS:
            decision = NoFailure.HOLDS
        if isinstance(result, NoFailure):
            continue
        candidate = _candidate(law, domain, solver, path, result)
        if candidate is None:
            continue
        if candidate.fails_for_real:
            return candidate
        if path.used_shortcuts:
            raise _ShortcutFailed(path)
        unconfirmed.append(candidate)
        if len(unconfirmed) == _MOST_UNCONFIRMED:
            break
    return unconfirmed[0] if unconfirmed else decision


def _try(law: Law[S, A], domain: Domain[S, A], case: LawCase[S, A]) -> _Broken | NoFailure:
    """Try one case of a law, on symbolic or on real values."""
    state, item = case
    try:
        # The invariant is assumed of every state but `initial`, for which it must be proved.
        is_assumed = law.takes is not Takes.INITIAL
        if is_assumed and not (domain.items.has(item) and domain.has_invariant(state)):
            return NoFailure.NO_PREMISE
        sides = law.sides(state, [item])
        if sides is None:
            return NoFailure.NO_PREMISE
        left, right = sides
        # If both sides refuse the input in the same way, the case does not count, as in `judge`.
        if isinstance(left, Refused) or isinstance(right, Refused):
            return NoFailure.NO_PREMISE if look_alike(left, right) else _Broken()
        holds = equal(left, right, domain.sentinels)
        # Whoever gets an output can tell a sentinel from its copy. The laws of `initial` compare an
        # output only with `straight`, and `piece` is proved not to tell that from a copy.
        if holds and domain.sentinels and law.takes is not Takes.INITIAL:
            holds = equal(visible(left), visible(right), domain.sentinels, strict=True)
        return NoFailure.HOLDS if holds else _Broken()
    except InconclusiveError:
        raise
    except Exception as error:
        return _Broken(error)


def _candidate(
    law: Law[S, A], domain: Domain[S, A], solver: Solver, path: Path, broken: _Broken
) -> Candidate[S, A] | None:
    """A real case that leads down a failing path, or `None` if it is proved that there is none."""

    def read(model: Model) -> LawCase[S, A]:
        return domain.case(law, ModelReader(path, model).value)

    def candidate(case: LawCase[S, A]) -> Candidate[S, A]:
        fails = isinstance(_try(law, domain, case), _Broken)
        return Candidate(case, broken.error, fails, tuple(dict.fromkeys(path.unknown_functions)))

    short: list[Candidate[S, A]] = []
    for script in _restricted_scripts(path):
        case = solver.solve(script, read)
        if not isinstance(case, NoModel):
            short.append(candidate(case))
            if short[-1].fails_for_real:
                return short[-1]
    if short:
        return short[0]
    retries = 0
    while True:  # until the solver knows, or the deadline has passed
        case = solver.solve(path.script, read, retries)
        if case is not NoModel.UNKNOWN:
            return None if case is NoModel.UNSATISFIABLE else candidate(case)
        retries += 1
        if path.used_shortcuts and retries == _RETRIES_WITH_SHORTCUTS:
            raise _ShortcutFailed(path)


def _restricted_scripts(path: Path) -> Iterator[list[str]]:
    """The path's script, restricted to short sequences, and at first to legible characters.

    On a short sequence each fact can be stated at every position, so the model is more faithful.
    """
    if not path.lengths and not path.characters:
        return
    for longest in _EXAMPLE_LENGTHS:
        facts = list(path.quantifiers.facts)
        # Instantiate each fact past `longest` too, since it may be about a sequence that was made
        # by adding a few items to an unknown one.
        conditions = [fact.instance(at) for fact in facts for at in range(2 * longest + 2)]
        conditions += [less(length, longest + 1) for length in path.lengths]
        legible = [_is_legible(code) for code in dict.fromkeys(path.characters)]
        if legible:
            yield [*path.script, *(f"(assert {each})" for each in [*conditions, *legible])]
        yield [*path.script, *(f"(assert {each})" for each in conditions)]
    # A limit in the user's code may need a long sequence, but it must still fit in memory.
    name_arguments(path)
    for longest in LONGEST_EXAMPLE // 2**8, LONGEST_EXAMPLE:
        yield [*path.script, *(f"(assert {less(each, longest + 1)})" for each in path.lengths)]


def _is_legible(code: str) -> str:
    """The condition that a code point is printable ASCII, or a line break."""
    line_breaks = (equals(code, byte) for byte in b"\r\n")
    return any_of(between(ord(" "), code, ord("~")), *line_breaks)
