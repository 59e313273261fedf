"""The part of the graph that a question needs, with runs of plain copies folded away."""

from collections.abc import Collection

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from cfl_analysis.engine.feasible import FeasiblePaths
from cfl_analysis.engine.graph import GLOBAL, PLAIN, Ints, LabelledGraph, Mask
from cfl_analysis.program import Action, ValueGraph
from cfl_analysis.queries.access_paths import AccessPaths


def usable_edges(
    values: ValueGraph, barriers: Collection[int], paths: AccessPaths, balanced: bool
) -> Ints:
    allowed = np.array(list(map(paths.is_usable, values.effect_table)))[values.effects]
    if barriers:
        barred = np.zeros(values.size, dtype=np.bool_)
        barred[list(barriers)] = True
        # A path may start at a barrier: it has not come through it.
        allowed &= ~barred[values.heads]
    if balanced:
        allowed &= values.labels != GLOBAL
    return np.flatnonzero(allowed)


def between(values: ValueGraph, edges: Ints, sources: Ints, sinks: Ints, matched: bool) -> Ints:
    """The edges that would be on a path if every store met its load."""
    tails, heads = values.tails[edges], values.heads[edges]
    edges = edges[_reached(values.size, tails, heads, sources)[tails]]
    tails, heads = values.tails[edges], values.heads[edges]
    edges = edges[_reached(values.size, heads, tails, sinks)[heads]]
    if not len(edges) or not matched:
        return edges
    tails, heads = values.tails[edges], values.heads[edges]
    graph = LabelledGraph(values.size, tails, heads, values.labels[edges], values.sites[edges])
    engine = FeasiblePaths(graph)
    inside = engine.forward(sources) & engine.backward(sinks)
    return edges[inside[tails] & inside[heads]]


def _reached(size: int, tails: Ints, heads: Ints, starts: Ints) -> Mask:
    """Plain reachability, which costs far less than the engine and often leaves it little to do."""
    rows = np.concatenate([tails, np.full(len(starts), size)])
    columns = np.concatenate([heads, starts])
    matrix = csr_array((np.ones(len(rows)), (rows, columns)), shape=(size + 1, size + 1))
    reached = np.zeros(size + 1, dtype=np.bool_)
    reached[breadth_first_order(matrix, size, return_predecessors=False)] = True
    return reached[:size]


class Folded:
    """A node whose only way in is a plain copy has just what its predecessor has.

    Half of all nodes are such, being there for their place, so the search skips them.
    """

    def __init__(self, values: ValueGraph, edges: Ints, sources: Ints) -> None:
        self._tails = values.tails
        heads = values.heads[edges]
        alone = np.bincount(heads, minlength=values.size) == 1
        alone[sources] = False
        copies = np.array([effect.action is Action.COPY for effect in values.effect_table])
        folded = alone[heads] & copies[values.effects[edges]] & (values.labels[edges] == PLAIN)
        self.edges: Ints = edges[~folded]
        self._way_in = np.full(values.size, -1)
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
