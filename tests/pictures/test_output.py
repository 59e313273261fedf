import os
from pathlib import Path

import pytest

import cfl_analysis as cfl
from cfl_analysis.cli.output import deliver

SAMPLES = Path(__file__).parents[2] / "samples"
GREETING = SAMPLES / "greeting.py"
QUESTIONS = [
    ("flows", GREETING, "--from", "call:input"),
    ("calls", GREETING),
    ("graph", GREETING),
    ("solve", SAMPLES / "graphs/call-sites.txt"),
]


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda question: question[0])
def test_the_suffix_picks_the_format(graphviz, command, tmp_path, question):
    starts = {"dot": b"digraph", "svg": b"<?xml", "PNG": b"\x89PNG", "pdf": b"%PDF", "json": b"{"}
    for suffix, start in starts.items():
        command(*question, "-o", tmp_path / f"out.{suffix}")
        assert (tmp_path / f"out.{suffix}").read_bytes().startswith(start)
    assert b"CreationDate" not in (tmp_path / "out.pdf").read_bytes()
    command(*question, "--format", "dot", "-o", tmp_path / "out.svg")
    assert (tmp_path / "out.svg").read_bytes() == (tmp_path / "out.dot").read_bytes()


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda question: question[0])
def test_without_graphviz_dot_still_works(command, tmp_path, monkeypatch, question):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(cfl.CflError, match="apt install graphviz"):
        command(*question, "--format", "svg")
    assert command(*question, "--format", "dot").startswith("digraph")


@pytest.mark.skipif(os.name != "posix", reason="the stand-in for dot is a shell script")
def test_a_failing_dot_leaves_the_old_file(tree, command, monkeypatch):
    folder = tree({"bin/dot": "#!/bin/sh\necho no cairo >&2\nexit 1\n", "old.png": "old"})
    (folder / "bin/dot").chmod(0o755)
    monkeypatch.setenv("PATH", str(folder / "bin"))
    with pytest.raises(cfl.CflError, match="could not render the png: no cairo"):
        command("calls", GREETING, "-o", "old.png")
    assert (folder / "old.png").read_text() == "old"


def test_a_failure_halfway_leaves_the_old_file(tree):
    def chunks():
        yield "new"
        raise cfl.CflError("the witness is too long")

    folder = tree({"old.txt": "old"})
    with pytest.raises(cfl.CflError, match="too long"):
        deliver(chunks(), folder / "old.txt")
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"old.txt": "old"}


@pytest.mark.parametrize(
    ("question", "option"),
    [
        (("flows", "--from", "call:input"), "--to"),
        (("calls",), "--modules"),
        (("graph",), "--around"),
        (("solve", "chain.txt"), "--witness"),
    ],
)
def test_a_large_picture_is_refused_but_its_dot_is_not(graphviz, tree, command, question, option):
    functions = "".join(f"def f{n}():\n    print(input())\n" for n in range(310))
    edges = "".join(f"{n} {n + 1} flow\n" for n in range(50))
    folder = tree({"m.py": functions, "chain.txt": edges, "old.svg": "old"})
    with pytest.raises(cfl.CflError, match=f"too large to read.*{option}"):
        command(*question, "-o", "old.svg")
    assert (folder / "old.svg").read_text() == "old"
    assert command(*question, "--format", "dot").count("\n") > 600


def test_bad_file_names(tmp_path):
    picture = cfl.analyze(GREETING).draw_calls()
    with pytest.raises(cfl.CflError, match=r"end the name in \.dot"):
        picture.save(tmp_path / "calls.gif")
    with pytest.raises(cfl.CflError, match=r"cannot write .*missing"):
        picture.save(tmp_path / "missing/calls.dot")


@pytest.mark.parametrize("question", [("flows",), ("calls",), ("graph",)])
def test_dot_is_the_same_utf8_in_every_process(tree, run_cfl, question):
    tree({"a.py": GREETING.read_text(), "b.py": "import a\ndef café(é):\n    return a.tidy(é)\n"})
    first, second = (
        run_cfl(*question, "--format=dot", "--no-cache", "-j", jobs, env=os.environ | setting)
        for jobs, setting in [
            (1, {"PYTHONHASHSEED": "1"}),
            (2, {"PYTHONHASHSEED": "2", "PYTHONIOENCODING": "ascii"}),
        ]
    )
    assert "café" in first.stdout
    assert first.stdout == second.stdout


def test_an_image_that_cannot_be_made_gets_a_warning(tree, run_cfl):
    folder = tree({"a.py": "print(1)\n"})
    assert "g.jpg will hold dot" in run_cfl("graph", "-o", "g.jpg").stderr
    assert (folder / "g.jpg").read_text().startswith("digraph")
    assert not run_cfl("graph", "-o", "g.gv").stderr
