"""Each tool's call graph, as pairs of names in PyCG's format."""

import json
import subprocess
import tempfile
from pathlib import Path

from cfl_analysis.api import make_request, read_tree
from cfl_analysis.reports.calls import calls_pycg

Edges = set[tuple[str, str]]


def edges_of(graph: dict[str, list[str]]) -> Edges:
    return {(caller, callee) for caller, callees in graph.items() for callee in callees}


def from_cfl(path: Path, root: Path) -> Edges:
    tree = read_tree(make_request([path], [root], [], None, None))
    return edges_of(json.loads("".join(calls_pycg(tree.functions(), tree.calls()))))


def from_jarvis(command: str, files: list[Path], root: Path, seconds: int = 60) -> Edges | None:
    """None if it fails or takes too long."""
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "graph.json")
        arguments = [command, *map(str, files), "--package", str(root), "--precision"]
        try:
            subprocess.run(
                [*arguments, "-o", output], capture_output=True, timeout=seconds, cwd=root
            )
            return edges_of(json.loads(output.read_text()))
        except (subprocess.TimeoutExpired, OSError, ValueError):
            return None
