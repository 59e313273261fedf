"""Paths whose unmatched edges follow a pattern, as plain paths through copies of one graph.

Each state of the pattern has its own copy of the same-level graph, a layer. An edge that is left
unmatched leads from one layer to another.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cfl_analysis.engine.arrays import distinct
from cfl_analysis.engine.closure import joined
from cfl_analysis.engine.digraph import Digraph
from cfl_analysis.engine.graph import Ints, LabelledGraph, Mask
from cfl_analysis.engine.shortest import ShortestPaths
from cfl_analysis.engine.summaries import Summaries
from cfl_analysis.engine.witness import Unfolder


@dataclass(frozen=True)
class Pattern:
    """A finite automaton over unmatched edges. It starts in state 0."""

    moves: tuple[tuple[int, int, int], ...]
    """Each (state, label, next state)."""
    accepting: tuple[int, ...]


BALANCED = Pattern((), (0,))


class LayeredPaths:
    """Reachability and witnesses for one pattern. A real node is its own copy in layer 0."""

    def __init__(self, graph: LabelledGraph, summaries: Summaries, pattern: Pattern) -> None:
        level = summaries.level
        states = range(1 + max(pattern.accepting))
        tails = [level.tails + state * level.size for state in states]
        heads = [level.heads + state * level.size for state in states]
        self._unmatched = []
        for state, label, following in pattern.moves:
            edges = (graph.labels == label).nonzero()[0]
            tails.append(graph.tails[edges] + state * level.size)
            heads.append(graph.heads[edges] + following * level.size)
            self._unmatched.append(edges)
        self.digraph = Digraph(
            len(states) * level.size, np.concatenate(tails), np.concatenate(heads)
        )
        self._size = graph.size
        self._summaries = summaries
        self._layer_count = len(states)
        self._final_layers = [state * level.size for state in pattern.accepting]
        self._unfolder = Unfolder(summaries)

    def ends(self, nodes: Ints) -> Ints:
        """The copies of the nodes at which a path may end, layer by layer."""
        return np.concatenate([nodes + layer for layer in self._final_layers])

    def forward(self, sources: Ints) -> Mask:
        reached = self.digraph.reach(sources)
        found = np.zeros(self._size, np.bool_)
        for layer in self._final_layers:
            found |= reached[layer : layer + self._size]
        return found

    def backward(self, sinks: Ints) -> Mask:
        return self.digraph.reverse.reach(self.ends(sinks))[: self._size].copy()

    def pairs(self, sources: Ints, sinks: Ints) -> tuple[Ints, Ints]:
        sources, sinks = distinct(sources), distinct(sinks)
        left, right = joined(self.digraph, sources, self.ends(sinks))
        left, right = np.divmod(distinct(left * len(sinks) + right % len(sinks)), len(sinks))
        return sources[left], sinks[right]

    def witness(self, source: int, sink: int, *, from_sink: bool = False) -> list[int] | None:
        ends = tuple(sink + layer for layer in self._final_layers)
        if from_sink:
            steps = self._backward_search.path(ends, (source,))
        else:
            steps = self._forward_search.path((source,), ends)
        if steps is None:
            return None
        return self._unfolder.unfold(steps if from_sink else steps[::-1])

    @cached_property
    def _forward_search(self) -> ShortestPaths:
        return self._search(self.digraph)

    @cached_property
    def _backward_search(self) -> ShortestPaths:
        return self._search(self.digraph.reverse)

    def _search(self, digraph: Digraph) -> ShortestPaths:
        steps = [self._summaries.steps] * self._layer_count + self._unmatched
        lengths = [self._summaries.lengths] * self._layer_count
        lengths += [np.ones_like(edges) for edges in self._unmatched]
        return ShortestPaths(digraph, np.concatenate(steps), np.concatenate(lengths))
