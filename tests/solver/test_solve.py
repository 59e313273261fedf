from pathlib import Path
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfl_analysis.errors import CflError
from cfl_analysis.solver import solution as solution_module
from cfl_analysis.solver import solve
from tests.engine.graphs import edges_of, examples, graphs
from tests.engine.reference import exact_pairs

SAMPLES = Path(__file__).parents[2] / "samples" / "graphs"
NODES = ["x", 1, (2, 3), frozenset({4}), 5.5, b"6", ("seven", (7,)), object(), "1"]


def graph_of(*edges):
    graph = nx.MultiDiGraph()
    for tail, head, label, *site in edges:
        graph.add_edge(tail, head, label=label, **({"site": site[0]} if site else {}))
    return graph


TWO_SITES = graph_of(("in", "f", "call", 1), ("f", "a", "return", 1), ("f", "b", "return", (2,)))


@examples(120)
@given(graphs(), st.sampled_from([0, 1, -1]), st.booleans(), st.sampled_from(["auto", "doubling"]))
def test_every_view_of_a_solution_agrees_with_brute_force(labelled, cost, dyck, algorithm):
    nodes = NODES[: labelled.size]
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((node, {}) for node in nodes)
    edges = [(nodes[u], nodes[v], label, None) for u, v, label, _ in edges_of(labelled)]
    graph.add_edges_from((u, v, {"label": label}) for u, v, label, _ in edges)
    numbered = sorted(exact_pairs(labelled, cost, dyck=dyck))
    expected = [(nodes[u], nodes[v]) for u, v in numbered]

    found = solve(graph, language="dyck" if dyck else "semi-dyck", cost=cost, algorithm=algorithm)
    assert found.nodes == tuple(nodes)
    assert len(found) == len(expected)
    with patch.object(solution_module, "PAIR_BATCH", 3):
        assert list(found) == expected
        assert np.argwhere(found.to_scipy().toarray()).tolist() == [list(p) for p in numbered]
    assert [(u, v) for u in nodes for v in nodes if (u, v) in found] == expected
    assert [(u, v) for u in nodes for v in found.successors(u)] == expected
    assert list(found.to_networkx().edges) == expected
    assert list(found.to_networkx()) == nodes
    for source, sink in expected:
        steps = found.witness(source, sink)
        assert set(steps) <= set(edges)
        assert [source, *(step[1] for step in steps)] == [*(step[0] for step in steps), sink]
        assert sum(step[2] for step in steps) == cost


def test_sites_match_unless_they_are_ignored():
    assert solve(TWO_SITES).successors("in") == ["in", "a"]
    merged = solve(TWO_SITES, one_kind=True)
    assert merged.successors("in") == ["in", "a", "b"]
    assert merged.witness("in", "b") == [("in", "f", 1, 1), ("f", "b", -1, (2,))]


def test_sources_and_sinks_narrow_the_pairs():
    found = solve(TWO_SITES, sources=iter(["in", "b", "in"]), sinks={"a", "f"})
    assert list(found) == [("in", "a")]
    assert ("a", "a") not in found
    assert found.successors("a") == []
    assert found.to_scipy().shape == (4, 4)
    assert list(solve(TWO_SITES, sources=[])) == []


def test_the_attributes_may_have_other_names_and_hold_numbers():
    graph = nx.DiGraph([(0, 1, {"weight": 1.0, "at": 7}), (1, 2, {"weight": np.int8(-1), "at": 7})])
    assert solve(graph, label="weight", site="at").witness(0, 2) == [(0, 1, 1, 7), (1, 2, -1, 7)]


@pytest.mark.parametrize("algorithm", ["auto", "summaries", "doubling", "sign-closure"])
def test_an_empty_graph(algorithm):
    found = solve(nx.DiGraph(), algorithm=algorithm)
    assert (len(found), list(found), found.to_scipy().shape) == (0, [], (0, 0))


@pytest.mark.parametrize("thing", ["in", ("in",), ("in", "nowhere"), ([], []), None])
def test_what_is_no_pair_is_not_a_member(thing):
    assert thing not in solve(TWO_SITES)


def test_a_huge_answer_is_never_spelt_out():
    size = 60_000
    graph = nx.cycle_graph(size, nx.DiGraph)
    nx.set_edge_attributes(graph, "flow", "label")
    found = solve(graph)
    assert len(found) == size**2
    assert (size - 1, 7) in found
    assert next(iter(found)) == (0, 0)
    assert repr(found) == "<Solution: 3,600,000,000 pairs on 60,000 nodes>"


def test_the_samples_do_what_their_comments_say():
    assert solve(SAMPLES / "pyramids.txt").successors("0") == ["0", "4", "6", "12"]
    assert solve(SAMPLES / "valleys.txt").successors("0") == ["0"]
    assert solve(SAMPLES / "valleys.txt", language="semi-dyck").successors("0") == ["0", "4", "6"]
    assert ("0", "14") in solve(SAMPLES / "worst-case.txt", algorithm="doubling")
    assert len(solve(str(SAMPLES / "two-cycles.txt"))) == 17


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (TWO_SITES, {"language": "semi-dyck"}, "2 sites.*--one-kind.*one_kind=True"),
        (TWO_SITES, {"algorithm": "doubling"}, "2 sites.*use the algorithm summaries"),
        (TWO_SITES, {"algorithm": "sign-closure"}, "2 sites.*use the algorithm summaries"),
        (TWO_SITES, {"algorithm": "fast"}, "unknown algorithm 'fast'; choose from 'auto'"),
        (TWO_SITES, {"language": "Dick"}, "unknown language"),
        (TWO_SITES, {"cost": 2}, "unknown cost 2; choose from 0, 1, -1"),
        (TWO_SITES, {"sources": ["inn"]}, "no node 'inn'.*Nearest: in"),
        (TWO_SITES, {"sinks": "in"}, r"write sinks=\['in'\]"),
        (TWO_SITES, {"label": "kind"}, "edge 'in' -> 'f' has no attribute 'kind'"),
        (graph_of((0, 1, "flow"), (1, 2, 2)), {}, "edge 1 -> 2: unknown label '2'"),
        (graph_of((0, 1, True)), {}, "unknown label 'True'"),
        (graph_of((0, 1, "a")), {}, "edge 0 -> 1: the label 'a' is ambiguous"),
        (graph_of((0, 1, "src")), {}, "'src' belongs on a loop"),
        (graph_of((0, 1, "(", [])), {}, "not hashable"),
        (nx.Graph(), {}, "undirected"),
        ([(0, 1)], {}, "cannot solve a list"),
    ],
)
def test_bad_input(graph, options, message):
    with pytest.raises(CflError, match=message):
        solve(graph, **options)


def test_only_a_pair_has_a_witness():
    with pytest.raises(CflError, match="not a pair"):
        solve(TWO_SITES).witness("in", "b")
