"""Finds which sources reach which sinks, with calls matched exactly and fields up to a bound.

The engine runs twice. First stores and loads are plain edges, which leaves the slice that lies
between the sources and the sinks. Then that slice is expanded by access path and searched again.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cfl_analysis.engine.feasible import FeasiblePaths
from cfl_analysis.engine.graph import Context, Ints, LabelledGraph
from cfl_analysis.program import ValueGraph
from cfl_analysis.queries.access_paths import BLOCKED, AccessPaths, Follow
from cfl_analysis.queries.expansion import expand
from cfl_analysis.queries.selectors import Pick
from cfl_analysis.queries.slicing import Folded, between, usable_edges

CUT_SHORT = "bound hit: doubt of a path"


@dataclass(frozen=True, slots=True)
class Question:
    sources: Sequence[int]
    sinks: Sequence[Pick]
    barriers: Collection[int] = ()
    context: Context = "site"
    follow: Follow = "all"
    balanced: bool = False
    """Only paths that end in the call in which they began."""


class Search:
    def __init__(self, values: ValueGraph, question: Question) -> None:
        self._question = question
        sources = np.unique(np.array(question.sources, dtype=np.int64))
        sinks = np.array([sink.node for sink in question.sinks], dtype=np.int64)
        matched = question.context == "site"
        paths = AccessPaths(values.effect_table, question.follow)
        edges = usable_edges(values, question.barriers, paths, question.balanced)
        edges = between(values, edges, sources, np.unique(sinks), matched and not question.balanced)
        touched = np.zeros(values.size, dtype=np.bool_)
        touched[values.tails[edges]] = touched[sinks] = True
        self._sources = sources[touched[sources]]
        folded = self._folded = Folded(values, edges, self._sources)
        starts = self._sources.tolist()
        expansion = expand(values, folded, starts, paths, not question.balanced, matched)
        self._size = len(expansion.nodes)
        self._edges = expansion.edges

        # Each sink gets one more node, which all its access paths lead to.
        by_node: dict[int, list[tuple[int, int]]] = {}
        for number, (sink, root) in enumerate(
            zip(question.sinks, folded.root[sinks].tolist(), strict=True)
        ):
            effect = 0
            if sink.part is not None:
                effect = len(paths.table)
                paths.table.append(sink.part)
            by_node.setdefault(root, []).append((self._size + number, effect))
        tails, heads = expansion.tails, expansion.heads
        for state in expansion.reached:
            for collector, effect in by_node.get(expansion.nodes[state], ()):
                path = expansion.paths[state]
                path = paths.step(effect, path)[0] if effect else path
                if path != BLOCKED and paths.arrives(path):
                    tails.append(state)
                    heads.append(collector)
        added = np.zeros(len(tails) - len(self._edges), dtype=np.int8)
        self._graph = LabelledGraph(
            self._size + len(question.sinks),
            np.array(tails, dtype=np.int64),
            np.array(heads, dtype=np.int64),
            np.concatenate([values.labels[self._edges], added]),
            np.concatenate([values.sites[self._edges], added]),
        )
        self.stats = {"edges in the slice": len(edges), "nodes with access paths": self._size}
        if expansion.doubt_left is not None and not paths.only_likely:
            self.stats[CUT_SHORT] = expansion.doubt_left
        if paths.shortened:
            self.stats["bound hit: access paths"] = paths.shortened

    @cached_property
    def _engine(self) -> FeasiblePaths:
        return FeasiblePaths(self._graph, self._question.context)

    def pairs(self) -> tuple[Ints, Ints]:
        """Each source's node with the index of a sink that it reaches."""
        collectors = np.unique(self._graph.heads[len(self._edges) :])
        if not len(collectors):
            return collectors, collectors
        sources = np.arange(len(self._sources), dtype=np.int64)
        found, reached = self._engine.pairs(sources, collectors, balanced=self._question.balanced)
        return self._sources[found], reached - self._size

    def witness(self, source: int, sink: int, from_sink: bool = False) -> list[int]:
        """The edges of the value graph along one short path."""
        path = self._engine.witness(
            int(np.searchsorted(self._sources, source)),
            self._size + sink,
            balanced=self._question.balanced,
            from_sink=from_sink,
        )
        return self._folded.unfold(self._edges[path[:-1]].tolist(), self._question.sinks[sink].node)
