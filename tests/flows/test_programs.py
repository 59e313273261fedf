"""Each program marks its sinks `# flow` or `# no flow`. Running it checks the marks themselves.

`# over-reported` and `# missed` pin what the analysis is known to get wrong.
"""

import ast
import re
import shutil
import sys
from collections import deque
from pathlib import Path

import pytest

import cfl_analysis as cfl
from cfl_python.models import Models
from cfl_python.value_graph import PythonValues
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
def test_the_review_of_a_rule_drops_no_real_flow(path, tmp_path, monkeypatch):
    rule = 'id = "CFL901"\nmessage = "m"\nfollow = "likely"\n'
    ends = 'from = ["call:marks.source"]\nto = ["arg:marks.sink"]\n'
    (config := tmp_path / "cfl.toml").write_text(f"[[flow-rules]]\n{rule}{ends}")
    (shutil.copytree if path.is_dir() else shutil.copy)(path, tmp_path / path.name)
    folder = tmp_path / path.name if path.is_dir() else tmp_path

    def found():
        findings = cfl.check(folder, config=config, select=["CFL901"], doubtful=True, jobs=1)
        return {where(each.location) for each in findings} & marked(path, "flow")

    reviewed = found()
    monkeypatch.setattr(PythonValues, "objection", lambda *_: None)
    assert reviewed == found()
    assert reviewed or not marked(path, "flow")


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
    sources = {flow.source for flow in both}
    assert {f for f in backward if f.source in sources or f.source.text == "source()"} == both
    assert both <= set(program.flows("call:marks.source"))


@each_program
def test_paths_run_from_source_to_sink(path):
    for flow in analyse(path):
        first, *between, last = flow.steps
        assert (str(first), first.kind) == (str(flow.source), "source")
        assert (str(last), last.kind) == (str(flow.sink), "sink")
        assert all(step.text and step.depth >= 0 for step in between)


@pytest.mark.parametrize("kind", [list, tuple, dict, set, frozenset, deque, str, bytes, bytearray])
def test_every_method_has_a_model_and_a_case(kind):
    methods = {name for name in dir(kind) if name[0] != "_" and callable(getattr(kind, name))}
    models = Models()
    assert {
        m for m in methods if not models.find(f"{kind.__module__}.{kind.__name__}.{m}")
    } == set()

    wanted = {f"case_{kind.__name__}"}
    if kind is bytearray:
        # It shares the models of the methods that change nothing. Python 3.11 lacks the other two.
        wanted.add("case_bytes")
        methods -= {"resize", "take_bytes"}
    program = ast.parse((FOLDER / "methods.py").read_text("utf-8"))
    cases = [node for node in program.body if getattr(node, "name", "") in wanted]
    used = {node.attr for case in cases for node in ast.walk(case) if type(node) is ast.Attribute}
    assert methods - used == set()
