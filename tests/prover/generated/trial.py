"""Proving one generated specification, and holding the verdict to brute force."""

from itertools import count
from random import Random
from typing import NamedTuple
from unittest.mock import patch

from prover.generated import brute_force, buffers, objects, operations, runs

import metatyped
from metatyped import InconclusiveError, LawViolationError
from metatyped._prover.proof import Proof

# Each generator, and how many specifications a full trial takes from it.
FAMILIES = {
    "records": (objects.records, 1_000),
    "jigsaws": (objects.jigsaws, 200),
    "enums": (objects.enums, 200),
    "operations": (operations.operations, 400),
    "appends": (buffers.appends, 300),
    "blocks": (buffers.blocks, 300),
}


class Result(NamedTuple):
    is_faulty: bool
    verdict: str
    """"proved", "refuted" or "refused"; or "tested", if a block member is only tested."""
    said: str
    """The evidence or the error."""
    complaint: str | None
    """What is wrong with the library, if anything: a false proof, or a wrong run."""


def prove(case):
    """Prove it by symbolic execution alone, without the search that follows a proof."""
    specs = [case.spec] * (1 if case.shape == "streaming" else 3)
    with patch.object(Proof, "_cross_check", create=True):
        return getattr(metatyped, f"prove_{case.shape}")(*specs, **case.options)


def cases(family, first_seed=0):
    """The distinct specifications of a family, each with its seed."""
    generate, _ = FAMILIES[family]
    sources = set()
    for seed in count(first_seed):
        case = generate(Random(f"{family} {seed}"))
        if case.source not in sources:
            sources.add(case.source)
            yield seed, case


def trial(case):
    faults = brute_force.faults(case)
    try:
        law = prove(case)
    except LawViolationError as error:
        return Result(bool(faults), "refuted", str(error), None)
    except InconclusiveError as error:
        return Result(bool(faults), "refused", str(error), None)
    _, _, tested = repr(law).partition("only tested")
    complaint = None
    if proved_faults := [fault for fault in faults if fault not in tested]:
        complaint = f"a false proof: {proved_faults}"
    elif case.shape == "streaming" and not faults:
        complaint = runs.wrong_run(Random(case.source), case, law)
    return Result(bool(faults), "tested" if tested else "proved", repr(law), complaint)
