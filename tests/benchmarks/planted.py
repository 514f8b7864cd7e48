"""How many planted faults a check finds, given one message, and how long it takes."""

import signal
import warnings
from collections import Counter

from measure import Row, timed
from testing import chunk_parsers, faults, limited, protocols

from metatyped import LawViolationError, check_transducer

HUNG = 10  # seconds of processor time, after which a mutant is taken to loop for ever


class Hung(BaseException):
    pass


def _give_up(*_):
    raise Hung


def by_brute_force(spec):
    if faults.depends_on_cuts(spec, spec.message):
        return "depend on cuts in their own message"
    if any(faults.depends_on_cuts(spec, whole) for whole in faults.other_inputs(spec)):
        return "depend on cuts in other inputs only"
    return "brute force cannot tell from right ones"


def judged(module, member, law):
    specs = [getattr(module, name)() for name in module.NAMES]
    assert [faults.verdict(spec) for spec in specs] == [None] * len(specs)
    seconds, name = max((timed(lambda s=s: faults.verdict(s)), type(s).__name__) for s in specs)
    yield Row(f"{law}: slowest check of a right one, {name}", seconds, 1)

    planted, refused = Counter(), Counter()
    for name in module.NAMES:
        for _, spec in faults.mutants(name, module, member):
            try:
                signal.setitimer(signal.ITIMER_PROF, 1 if member == "step" else HUNG)
                faults.depends_on_cuts(spec, spec.message)
                signal.setitimer(signal.ITIMER_PROF, HUNG)
                kind, verdict = by_brute_force(spec), faults.verdict(spec)
            except Hung:
                kind, verdict = "never return, and so are left out", None
            signal.setitimer(signal.ITIMER_PROF, 0)
            planted[kind] += 1
            # Many right-looking ones crash or never give output, and so rightly get no evidence.
            refused[kind] += verdict == law if "brute" in kind else verdict is not None
    for kind in sorted(planted):
        least = int("own" in kind)
        yield Row(f"refused, of mutants that {kind}", refused[kind], planted[kind], least, unit="")


def is_refused(name, limits):
    parser, example = limited.limited(name, limits, 1 << 20)
    try:
        check_transducer(parser, examples=[example])
    except LawViolationError:
        return True
    return False


def large_limits():
    cases = [(name, fault) for name in limited.FRAMINGS for fault in limited.FAULTS]
    faulty = [case for case in cases if limited.is_faulty(*case)]
    found = sum(is_refused(*case) for case in faulty)
    yield Row("refused, of parsers with a faulty limit of 1 MiB", found, len(faulty), 1, unit="")

    def accept(name):
        assert not is_refused(name, "the frame")

    seconds, name = max((timed(lambda n=name: accept(n)), name) for name in limited.FRAMINGS)
    yield Row(f"slowest check of a right one, {name}", seconds, 2)


def rows():
    signal.signal(signal.SIGPROF, _give_up)
    with warnings.catch_warnings(action="ignore"):  # some mutants refuse their own example
        yield from judged(protocols, "produce", "the streaming condition")
        yield from judged(chunk_parsers, "step", "the transducer law")
    yield from large_limits()
