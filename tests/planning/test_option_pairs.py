"""A sample of the sweep over pairs of options. `make sweeps` runs them all."""

import pytest
from option_pairs import PAIRS, faults_of


@pytest.mark.parametrize("seed", [*range(4, len(PAIRS), 14), 23])
def test_claims_hold_with_options_together(seed):
    assert faults_of(PAIRS[seed], seed) == []
