"""Each program marks its sinks `# flow` or `# no flow`. Running it checks the marks themselves.

`# over-reported` and `# missed` pin the known limits that docs/limits.md lists.
"""

import re
import sys
from pathlib import Path

import pytest

import cfl_analysis as cfl
from tests.flows.marked import analyse, run, where

FOLDER = Path(__file__).parents[1] / "programs" / "flows"
PROGRAMS = sorted(path for path in FOLDER.iterdir() if path.name != "__pycache__")
each_program = pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)


def marked(path, *words):
    files = sorted(path.rglob("*.py")) if path.is_dir() else [path]
    return {
        (file.name, number)
        for file in files
        for number, line in enumerate(file.read_text("utf-8").split("\n"), 1)
        if line.rpartition("  # ")[2] in words
    }


@each_program
def test_marks_agree_with_running_it(path):
    needs = re.search(r"_py3(\d+)$", path.stem)
    if needs and sys.version_info < (3, int(needs[1])):
        pytest.skip("this Python is too old to run it")
    arrivals = run(path, "main") if path.is_dir() else run(path.parent, path.stem)
    assert {line for line, found in arrivals.items() if found} == marked(path, "flow", "missed")
    assert set(arrivals) <= marked(path, "flow", "no flow", "missed", "over-reported")


@each_program
def test_reports_exactly_the_marked_flows(path):
    reported = {where(flow.sink) for flow in analyse(path)}
    expected = marked(path, "flow", "over-reported")
    assert {"missed": expected - reported, "false": reported - expected} == {
        "missed": set(),
        "false": set(),
    }


@each_program
def test_open_ended_queries_agree(path):
    program = cfl.analyze(path, jobs=1)
    both = set(program.flows("call:marks.source", "arg:marks.sink"))
    backward = program.flows(sinks="arg:marks.sink")
    assert {flow for flow in backward if flow.source.text == "source()"} == both
    assert both <= set(program.flows("call:marks.source"))


@each_program
def test_paths_run_from_source_to_sink(path):
    for flow in analyse(path):
        first, *between, last = flow.steps
        assert (str(first), first.kind) == (str(flow.source), "source")
        assert (str(last), last.kind) == (str(flow.sink), "sink")
        assert all(step.text and step.depth >= 0 for step in between)
