"""Whatever happens to the tree or to the cache, a cached run gives the bytes of a fresh one."""

import errno
import os
import pickle
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from cfl_analysis import cache
from cfl_analysis.cli import cfl
from tests.frontend.notebooks import ipynb

PROJECT = {
    "cfl.toml": "",
    "app/__init__.py": "",
    "app/views.py": '"""Doc."""\nimport os\nfrom flask import request\nfrom app import tools\n'
    'def show():\n    box = {"a": request.args["x"], "b": "safe"}\n'
    '    tools.run(tools.tidy(box["a"]))\n',
    "app/tools.py": '"""Doc."""\nimport os\ndef tidy(text):\n    return text.strip()\n'
    "def run(command):\n    os.system(command)\n",
    "job.py": '"""Doc."""\nimport time\nasync def poll():\n    time.sleep(1)\n',
    "n.ipynb": ipynb("from flask import request", 'eval({"a": request.data}["a"])'),
}
CHECK = ("check", "--format", "json")
QUERIES = (("check",), ("flows", "--from", "read:flask.request.*", "--format", "json"))


def answer(*arguments):
    result = CliRunner().invoke(cfl, arguments, catch_exceptions=False, standalone_mode=False)
    return result.return_value, result.output


def swap(*pairs):
    """An edit that goes one way or back, in the first file that it fits."""

    def edit(rng, files):
        for path in rng.sample(files, len(files)):
            text = path.read_text()
            for old, new in (*pairs, *(pair[::-1] for pair in pairs)):
                if old in text:
                    # Size and time may both stay as they were.
                    before = path.stat()
                    path.write_text(text.replace(old, new, 1))
                    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
                    return

    return edit


def insert(line):
    def edit(rng, files):
        path = rng.choice([each for each in files if each.suffix == ".py"])
        lines = path.read_text().splitlines(keepends=True)
        lines.insert(rng.randint(0, len(lines)), line)
        path.write_text("".join(lines))

    return edit


def rename(rng, files):
    path = rng.choice(files)
    path.rename(path.with_stem(path.stem[1:] if path.stem[0] == "x" else f"x{path.stem}"))


def restore(rng, files):
    for name, text in PROJECT.items():
        if not os.path.exists(name):
            Path(name).write_text(text)


def configure(rng, files):
    choices = ['ignore = ["CFL301"]', 'exclude = ["job.py"]', 'models = {"eval(x)" = "return 1"}']
    Path("cfl.toml").write_text(rng.choice(choices))


EDITS = {
    "comment": insert("# a comment\n"),
    "blank line": insert("\n"),
    "silencing comment": swap(("system(command)\n", "system(command)  # noqa\n")),
    "docstring": swap(('"""Doc."""', '"""Longer\ndoc."""')),
    "constant": swap(('box["a"]', 'box["b"]')),
    "code": swap(("text.strip()", "len(text)")),
    "other code": swap(("async def poll", "def  poll")),
    "syntax error": swap(("import time\n", "import  time as\n")),
    "cell": swap(("eval(", "repr(")),
    "rename": rename,
    "deletion": lambda rng, files: rng.choice(files).unlink(),
    "return": restore,
    "configuration": configure,
}


@pytest.mark.parametrize("seed", range(2))
def test_cached_and_fresh_runs_agree_over_random_edits(tree, tmp_path_factory, seed):
    root, folder, rng = tree(PROJECT), str(tmp_path_factory.mktemp("cache")), random.Random(seed)
    seen = set()
    for kind in [None, *rng.sample(sorted(EDITS), len(EDITS)), *rng.sample(sorted(EDITS), 4)]:
        if kind:
            EDITS[kind](rng, sorted([*root.rglob("*.py"), *root.rglob("*.ipynb")]))
        for query in QUERIES:
            fresh = answer(*query, "--no-cache")
            assert answer(*query, "--cache-dir", folder) == fresh, kind
            seen.add(fresh)
    assert len(seen) > 6


@pytest.fixture
def expected(tree):
    tree(PROJECT)
    status, output = answer(*CHECK, "--no-cache")
    assert (status, output.count('"rule"')) == (1, 3)
    return status, output


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: own[: len(own) // 2],
        lambda own, other: b"",
        lambda own, other: own[:-1] + bytes([own[-1] ^ 1]),
        lambda own, other: other,
        lambda own, other: pickle.dumps({"findings": []}),
    ],
    ids=["truncated", "empty", "one bit", "of another key", "of another tool"],
)
def test_damaged_entries_are_rebuilt(expected, damage):
    answer(*CHECK, "--cache-dir", ".c")
    whole = {path: path.read_bytes() for path in sorted(Path(".c").glob("*.cfl"))}
    contents = list(whole.values())
    for index, (path, data) in enumerate(whole.items()):
        path.write_bytes(damage(data, contents[index - 1]))
    assert answer(*CHECK, "--cache-dir", ".c") == expected
    assert {path: path.read_bytes() for path in whole} == whole


@pytest.mark.parametrize(
    ("failing", "number"),
    [(["mkstemp", "utime", "open"], errno.EROFS), (["replace"], errno.ENOSPC)],
    ids=["read-only", "full"],
)
def test_a_folder_that_takes_nothing_changes_nothing(expected, monkeypatch, failing, number):
    def fail(*arguments, **options):
        raise OSError(number, os.strerror(number))

    answer("calls", "app", "--cache-dir", ".c")
    before = set(Path(".c").glob("*.cfl"))
    with monkeypatch.context() as patch:
        for name in failing:
            patch.setattr(tempfile if name == "mkstemp" else os, name, fail)
        found = answer(*CHECK, "--cache-dir", ".c")
    assert found == expected
    assert set(Path(".c").glob("*.cfl")) == before


@pytest.mark.skipif(sys.platform == "win32", reason="needs ulimit")
def test_writes_that_stop_halfway_leave_no_entry(expected):
    command = ["sh", "-c", 'ulimit -f 1; exec "$@"', "sh", sys.executable, "-Bm", "cfl_analysis"]
    full = subprocess.run([*command, *CHECK, "--cache-dir=.c"], capture_output=True, text=True)
    assert (full.returncode, full.stdout, full.stderr) == (*expected, "")
    assert not list(Path(".c").glob("unfinished-*"))
    assert answer(*CHECK, "--cache-dir", ".c") == expected


def test_two_runs_at_once(expected):
    command = [sys.executable, "-m", "cfl_analysis", *CHECK, "--cache-dir", ".c"]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(2)]
    outputs = [run.communicate(timeout=120)[0] for run in runs]
    assert [(run.returncode, out) for run, out in zip(runs, outputs, strict=True)] == [expected] * 2


def test_the_oldest_entries_make_room_and_other_files_stay(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "LARGEST_CACHE", 400)
    store = cache.Cache(tmp_path)
    (tmp_path / "notes.txt").write_bytes(b"x" * 1000)
    for age, key in enumerate("abcde"):
        store.put(key, b"x" * 84)
        os.utime(tmp_path / f"{key}.cfl", (age, age))
    store.get("a")
    store.trim()
    assert sorted(path.stem for path in tmp_path.iterdir()) == ["a", "d", "e", "notes"]
