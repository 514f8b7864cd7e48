"""Run the full trial, in `tests/`: `python -m prover.generated [FAMILY ...] [--share 0.1]`."""

import sys
from argparse import ArgumentParser
from collections import Counter
from itertools import islice
from math import ceil

from prover.generated.trial import FAMILIES, cases, trial

parser = ArgumentParser(description="Compare proofs of generated specifications with brute force.")
parser.add_argument("families", nargs="*", default=FAMILIES, help=", ".join(FAMILIES))
parser.add_argument("--share", type=float, default=1, help="the part of the full count to run")
parser.add_argument("--first", type=int, default=0, help="the first seed")
parser.add_argument("--verbose", action="store_true", help="print each verdict")
arguments = parser.parse_args()

complaints = 0
for family in arguments.families:
    _, count = FAMILIES[family]
    tally, appending = Counter(), 0
    for seed, case in islice(cases(family, arguments.first), ceil(count * arguments.share)):
        result = trial(case)
        tally[result.is_faulty, result.verdict] += 1
        appending += "appends whole chunks" in result.said
        if arguments.verbose:
            print(family, seed, result.is_faulty, result.verdict, result.said.partition("\n")[0])
        if result.complaint is not None:
            complaints += 1
            print(f"# {family}, seed {seed}: {result.complaint}\n# {result.said}\n{case.source}")
    print(f"{family}: {tally.total()} specifications, of which {appending} append whole chunks")
    for is_faulty, finding in (False, "no fault"), (True, "a fault"):
        counts = (f"{tally[is_faulty, v]} {v}" for v in ("proved", "tested", "refuted", "refused"))
        print(f"  brute force finds {finding}: {', '.join(counts)}", flush=True)
print(f"{complaints} false proofs or wrong runs")
sys.exit(complaints > 0)
