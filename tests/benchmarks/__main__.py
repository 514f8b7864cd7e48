"""`python tests/benchmarks [checks] [chunks] [boards] [digits]`: ratios to peers, from one run."""

import sys
from importlib import import_module

if __name__ == "__main__":
    missed = False
    for name in sys.argv[1:] or ["checks", "chunks", "boards", "digits"]:
        print(f"\n{name}")
        for row in import_module(name).rows():
            print(row, flush=True)
            missed |= row.missed
    sys.exit(missed)
