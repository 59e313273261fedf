"""The command among other processes: pipes, terminals, signals, caps and its own workers."""

import json
import os
import select
import signal
import subprocess
import sys
import time
import warnings
from contextlib import suppress
from pathlib import Path

import pytest
from click.testing import CliRunner

from cfl_analysis import CflWarning, check
from cfl_analysis.cli import cfl, main
from cfl_analysis.rules import turns
from cfl_python import limits, pool

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses fork, ulimit and terminals")

FAULTY = "import os\nfrom flask import request\nos.system(request.args['x'])\n"
CFL = [sys.executable, "-m", "cfl_analysis"]
STUCK = """
import os, time
from cfl_analysis.cli import main
from cfl_python import pool

lower = pool._lower
def stuck(text):
    if "wait" in text:
        os.write(1, b"stuck\\n")
        time.sleep(600)
    return lower(text)
pool._lower, pool.SMALLEST_POOLED, pool._BATCH = stuck, 0, 1
main()
"""


@pytest.fixture
def stuck_run(tree):
    """`cfl check`, at the moment when a worker is in the middle of a file."""
    tree({"a.py": FAULTY, "b.py": "wait = 1\n"})
    command = [sys.executable, "-c", STUCK, "check", "--jobs=2", "--cache-dir=.c"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, start_new_session=True, **pipes) as run:
        try:
            assert run.stdout.readline() == b"stuck\n"
            yield run
        finally:
            with suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)


def test_ctrl_c_ends_the_workers_with_no_traceback(stuck_run):
    for _ in range(20):
        os.killpg(stuck_run.pid, signal.SIGINT)
        time.sleep(0.002)
    # The workers share the pipes, which close only when all have ended.
    output, errors = stuck_run.communicate(timeout=60)
    assert (output, errors.strip()) == (b"", b"")
    # A press in Python's last moments ends it by the signal, which a shell also shows as 130.
    assert stuck_run.returncode in (130, -signal.SIGINT)


@pytest.mark.parametrize("press", ["press()", "Finalised()"])
@pytest.mark.parametrize("module", ["click", "cfl_analysis.api"])
def test_ctrl_c_during_imports(tree, module, press):
    tree({"a.py": FAULTY})
    script = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
def press(*_):
    signal.raise_signal(signal.SIGINT)
class Finalised:
    __del__ = press
sys.addaudithook(lambda event, about: event == "import" and about[0] == {module!r} and {press})
from cfl_analysis.cli import main
main()
"""
    result = subprocess.run([sys.executable, "-c", script, "check"], capture_output=True)
    assert (result.returncode, result.stdout, result.stderr.strip()) == (130, b"", b"")


def test_a_run_that_is_stuck_delays_only_its_own_project(stuck_run, tree, monkeypatch):
    monkeypatch.setattr(turns, "SHORTEST_WAIT", 0.1)
    with pytest.warns(CflWarning, match="another run on this project"):
        assert len(check(cache=".c")) == 1
    [held] = Path(".c").glob("*.lock")
    tree({"other/cfl.toml": "", "other/a.py": FAULTY})
    with warnings.catch_warnings(action="error", category=CflWarning):
        assert len(check("other", cache=".c")) == 1
    assert list(Path(".c").glob("*.lock")) == [held]


def test_a_killed_run_leaves_no_worker_and_no_lock(stuck_run, run_cfl):
    stuck_run.kill()
    stuck_run.communicate(timeout=60)
    again = run_cfl("check", "--cache-dir=.c", timeout=60)
    assert (again.returncode, again.stderr) == (1, "")
    assert again.stdout == CliRunner().invoke(cfl, ["check", "--no-cache"]).output


def test_one_file_starts_no_pool(tree, monkeypatch):
    tree({"a.py": FAULTY + "# padding\n" * 20_000})
    monkeypatch.setattr(pool, "_context", lambda: pytest.fail("a pool was asked for"))
    assert "1 finding." in CliRunner().invoke(cfl, ["check", "--no-cache", "--jobs=4"]).output


def test_progress_names_each_stage_on_a_terminal_only(tree):
    tree({"a.py": FAULTY})
    # Each look at the clock takes a second, so the run is a long one on any machine.
    script = (
        "import itertools, types; from cfl_analysis.cli import main, progress as p;"
        "p.time = types.SimpleNamespace(monotonic=itertools.count(p.progress._next).__next__);"
        "main()"
    )
    command = [sys.executable, "-c", script, "check", "--no-cache"]
    ours, theirs = os.openpty()
    piped = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    shown = subprocess.run(command, stdout=subprocess.PIPE, stderr=theirs, timeout=120)
    assert piped.communicate(timeout=120) == (shown.stdout, b"")
    seen = ""
    while select.select([ours], [], [], 0.2)[0]:
        seen += os.read(ours, 1 << 16).decode()
    os.close(ours)
    os.close(theirs)
    assert all(f"cfl: {stage}..." in seen for stage in ("lower 1/1", "resolve", "link"))
    assert seen.index("cfl: check the rules...") > seen.rindex("cfl: link...")
    assert seen.split("\r")[-2].isspace()


def check_under_a_cap():
    capped = ["sh", "-c", 'ulimit -v 1000000; ulimit -t 60; ulimit -c 0; exec "$@"', "sh", *CFL]
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    result = subprocess.run(
        [*capped, "check", "--jobs=1", "--format=json"], capture_output=True, env=environment
    )
    assert (result.returncode, result.stderr) == (1, b"")
    return json.loads(result.stdout)


def test_a_lone_file_that_kills_the_parser_is_named(tree):
    tree({"chain.py": "x = " + "a or " * 250_000 + "1\n"})
    assert check_under_a_cap()["skipped"] == [
        {"path": "chain.py", "reason": "the parser crashed or ran out of memory on this file"}
    ]


def test_a_thread_with_no_memory_for_its_frame_is_an_error(monkeypatch):
    def fail():
        raise MemoryError

    with pytest.raises(MemoryError):
        limits.with_deep_stack(fail)
    monkeypatch.setattr(limits._Thread, "run", lambda self: None)
    with pytest.raises(MemoryError):
        limits.with_deep_stack(int)


def test_files_past_the_limits_cost_only_themselves_under_a_cap(tree):
    root = tree(
        {
            "good.py": FAULTY,
            "nested.py": "x = " + "[" * 1_000_000,
            "chain.py": "x = " + "lambda:" * 100_000 + "1\n",
            "data.py": "x = [" + "1," * 2_000_000 + "]\n",
        }
    )
    for name in ("huge.py", "huge.ipynb"):
        with (root / name).open("wb") as file:
            file.truncate(64 << 30)
    document = check_under_a_cap()
    assert [each["rule"] for each in document["findings"]].count("CFL102") == 1
    assert {each["path"]: each["reason"] for each in document["skipped"]} == {
        "chain.py": "line 1: operators, lambdas or `elif` nested more than 10,000 deep",
        "data.py": "too large for the memory at hand",
        "huge.ipynb": "larger than the limit of 256 MiB",
        "huge.py": "larger than the limit of 8 MiB",
        "nested.py": "line 1: brackets nested more than 200 deep",
    }


@pytest.mark.parametrize("closing", ["", ">&- 2>&-"], ids=["reader gone", "never open"])
def test_closed_pipes_change_no_status(tree, closing):
    tree({"a.py": "print 'old'\n"})
    reader, writer = os.pipe()
    os.close(reader)
    for arguments, status in [("check --select CFL001 --stats", 1), ("check --wrong", 2)]:
        command = ["sh", "-c", f'exec "$@" {arguments} {closing}', "sh", *CFL]
        assert subprocess.run(command, stdout=writer, stderr=writer).returncode == status
    os.close(writer)


@pytest.fixture
def call_main(monkeypatch, capsys):
    """Runs `main` in this process, and gives its status and all that it wrote."""
    for name in ("gc.disable", "gc.freeze", "cfl_analysis.cli.interrupts.interrupts.watch"):
        monkeypatch.setattr(name, lambda: None)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["cfl", *arguments])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, "".join(capsys.readouterr())

    return call


@pytest.mark.parametrize(
    "command",
    [
        *(f"check --format={form}" for form in ("text", "json", "sarif", "github")),
        *(f"calls --format={form}" for form in ("text", "pycg", "dot")),
        "flows --from=read:*.args --to=arg:os.system --format=dot",
        "flows --from=call:\x1b[2J",
        "graph --format=edges",
        "check --\x1bc",
    ],
)
def test_control_characters_never_reach_the_terminal(tree, call_main, command):
    hostile = FAULTY.replace("'x'", "'\x1b[2J\x9b\u202e\x07'")
    tree({"a\x1b[2J\x07.py": hostile, "b.py": "x = \x1b[2J\n", os.fsdecode(b"\xe9.py"): FAULTY})
    _, output = call_main(*command.split())
    assert any(escape in output for escape in ("x1b", "u001b"))
    assert output.replace("\n", "").replace("\t", "").isprintable()
    assert "internal error" not in output


def test_an_ascii_terminal_gets_escapes(tree, run_cfl):
    tree({"é.py": FAULTY.replace("'x'", "'日本'"), "ü.py": "print 'ß'\n"})
    result = run_cfl("check", "--ignore=CFL001", env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert (result.returncode, (result.stdout + result.stderr).isascii()) == (1, True)
    assert r"\xe9.py:3:11" in result.stdout
    assert r"\xfc.py: skipped" in result.stderr


def test_only_an_explicit_choice_lets_a_skipped_file_pass(tree, call_main):
    tree({"old.py": "print 'old'\n"})
    assert call_main("check")[0] == 1
    status, output = call_main("check", "--select=CFL1")
    assert (status, "old.py could not be analysed" in output) == (2, True)
    assert call_main("check", "--ignore=CFL001")[0] == 0
    assert call_main("check", "--write-baseline=b.json")[0] == 0
    assert call_main("check", "--select=CFL1", "--baseline=b.json")[0] == 0
    tree({"cfl.toml": 'per-file-ignores = {"old.py" = ["CFL001"]}'})
    assert call_main("check", "--select=CFL1")[0] == 0


def test_the_unexpected_is_an_error_and_not_a_finding(tree, call_main, monkeypatch):
    root = tree({"a.py": FAULTY, "gone/b.py": ""})
    os.mkfifo("pipe.py")
    assert call_main("check", "pipe.py") == (
        2,
        "cfl: error: pipe.py: a pipe or a device; save the code in a file\n",
    )
    assert call_main("check", "--exclude=!")[0] == 2
    monkeypatch.setattr("cfl_python.frontend.resolve", lambda *_: 1 / 0)
    status, output = call_main("check", "--no-cache")
    assert (status, "internal error: ZeroDivisionError" in output) == (2, True)
    os.chdir("gone")
    (root / "gone/b.py").unlink()
    (root / "gone").rmdir()
    assert call_main("check") == (2, "cfl: error: the working directory no longer exists\n")
