import json

import pytest

import cfl_analysis as cfl

SHOP = {
    "shop/__init__.py": "",
    "shop/db.py": """\
import os
class Row:
    pass
class Store:
    def persist_all(self):
        return flush()
def flush():
    os.sync()
    return Row()
""",
    "shop/views.py": """\
from shop.db import Store, flush
def page(unknown, hook):
    unknown.persist_all()
    hook()
    local()
def local():
    flush()
    flush()
""",
}


@pytest.fixture
def program(tree):
    tree(SHOP)
    return cfl.analyze("shop")


def edges_of(picture):
    graph = picture.to_networkx()
    text = dict(graph.nodes(data="text"))
    return {(text[u], text[v]): kind for u, v, kind in graph.edges(data="kind")}


def test_functions_are_grouped_by_module_and_class(program):
    nodes = program.draw_calls().to_networkx().nodes(data=True)
    groups = {node["text"]: node["groups"] for _, node in nodes}
    assert groups["persist_all"] == ("shop.db", "class Store")
    assert groups["Row()"] == groups["flush"] == ("shop.db",)
    assert groups["page"] == ("shop.views",)


def test_guessed_and_unresolved_calls_are_set_apart(program):
    edges = edges_of(program.draw_calls())
    assert edges["page", "local"] == "flow"
    assert edges["page", "persist_all"] == "guessed"
    assert edges["page", "? hook"] == "unknown"
    assert edges["flush", "os.sync"] == "leaves"
    assert ("page", "persist_all") not in edges_of(program.draw_calls(guessed=False))


def test_depth_limits_the_distance(program):
    assert set(edges_of(program.draw_calls("shop.views.local", depth=1))) == {("local", "flush")}
    assert set(edges_of(program.draw_calls(callees="os.sync", depth=2))) == {
        ("flush", "os.sync"),
        ("local", "flush"),
        ("persist_all", "flush"),
    }
    with pytest.raises(cfl.CflError, match="give one of them"):
        program.draw_calls(depth=1)


def test_collapsing_counts_the_calls_between_modules(program, command):
    graph = program.draw_calls(modules=True).to_networkx()
    ((tail, head, count),) = graph.edges(data="text")
    assert (graph.nodes[tail]["text"], graph.nodes[head]["text"]) == ("shop.views", "shop.db")
    assert count == "3"
    report = json.loads(command("calls", "shop", "--modules", "--format", "json"))
    assert {(call["caller"], call["callee"]) for call in report["calls"]} == {
        ("shop.db", "os"),
        ("shop.views", "shop.db"),
        ("shop.views", "hook"),
    }


@pytest.mark.parametrize("options", [(), ("--modules",), ("--to", "*hook"), ("--to", "os.sync")])
def test_each_view_renders(program, command, shown, options):
    texts, hints = shown(command("calls", "shop", *options, "--format", "svg"))
    assert "shop.views" in texts
    assert any(hint.startswith("shop/views.py:") for hint in hints)
