import pytest

from tests.flows.comparison import compare


@pytest.mark.parametrize("seed", range(60))
def test_reports_what_really_arrives(seed, tmp_path):
    real, reported = compare(seed, tmp_path / "program")
    assert reported == real
