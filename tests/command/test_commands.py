"""`cfl flows` and `cfl calls`, run as a user runs them."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
GREETING = ("flows", "samples/greeting.py", "--from", "call:input", "--to", "arg:os.system")
CHAIN = {
    "m.py": "import os\ndef a(x):\n    b()\n    c()\n    x.what()\n"
    "def b():\n    c()\ndef c():\n    os.getcwd()\n    len(lambda: 1)\n"
}


@pytest.mark.parametrize(("context", "lines"), [("site", [13]), ("none", [13, 14])])
def test_a_return_matches_its_own_call(run_cfl, context, lines):
    result = run_cfl(*GREETING, "--context", context, "--format", "json", cwd=ROOT)
    assert [flow["sink"]["line"] for flow in json.loads(result.stdout)["flows"]] == lines


def test_json_has_the_documented_form(run_cfl):
    document = json.loads(run_cfl(*GREETING, "--format", "json", cwd=ROOT).stdout)
    (flow,) = document.pop("flows")
    assert document == {"version": 1, "skipped": []}
    assert flow["source"] == {
        "path": "samples/greeting.py",
        "line": 11,
        "column": 17,
        "end_line": 11,
        "end_column": 24,
        "function": "greeting.main",
        "text": "input()",
    }
    assert all(step.keys() > {*flow["source"], "kind"} for step in flow["steps"])


def test_the_readme_shows_the_real_report(run_cfl):
    result = run_cfl(*GREETING, cwd=ROOT)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout in (ROOT / "README.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["flows", "absent"], "absent: no such file or folder"),
        (["flows", "empty"], "no Python files in empty"),
        (["flows", "--from", "input"], "bad selector 'input'"),
        (["flows", "--root", "absent"], "import root"),
        (["flows", "-o", "absent/out.txt"], "cannot write"),
        (["flows", "--config", "absent.toml"], "absent.toml"),
        (["calls", "--from", "m.aa"], "Nearest: m.a"),
    ],
)
def test_bad_input_exits_2_with_the_cause(run_cfl, tree, arguments, cause):
    tree({**CHAIN, "empty/notes.txt": ""})
    result = run_cfl(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr
    assert "Traceback" not in result.stderr


def test_a_file_that_does_not_parse_is_listed(run_cfl, tree):
    tree({**CHAIN, "old.py": "\n\ndef f(:\n"})
    result = run_cfl("flows", "--format", "json")
    assert json.loads(result.stdout)["skipped"][0]["reason"].startswith("line 3: ")
    assert (result.returncode, "old.py: skipped: line 3" in result.stderr) == (0, True)


def test_source_text_cannot_act_on_the_terminal(run_cfl, tree):
    tree({"m.py": "print(input() + '\x1b[2J\u202e é')\n"})
    ascii_only = {**os.environ, "PYTHONIOENCODING": "ascii"}
    output = run_cfl("flows", "--from", "call:input", "--to", "arg:print", env=ascii_only).stdout
    assert r"'\x1b[2J\u202e \xe9'" in output
    assert "\x1b" not in output


def test_output_is_the_same_for_any_jobs_cache_and_hash_seed(run_cfl):
    import wsgiref

    runs = [("1", "--jobs=1", "--no-cache"), ("2", "--jobs=2"), ("3", "--jobs=2")]
    query = ("flows", Path(wsgiref.__file__).parent, "--from", "param:wsgiref.*", "--to", "arg:*")
    outputs = [
        run_cfl(*query, *options, env={**os.environ, "PYTHONHASHSEED": seed}).stdout
        for seed, *options in runs
    ]
    assert "reaches" in outputs[0]
    assert len(set(outputs)) == 1


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "cfl_analysis", "--help"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "click" in imported
    assert not any(name in imported for name in ("libcst", "scipy", "networkx", "numpy"))


def test_the_shortest_chain_has_the_line_of_each_call(run_cfl, tree):
    tree(CHAIN)
    assert run_cfl("calls", "--from", "m.a", "--to", "os.getcwd").stdout == (
        "m.a\n  m.py:4:5: -> m.c\n    m.py:9:5: -> os.getcwd\n\n1 chain.\n"
    )


def test_the_text_repeats_no_row(run_cfl, tree):
    tree({"m.py": "import db\ndef f():\n    db.table('t').filter(1).all()\n"})
    assert run_cfl("calls", "--modules").stdout == "m\n  m.py:3:5: -> db\n"


def test_callers_and_callees(run_cfl, tree):
    tree(CHAIN)

    def edges(*options):
        calls = json.loads(run_cfl("calls", "--format", "json", *options).stdout)["calls"]
        return {(call["caller"], call["callee"], call["resolution"]) for call in calls}

    assert edges("--to", "m.b") == {("m.a", "m.b", "resolved")}
    assert edges("--from", "m.a", "--depth", "1") == {
        ("m.a", "m.b", "resolved"),
        ("m.a", "m.c", "resolved"),
        ("m.a", "x.what", "unresolved"),
    }


def test_pycg_names_and_the_shares(run_cfl, tree):
    tree(CHAIN)
    result = run_cfl("calls", "--format", "pycg", "--stats")
    graph = json.loads(result.stdout)
    assert (graph["m.c"], graph["m.c.<lambda1>"]) == (["<builtin>.len", "os.getcwd"], [])
    assert "calls unresolved: 1 (16.7%)" in result.stderr
