"""Each real host reports what `cfl check` does."""

import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
import yaml

import cfl_analysis as cfl
from cfl_analysis.linters import session
from cfl_analysis.rules import running

RUN = """import os


def run(command):
    os.system(command)
    os.popen(command)  # cfl: ignore[CFL102]
"""
PROJECT = {
    "pyproject.toml": """
[tool.fixit]
root = true
disable = ["fixit.rules"]
enable = ["cfl_analysis.linters.fixit"]
[[tool.cfl.call-rules]]
id = "CFL901"
message = "views run no commands"
from = ["app.web.*"]
to = ["os.system"]
""",
    "app/__init__.py": "",
    "app/run.py": RUN,
    "app/web.py": "from flask import request\nfrom app.run import run\n\n\n"
    "def view():\n    run(request.args['c'])\n",
}
FLAKE8 = ["flake8", "--enable-extensions=CFL", "--select=CFL"]
PYLINT = [
    "pylint",
    "--load-plugins=cfl_analysis.linters.pylint",
    "--disable=all",
    "--enable=cfl",
    "--persistent=n",
]
FIXIT = ["fixit", "lint"]
EXPECTED = [("run.py", 5, 15, "CFL102"), ("web.py", 6, 5, "CFL901")]


def host(command, text=None):
    """What a host reports, with columns counted from 1."""
    done = subprocess.run(
        [sys.executable, "-m", *command], input=text, capture_output=True, encoding="utf-8"
    )
    assert "Traceback" not in done.stdout + done.stderr
    rows = re.findall(r"(\w+\.py)[:@](\d+):(\d+).*?(CFL\d{3}) ", done.stdout + done.stderr)
    shift = command[0] != "flake8"
    return sorted((name, int(line), int(column) + shift, rule) for name, line, column, rule in rows)


def test_what_cfl_check_finds(tree):
    tree(PROJECT)
    places = [(f.location, f.rule) for f in cfl.check()]
    assert [(Path(p.path).name, p.line, p.column, rule) for p, rule in places] == EXPECTED


@pytest.mark.parametrize(
    "command",
    [[*FLAKE8, "-j1"], [*FLAKE8, "-j2"], [*PYLINT, "-j1"], [*PYLINT, "-j2"], FIXIT],
    ids=lambda command: f"{command[0]} {command[-1]}",
)
def test_a_whole_project(tree, command):
    tree(PROJECT)
    if command == [*PYLINT, "-j2"] and sys.version_info >= (3, 15):
        alone = [sys.executable, "-m", "pylint", "--persistent=n", "-j2", "app"]
        if b"Traceback" in subprocess.run(alone, capture_output=True).stderr:
            pytest.skip("with no plugin either, this pylint cannot run jobs on this Python")
    assert host([*command, "app"]) == EXPECTED


@pytest.mark.parametrize(
    ("command", "comment"),
    [
        ([*FLAKE8, "--stdin-display-name=app/run.py", "-"], "noqa: CFL101"),
        ([*PYLINT, "--from-stdin", "app/run.py"], "pylint: disable=cfl-code-injection"),
        ([*FIXIT, "-", "app/run.py"], "lint-ignore: CflCheck"),
    ],
    ids=["flake8", "pylint", "fixit"],
)
def test_an_unsaved_buffer_and_the_hosts_own_comment(tree, command, comment):
    tree(PROJECT)
    text = f"def run(command):\n    eval(command)  # {comment}\n    exec(command)\n"
    assert host(command, text) == [("run.py", 3, 10, "CFL101")]


def test_flake8_is_off_until_asked(tree):
    tree(PROJECT)
    assert host(["flake8", "app"]) == []


@pytest.mark.parametrize("command", [FLAKE8, PYLINT, FIXIT], ids=lambda command: command[0])
def test_bad_configuration_is_a_message_and_not_a_crash(tree, command):
    tree({**PROJECT, "cfl.toml": "ignor = []"})
    assert host([*command, "app/run.py"]) == [("run.py", 1, 1, "CFL000")]


def test_one_analysis_serves_every_file_and_worker(tree, monkeypatch):
    tree(PROJECT)
    runs, real = [], running.run_rules
    monkeypatch.setattr(running, "run_rules", lambda *args: runs.append(1) or real(*args))
    assert len(session.findings_in("app/run.py", RUN)) == 1
    assert len(session.findings_in("app/web.py")) == 1
    session._latest.clear()  # As in another worker, which shares only the cache.
    assert len(session.findings_in("app/web.py")) == 1
    assert len(runs) == 1
    tree({"app/run.py": "def run(command):\n    pass\n"})
    assert session.findings_in("app/run.py") == []


def test_a_buffer_with_no_file_yet(tree):
    tree(PROJECT)
    [finding] = session.findings_in("app/new.py", "import flask\neval(flask.request.data)\n")
    assert finding.rule == "CFL101"


def test_pre_commit_runs_the_hook_on_the_whole_project(tree, tmp_path_factory):
    """The hook runs from this environment, since installing it would need the network."""
    [hook] = yaml.safe_load((Path(__file__).parents[2] / ".pre-commit-hooks.yaml").read_text())
    config = {"repos": [{"repo": "local", "hooks": [hook | {"language": "system"}]}]}
    tree({**PROJECT, ".pre-commit-config.yaml": yaml.safe_dump(config)})
    for command in (["init", "-q"], ["add", "."]):
        subprocess.run(["git", *command], check=True)
    environment = os.environ | {
        "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"],
        "PRE_COMMIT_HOME": str(tmp_path_factory.mktemp("pre-commit")),
    }
    command = [sys.executable, "-m", "pre_commit", "run", "cfl-check", "--files", "app/web.py"]
    done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 1
    assert "app/run.py:5:15: CFL102" in done.stdout
