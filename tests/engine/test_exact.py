from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cfl_analysis.engine import agmy, doubling, exact, sign_closure
from cfl_analysis.engine.exact import ExactPaths
from cfl_analysis.engine.graph import OPEN
from cfl_analysis.errors import CflError
from tests.engine.graphs import build, edges_of, examples, graphs, path, scattered, two_cycles
from tests.engine.reference import balanced_pairs, compose, exact_pairs, labelled, replay_exact

ALGORITHMS = ["auto", "summaries", "doubling", "sign-closure"]
COSTS = st.sampled_from([0, 1, -1])


def ask(graph, algorithm, cost=0, *, dyck=True, sources=None, sinks=None):
    sources, sinks = (
        np.arange(graph.size) if nodes is None else np.array(sorted(nodes), np.int64)
        for nodes in (sources, sinks)
    )
    return ExactPaths(graph, sources, sinks, dyck=dyck, cost=cost, algorithm=algorithm)


def pairs_of(paths):
    """The pairs, once the three ways of reading a relation are seen to agree."""
    rows = np.arange(len(paths.sources))
    which, columns = paths.relation.pairs(rows)
    table = np.zeros((len(rows), len(paths.sinks)), bool)
    table[which, columns] = True
    assert table.sum() == len(which)
    assert np.array_equal(paths.relation.counts(rows), table.sum(axis=1))
    assert np.array_equal(
        paths.relation.contains(*np.indices(table.shape).reshape(2, -1)), table.ravel()
    )
    return set(zip(paths.sources[which].tolist(), paths.sinks[columns].tolist(), strict=True))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@examples(200)
@given(graphs(), COSTS, st.booleans())
def test_every_algorithm_agrees_with_brute_force(algorithm, graph, cost, dyck):
    paths = ask(graph, algorithm, cost, dyck=dyck)
    expected = exact_pairs(graph, cost, dyck=dyck)
    assert pairs_of(paths) == expected
    for source, sink in sorted(expected):
        replay_exact(graph, paths.witness(source, sink), source, sink, cost, dyck=dyck)


@examples(200)
@given(graphs(), COSTS, st.booleans())
def test_doubling_on_digit_planes_agrees_with_brute_force(graph, cost, dyck):
    with patch.object(agmy, "EXACT_FLOATS", 0):
        found = pairs_of(ask(graph, "doubling", cost, dyck=dyck))
    assert found == exact_pairs(graph, cost, dyck=dyck)


@examples(100)
@given(graphs(), st.booleans())
def test_the_two_references_agree(graph, dyck):
    assert exact_pairs(graph, 0, dyck=dyck) == balanced_pairs(graph, either_order=not dyck)


@examples(150)
@given(graphs(sites=3), COSTS, st.sampled_from(["auto", "summaries"]))
def test_several_sites(graph, cost, algorithm):
    expected = balanced_pairs(graph)
    if cost:
        expected = compose(compose(expected, labelled(edges_of(graph), cost)), expected)
    paths = ask(graph, algorithm, cost)
    assert pairs_of(paths) == expected
    for source, sink in sorted(expected):
        replay_exact(graph, paths.witness(source, sink), source, sink, cost, dyck=True)


@examples(300)
@given(graphs(), COSTS, st.booleans(), st.sampled_from(ALGORITHMS), st.data())
def test_questions_about_some_nodes(graph, cost, dyck, algorithm, data):
    some = st.sets(st.integers(0, graph.size - 1))
    sources, sinks = data.draw(some), data.draw(some)
    with patch.object(exact, "MAX_TABLE_CELLS", data.draw(st.sampled_from([0, 100]))):
        paths = ask(graph, algorithm, cost, dyck=dyck, sources=sources, sinks=sinks)
    everything = exact_pairs(graph, cost, dyck=dyck)
    expected = {(u, v) for u, v in everything if u in sources and v in sinks}
    assert pairs_of(paths) == expected
    for source, sink in sorted(expected):
        replay_exact(graph, paths.witness(source, sink), source, sink, cost, dyck=dyck)


@pytest.mark.parametrize("dyck", [True, False])
@pytest.mark.parametrize("edge_count", [300, 450, 700])
def test_the_algorithms_agree_on_larger_graphs(edge_count, dyck):
    graph = scattered(edge_count, 250, edge_count)
    expected = pairs_of(ask(graph, "sign-closure", dyck=dyck))
    for algorithm in ("auto", "summaries", "doubling"):
        paths = ask(graph, algorithm, dyck=dyck)
        assert pairs_of(paths) == expected
    for source, sink in sorted(expected)[::97]:
        replay_exact(graph, paths.witness(source, sink), source, sink, 0, dyck=dyck)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("word", "dyck_cost", "semi_dyck_cost"),
    [
        ("(()", 1, 1),
        ("())", -1, -1),
        (")(", None, 0),
        (")((", None, 1),
        ("))(", None, -1),
        ("(.()()).", 0, 0),
        ("(((()", None, None),
    ],
)
def test_words(algorithm, word, dyck_cost, semi_dyck_cost):
    for dyck, expected in ((True, dyck_cost), (False, semi_dyck_cost)):
        for cost in (-1, 0, 1):
            found = pairs_of(ask(path(word), algorithm, cost, dyck=dyck))
            assert ((0, len(word)) in found) == (cost == expected)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(("p", "q", "count"), [(3, 4, 17), (16, 17, 303), (128, 129, 16_767)])
def test_coprime_cycles(algorithm, p, q, count):
    assert len(pairs_of(ask(two_cycles(p, q), algorithm))) == count


def test_auto_turns_to_doubling_for_deep_cycles():
    assert ask(two_cycles(256, 257), "auto").algorithm == "doubling"


def test_auto_keeps_to_summaries_for_a_sparse_graph():
    assert ask(scattered(0, 3000, 2000), "auto").algorithm == "summaries"


@pytest.mark.parametrize(
    ("algorithm", "limit"),
    [("doubling", doubling.MAX_NODES), ("sign-closure", sign_closure.MAX_NODES)],
)
def test_a_dense_algorithm_refuses_a_large_graph_but_not_a_small_question(algorithm, limit):
    for size in (limit + 1, 1_000_000):
        graph = build(size, [(0, 1, OPEN, 0)])
        with pytest.raises(CflError, match=f"at most {limit:,} nodes.*use the algorithm summaries"):
            ask(graph, algorithm)
    assert pairs_of(ask(graph, algorithm, 1, sources=[0])) == {(0, 1)}
