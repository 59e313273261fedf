"""After edits that change no code, `cfl check` gives a fresh run's bytes without an analysis."""

import ast
import random
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from click.testing import CliRunner

from cfl_analysis import cache
from cfl_analysis.cli import cfl
from cfl_analysis.linters import session
from cfl_analysis.rules import checking, latest, running
from tests.frontend.notebooks import ipynb
from tests.remarks import remarked

WEB = """\
import os
from flask import request
from app import tools
def show():
    name = request.args["x"]
    tools.run(
        tools.tidy(name),
        "other",
    )
def checked():
    name = request.args["y"]
    if tools.is_known(name):
        os.system(name)
def query(cursor):
    cursor.execute(
        "select " +
        request.args["z"]
    )
"""
TOOLS = """\
import os
def tidy(text):
    return text.strip()
def run(command, other):
    os.system(command)
"""
KNOWN = """\
import registry
def is_known(name):
    return name in registry.NAMES
"""
JOB = """\
import time
async def poll():
    time.sleep(
        1
    )
    wait()
def wait():
    time.sleep(2)
"""
PROJECT = {
    "cfl.toml": "",
    "app/__init__.py": "",
    "app/web.py": WEB,
    "app/tools.py": TOOLS + "from app.known import is_known\n",
    "app/known.py": KNOWN,
    "job.py": JOB,
}
OWN_RULE = '[[flow-rules]]\nid = "CFL901"\nmessage = "{}"\nfrom = ["{}"]\nto = ["arg:os.system"]\n'
FORMATS = ("text", "json", "sarif", "github")
ANALYSED, CACHED, REUSED = "analysed", "from the cache", "reused, as no code changed"


def answer(*arguments):
    result = CliRunner().invoke(cfl, ["check", *arguments], standalone_mode=False)
    return result.return_value, repr(result.exception), result.output


def origin(*arguments, formats=FORMATS[:2]):
    """How a cached run comes by its result, which must be that of a fresh one."""
    report = answer(*arguments, "--cache-dir=.c", "--stats")[2]
    for form in formats:
        options = (*arguments, f"--format={form}")
        assert answer(*options, "--cache-dir=.c") == answer(*options, "--no-cache")
    return report.partition("result: ")[2].partition("\n")[0]


def edit(name, old, new):
    text = Path(name).read_text("utf-8")
    assert old in text
    Path(name).write_text(text.replace(old, new, 1), "utf-8")


@pytest.fixture
def analysed(tree):
    def start(files=(), *arguments):
        tree(PROJECT | dict(files))
        assert origin(*arguments, formats=()) == ANALYSED

    return start


@pytest.mark.parametrize("seed", range(3))
def test_random_edits_with_some_to_code(analysed, seed):
    rng, options, origins = random.Random(seed), ["--doubtful"] * (seed % 2), []
    analysed({}, *options)
    for number in range(24):
        path = Path(rng.choice([name for name in PROJECT if name.endswith(".py")]))
        text = remarked(remarked(path.read_text("utf-8"), rng), rng)
        if number % 8 == 7:
            text += rng.choice(["\nimport os\n", "\neval(__import__('flask').request.data)\n"])
        with suppress(SyntaxError):
            ast.parse(text)
            path.write_text(text, "utf-8")
        origins.append(origin(*options, formats=["text", rng.choice(FORMATS[1:])]))
    assert origins.count(REUSED) >= 10
    assert ANALYSED in origins


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("app/tools.py", "os.system(command)"),
        ("app/web.py", "os.system(name)"),
        ("app/web.py", '"select " +'),
        ("job.py", "time.sleep("),
    ],
)
def test_a_finding_is_silenced_and_comes_back(analysed, name, line):
    analysed()
    shown = answer("--no-cache")
    edit(name, line, f"{line}  # noqa")
    assert origin(formats=FORMATS) == REUSED
    assert origin(formats=()) == CACHED
    assert answer("--cache-dir=.c") != shown
    edit(name, "# noqa", "# noqa: E501")
    # The last note of the query's path quotes its text.
    assert origin() == (ANALYSED if "select" in line else REUSED)


def test_one_that_was_silenced_in_the_analysis_comes_back(analysed):
    analysed({"app/tools.py": PROJECT["app/tools.py"].replace("(command)", "(command)  # noqa")})
    edit("app/web.py", "import os", "# moved\nimport os")
    assert origin() == REUSED
    edit("app/tools.py", "  # noqa", "")
    assert origin(formats=FORMATS) == REUSED


def test_messages_follow_the_lines_that_they_name(analysed):
    analysed({}, "--doubtful")
    edit("app/known.py", "import", '"""Two\nlines."""\nimport')
    edit("app/web.py", "def show():", "\ndef show():\n    # Why.")
    assert origin("--doubtful", formats=FORMATS) == REUSED
    output = answer("--doubtful", "--cache-dir=.c")[2]
    assert "at app/web.py:7" in output
    assert "harmless, at app/web.py:14" in output


def test_baselines(analysed):
    analysed()
    answer("--write-baseline=old.json", "--no-cache")
    edit("app/tools.py", "os.system(command)", "\n    os.system(command)  # Why.")
    edit("job.py", "time.sleep(", "time.sleep(  # Why.")
    assert origin("--baseline=old.json") == REUSED
    answer("--write-baseline=fresh.json", "--no-cache")
    answer("--write-baseline=cached.json", "--cache-dir=.c")
    assert Path("cached.json").read_bytes() == Path("fresh.json").read_bytes()


@pytest.mark.parametrize(
    ("files", "name", "old", "new"),
    [
        ({"a.py": "print x\n"}, "a.py", "print", "\nprint"),
        ({"a.py": "x = 1\nreturn\n"}, "a.py", "x", "\nx"),
        ({"n.ipynb": ipynb("import flask", "eval(flask.request.data)")}, "n.ipynb", "ev", "\\nev"),
        ({"cfl.toml": OWN_RULE.format("m", "app/web.py:5")}, "app/web.py", "def", "\ndef"),
        ({"cfl.toml": OWN_RULE.format("at job.py:3", "call:*.tidy")}, "job.py", "im", "\nim"),
        ({"a at job.py": "import flask\neval(flask.request.data)\n"}, "job.py", "im", "\nim"),
        (
            {"a_test.py": "import flask\neval(flask.request.data)\n"},
            "a_test.py",
            "\n",
            "# def test\n",
        ),
        ({"a.py": "import test_b\n", "test_b.py": "def test(): pass\n"}, "test_b.py", "d", "\nd"),
    ],
    ids=[
        *("unparsed", "refused", "notebook", "line selector", "line in a message"),
        *("name like a message", "becomes a test", "needed test"),
    ],
)
def test_what_is_analysed_again(analysed, files, name, old, new):
    analysed(files)
    edit(name, old, new)
    assert origin() == ANALYSED


def test_skipped_files_and_line_selectors_elsewhere_are_no_obstacle(analysed):
    analysed({"a.py": "print x  # noqa\n", "cfl.toml": OWN_RULE.format("m", "app/web.py:5")})
    edit("app/tools.py", "def", "\ndef")
    assert origin() == REUSED


@pytest.mark.parametrize("limit", ["LARGEST_KEPT", "MOST_KEPT", "LEAST_COMPARED"])
def test_limits_on_size(analysed, monkeypatch, limit):
    monkeypatch.setattr(latest, limit, 10)
    analysed()
    edit("app/web.py", "def", "\ndef")
    assert origin() == ANALYSED


def test_texts_make_room_even_if_nothing_is_lowered(analysed, monkeypatch):
    analysed()
    size = sum(path.stat().st_size for path in Path(".c").glob("*.cfl"))
    monkeypatch.setattr(cache, "LARGEST_CACHE", size)
    before = set(Path(".c").glob("*.cfl"))
    assert origin("--select=CFL3") == ANALYSED
    assert not before <= set(Path(".c").glob("*.cfl"))


def test_a_frontend_need_not_compare(analysed, monkeypatch):
    monkeypatch.setattr(latest, "entry_points", lambda **selection: [])
    analysed()
    edit("job.py", "import", "\nimport")
    assert origin() == ANALYSED


def test_each_entry_may_be_damaged(analysed):
    analysed()
    whole = {path: path.read_bytes() for path in Path(".c").glob("*.cfl")}
    edit("job.py", "import", "\nimport")
    origins = []
    for damaged in whole:
        for path in Path(".c").glob("*.cfl"):
            path.unlink()
        for path, data in whole.items():
            path.write_bytes(data[:-1] if path == damaged else data)
        origins.append(origin(formats=["text"]))
    assert (origins.count(ANALYSED), set(origins)) == (2, {ANALYSED, REUSED})


def test_the_texts_of_an_unfinished_run_are_not_taken_for_the_analysed_ones(analysed, monkeypatch):
    analysed()
    edit("job.py", "time.sleep(2)", "time.ctime(2)")
    with monkeypatch.context() as patch:
        patch.setattr(running, "run_rules", lambda *arguments: 1 / 0)
        assert "ZeroDivisionError" in answer("--cache-dir=.c")[1]
    edit("job.py", "import", "\nimport")
    assert origin() == ANALYSED


def test_a_file_that_is_saved_during_the_run(analysed, monkeypatch):
    def saving(*arguments):
        snapshot = real(*arguments)
        Path("job.py").write_text(f"\n{JOB}")
        return snapshot

    analysed()
    real, changed = checking.take_snapshot, JOB.replace("sleep", "ctime")
    Path("job.py").write_text(changed)
    with monkeypatch.context() as patch:
        patch.setattr(checking, "take_snapshot", saving)
        answer("--cache-dir=.c")
    Path("job.py").write_text(changed)
    assert origin() == ANALYSED


def test_unsaved_text_in_a_linter(tree, monkeypatch, tmp_path_factory):
    def found(text, folder):
        monkeypatch.setenv("CFL_CACHE_DIR", str(folder))
        session._latest.clear()
        return session.findings_in("job.py", text)

    tree(PROJECT)
    texts = [JOB, f"\n{JOB}", JOB.replace("wait()", "wait()  # noqa", 1)]
    texts += [f"{JOB}x = 1\n", f"# Why.\n{JOB}x = 1\n"]
    expected = [found(text, tmp_path_factory.mktemp("fresh")) for text in texts]
    runs, real, shared = [], running.run_rules, tmp_path_factory.mktemp("shared")
    monkeypatch.setattr(running, "run_rules", lambda *args: runs.append(1) or real(*args))
    assert [found(text, shared) for text in texts] == expected
    assert ([*map(len, expected)], len(runs)) == ([2, 2, 1, 2, 2], 2)


def test_no_heavy_library_is_loaded(analysed):
    analysed()
    edit("job.py", "time.sleep(", "time.sleep(  # noqa")
    command = [sys.executable, "-Ximporttime", "-m", "cfl_analysis", "check", "--cache-dir=.c"]
    log = subprocess.run([*command, "--stats"], capture_output=True, text=True).stderr
    assert f"result: {REUSED}" in log
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "msgspec" in loaded
    assert loaded.isdisjoint(["libcst", "numpy", "scipy"])
