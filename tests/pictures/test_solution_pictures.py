from pathlib import Path

import networkx as nx
import pytest

import cfl_analysis as cfl

GRAPHS = Path(__file__).parents[2] / "samples/graphs"


def edges_of(picture, wanted):
    graph = picture.to_networkx()
    name = dict(graph.nodes(data="text"))
    return {
        (name[u], name[v]): edge["text"]
        for u, v, edge in graph.edges(data=True)
        if edge["kind"] == wanted
    }


@pytest.mark.parametrize("path", sorted(GRAPHS.iterdir()), ids=lambda path: path.stem)
@pytest.mark.parametrize("cost", [0, 1, -1])
def test_the_pairs_are_marked(path, cost):
    solution = cfl.solve(path, cost=cost)
    assert set(edges_of(solution.draw(), "pair")) == {(u, v) for u, v in solution if cost or u != v}


def test_one_witness_is_marked_in_order():
    solution = cfl.solve(GRAPHS / "call-sites.txt", sources=["input"], sinks=["a"])
    picture = solution.draw(witness=True)
    assert edges_of(picture, "witness") == {
        ("input", "text"): "(1 #1",
        ("text", "result"): "#2",
        ("result", "a"): ")1 #3",
    }
    assert edges_of(picture, "return") == {("result", "b"): ")2"}


@pytest.mark.parametrize("witness", [False, True])
def test_a_large_graph_is_cut_to_the_question(witness):
    graph = nx.path_graph(1000, nx.DiGraph)
    nx.set_edge_attributes(graph, "flow", "label")
    picture = cfl.solve(graph, sources=[5], sinks=[8]).draw(witness=witness)
    assert [text for _, text in picture.to_networkx().nodes(data="text")] == ["5", "6", "7", "8"]
    assert not cfl.solve(graph, sources=[8], sinks=[5]).draw(witness=witness).to_networkx()


def test_the_command_draws_a_witness(command, shown):
    question = (GRAPHS / "call-sites.txt", "--from", "input", "--witness")
    texts, _ = shown(command("solve", *question, "--format", "svg"))
    assert {"(1 #1", "an edge of a witness"} <= set(texts)
    with pytest.raises(cfl.CflError, match="--count"):
        command("solve", GRAPHS / "call-sites.txt", "--count", "--format", "dot")
