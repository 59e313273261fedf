"""Names and paths in arguments mean what a user would take them for."""

import json

import pytest

import cfl_analysis as cfl

CLASSES = """
class Base:
    def __init__(self, name): ...
    def save(self, path): ...
class Inheriting(Base): ...
class Extending(Base):
    def __init__(self, name):
        super().__init__(name)
    def save(self, path):
        Base.save(self, path)
Base(input())
Inheriting(input())
Extending(input()).save(input())
"""
DECORATED = """
def logged(function):
    def wrapper():
        return function()
    return wrapper
@logged
def quiet(): ...
@logged
def risky(): eval("1")
def first(): quiet()
def second(): risky()
"""


def edges(result):
    return {(call["caller"], call["callee"]) for call in json.loads(result.stdout)["calls"]}


def test_a_class_stands_for_its_constructor_in_subclasses_too(tree):
    tree({"m.py": CLASSES})
    program = cfl.analyze(".")
    assert {flow.sink.line for flow in program.flows("call:input", "arg:m.Base")} == {8, 11, 12}
    assert {flow.sink.line for flow in program.flows("call:input", "param:m.Inheriting:0")} == {3}


def test_a_position_does_not_count_self_where_that_is_written_out(tree):
    tree({"m.py": CLASSES})
    flows = cfl.analyze(".").flows("call:input", "arg:m.Base.save:0")
    assert [(flow.sink.line, flow.sink.text) for flow in flows] == [(10, "path")]


def test_a_listing_from_one_end_keeps_the_users_of_a_decorator_apart(tree, run_cfl):
    tree({"m.py": DECORATED})
    wrapper = "m.logged.wrapper"
    onward = edges(run_cfl("calls", "--from", "m.first", "--format", "json"))
    assert onward == {("m.first", wrapper), (wrapper, "m.quiet")}
    back = edges(run_cfl("calls", "--to", "eval", "--format", "json"))
    assert back == {("m.second", wrapper), (wrapper, "m.risky"), ("m.risky", "builtins.eval")}


def test_among_modules_a_name_stands_for_all_that_is_in_one(tree, run_cfl):
    tree({"db.py": "def query(): len('')", "views.py": "import db\ndef view(): db.query()"})
    assert edges(run_cfl("calls", "--modules", "--to", "db", "--format", "json")) == {
        ("views", "db")
    }
    assert json.loads(run_cfl("calls", "--modules", "--format", "pycg").stdout)["db"] == [
        "<builtin>"
    ]


@pytest.mark.parametrize("start", [".", "{}"])
def test_an_excluded_path_may_be_written_as_a_shell_completes_it(tree, tmp_path, run_cfl, start):
    tree({"old/a.py": "print()", "new/old/b.py": "len('')"})
    excluded = f"{start.format(tmp_path)}/old"
    result = run_cfl("calls", "--exclude", excluded, "--format", "json", "-o", "-")
    assert edges(result) == {("b", "builtins.len")}
    assert not (tmp_path / "-").exists()
