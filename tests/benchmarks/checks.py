"""What evidence costs, as a share of the time allowed for it."""

from pathlib import Path

from measure import Row, best_fresh

FIRST_CALLS = [
    "lines()",
    "byte_lines()",
    "split('--boundary')",
    "until('<end>', '</s>')",
    "until(*(f'<{n}>' for n in range(100)))",
    "split('x' * 10_001)",
    "decode()",
    "substitute('tok_[0-9a-f]{8,}', '[KEY]')",
    "mark('</?think>')",
    "server_sent_events()",
    "flatten(str)",
    "blocks(bytes, 65536)",
    "each(int)",
    "decompress('gzip')",
    "decompress('deflate', single=True)",
    "decode('utf-7')",
    "json_values(...)",
    "json_text('a')",
    "json_parts(single=True)",
    "mask(['hunter2'])",
    "regroup(8, 6, pad=True)",
    "regroup(100_000, 1, pad=True)",
    "convert_fraction([], source=2, target=2**20_000)",
    "convert_fraction([], source=10, target=2)",
    "continued_fraction([], source=10)",
    "pi_digits()",
    "pi_digits(2)",
    "e_digits()",
    "sorting_jigsaw()",
    "infinite_sorting_jigsaw()",
    "fraction_jigsaw(10, 2)",
    "infinite_fraction_jigsaw(10, 2)",
    "natural_jigsaw(10, 2)",
]
SETUP = f"""
import sys; sys.path.insert(0, {str(Path(__file__).parent.parent)!r})
from metatyped import *
from metatyped.catalog import *
"""
PROOFS = [
    "s = RationalConversion{0}; prove_streaming(s, items=i, invariant=positive, flush=s.flush)",
    "s = Conversion{0}; prove_streaming(s, items=i, invariant=inside_the_unit_interval, "
    "flush=s.flush, flush_block=s.flush_block)",
    "s = Fractions{0}; prove_jigsaw(s, s, s, items=i, invariant=proper)",
    "s = Naturals{0}; prove_jigsaw(s, s, s, items=i, invariant=natural)",
]


def rows():
    times = best_fresh(*((SETUP, call) for call in FIRST_CALLS))
    seconds, call = max(zip(times, FIRST_CALLS, strict=True))
    yield Row(f"slowest first call, {call}", seconds, 0.05, at_most=1)

    (seconds,) = best_fresh((SETUP, "until(*(f'<stop {n * 7919}>' for n in range(10_000)))"))
    yield Row("until, with 10,000 stops", seconds, 1, at_most=1)

    setup = SETUP + "from hypothesis import strategies as st; from zoo import Sextets"
    (seconds,) = best_fresh((setup, "check_streaming(Sextets(), items=st.integers(0, 255))"))
    yield Row("checking Sextets on a strategy", seconds, 1, at_most=1)

    programs = [
        (f"{SETUP}from prover.test_prove import *; i = range({bases[0]})", proof.format(bases))
        for proof in PROOFS
        for bases in [(10, 2), (3, 10), (36, 7)]
    ]
    yield Row("slowest of 12 proofs", max(best_fresh(*programs, rounds=1)), 5, at_most=1)
