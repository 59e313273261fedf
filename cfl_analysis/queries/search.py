"""Finds which sources reach which sinks, with calls matched exactly and fields up to a bound.

First stores and loads are plain edges, which leaves the slice that lies between the sources and
the sinks. That slice is expanded by access path, and the engine then matches calls and returns.
"""

from collections.abc import Collection, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cfl_analysis.engine.feasible import FeasiblePaths
from cfl_analysis.engine.graph import Context, Ints, LabelledGraph
from cfl_analysis.program import ValueGraph
from cfl_analysis.queries.access_paths import BLOCKED, AccessPaths, Follow
from cfl_analysis.queries.expansion import Expansion, expand
from cfl_analysis.queries.gates import Gate, layered
from cfl_analysis.queries.selectors import Pick
from cfl_analysis.queries.slicing import Folded, between, cost_to, reached, usable_edges

LEFT_OUT = "bound hit: size of a search"


@dataclass(frozen=True, slots=True)
class Question:
    sources: Sequence[int]
    sinks: Sequence[Pick]
    barriers: Collection[int] = ()
    context: Context = "site"
    follow: Follow = "all"
    balanced: bool = False
    """Only paths that end in the call in which they began."""
    exhaustive: bool = False
    later_barriers: Collection[int] = ()
    """All the nodes that `Search.without` and `Search.through` may be given."""


class Search:
    def __init__(self, values: ValueGraph, question: Question) -> None:
        self.question = question
        self._values = values
        sources = np.unique(np.array(question.sources, dtype=np.int64))
        sinks = np.array([sink.node for sink in question.sinks], dtype=np.int64)
        matched = question.context == "site"
        paths = self._paths = AccessPaths(values.effect_table, question.follow)
        usable = usable_edges(values, question.barriers, paths, question.balanced)
        is_exact = matched and not (question.balanced or paths.only_likely)
        edges = between(values, usable, sources, np.unique(sinks), is_exact)
        touched = np.zeros(values.size, dtype=np.bool_)
        touched[values.tails[edges]] = touched[sinks] = True
        self._sources = sources[touched[sources]]
        self._folded = Folded(values, edges, [*self._sources, *question.later_barriers])
        roots = self._folded.root[sinks]
        to_sink = cost_to(values, self._folded, roots)
        starts, leave = self._sources.tolist(), not question.balanced
        expansion = expand(
            values, self._folded, starts, paths, to_sink, leave, matched, question.exhaustive
        )
        self._size = len(expansion.nodes)

        # Each sink gets one more node, which all its access paths lead to.
        last, collectors = self._arrivals(expansion, paths, roots)
        size = self._size + len(sinks)
        useful = reached(size, expansion.heads, expansion.tails, np.unique(last))[expansion.heads]
        self._edges = expansion.edges[useful]
        added = np.zeros(len(last), dtype=np.int8)
        self._graph = LabelledGraph(
            size,
            np.concatenate([expansion.tails[useful], last]),
            np.concatenate([expansion.heads[useful], collectors]),
            np.concatenate([values.labels[self._edges], added]),
            np.concatenate([values.sites[self._edges], added]),
        )
        self.stats = {"edges in the slice": len(edges), "nodes with access paths": self._size}
        hits = {"bound hit: access paths": paths.shortened, LEFT_OUT: expansion.left_out}
        self.stats |= {name: count for name, count in hits.items() if count}

    def _arrivals(self, expansion: Expansion, paths: AccessPaths, roots: Ints) -> tuple[Ints, Ints]:
        """The states at which a flow ends, and the node of the sink for each."""
        by_node: dict[int, list[tuple[int, int]]] = {}
        for number, (sink, root) in enumerate(
            zip(self.question.sinks, roots.tolist(), strict=True)
        ):
            effect = 0
            if sink.part is not None:
                effect = len(paths.table)
                paths.table.append(sink.part)
            by_node.setdefault(root, []).append((self._size + number, effect))
        states, collectors = [], []
        for state in np.flatnonzero(np.isin(expansion.nodes, roots)).tolist():
            for collector, effect in by_node[expansion.nodes[state]]:
                path = expansion.paths[state]
                path = paths.step(effect, path)[0] if effect else path
                if path != BLOCKED and paths.arrives(path):
                    states.append(state)
                    collectors.append(collector)
        return np.array(states, dtype=np.int64), np.array(collectors, dtype=np.int64)

    def without(
        self, barriers: Collection[int], sinks: Collection[int], edges: Collection[int] = ()
    ) -> "Search":
        """The same search with more barriers and fewer edges, for the sinks with these indices.

        It is not expanded again.
        """
        graph, count = self._graph, len(self._edges)
        wanted = np.zeros(len(self.question.sinks), dtype=np.bool_)
        wanted[list(sinks)] = True
        barred = np.isin(self._values.heads[self._edges], list(barriers))
        barred |= np.isin(self._edges, list(edges))
        kept = np.concatenate([~barred, wanted[graph.heads[count:] - self._size]])
        ends = np.unique(graph.heads[count:][kept[count:]])
        kept &= reached(graph.size, graph.heads, graph.tails, ends, kept)[graph.heads]
        tails, heads = graph.tails[kept], graph.heads[kept]
        # The states are numbered afresh, or each later step would cost as much as for them all.
        used = np.zeros(graph.size, dtype=np.bool_)
        used[tails] = used[heads] = used[self._size :] = True
        numbers = np.cumsum(used) - 1
        narrower = self._copy()
        narrower._edges = self._edges[kept[:count]]
        narrower._sources = self._sources[used[: len(self._sources)]]
        narrower._size = int(np.count_nonzero(used[: self._size]))
        narrower._graph = LabelledGraph(
            narrower._size + len(wanted),
            numbers[tails],
            numbers[heads],
            graph.labels[kept],
            graph.sites[kept],
        )
        return narrower

    def through(self, gates: Sequence[Gate]) -> "Search":
        """The same search, for the paths that leave no gate shut."""
        if not gates or not self.edge_count:
            return self
        gated = self._copy()
        gated._graph, copied = layered(
            self._graph, self._size, self._values.heads[self._edges], gates
        )
        gated._edges = self._edges[copied]
        gated._size = gated._graph.size - len(self.question.sinks)
        return gated.without((), range(len(self.question.sinks)))

    def _copy(self) -> "Search":
        other = copy(self)
        for name in ("_engine", "ways_in"):
            vars(other).pop(name, None)
        return other

    @property
    def edge_count(self) -> int:
        return len(self._edges)

    @cached_property
    def ways_in(self) -> dict[int, int]:
        """For each edge that `without` takes, how many lead to its head.

        The others are copies that were folded away.
        """
        edges = np.unique(self._edges)
        _, heads, counts = np.unique(
            self._values.heads[edges], return_inverse=True, return_counts=True
        )
        return dict(zip(edges.tolist(), counts[heads].tolist(), strict=True))

    def doubts(self, edges: Sequence[int]) -> list[int]:
        """Those of each edge of a path."""
        found, path = [], 0
        for effect in self._values.effects[list(edges)].tolist():
            after, doubt = self._paths.step(effect, path) if effect else (path, 0)
            path = path if after == BLOCKED else after
            found.append(doubt)
        return found

    @cached_property
    def _engine(self) -> FeasiblePaths:
        return FeasiblePaths(self._graph, self.question.context)

    def pairs(self) -> tuple[Ints, Ints]:
        """Each source's node with the index of a sink that it reaches."""
        collectors = np.unique(self._graph.heads[len(self._edges) :])
        if not len(collectors):
            return collectors, collectors
        sources = np.arange(len(self._sources), dtype=np.int64)
        found, ends = self._engine.pairs(sources, collectors, balanced=self.question.balanced)
        return self._sources[found], ends - self._size

    def witness(self, source: int, sink: int, from_sink: bool = False) -> list[int]:
        """The edges of the value graph along one short path."""
        path = self._engine.witness(
            int(np.searchsorted(self._sources, source)),
            self._size + sink,
            balanced=self.question.balanced,
            from_sink=from_sink,
        )
        return self._folded.unfold(self._edges[path[:-1]].tolist(), self.question.sinks[sink].node)
