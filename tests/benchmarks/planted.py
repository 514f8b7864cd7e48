"""How many planted faults `check_streaming` finds, given one message, and how long it takes."""

from collections import Counter

from measure import Row, timed
from search import faults, protocols

CONDITION = "the streaming condition"


def rows():
    specs = [getattr(protocols, name)() for name in protocols.NAMES]
    seconds, name = max((timed(lambda s=s: faults.verdict(s)), type(s).__name__) for s in specs)
    yield Row(f"slowest check of a right converter, {name}", seconds, 1)

    planted, refused = Counter(), Counter()
    for name in protocols.NAMES:
        for _, spec in faults.mutants(name):
            if faults.depends_on_cuts(spec, spec.message):
                kind = "depend on cuts in their own message"
            elif any(faults.depends_on_cuts(spec, whole) for whole in faults.other_inputs(spec)):
                kind = "depend on cuts in other inputs only"
            else:
                kind = "brute force cannot tell from right ones"
            planted[kind] += 1
            verdict = faults.verdict(spec)
            # Many of the third kind crash or never give output, and so rightly get no evidence.
            refused[kind] += verdict == CONDITION if "brute" in kind else verdict is not None
    for kind in sorted(planted):
        least = int("own" in kind)
        yield Row(f"refused, of mutants that {kind}", refused[kind], planted[kind], least, unit="")
