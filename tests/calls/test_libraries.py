"""Code with no callers in the tree, and calls into and from outside code."""

from textwrap import dedent

import pytest

import cfl_analysis as cfl

SHAPES = """
    from typing import TYPE_CHECKING, Optional, Protocol, TypeVar
    class Shape:
        def area(self): pass
    class Square(Shape):
        def area(self): pass
    class Field:
        def area(self): pass
        def plough(self): pass
    class Sized(Protocol):
        def plough(self): ...
    T = TypeVar("T", bound=Shape)
    Either = Optional["Shape"]
"""
BOTH = {"m.Shape.area": "resolved", "m.Square.area": "resolved"}


def callees(tree, code, **options):
    graph = cfl.analyze(tree({"m.py": dedent(SHAPES) + dedent(code)})).call_graph(**options)
    return {callee: edge["resolution"] for callee, edge in graph["m.f"].items()}


@pytest.mark.parametrize(
    "code",
    [
        "def f(x: Shape): x.area()",
        "def f(x: 'Shape | None'): x.area()",
        "def f(x: Either): x.area()",
        "def f(x: T): x.area()",
        "def f(x: list[Shape]): x[0].area()",
        "def f(x: dict[str, tuple[int, Shape]]): x['a'][1].area()",
        "def f(*x: Shape): x[0].area()",
        "import ext\nshape: Shape = ext.proxy\ndef f(): shape.area()",
        "class H:\n    shape: Shape\ndef f(x: H): x.shape.area()",
    ],
)
def test_an_annotation_stands_for_the_class_and_its_subclasses(tree, code):
    assert {k: v for k, v in callees(tree, code).items() if k.startswith("m.")} == BOTH


def test_isinstance_narrows(tree):
    code = "def f(x):\n    if not isinstance(x, Square): return\n    x.area()"
    assert callees(tree, code) == {"builtins.isinstance": "resolved", "m.Square.area": "resolved"}


def test_a_protocol_stands_for_the_classes_that_have_its_methods(tree):
    assert callees(tree, "def f(x: Sized): x.plough()")["m.Field.plough"] == "resolved"


def test_a_caller_outranks_the_annotation(tree):
    code = "def f(x: Shape): x.area()\nf(Square())"
    assert callees(tree, code) == {"m.Square.area": "resolved"}


def test_a_guess_is_marked_and_can_be_left_out(tree):
    code = "def f(x): x.area()"
    assert set(callees(tree, code).values()) == {"guessed"}
    assert callees(tree, code, guessed=False) == {"?x.area": "unresolved"}


def test_no_guess_for_pythons_own_names_or_the_wrong_arity(tree):
    code = "class L:\n    def append(self, x): pass\ndef f(x): x.append(1); x.area(1, 2)"
    assert callees(tree, code) == {"?x.append": "unresolved", "?x.area": "unresolved"}


def test_outside_objects_keep_their_names(tree):
    code = "import sqlite3 as db\ndef f(): db.connect('a').cursor().execute('b')"
    assert "sqlite3.connect.cursor.execute" in callees(tree, code)


@pytest.mark.parametrize(
    ("call", "kind"),
    [
        ("sorted([], key=g)", "callback"),
        ("threading.Thread(target=g).start()", "scheduled"),
        ("concurrent.futures.ThreadPoolExecutor().submit(g)", "scheduled"),
        ("asyncio.to_thread(g)", "scheduled"),
        ("asyncio.get_event_loop().call_soon(g)", "scheduled"),
    ],
)
def test_a_call_made_now_is_kept_apart_from_one_scheduled(tree, call, kind):
    code = f"import asyncio, threading, concurrent.futures\ndef g(): pass\ndef f(): {call}"
    assert cfl.analyze(tree({"m.py": code})).call_graph()["m.f"]["m.g"]["kinds"] == {kind}


def test_two_functions_of_one_name_never_merge(tree):
    code = "def a(): pass\ndef b(): pass\ndef f(): a()\nf()\ndef f(): b()\nf()"
    graph = cfl.analyze(tree({"m.py": code})).call_graph()
    assert (set(graph["m.f"]), set(graph["m.f#2"])) == ({"m.a"}, {"m.b"})


def test_conditional_imports_and_all(tree):
    files = {
        "fast.py": "__all__ = ['g']\ndef g(): pass\ndef h(): pass",
        "slow.py": "def g(): pass\ndef k(): pass",
        "m.py": "try:\n    from fast import *\nexcept ImportError:\n    from slow import g\n"
        "def f(): g(); h()",
    }
    assert set(cfl.analyze(tree(files)).call_graph()["m.f"]) == {"fast.g", "slow.g", "?h"}
