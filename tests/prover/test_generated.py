"""A sample of the generated specifications. `python -m prover.generated`, in `tests/`, runs all."""

from itertools import islice

import pytest
from prover.generated.trial import FAMILIES, cases, trial


@pytest.mark.once
@pytest.mark.parametrize("family", FAMILIES)
def test_no_false_proof_and_no_wrong_run(family):
    for _, case in islice(cases(family), 3):
        assert trial(case).complaint is None, case.source
