"""An edit that is taken for one of comments leaves the IR as it was, but for the places."""

import random
import re
from pathlib import Path

import pytest

from cfl_python import memory
from cfl_python.edits import PythonComparer
from cfl_python.ir.encoding import encode
from cfl_python.lower import lower_text
from cfl_python.source import CELL_BREAK
from tests.remarks import remarked

SAMPLES = sorted((Path(__file__).parents[2] / "samples").rglob("*.py"))


def compare(old, new):
    return PythonComparer().compare(Path("a.py"), old, new)


def lowered(text, moved=lambda line: line):
    def point(offset):
        return moved(text.count("\n", 0, offset) + 1), offset - text.rfind("\n", 0, offset)

    def place(span):
        return span and (point(span >> 32), point(span & 0xFFFFFFFF))

    module = lower_text(text)
    places = []
    for body in module.bodies:
        for each in (body, *body.code):
            places.append(place(each.span))
            each.span, each.name = 0, re.sub(r"%result\d+", "", each.name)
    return encode(module), places


def test_random_edits_that_pass_leave_the_ir_alone():
    rng, passed = random.Random(0), 0
    for path in SAMPLES * 8:
        old = path.read_text("utf-8")
        new = remarked(remarked(old, rng), rng)
        if edit := compare(old, new):
            passed += 1
            assert lowered(old, edit.moved.get) == lowered(new), new
    assert len(SAMPLES) * 4 < passed < len(SAMPLES) * 8


@pytest.mark.parametrize(
    ("old", "new", "moved"),
    [
        ("", "# a", {}),
        ("x = 1", '"""Doc."""\n\nx = 1  # a\n', {1: 3}),
        ('def f():\n\t"""A\n\tb."""\n\tg()\n', "def f():\n\tg()\n", {1: 1, 4: 2}),
        ("f(a,\n  b)\n", "f(a,  # noqa\n\n  # (c)\n  b)\n", {1: 1, 2: 4}),
        ('f("a" +\n  b)\n', 'f("a" +  # noqa\n  b)\n', {1: 1, 2: 2}),
        ('x = """\n\n"""\n', '\nx = """\n\n"""  # a\n', {1: 2, 2: 3, 3: 4}),
        ("x = 1 + \\\n  2\n", "x = 1 + \\\n  2  # a\n", {1: 1, 2: 2}),
        (b"x = 1\n", b"\xef\xbb\xbf# a\r\nx = 1\r\n", {1: 2}),
        ("x = 'é'\n".encode(), b"# coding: latin-1\nx = '\xe9'\n", {1: 2}),
    ],
)
def test_where_the_lines_go(old, new, moved):
    assert compare(old, new).moved == moved


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("x = 1\n", "x =  1\n"),
        ("if a:\n  b\nc\n", "if a:\n  b\n  c\n"),
        ("x = 1\n", "x = 1\ny = 2\n"),
        ('x = """\n"""\n', 'x = """\n\n"""\n'),
        ('x = """\n"""\n', 'x = """ \n"""\n'),
        ('x = """\n"""\n', 'x = """# a\n"""\n'),
        ('x = f"""{a}\n"""\n', 'x = f"""{a}# a\n"""\n'),
        ('x = (\n"a"\n)\n', 'x = (\n"b"\n)\n'),
        ('f"{a}"\n', 'f"{b}"\n'),
        ('"a".b\n', '"c".b\n'),
        ('"a"; b\n', '"c"; b\n'),
        ('def f():\n  "Doc."\n', "def f():\n  # Doc.\n"),
        ('"a"\n', '"\\N{no such name}"\n'),
        ("print a\n", "print a  # b\n"),
        ("x = 1 \\\n+2\n", "x = 1 \\\n\n+2\n"),
        ("x = 1\n", "\fx = 1\n"),
        ("x = 1\n", "# a\ry = 2\nx = 1\n"),
        ("x = 1\n", "x = 1  # \0\n"),
        ("x = 1\n", "x = 1  # \ud800\n"),
        (b"x = 1\n", b"x = 1  # \xff\n"),
        (b"x = 1\n", b"# coding: nonesuch\nx = 1\n"),
        ("x = 'é'\n".encode(), "# coding: latin-1\nx = 'é'\n".encode()),
        ("if a:\n b\n", "if a:\n b\nif c:\n\t'Doc.'\n"),
        ("raise a\npass\nb()\n", f"raise a\n{CELL_BREAK}b()\n"),
        ("if a:\n  sys.exit()\n", "if a:\n  sys.exit()\n  'Why.'\n"),
        ("(a\n .b)()\n", "(a  # c\n .b)()\n"),
        ("f(a,\n  b)\n", "f(a,  # (\n  b)\n"),
        ("@a(b,\n   c)\ndef f(): pass\n", "@a(b,  # d\n   c)\ndef f(): pass\n"),
        ("path(a +\n  b)\n", "path(a +  # <int:c>\n  b)\n"),
    ],
)
def test_what_may_change_the_analysis(old, new):
    assert compare(old, new) is None
    assert compare(new, old) is None


def test_comments_count_against_a_cap_on_memory(monkeypatch):
    monkeypatch.setattr(memory, "_cap", lambda: 64 << 20)
    assert compare("x = 1\n", "x = 1\n# a\n")
    assert compare("x = 1\n", "x = 1\n" + "# a\n" * 1000) is None
