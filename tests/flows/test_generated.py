import pytest

from tests.flows.comparison import Comparison

OVER_REPORTED = {54: 1}
"""By seed. An attribute of a value that may be unknown is guessed to be a property so named."""


@pytest.mark.parametrize("seed", range(60))
def test_reports_what_really_arrives(seed, tmp_path):
    compared = Comparison(seed, tmp_path / "program")
    assert compared.real <= compared.reported
    assert len(compared.reported - compared.real) == OVER_REPORTED.get(seed, 0)
    if seed % 4 == 0:
        assert compared.forward() == compared.backward() == compared.reported
