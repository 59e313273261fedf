"""Each sample application has exactly the findings that its comments mark."""

import re
from pathlib import Path

import pytest

import cfl_analysis as cfl

SAMPLES = Path(__file__).parents[2] / "samples"


@pytest.mark.parametrize("name", ["flask_shop", "django_library", "fastapi_monitor"])
def test_faults_are_found_and_their_twins_are_not(name, monkeypatch):
    monkeypatch.chdir(SAMPLES / name)
    marked = [
        (path.as_posix(), number, rule)
        for path in sorted(Path().rglob("*.py"))
        for number, line in enumerate(path.read_text("utf-8").splitlines(), 1)
        for rule in re.findall(r"# fault: (CFL\d+)", line)
    ]
    assert len(marked) >= 5
    assert [(f.location.path, f.location.line, f.rule) for f in cfl.check()] == marked
