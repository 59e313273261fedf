"""The answer to a question, in the user's own nodes."""

from collections.abc import Callable, Collection, Hashable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from cfl_analysis.engine.arrays import batches, run_starts
from cfl_analysis.engine.exact import ExactPaths
from cfl_analysis.engine.graph import PLAIN, Ints
from cfl_analysis.errors import CflError
from cfl_analysis.solver.labels import excerpt
from cfl_analysis.solver.named import NamedGraph

if TYPE_CHECKING:
    import networkx as nx

    from cfl_analysis.pictures.picture import Picture

PAIR_BATCH = 1 << 18
"""How many pairs are spelt out at a time."""

Step = tuple[Any, Any, int, Any]


class Solution(Collection[tuple[Any, Any]]):
    """The pairs ``(source, sink)`` that ``solve`` found. Only ``solve`` makes one.

    It supports ``in``, ``len`` and iteration, which follows the order of ``nodes``. The pairs stay
    compressed, so none of these builds them all.
    """

    def __init__(self, named: NamedGraph, paths: ExactPaths) -> None:
        self._named = named
        self._paths = paths

    @property
    def nodes(self) -> tuple[Any, ...]:
        """All nodes of the graph, in the order of the rows and columns of ``to_scipy``."""
        return self._nodes

    @property
    def algorithm(self) -> str:
        """The algorithm that gave the answer, which is never ``"auto"``."""
        return self._paths.algorithm

    def __len__(self) -> int:
        return int(self._counts.sum())

    def __contains__(self, pair: object) -> bool:
        if not isinstance(pair, tuple) or len(pair) != 2:
            return False
        try:
            source, sink = (self._named.numbers[node] for node in pair)
        except (KeyError, TypeError):
            return False
        row, column = _place(self._paths.sources, source), _place(self._paths.sinks, sink)
        return bool(len(row) and len(column) and self._paths.relation.contains(row, column)[0])

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        for sources, sinks in self._batches():
            yield from zip(self._names[sources].tolist(), self._names[sinks].tolist(), strict=True)

    def __repr__(self) -> str:
        return f"<Solution: {len(self):,} pairs on {len(self._named.nodes):,} nodes>"

    def successors(self, source: Hashable) -> list[Any]:
        """The sinks that are paired with a node, in the order of ``nodes``."""
        row = _place(self._paths.sources, self._named.number(source))
        _, columns = self._paths.relation.pairs(row)
        sinks: list[Any] = self._names[np.sort(self._paths.sinks[columns])].tolist()
        return sinks

    def witness(self, source: Hashable, sink: Hashable) -> list[Step]:
        """The edges of one short path for a pair, each as ``(tail, head, cost, site)``.

        The cost is +1 for an opening edge, -1 for a closing one and 0 for a plain one. The site is
        ``None`` where there is none.
        """
        named, graph = self._named, self._named.graph
        start, end = named.number(source), named.number(sink)
        if (source, sink) not in self:
            raise CflError(
                f"({excerpt(source)}, {excerpt(sink)}) is not a pair of this solution, so it has "
                "no witness; test for it first with 'in'"
            )
        nodes, sites = self._nodes, named.sites
        tails, heads, costs = graph.tails.data, graph.heads.data, graph.labels.data
        return [
            (
                nodes[tails[edge]],
                nodes[heads[edge]],
                costs[edge],
                None if costs[edge] == PLAIN else sites[graph.sites.data[edge]],
            )
            for edge in self._paths.witness(start, end)
        ]

    def to_networkx(self) -> "nx.DiGraph[Any]":
        """A graph with all the nodes, and an edge for each pair."""
        import networkx as nx

        graph: nx.DiGraph[Any] = nx.DiGraph()
        # Each node goes in alone, or networkx could take a pair for a node and its attributes.
        for node in self._nodes:
            graph.add_node(node)
        graph.add_edges_from(iter(self))
        return graph

    def to_scipy(self) -> "csr_array[np.bool_]":
        """A square Boolean matrix whose rows and columns follow ``nodes``."""
        size, count = len(self._named.nodes), len(self)
        index_type = np.int32 if max(size, count) < 1 << 31 else np.int64
        bounds = np.zeros(size + 1, np.int64)
        bounds[self._paths.sources + 1] = self._counts
        columns: NDArray[Any] = np.empty(count, index_type)
        filled = 0
        for _, sinks in self._batches():
            columns[filled : filled + len(sinks)] = sinks
            filled += len(sinks)
        parts = np.ones(count, np.bool_), columns, bounds.cumsum(dtype=index_type)
        return csr_array(parts, shape=(size, size))

    def draw(self, *, witness: bool = False) -> "Picture":
        """The graph with the pairs marked, and with ``witness`` a path for each."""
        from cfl_analysis.pictures.solution import Solved, draw_solution

        named = self._named
        solved = Solved(
            named.graph, named.nodes, named.sites, len(self), self._batches, self._paths.witness
        )
        return draw_solution(solved, witness)

    def _batches(self) -> Iterator[tuple[Ints, Ints]]:
        """All pairs as the numbers of their nodes, sorted."""
        paths = self._paths
        shift = len(paths.sinks).bit_length()
        for rows in batches(self._counts, PAIR_BATCH):
            which, columns = paths.relation.pairs(np.arange(rows.start, rows.stop))
            keys = np.sort(which << shift | columns)
            yield paths.sources[rows][which], paths.sinks[keys & ((1 << shift) - 1)]

    @cached_property
    def _counts(self) -> Ints:
        return self._paths.relation.counts(np.arange(len(self._paths.sources)))

    @cached_property
    def _nodes(self) -> tuple[Hashable, ...]:
        return tuple(self._named.nodes)

    @cached_property
    def _names(self) -> NDArray[np.object_]:
        return np.fromiter(self._named.nodes, object, len(self._named.nodes))


def by_source(solution: Solution, spell: Callable[[Any], str]) -> Iterator[tuple[str, list[str]]]:
    """Each source that has pairs, with its sinks, for reports. Every node is spelt only once."""
    names = np.fromiter(map(spell, solution.nodes), object, len(solution.nodes))
    for sources, sinks in solution._batches():
        spelt = names[sinks].tolist()
        starts = run_starts(sources).nonzero()[0].tolist()
        for start, end in pairwise([*starts, len(sources)]):
            yield names[sources[start]], spelt[start:end]


def _place(ordered: Ints, node: int) -> Ints:
    """The node's index in a sorted array, as an array of one entry or of none."""
    return np.arange(ordered.searchsorted(node), ordered.searchsorted(node, side="right"))
