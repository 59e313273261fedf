"""The part of the graph that a question needs, with runs of plain copies folded away."""

from collections.abc import Collection
from typing import Final

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, dijkstra

from cfl_analysis.engine.arrays import by_row
from cfl_analysis.engine.feasible import FeasiblePaths
from cfl_analysis.engine.graph import GLOBAL, PLAIN, Ints, LabelledGraph, Mask
from cfl_analysis.program import Action, ValueGraph
from cfl_analysis.queries.access_paths import AccessPaths
from cfl_analysis.queries.adjacency import leaving

DOUBT: Final = 7
"""A path costs this for each doubt on it, and 1 for each call, return and write to shared state."""
LIKELY: Final = 34
"""The most that a likely path costs."""
_ALL = slice(None)


def usable_edges(
    values: ValueGraph, barriers: Collection[int], paths: AccessPaths, balanced: bool
) -> Mask:
    allowed: Mask = np.array(list(map(paths.is_usable, values.effect_table)))[values.effects]
    if barriers:
        barred = np.zeros(values.size, dtype=np.bool_)
        barred[list(barriers)] = True
        # A path may start at a barrier: it has not come through it.
        allowed &= ~barred[values.heads]
    if balanced:
        allowed &= values.labels != GLOBAL
    return allowed


def between(values: ValueGraph, usable: Mask, sources: Ints, sinks: Ints, matched: bool) -> Ints:
    """The edges that would be on a path if every store met its load."""
    edges = np.flatnonzero(usable & _reached_from(values, usable, sources)[values.tails])
    heads = values.heads[edges]
    edges = edges[reached(values.size, heads, values.tails[edges], sinks)[heads]]
    if not len(edges) or not matched:
        return edges
    tails, heads = values.tails[edges], values.heads[edges]
    graph = LabelledGraph(values.size, tails, heads, values.labels[edges], values.sites[edges])
    engine = FeasiblePaths(graph)
    inside = engine.forward(sources) & engine.backward(sinks)
    return edges[inside[tails] & inside[heads]]


def _reached_from(values: ValueGraph, usable: Mask, sources: Ints) -> Mask:
    """The edges that cannot be used lead back to the start, so that none has to be moved."""
    size, (order, bounds) = values.size, leaving(values)
    heads = values.heads.astype(np.int32)
    heads[~usable] = size
    columns = np.concatenate([heads[order], sources], dtype=np.int32, casting="unsafe")
    bounds = np.append(bounds, np.int32(len(columns)))
    return _from_the_last(csr_array((np.zeros(len(columns)), columns, bounds), (size + 1,) * 2))


def reached(
    size: int, tails: Ints, heads: Ints, starts: Ints, edges: Ints | Mask | slice = _ALL
) -> Mask:
    """Plain reachability, which costs far less than the engine and often leaves it little to do."""
    rows = np.concatenate([tails[edges], np.full(len(starts), size)])
    columns = np.concatenate([heads[edges], starts], dtype=np.int32, casting="unsafe")
    matrix = _matrix(size + 1, rows, columns)
    del rows, columns
    return _from_the_last(matrix)


def _from_the_last(matrix: "csr_array[np.float64]") -> Mask:
    """Which of the other nodes the last one reaches."""
    size = matrix.shape[0] - 1
    found = np.zeros(size + 1, dtype=np.bool_)
    found[breadth_first_order(matrix, size, return_predecessors=False)] = True
    return found[:size]


def _matrix(
    size: int, rows: Ints, columns: NDArray[np.integer], costs: NDArray[np.float64] | None = None
) -> "csr_array[np.float64]":
    """Made from its own arrays, it keeps both zeros and repeated edges, and sorts no row."""
    order, bounds = (np.asarray(each, np.int32) for each in by_row(rows, size))
    entries = np.zeros(len(rows)) if costs is None else costs[order]
    return csr_array((entries, columns[order].astype(np.int32, copy=False), bounds), (size, size))


def cost_to(values: ValueGraph, folded: "Folded", sinks: Ints) -> Ints:
    """For each node, what a path from it to a sink costs at the least."""
    edges = folded.edges
    doubts = DOUBT * np.array([effect.doubt for effect in values.effect_table], dtype=np.float64)
    costs = doubts[values.effects[edges]] + (values.labels[edges] != PLAIN)
    if not costs.any():
        return np.zeros(values.size, dtype=np.int64)
    matrix = _matrix(values.size, values.heads[edges], folded.root[values.tails[edges]], costs)
    least = dijkstra(matrix, indices=np.unique(sinks), min_only=True, limit=LIKELY)
    return np.minimum(least, LIKELY + 1, out=least).astype(np.int64)


class Folded:
    """A node whose only way in is a plain copy has just what its predecessor has.

    Half of all nodes are such, being there for their place, so the search skips them.
    """

    def __init__(self, values: ValueGraph, edges: Ints, kept: list[int]) -> None:
        self._tails = values.tails
        heads = values.heads[edges]
        alone = np.bincount(heads, minlength=values.size) == 1
        alone[kept] = False
        copies = np.array([effect.action is Action.COPY for effect in values.effect_table])
        folded = alone[heads] & copies[values.effects[edges]] & (values.labels[edges] == PLAIN)
        self.edges: Ints = edges[~folded]
        self._way_in = np.full(values.size, -1, dtype=np.int32)
        self._way_in[heads[folded]] = edges[folded]
        root = np.arange(values.size)
        root[heads[folded]] = values.tails[edges[folded]]
        for _ in range(values.size.bit_length()):
            further = root[root]
            if np.array_equal(further, root):
                break
            root = further
        self.root: Ints = root
        """For each node, the one that stands for it."""

    def unfold(self, edges: list[int], end: int) -> list[int]:
        """A path of the edges that were kept, with the copies before each and up to the end."""
        tails, way_in = self._tails.data, self._way_in.data
        path: list[int] = []
        node = end
        for edge in (*reversed(edges), None):
            while (copy := way_in[node]) >= 0:
                path.append(copy)
                node = tails[copy]
            if edge is not None:
                path.append(edge)
                node = tails[edge]
        return path[::-1]
