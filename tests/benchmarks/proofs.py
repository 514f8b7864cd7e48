"""How far `prove_streaming` reaches, and whether its verdicts agree with brute force."""

from collections import Counter
from functools import partial

from measure import Row, timed
from prover import natural, random_specs
from prover.random_specs import Verdict

from metatyped import InconclusiveError, LawViolationError, prove_streaming

GENERATED = 1_500


def natural_rows():
    times = {}
    for spec, options in natural.DOZEN:
        try:
            times[type(spec).__name__] = timed(partial(prove_streaming, spec, **options))
        except (InconclusiveError, LawViolationError):
            print(f"  not proved without an invariant: {type(spec).__name__}")
    count = len(natural.DOZEN)
    yield Row("proved, of the natural specifications", len(times), count, 10 / count, unit="")
    slowest = max(times, key=times.get)
    yield Row(f"slowest of those proofs, {slowest}", times[slowest], 1, at_most=2)


def generated_rows():
    lawful, faulty = Counter(), Counter()
    sources = set()
    seed = 0
    while len(sources) < GENERATED:
        spec = random_specs.generate(seed)
        seed += 1
        if (source := repr(spec.source)) not in sources:
            sources.add(source)
            tally = faulty if random_specs.brute_force_finds_a_fault(spec) else lawful
            tally[random_specs.verdict(spec)] += 1
    for verdict in Verdict:
        for kind, tally in ("no fault", lawful), ("a fault", faulty):
            is_false_proof = verdict is Verdict.PROVED and tally is faulty
            limit = {"at_most": 0} if is_false_proof or verdict is Verdict.WRONGLY_REFUTED else {}
            work = f"brute force finds {kind}: {verdict.value}"
            yield Row(work, tally[verdict], tally.total(), unit="", **limit)


def rows():
    yield from natural_rows()
    yield from generated_rows()
