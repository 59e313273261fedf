"""What the build makes of records must behave as the source does, line for line."""

import ast
from pathlib import Path

import pytest

from native.records import spelled_out

SOURCE = '''\
from dataclasses import dataclass, field

from msgspec import Struct


class Node(Struct, eq=False):
    name: str
    """Its name."""
    below: "list[Node]" = []
    size: tuple[
        int, int
    ] = (0, 0)

    __hash__ = object.__hash__


@dataclass(slots=True, eq=False)
class Tree:
    root: Node
    seen: set[str] = field(default_factory=set)

    def name(self):
        return self.root.name


class Leaf(Struct, eq=False, gc=False):
    name: str


class Pair(Struct):
    left: int
'''


@pytest.mark.parametrize("source", [SOURCE, spelled_out(SOURCE)])
def test_records_behave_alike(source):
    names = {"mypyc_attr": lambda acyclic: lambda cls: cls}
    exec(source, names)
    node, tree, pair = names["Node"], names["Tree"], names["Pair"]
    first, second = node("a"), node("a", size=(1, 2))
    first.below.append(second)
    assert (second.below, second.size, node("b", [first]).below) == ([], (1, 2), [first])
    assert len({first, node("a"), first}) == 2
    assert (tree(first).name(), tree(first).seen) == ("a", set())
    assert tree(first).seen is not tree(first).seen
    assert pair(1) == pair(1)


def test_only_records_that_compare_by_identity_become_plain():
    classes = [node for node in ast.parse(spelled_out(SOURCE)).body if type(node) is ast.ClassDef]
    marks = [[*map(ast.unparse, each.bases + each.decorator_list)] for each in classes]
    assert marks == [[], [], ["mypyc_attr(acyclic=True)"], ["Struct"]]


def test_every_function_of_the_frontend_keeps_its_line():
    def lines(source):
        nodes = ast.walk(ast.parse(source))
        return {(node.name, node.lineno) for node in nodes if type(node) is ast.FunctionDef}

    for file in (Path(__file__).parents[1] / "frontends").rglob("*.py"):
        source = file.read_text()
        assert lines(source) <= lines(spelled_out(source))
