"""A sample of the generated specifications. `python -m prover.generated`, in `tests/`, runs all."""

import pytest
from prover.generated.trial import FAMILIES, trial


@pytest.mark.once
@pytest.mark.parametrize("family", FAMILIES)
def test_no_false_proof_and_no_wrong_run(family):
    results = [trial(family, seed) for seed in range(4)]
    assert [(each.complaint, each.source) for each in results if each.complaint] == []
