"""The static graph of each program is exactly the calls that it makes when it runs."""

import re
import sys
from pathlib import Path

import pytest

import cfl_analysis as cfl
from tests.flows.marked import run

PROGRAMS = sorted((Path(__file__).parents[1] / "programs" / "calls").glob("*.py"))


def traced(path):
    seen = set()

    def name(code):
        return f"{path.stem}.{code.co_qualname}".replace(".<locals>", "").removesuffix(".<module>")

    def is_function(frame):
        return frame.f_code.co_flags & 1 and frame.f_code.co_filename == str(path)

    def record(frame, event, _):
        # Since Python 3.14 the compiler makes a function of a body's annotations.
        if event == "call" and is_function(frame) and frame.f_code.co_name != "__annotate__":
            caller = frame.f_back
            # Past class bodies, and the code that `dataclass` writes.
            while not is_function(caller) and caller.f_code.co_name != "<module>":
                caller = caller.f_back
            seen.add((name(caller.f_code), name(frame.f_code)))

    sys.setprofile(record)
    try:
        run(path.parent, path.stem)
    finally:
        sys.setprofile(None)
    return seen


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_graph_is_what_runs(path):
    graph = cfl.analyze(path).call_graph()
    static = {
        (re.sub(r"\d+>", ">", caller), re.sub(r"\d+>", ">", callee))
        for caller, callee in graph.edges
        if graph.nodes[callee]["kind"] == "function"
    }
    real = traced(path)
    # The calls that pass through a metaclass's `__call__` are listed under its caller.
    through = {("classes.Meta.__call__", "classes.Made.__init__")}
    listed = {("classes", "classes.Made.__init__")}
    # A dict's entries have no order, so what a metaclass wraps may already be the wrapper.
    listed |= {("classes.guarded.guard", "classes.guarded.guard")}
    assert (real - through - static, static - listed - real) == (set(), set())
