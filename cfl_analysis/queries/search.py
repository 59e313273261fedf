"""Finds which sources reach which sinks, with calls matched exactly and fields up to a bound.

The engine runs twice. First stores and loads are plain edges, which leaves the slice that lies
between the sources and the sinks. Then that slice is expanded by access path and searched again.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from cfl_analysis.engine.feasible import FeasiblePaths
from cfl_analysis.engine.graph import GLOBAL, Context, Ints, LabelledGraph, Mask
from cfl_analysis.program import Action, ValueGraph
from cfl_analysis.queries.access_paths import BLOCKED, AccessPaths
from cfl_analysis.queries.expansion import expand
from cfl_analysis.queries.selectors import Pick


@dataclass(frozen=True, slots=True)
class Question:
    sources: Sequence[int]
    sinks: Sequence[Pick]
    barriers: Collection[int] = ()
    context: Context = "site"
    same_value: bool = False
    balanced: bool = False
    """Only paths that end in the call in which they began."""


class Search:
    def __init__(self, values: ValueGraph, question: Question) -> None:
        self._question = question
        edges = _slice(values, question)
        touched = np.zeros(values.size, dtype=np.bool_)
        touched[values.tails[edges]] = True
        touched[[sink.node for sink in question.sinks if sink.part]] = True
        self._sources = [node for node in dict.fromkeys(question.sources) if touched[node]]
        paths = AccessPaths(values.effect_table, question.same_value)
        matched = question.context == "site"
        expansion = expand(values, edges, self._sources, paths, not question.balanced, matched)
        self._size = len(expansion.nodes)
        self._edges = np.array(expansion.edges, dtype=np.int64)

        # Each sink gets one more node, which all its access paths lead to.
        by_node: dict[int, list[tuple[int, int]]] = {}
        for number, sink in enumerate(question.sinks):
            effect = 0
            if sink.part is not None:
                effect = len(paths.table)
                paths.table.append(sink.part)
            by_node.setdefault(sink.node, []).append((self._size + number, effect))
        tails, heads = expansion.tails, expansion.heads
        for state, node in enumerate(expansion.nodes):
            for collector, effect in by_node.get(node, ()):
                path = paths.step(effect, expansion.paths[state])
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
        if paths.shortened:
            self.stats["bound hit: access paths"] = paths.shortened

    @cached_property
    def _engine(self) -> FeasiblePaths:
        return FeasiblePaths(self._graph, self._question.context)

    @cached_property
    def _state_of(self) -> dict[int, int]:
        return {node: state for state, node in enumerate(self._sources)}

    def pairs(self) -> list[tuple[int, int]]:
        """Each source's node with the index of a sink that it reaches."""
        collectors = np.unique(self._graph.heads[len(self._edges) :])
        if not len(collectors):
            return []
        sources = np.arange(len(self._sources), dtype=np.int64)
        found, reached = self._engine.pairs(sources, collectors, balanced=self._question.balanced)
        nodes = np.array(self._sources, dtype=np.int64)[found]
        return list(zip(nodes.tolist(), (reached - self._size).tolist(), strict=True))

    def witness(self, source: int, sink: int, from_sink: bool = False) -> list[int]:
        """The edges of the value graph along one short path."""
        path = self._engine.witness(
            self._state_of[source],
            self._size + sink,
            balanced=self._question.balanced,
            from_sink=from_sink,
        )
        edges: list[int] = self._edges[path[:-1]].tolist()
        return edges


def _slice(values: ValueGraph, question: Question) -> Ints:
    """The edges that may be on a path, if every store met its load."""
    allowed = np.ones(len(values.tails), dtype=np.bool_)
    if question.barriers:
        barred = np.zeros(values.size, dtype=np.bool_)
        barred[list(question.barriers)] = True
        # A path may start at a barrier: it has not come through it.
        allowed &= ~barred[values.heads]
    if question.same_value:
        derives = np.array([effect.action is Action.DERIVE for effect in values.effect_table])
        allowed &= ~derives[values.effects]
    if question.balanced:
        allowed &= values.labels != GLOBAL
    sources = np.unique(np.array(question.sources, dtype=np.int64))
    sinks = np.unique(np.array([sink.node for sink in question.sinks], dtype=np.int64))
    edges = np.flatnonzero(allowed)
    edges = edges[
        _reached(values.size, values.tails[edges], values.heads[edges], sources)[
            values.tails[edges]
        ]
    ]
    edges = edges[
        _reached(values.size, values.heads[edges], values.tails[edges], sinks)[values.heads[edges]]
    ]
    if not len(edges) or question.balanced or question.context != "site":
        return edges
    tails, heads = values.tails[edges], values.heads[edges]
    engine = FeasiblePaths(
        LabelledGraph(values.size, tails, heads, values.labels[edges], values.sites[edges])
    )
    between = engine.forward(sources) & engine.backward(sinks)
    return edges[between[tails] & between[heads]]


def _reached(size: int, tails: Ints, heads: Ints, starts: Ints) -> Mask:
    """Plain reachability, which costs far less than the engine and often leaves it little to do."""
    rows = np.concatenate([tails, np.full(len(starts), size)])
    columns = np.concatenate([heads, starts])
    matrix = csr_array((np.ones(len(rows)), (rows, columns)), shape=(size + 1, size + 1))
    reached = np.zeros(size + 1, dtype=np.bool_)
    reached[breadth_first_order(matrix, size, return_predecessors=False)] = True
    return reached[:size]
