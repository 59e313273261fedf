"""The exported graph, and how solving it compares with the program's own answers."""

import json
from pathlib import Path

import networkx as nx
import pytest

import cfl_analysis as cfl

NO_FIELDS = """\
import os
def same(x):
    return x
def second(a, b):
    return same(b) + same("fixed")
def neither(a):
    same(a)
    return same(1)
def countdown(n, kept, dropped):
    return countdown(n - 1, kept, 0) if n else kept
def remember(v):
    global last
    last = v
def recall(unused):
    return last
def ask():
    return input()
def main():
    os.system(second(input(), "ls"))
    os.system(second("ls", input()))
    os.system(neither(input()))
    os.system(countdown(3, ask(), input()))
    remember(input())
    os.system(recall(input()))
"""
FIELDS = """\
def pick(a, b):
    box = {"a": a, "b": b}
    return box["a"]
"""


class Exported:
    """What a user has with the two exports and `cfl solve`."""

    def __init__(self, command, path):
        command("graph", path, "--format", "edges", "-o", "edges.txt")
        self.document = json.loads(command("graph", path, "--format", "json"))
        self.nodes = {node["id"]: node for node in self.document["nodes"]}
        self._command = command

    def pairs(self, *options):
        lines = self._command("solve", "edges.txt", *options).splitlines()
        return {tuple(map(int, line.split("\t"))) for line in lines}

    def place(self, node):
        return cfl.Place(**self.nodes[node]["place"])

    def facts(self):
        role = {number: node["role"] for number, node in self.nodes.items()}
        return {
            (self.place(u), self.place(v))
            for u, v in self.pairs()
            if (role[u], role[v]) == ("parameter", "return")
        }


def ends(flows):
    return {(flow.source, flow.sink) for flow in flows}


def test_balanced_pairs_are_the_facts_of_each_function(tree, command):
    tree({"m.py": NO_FIELDS})
    facts = Exported(command, "m.py").facts()
    assert facts == ends(cfl.analyze("m.py").flows())
    assert {(source.function, source.text) for source, _ in facts} == {
        ("m.same", "x"),
        ("m.second", "b"),
        ("m.countdown", "kept"),
    }


def test_the_three_costs_and_the_global_edges_give_every_flow(tree, command):
    tree({"m.py": NO_FIELDS})
    exported, phases = Exported(command, "m.py"), nx.DiGraph()
    shared = {(e["from"], e["to"]) for e in exported.document["edges"] if e["label"] == "global"}
    balanced = exported.pairs()
    for pairs, before, after in [
        (balanced | exported.pairs("--cost", "-1"), "returning", "returning"),
        (balanced, "returning", "calling"),
        (exported.pairs("--cost", "+1"), "calling", "calling"),
        (shared, "calling", "returning"),
    ]:
        phases.add_edges_from(((u, before), (v, after)) for u, v in pairs)
    solved = {
        (exported.place(source), exported.place(sink))
        for source, node in exported.nodes.items()
        if node["role"] == "result" and node["place"]["text"] == "input()"
        for sink, _ in nx.descendants(phases, (source, "returning"))
        if exported.nodes[sink]["role"] == "argument"
    }
    assert solved == ends(cfl.analyze("m.py").flows("call:input", "arg:*"))
    commands = {sink.line for _, sink in solved if sink.column == len("    os.system(") + 1}
    assert commands == {20, 22, 24}


def test_fields_are_plain_edges_so_solving_may_find_more(tree, command):
    tree({"m.py": FIELDS})
    assert {source.text for source, _ in Exported(command, "m.py").facts()} == {"a", "b"}
    assert {flow.source.text for flow in cfl.analyze("m.py").flows()} == {"a"}


@pytest.mark.parametrize("name", ["statements_.py", "data_model.py"])
def test_solving_misses_no_fact(tree, command, name):
    tree({name: (Path(__file__).parents[1] / "programs/flows" / name).read_bytes()})
    exported = Exported(command, name)
    returns = {exported.place(n) for n, node in exported.nodes.items() if node["role"] == "return"}
    own = {pair for pair in ends(cfl.analyze(name).flows()) if pair[1] in returns}
    assert own and own <= exported.facts()


def test_networkx_holds_the_same_graph(tree, command):
    tree({"m.py": NO_FIELDS})
    exported, graph = Exported(command, "m.py"), cfl.analyze("m.py").value_graph()
    assert set(cfl.solve(graph)) == exported.pairs()
    commented = [line.split() for line in Path("edges.txt").read_text().splitlines()]
    shared = [(int(words[1]), int(words[2])) for words in commented if words[3:] == ["global"]]
    assert shared and graph.graph["global_edges"] == shared


def test_json_has_a_version_and_the_effects(tree, command):
    tree({"m.py": FIELDS + "pick(1, 2)\n"})
    document = json.loads(command("graph", "--format", "json"))
    assert list(document) == ["version", "nodes", "edges", "sites", "skipped"]
    assert document["version"] == 1
    stores = [e["effect"] for e in document["edges"] if e["effect"]["action"] == "store"]
    assert {"a", "b"} <= {store["fields"][0]["key"] for store in stores}
    sites = {site["id"]: site["place"] for site in document["sites"]}
    assert {sites[e["site"]]["text"] for e in document["edges"] if e["label"] == "call"} == {
        "pick(1, 2)"
    }


def test_around_keeps_a_function_and_its_borders(tree):
    tree({"m.py": NO_FIELDS})
    program = cfl.analyze("m.py")
    whole, part = program.value_graph(), program.value_graph(around="m.neither")
    inside = {
        n for n, place in whole.nodes(data="place") if place and place.function == "m.neither"
    }
    assert {*whole.in_edges(inside), *whole.out_edges(inside)} <= set(part.edges())
    functions = {place.function for _, place in part.nodes(data="place") if place}
    assert {"m.neither", "m.same", "m.main"} <= functions
    assert "m.countdown" not in functions


@pytest.mark.parametrize(
    ("name", "message"), [("m.secnod", "Nearest: m.second"), ("os.system", "has no body")]
)
def test_around_needs_a_function_of_the_tree(tree, command, name, message):
    tree({"m.py": NO_FIELDS})
    with pytest.raises(cfl.CflError, match=message):
        command("graph", "--around", name)


def test_the_picture_names_fields(tree, command, shown):
    tree({"m.py": FIELDS})
    texts, hints = shown(command("graph", "--around", "m.pick"))
    assert {"store ['b']", "load ['a']", "m.pick"} <= set(texts)
    assert any(hint.startswith("m.py:1:10 ") for hint in hints)
