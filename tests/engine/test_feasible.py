from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfl_analysis.engine import closure, frontier, passes, shortest, summaries, witness
from cfl_analysis.engine.feasible import FeasiblePaths
from cfl_analysis.engine.graph import CLOSE, GLOBAL, OPEN, PLAIN
from cfl_analysis.errors import CflError
from tests.engine.graphs import (
    build,
    doubling_calls,
    edges_of,
    examples,
    graphs,
    path,
    scattered,
    two_cycles,
)
from tests.engine.reference import balanced_pairs, feasible_pairs, replay

LABELS = (PLAIN, OPEN, CLOSE, OPEN, CLOSE, GLOBAL)
CONTEXTS = st.sampled_from(["site", "site", "depth", "none"])


def ints(values):
    return np.array(list(values), np.int64)


def listed(pairs):
    return list(zip(pairs[0].tolist(), pairs[1].tolist(), strict=True))


def check_everything(graph, context):
    paths = FeasiblePaths(graph, context)
    nodes = np.arange(graph.size)
    for balanced, reference in ((False, feasible_pairs), (True, balanced_pairs)):
        expected = sorted(reference(graph, context))
        assert listed(paths.pairs(nodes, nodes, balanced=balanced)) == expected
        for from_sink in (False, True):
            for source, sink in sorted(expected, key=lambda pair: pair[from_sink]):
                edges = paths.witness(source, sink, balanced=balanced, from_sink=from_sink)
                replay(graph, edges, source, sink, context, balanced=balanced)


def as_if_large():
    return patch.multiple(summaries, SMALL_GRAPH=-1, PATIENCE=1e9, HEAD_START=1e12)


@examples(200)
@given(graphs(LABELS, sites=2), CONTEXTS)
def test_pairs_and_witnesses_agree_with_brute_force(graph, context):
    check_everything(graph, context)


@examples(200)
@given(graphs(LABELS, sites=2), CONTEXTS)
def test_the_methods_for_large_graphs_agree_with_brute_force(graph, context):
    with (
        as_if_large(),
        patch.object(frontier, "FIRST_HORIZON", 2),
        patch.object(frontier, "JOIN_BATCH", 2),
        patch.object(shortest, "NEARBY_NODES", 2),
        patch.object(witness, "MEMO_EDGES", 5),
        patch.object(closure, "MERGE_BATCH", 2),
    ):
        check_everything(graph, context)


@examples(150)
@given(graphs(LABELS, sites=2), CONTEXTS, st.sampled_from([0, 4]))
def test_the_search_by_passes_agrees_with_brute_force(graph, context, plenty):
    with (
        patch.object(summaries, "HEAD_START", -1e12),
        patch.multiple(passes, HIT_BATCH=5, PLENTY=plenty),
    ):
        check_everything(graph, context)


@examples(200)
@given(graphs(LABELS, sites=3, max_size=14), CONTEXTS, st.data())
def test_queries_from_some_nodes(graph, context, data):
    some = st.lists(st.integers(0, graph.size - 1))
    sources, sinks = data.draw(some), data.draw(some)
    expected = feasible_pairs(graph, context)
    paths = FeasiblePaths(graph, context)
    assert set(paths.forward(ints(sources)).nonzero()[0]) == {
        v for u, v in expected if u in sources
    }
    assert set(paths.backward(ints(sinks)).nonzero()[0]) == {u for u, v in expected if v in sinks}
    assert listed(paths.pairs(ints(sources), ints(sinks))) == sorted(
        (u, v) for u, v in expected if u in sources and v in sinks
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_graph_of_middling_size(seed):
    graph = scattered(seed, 500, 700, sites=3)
    nodes = np.arange(graph.size)
    found = FeasiblePaths(graph).pairs(nodes, nodes, balanced=True)
    assert listed(found) == sorted(balanced_pairs(graph))


@pytest.mark.parametrize(
    ("word", "feasible", "balanced"),
    [
        ("", True, True),
        ("([.])()", True, True),
        ("(]", False, False),
        (")](([]", True, False),
        ("(g]", True, False),
        ("(g)", True, False),
        ("g([)", False, False),
    ],
)
def test_words(word, feasible, balanced):
    paths = FeasiblePaths(path(word))
    ends = ints([0]), ints([len(word)])
    assert len(paths.pairs(*ends)[0]) == feasible
    assert len(paths.pairs(*ends, balanced=True)[0]) == balanced


def test_a_graph_without_nodes():
    paths = FeasiblePaths(build(0, []))
    assert listed(paths.pairs(ints([]), ints([]))) == []
    assert len(paths.forward(ints([]))) == 0


def test_nesting_has_no_limit():
    depth = 20_000
    graph = path("(" * depth + ")" * depth)
    assert FeasiblePaths(graph).witness(0, 2 * depth, balanced=True) == list(range(2 * depth))


def test_cycles_nest_deeper_than_the_graph_is_large():
    graph = two_cycles(16, 17)
    nodes = np.arange(graph.size)
    assert len(FeasiblePaths(graph).pairs(nodes, nodes, balanced=True)[0]) == 303


def test_one_kind_shares_a_summary_between_callers():
    callers = range(2, 2002, 2)
    edges = [(0, 1, PLAIN, 0)]
    edges += [edge for v in callers for edge in ((v, 0, OPEN, v), (1, v + 1, CLOSE, v))]
    paths = FeasiblePaths(build(2002, edges), "depth")
    assert len(paths.pairs(ints([2]), ints(callers) + 1, balanced=True)[0]) == len(callers)
    assert paths.summary_count == 1


def test_an_exponential_witness_is_refused():
    paths = FeasiblePaths(doubling_calls(80))
    assert listed(paths.pairs(ints([240]), ints([242]), balanced=True)) == [(240, 242)]
    with pytest.raises(CflError, match="too long"):
        paths.witness(240, 242, balanced=True)


def test_a_long_plain_path_is_preferred_to_an_exponential_one():
    graph = doubling_calls(30)
    detour = [90, *range(100, 500), 92]
    edges = edges_of(graph) + [(detour[i], detour[i + 1], PLAIN, 0) for i in range(401)]
    edges += [(500, 90, OPEN, 0), (92, 501, CLOSE, 0)]
    with as_if_large():
        assert len(FeasiblePaths(build(502, edges)).witness(500, 501)) == 403


def test_a_witness_needs_a_path():
    with pytest.raises(ValueError, match="no such path"):
        FeasiblePaths(path("(]")).witness(0, 2)


def test_components_may_come_in_any_order():
    find = closure.connected_components

    def backwards(*args, **kwargs):
        count, labels = find(*args, **kwargs)
        return count, count - 1 - labels

    with patch.object(closure, "connected_components", backwards):
        check_everything(scattered(1, 20, 30, LABELS), "site")


def test_many_sources_against_many_sinks():
    count = 70_000
    edges = [(2 * i, 2 * i + 1, (OPEN, CLOSE)[i % 2], i) for i in range(count)]
    sources = 2 * np.arange(count)
    found = FeasiblePaths(build(2 * count, edges)).pairs(sources, sources + 1)
    assert np.array_equal(found, (sources, sources + 1))
