"""A sample of the generated specifications. `python -m prover.generated`, in `tests/`, runs all."""

import pytest
from prover.generated.trial import cases, trial

# For each family, the seed of a right specification and that of a faulty one.
SEEDS = {
    "records": (4, 49),
    "jigsaws": (0, 9),
    "enums": (6, 1),
    "operations": (5, 2),
    "blocks": (7, 2),
}


def result_of(family, seed):
    _, case = next(cases(family, seed))
    return trial(case)


@pytest.mark.once
@pytest.mark.parametrize("family", SEEDS)
def test_the_prover_agrees_with_brute_force(family):
    right, faulty = (result_of(family, seed) for seed in SEEDS[family])
    assert (right.is_faulty, right.verdict, right.complaint) == (False, "proved", None)
    assert (faulty.is_faulty, faulty.verdict) == (True, "refuted")


@pytest.mark.once
@pytest.mark.parametrize(("seed", "appends"), [(2, False), (3, True)])
def test_chunked_runs_agree_with_stream(seed, appends):
    result = result_of("appends", seed)
    assert (result.verdict, result.complaint) == ("proved", None)
    assert ("appends whole chunks" in result.said) == appends
