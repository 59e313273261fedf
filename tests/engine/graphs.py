"""Ways to spell graphs in tests. An edge is ``(tail, head, label, site)``."""

import random

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

from cfl_analysis.engine.graph import CLOSE, GLOBAL, OPEN, PLAIN, LabelledGraph

_SYMBOLS = {
    "(": (OPEN, 0),
    ")": (CLOSE, 0),
    "[": (OPEN, 1),
    "]": (CLOSE, 1),
    ".": (PLAIN, 0),
    "g": (GLOBAL, 0),
}


def examples(count):
    return settings(max_examples=count, derandomize=True, deadline=None, database=None)


def build(size, edges):
    tails, heads, labels, sites = np.array(edges, np.int64).reshape(-1, 4).T.copy()
    return LabelledGraph(size, tails, heads, labels.astype(np.int8), sites)


def edges_of(graph):
    columns = graph.tails, graph.heads, graph.labels, graph.sites
    return list(zip(*(column.tolist() for column in columns), strict=True))


def path(word):
    return build(len(word) + 1, [(i, i + 1, *_SYMBOLS[symbol]) for i, symbol in enumerate(word)])


def two_cycles(p, q):
    """A cycle of p opening edges and one of q closing edges, which share node 0."""
    ring = [0, *range(p, p + q - 1)]
    opening = [(i, (i + 1) % p, OPEN, 0) for i in range(p)]
    return build(p + q - 1, opening + [(ring[i], ring[(i + 1) % q], CLOSE, 0) for i in range(q)])


def doubling_calls(depth):
    """Function k, from node 3k to node 3k + 2, calls function k - 1 twice in a row."""
    edges = [(0, 2, PLAIN, 0)]
    for k in range(1, depth + 1):
        for half in (0, 1):
            edges.append((3 * k + half, 3 * k - 3, OPEN, 2 * k + half))
            edges.append((3 * k - 1, 3 * k + half + 1, CLOSE, 2 * k + half))
    return build(3 * depth + 3, edges)


def scattered(seed, size, edge_count, labels=(PLAIN, OPEN, CLOSE), sites=1):
    rng = random.Random(seed)
    edges = [
        (rng.randrange(size), rng.randrange(size), rng.choice(labels), rng.randrange(sites))
        for _ in range(edge_count)
    ]
    return build(size, edges)


def graphs(labels=(PLAIN, OPEN, CLOSE), sites=1, max_size=9):
    """Small graphs with loops and repeats, both hypothesis's favourites and uniform ones."""

    def of_size(size):
        node = st.integers(0, size - 1)
        edge = st.tuples(node, node, st.sampled_from(labels), st.integers(0, sites - 1))
        chosen = st.lists(edge, max_size=2 * size + 2).map(lambda edges: build(size, edges))
        uniform = st.builds(
            lambda seed, count: scattered(seed, size, count, labels, sites),
            st.integers(0, 10**6),
            st.integers(size, 2 * size + 2),
        )
        return uniform | chosen

    return st.integers(1, max_size).flatmap(of_size)
