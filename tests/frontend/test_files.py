"""Files as people save them, trees as they keep them, and what cannot be read."""

import os
import signal
import sys

import pytest

import cfl_analysis as cfl
from cfl_python import memory, nesting, pool

PROGRAM = "import os\n\nif os:\n    café = input()\n    os.system('é' + café)\n"
FLOW = [(4, 12, "input()", 5, 15, "'é' + café")]


def flows(program):
    return [
        (f.source.line, f.source.column, f.source.text, f.sink.line, f.sink.column, f.sink.text)
        for f in program.flows("call:input", "arg:os.system")
    ]


@pytest.mark.parametrize(
    "data",
    [
        PROGRAM.encode(),
        PROGRAM.encode("utf-8-sig"),
        PROGRAM.replace("\n", "\r\n").encode(),
        PROGRAM.replace("\n", "\r").encode(),
        PROGRAM.rstrip().encode(),
        PROGRAM.replace("\n\n", "\n\f\n").encode(),
        ("# coding: latin-1\n" + PROGRAM.replace("\n\n", "\n")).encode("latin-1"),
        ("# André, coding: cp1252\n" + PROGRAM.replace("\n\n", "\n")).encode("cp1252"),
        PROGRAM.replace("\n", "\r\n", 2).replace(":\n", ":\r").encode(),
        PROGRAM.replace("    ", "\t\t\t\t").encode(),
        PROGRAM.replace("if", "\fif").replace("\n\n", "\n# \x85\u2028\v\x1c\n").encode(),
    ],
)
def test_the_way_a_file_is_saved_makes_no_difference(tree, data):
    assert flows(cfl.analyze(tree({"my äpp/main-1.py": data}))) == FLOW


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("x = 1\n\nprint 'old'\n", "line 3: "),
        ("x = (\n1,\n\ny = 2\n", "line "),
        ("def f():\n    pass\nreturn 1\n", "line 3: 'return' outside a function"),
        ("x = 1\n".encode("utf-16"), "UTF-16"),
        ("\nx = 'é'\n".encode("cp1252"), "line 2: not valid utf-8"),
        ("x = 1\n".encode("utf-16-le"), "UTF-16"),
        ("x = 'é'\n".encode("cp1252"), "line 1: not valid utf-8"),
        (b"\xef\xbb\xbf\n\n\xe9 = 1", "line 3: not valid utf-8"),
        ("# coding: klingon\n", "unknown encoding: klingon"),
        (b"x = 1\n\ny = 2\0", "line 3: a null byte"),
        ("x = " + "(" * 5000 + ")" * 5000, "line 1: brackets nested more than 200 deep"),
        ("\nx = " + "lambda:" * 20_000 + "1", "line 2: operators, lambdas or `elif` nested"),
    ],
    ids=range(12),
)
def test_a_bad_file_is_named_and_the_rest_is_analysed(tree, content, reason):
    program = cfl.analyze(tree({"bad.py": content, "good.py": PROGRAM}))
    assert [(each.path, reason in each.reason) for each in program.skipped] == [("bad.py", True)]
    assert flows(program) == FLOW


@pytest.mark.parametrize(
    "code",
    [
        "y = x" + " + 'a'" * 2500,
        "y = x" + ".strip()" * 1000,
        "if x == 0: y = 0\n" + "elif x: y = 1\n" * 1000 + "else: y = x",
        "y = " + "[" * 30 + "x" + "]" * 30,
        "'(((' * 9\n" * 300 + "y = x",
        "".join(f"def f{n}(a): return f{n + 1}(a)\n" for n in range(1500))
        + "def f1500(a): return a\ny = f0(x)",
    ],
    ids=["sum", "methods", "elif", "brackets", "brackets in strings", "calls"],
)
def test_long_chains_are_analysed(tree, code):
    program = cfl.analyze(tree({"m.py": f"import os\nx = input()\n{code}\nos.system(y)\n"}))
    assert (program.skipped, len(flows(program))) == ((), 1)


@pytest.mark.parametrize(
    ("code", "is_refused"),
    [
        *((link * 101 + "a", True) for link in ("-", "not ", "a+", "a<<", "a.", "a**", "await ")),
        *(("a" + link * 101, True) for link in ("()", "[0]", " if a else a")),
        ("lambda a, b=1:" * 34 + "a", True),
        ("(" + "a + # comment\n" * 101 + "a)", True),
        (("-" * 60 + "(") * 2 + "a))", True),
        ('f"{' + "-" * 101 + 'a}"', True),
        ("if a: pass\n" + "elif a:\n if b: pass\n" * 101, True),
        ("a.b * -c.d(e) ** 2 + " * 90 + "a", False),
        ("not a.b or " * 200 + "a", False),
        ("[" + "-1.5, lambda a, b: a.b, " * 200 + "]", False),
        ("if a.b: pass\nelif a.c: pass\n" * 200, False),
        ("f'" + "-" * 200 + "' #" + "-" * 200, False),
    ],
    ids=lambda value: str(value)[:12],
)
def test_only_chains_count_as_nesting(monkeypatch, code, is_refused):
    monkeypatch.setattr(nesting, "DEEPEST_CHAIN", 100)
    assert (nesting.too_deep_at(code) is not None) == is_refused


def test_large_files_share_the_memory_under_a_cap(tree, monkeypatch):
    monkeypatch.setattr(memory, "address_cap", lambda: 16_000 * memory.BYTES_FOR_A_TOKEN)
    data = {f"data{size}.py": "x = [" + "1," * size + "]" for size in (300, 400, 5000)}
    program = cfl.analyze(tree({**data, "text.py": repr("a, " * 5000), "good.py": PROGRAM}))
    assert {each.path: each.reason for each in program.skipped} == dict.fromkeys(
        ["data400.py", "data5000.py"], "too large for the memory at hand"
    )
    assert flows(program) == FLOW


@pytest.mark.skipif(sys.platform != "linux", reason="the patch reaches only forked workers")
def test_a_worker_that_dies_costs_one_file(tree, monkeypatch):
    lower = pool._lower
    monkeypatch.setattr(pool, "SMALLEST_POOLED", 0)
    monkeypatch.setattr(pool, "_context", lambda: pool.multiprocessing.get_context("fork"))
    monkeypatch.setattr(
        pool, "_lower", lambda t: os.kill(os.getpid(), signal.SIGKILL) if "die" in t else lower(t)
    )
    program = cfl.analyze(tree({"a.py": "a = 1", "b.py": "die = 1", "c.py": PROGRAM}), jobs=2)
    assert [each.path for each in program.skipped] == ["b.py"]
    assert flows(program) == FLOW


def modules(*paths, **options):
    graph = cfl.analyze(*paths, **options).call_graph()
    return {name for name, kind in graph.nodes(data="kind") if kind == "module"}


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"src/p/__init__.py": "", "src/p/a.py": "", "tests/t.py": ""}, {"p", "p.a", "t"}),
        ({"p/__init__.py": "", "p/data/a.py": ""}, {"p", "p.data.a"}),
        ({"ns/a/b.py": "", "main.py": "from ns.a import b"}, {"ns.a.b", "main"}),
        ({"ns/p/__init__.py": "", "main.py": "import ns.p"}, {"ns.p", "main"}),
        (
            {"p/p/__init__.py": "p = 1", "p/p/a.py": "from p import p, b", "p/b.py": ""},
            {"p", "p.a", "b"},
        ),
        ({"p/src/p/__init__.py": "", "p/tools/a.py": "import p.tools"}, {"p", "a"}),
        ({"p/p/a.py": "", "main.py": "import p.p.a"}, {"p.p.a", "main"}),
        ({"one/run.py": "", "two/run.py": ""}, {"run", "run#2"}),
        ({"a.py": "", "a.pyi": "", "env/pyvenv.cfg": "", "env/b.py": "", "build/c.py": ""}, {"a"}),
        ({"a.py": "", "made/b.py": "", ".gitignore": "made/\n[\n", ".tox/c.py": ""}, {"a"}),
    ],
)
def test_files_and_import_roots_are_found(tree, files, expected):
    assert modules(tree(files)) == expected


def test_roots_and_exclusions_can_be_given(tree):
    tree({"lib/a/b.py": "", "lib/old/c.py": "", "lib/d.py": "", "cfl.toml": "exclude = ['d.py']"})
    assert modules(roots=["lib"], exclude=["old/"]) == {"a.b"}
    assert modules("lib/d.py") == {"d"}


def test_a_link_loop_ends(tree):
    root = tree({"p/a.py": ""})
    (root / "p" / "again").symlink_to(root)
    assert modules(root) == {"a"}


def test_a_damaged_cache_is_rebuilt(tree, tmp_path_factory):
    root, folder = tree({"m.py": PROGRAM}), tmp_path_factory.mktemp("cache")
    assert flows(cfl.analyze(root, cache=folder)) == flows(cfl.analyze(root, cache=folder)) == FLOW
    (entry,) = folder.iterdir()
    whole = entry.read_bytes()
    entry.write_bytes(whole[:-9])
    assert flows(cfl.analyze(root, cache=folder)) == FLOW
    assert entry.read_bytes() == whole
    assert flows(cfl.analyze(root, cache=entry / "not a folder")) == FLOW
