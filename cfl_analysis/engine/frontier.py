"""Finds summaries a frontier at a time, which suits large graphs.

The facts are a sparse Boolean matrix of entries by nodes. A round multiplies the new facts by all
edges, and all facts by the new summaries. Both are kept as compacted rows, so a round costs what
it finds and nothing for the size of the graph.
"""

from collections.abc import Iterator

import numpy as np

from cfl_analysis.engine.arrays import (
    NOTHING,
    Buckets,
    KeySet,
    cheapest,
    distinct,
    members,
    with_room,
)
from cfl_analysis.engine.derivations import LONGEST, ROOT, Derivations
from cfl_analysis.engine.graph import Ints
from cfl_analysis.engine.ports import NO_EDGE, PortGraph

FIRST_HORIZON = 256
"""Longer paths wait until nothing shorter is left, so that the first path found is a short one."""

# The rows of a table of facts, and of a table of summaries.
_ENTRY, _NODE, _LENGTH, _PARENT, _STEP = range(5)
_CALL, _RETURN, _SPAN, _INSIDE, _HEAD = range(5)


class FrontierSearch:
    def __init__(self, graph: PortGraph) -> None:
        self._graph = graph
        fixed = graph.fixed
        self._heads, self._edges = fixed.heads[fixed.order], graph.edges[fixed.order]
        self._is_caller = np.zeros(fixed.size, np.bool_)
        self._is_caller[graph.calls.outer] = True
        self._is_exit = np.diff(graph.returns.bounds) > 0
        self._seen = KeySet()
        self._facts_at = Buckets(fixed.size)
        self._summaries_from = Buckets(fixed.size)
        self._facts = self._summaries = NOTHING.reshape(5, 0)
        self._fact_count = self._summary_count = 0

    def rounds(self) -> Iterator[int]:
        """Run the search, yielding how many facts each round weighed."""
        entries = distinct(self._graph.calls.inner)
        zeros = np.zeros_like(entries)
        frontier = np.array((entries, entries, zeros, zeros + ROOT, zeros))
        horizon = FIRST_HORIZON
        while frontier.size:
            waiting = [frontier[:, :0]]
            while frontier.size:
                yield frontier.shape[1]
                far = frontier[_LENGTH] > horizon
                if far.any():
                    waiting.append(frontier[:, far])
                    frontier = frontier[:, ~far]
                frontier = self._advance(frontier)
            frontier = np.concatenate(waiting, axis=1)
            horizon *= 8

    def derivations(self) -> Derivations:
        call, back, span, inside, _ = self._summaries[:, : self._summary_count]
        parents, steps = self._facts[_PARENT:, : self._fact_count].copy()
        return Derivations(call, back, inside, span, parents, steps)

    def _advance(self, candidates: Ints) -> Ints:
        """Record the candidates that are new, and return what follows from them."""
        keys = candidates[_ENTRY] * self._graph.fixed.size + candidates[_NODE]
        best = cheapest(keys, candidates[_LENGTH])
        new = candidates.take(best[self._seen.add(keys[best])], axis=1)
        first, self._fact_count = self._fact_count, self._fact_count + new.shape[1]
        self._facts = with_room(self._facts, self._fact_count)
        self._facts[:, first : self._fact_count] = new

        entries, nodes, lengths = new[:_PARENT]
        i, edges = members(self._graph.fixed.bounds, nodes)
        found = [
            np.array(
                (entries[i], self._heads[edges], lengths[i] + 1, i + first, self._edges[edges])
            )
        ]
        callers = self._is_caller[nodes].nonzero()[0]
        if len(callers):
            i, summaries = self._summaries_from.get(nodes[callers])
            found.append(self._across(callers[i] + first, summaries))
            self._facts_at.add(nodes[callers], callers + first)
        exits = self._is_exit[nodes].nonzero()[0]
        if len(exits):
            found.append(self._summarise(exits + first))
        return np.concatenate(found, axis=1)

    def _summarise(self, hits: Ints) -> Ints:
        """Add the summaries around facts that reach an exit, and take waiting facts across."""
        graph, facts = self._graph, self._facts
        i, call, back = graph.matching(facts[_ENTRY][hits], facts[_NODE][hits])
        inside = hits[i]
        span = facts[_LENGTH][inside] + (graph.calls.edges[call] != NO_EDGE)
        span += graph.returns.edges[back] != NO_EDGE
        first, self._summary_count = self._summary_count, self._summary_count + len(i)
        self._summaries = with_room(self._summaries, self._summary_count)
        heads = graph.returns.outer[back]
        self._summaries[:, first : self._summary_count] = call, back, span, inside, heads
        tails = graph.calls.outer[call]
        self._summaries_from.add(tails, np.arange(first, self._summary_count))
        i, waiting = self._facts_at.get(tails)
        return self._across(waiting, i + first)

    def _across(self, facts: Ints, summaries: Ints) -> Ints:
        lengths = self._facts[_LENGTH][facts] + self._summaries[_SPAN][summaries]
        entries, heads = self._facts[_ENTRY][facts], self._summaries[_HEAD][summaries]
        return np.array((entries, heads, np.minimum(lengths, LONGEST), facts, ~summaries))
