"""Shortest paths over edges and summaries, for many goals in a row."""

from bisect import bisect_left
from functools import cached_property
from heapq import heappop, heappush

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from cfl_analysis.engine.arrays import cheapest, row_bounds
from cfl_analysis.engine.derivations import ROOT
from cfl_analysis.engine.digraph import Digraph, adjacency
from cfl_analysis.engine.graph import Ints

NEARBY_NODES = 300
"""A search settles at least this many nodes itself before it pays for a whole-graph search."""


class ShortestPaths:
    """Dijkstra's search, which keeps its tree for as long as the roots stay the same.

    Near goals are found by a search that stops early and costs nothing for the rest of the graph.
    Far goals are left to scipy. Which of the two serves a goal does not depend on earlier calls.
    """

    def __init__(self, graph: Digraph, steps: Ints, lengths: Ints) -> None:
        edges = cheapest(graph.tails * graph.size + graph.heads, lengths)
        self._bounds = row_bounds(graph.tails[edges], graph.size)
        self._heads, self._steps, self._lengths = graph.heads[edges], steps[edges], lengths[edges]
        self._budget = NEARBY_NODES + graph.size // 200
        self._start(())

    def path(self, roots: tuple[int, ...], goals: tuple[int, ...]) -> list[int] | None:
        """The steps of a shortest path, from the nearest goal back to a root."""
        if roots != self._roots:
            self._start(roots)
        settled = self._settled
        if not any(goal in settled for goal in goals):
            self._grow(goals)
        reached = [(settled[goal][0], goal) for goal in goals if goal in settled]
        if not reached:
            return self._far_path(goals) if self._heap else None
        steps = []
        _, parent, step = settled[min(reached)[1]]
        while parent != ROOT:
            steps.append(step)
            _, parent, step = settled[parent]
        return steps

    def _start(self, roots: tuple[int, ...]) -> None:
        self._roots = roots
        self._heap = [(0, root, ROOT, 0) for root in sorted(roots)]
        self._settled: dict[int, tuple[int, int, int]] = {}
        self._spent = 0
        self._far_tree: tuple[memoryview, memoryview] | None = None

    def _grow(self, goals: tuple[int, ...]) -> None:
        heap, settled, bounds = self._heap, self._settled, self._bounds.data
        heads, steps, lengths = self._heads.data, self._steps.data, self._lengths.data
        while heap and self._spent < self._budget:
            distance, node, parent, step = heappop(heap)
            if node in settled:
                continue
            settled[node] = len(settled), parent, step
            self._spent += 1
            for edge in range(bounds[node], bounds[node + 1]):
                if heads[edge] not in settled:
                    heappush(heap, (distance + lengths[edge], heads[edge], node, steps[edge]))
            if node in goals:
                return

    @cached_property
    def _matrix(self) -> "csr_array[np.float64]":
        return adjacency(self._bounds, self._heads, self._lengths)

    def _far_path(self, goals: tuple[int, ...]) -> list[int] | None:
        if self._far_tree is None:
            tree = dijkstra(
                self._matrix, indices=np.array(self._roots), min_only=True, return_predecessors=True
            )
            self._far_tree = tree[0].data, tree[1].data
        distances, parents = self._far_tree
        node = min(goals, key=distances.__getitem__)
        if distances[node] == np.inf:
            return None
        bounds, heads, steps = self._bounds.data, self._heads.data, self._steps.data
        path = []
        while (parent := parents[node]) >= 0:
            path.append(steps[bisect_left(heads, node, bounds[parent], bounds[parent + 1])])
            node = parent
        return path
