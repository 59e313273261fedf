"""How to run each tool on a folder, and how to tell from its output that it did the work."""

import json
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from semgrep_rules import RULES

SAMPLE_NAME = "planted_sample"
SAMPLE = """\
import http.server
import os

import flask


def run(command):
    os.system(command)


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        run(self.path)


def view():
    os.system(flask.request.args["command"])
    run("true")
"""
"""Goes into every tree. Pysa sees only the first flow unless Flask is installed, and Semgrep sees
only flows inside one function, so each tool must report one or the other."""

PARSE = """
import libcst, pathlib
for path in pathlib.Path().rglob("*.py"):
    libcst.parse_module(path.read_bytes())
    print(path)
"""


class Job(NamedTuple):
    command: list[str | Path]
    results: Callable[[str], list[str]]
    """From the standard output, the file or function of each result."""
    unit: str = "findings"
    statuses: tuple[int, ...] = (0,)
    environment: dict[str, str] | None = None


def cores() -> int:
    return len(os.sched_getaffinity(0))


def parse(python: Path, tree: Path, scratch: Path) -> Job:
    return Job([python, "-P", "-c", PARSE], str.splitlines, "files")


def cfl(python: Path, tree: Path, scratch: Path) -> Job:
    def results(output: str) -> list[str]:
        return [finding["location"]["path"] for finding in json.loads(output)["findings"]]

    options = ["--format", "json", "--cache-dir", str(scratch / "cache")]
    return Job([python, "-P", "-m", "cfl_analysis", "check", *options], results, statuses=(0, 1))


def pysa(pyre: Path, tree: Path, scratch: Path) -> Job:
    """With every model in its wheel and, like the other tools, none of the tree's dependencies."""
    programs = pyre.resolve().parent
    data = programs.parent / "lib" / "pyre_check"
    settings = {
        "source_directories": ["."],
        "taint_models_path": [str(data / "taint"), str(data / "third_party_taint")],
        "typeshed": str(data / "typeshed"),
        "site_package_search_strategy": "none",
        "workers": cores(),
    }
    (tree / ".pyre_configuration").write_text(json.dumps(settings))
    (tree / "pyrefly.toml").write_text(
        'search-path = ["."]\nsite-package-path = []\nskip-interpreter-query = true\n'
        f'python-version = "{sys.version_info.major}.{sys.version_info.minor}"\n'
    )
    return Job(
        [pyre, "--noninteractive", "analyze", "--no-verify"],
        lambda output: [issue["path"] for issue in json.loads(output)],
        environment={"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"},
    )


def jarvis(jarviscg: Path, tree: Path, scratch: Path) -> Job:
    graph = scratch / "graph.json"

    def results(output: str) -> list[str]:
        return [name for name, called in json.loads(graph.read_text()).items() for _ in called]

    files = sorted(tree.rglob("*.py"))
    return Job([jarviscg, *files, "--package", tree, "--precision", "-o", graph], results, "edges")


def semgrep(program: Path, tree: Path, scratch: Path) -> Job:
    def results(output: str) -> list[str]:
        report = json.loads(output)
        if faulty := [error for error in report["errors"] if error["level"] == "error"]:
            raise ValueError(faulty[0].get("message"))
        return [result["path"] for result in report["results"]]

    rules = scratch / "rules.json"
    rules.write_text(json.dumps(RULES))
    # Without this file it leaves out folders such as `test`.
    (tree / ".semgrepignore").write_text("")
    options = ["--metrics", "off", "--disable-version-check", "--no-git-ignore", "--oss-only"]
    return Job(
        [program, "scan", "--config", rules, *options, "--jobs", str(cores()), "--json", "."],
        results,
        environment={
            "PATH": f"{program.resolve().parent}{os.pathsep}{os.environ['PATH']}",
            "SEMGREP_SETTINGS_FILE": str(scratch / "settings.yml"),
            "SEMGREP_LOG_FILE": str(scratch / "semgrep.log"),
        },
    )
