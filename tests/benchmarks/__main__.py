"""`python tests/benchmarks [group ...]`: ratios to peers, from one run."""

import sys
from importlib import import_module
from pathlib import Path

GROUPS = [
    "checks",
    "planted",
    "proofs",
    "proved",
    "chunks",
    "transducers",
    "processors",
    "text",
    "bulk",
    "output",
    "idle",
    "documents",
    "records",
    "shapes",
    "guards",
    "secrets_in_logs",
    "endless",
    "boards",
    "digits",
]

if __name__ == "__main__":
    sys.path.append(str(Path(__file__).parent.parent))
    missed = False
    for name in sys.argv[1:] or GROUPS:
        print(f"\n{name}")
        for row in import_module(name).rows():
            print(row, flush=True)
            missed |= row.missed
    sys.exit(missed)
