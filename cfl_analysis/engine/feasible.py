"""Feasible paths: unmatched returns, then unmatched calls, with balanced stretches anywhere."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from cfl_analysis.engine.graph import (
    CLOSE,
    GLOBAL,
    OPEN,
    PLAIN,
    Context,
    Ints,
    LabelledGraph,
    Mask,
)
from cfl_analysis.engine.layers import BALANCED, LayeredPaths, Pattern
from cfl_analysis.engine.race import finish
from cfl_analysis.engine.summaries import summarise

_RETURNING, _CALLING = 0, 1

_FEASIBLE = Pattern(
    moves=(
        (_RETURNING, CLOSE, _RETURNING),
        (_RETURNING, OPEN, _CALLING),
        (_CALLING, OPEN, _CALLING),
        (_RETURNING, GLOBAL, _RETURNING),
        (_CALLING, GLOBAL, _RETURNING),
    ),
    accepting=(_RETURNING, _CALLING),
)
_ANY = Pattern(moves=((0, GLOBAL, 0),), accepting=(0,))


class FeasiblePaths:
    """Which nodes of a graph are joined by a feasible path. The empty path is feasible.

    With one kind of parenthesis every word reduces to some closing and then some opening ones,
    so under the context ``depth`` every path is feasible, as under ``none``. The two differ only
    in which paths are balanced, and ``depth`` computes summaries only when asked for those.
    """

    def __init__(self, graph: LabelledGraph, context: Context = "site") -> None:
        self._graph = graph
        self._context = context
        if context != "site":
            graph = replace(graph, labels=np.where(graph.labels == GLOBAL, graph.labels, PLAIN))
        self._summaries = finish(summarise(graph))
        self._feasible = LayeredPaths(
            graph, self._summaries, _FEASIBLE if context == "site" else _ANY
        )
        self.summary_count = len(self._summaries.opening)

    def forward(self, sources: Ints) -> Mask:
        """The nodes that any source reaches."""
        return self._feasible.forward(sources)

    def backward(self, sinks: Ints) -> Mask:
        """The nodes that reach any sink."""
        return self._feasible.backward(sinks)

    def pairs(self, sources: Ints, sinks: Ints, *, balanced: bool = False) -> tuple[Ints, Ints]:
        """Every (source, sink) with a path, sorted and without repeats.

        A balanced path leaves no parenthesis unmatched and takes no global edge.
        """
        return (self._balanced if balanced else self._feasible).pairs(sources, sinks)

    def witness(
        self, source: int, sink: int, *, balanced: bool = False, from_sink: bool = False
    ) -> list[int]:
        """The indices of the edges of one short path, which must exist.

        Calls in a row with the same source share one search, or with ``from_sink`` those with
        the same sink.
        """
        paths = self._balanced if balanced else self._feasible
        edges = paths.witness(int(source), int(sink), from_sink=from_sink)
        if edges is None:
            raise ValueError(f"no such path from node {source} to node {sink}")
        return edges

    @cached_property
    def _balanced(self) -> LayeredPaths:
        summaries = self._summaries
        if self._context == "depth":
            summaries = finish(
                summarise(replace(self._graph, sites=np.zeros_like(self._graph.sites)))
            )
            self.summary_count = len(summaries.opening)
        return LayeredPaths(self._graph, summaries, BALANCED)
