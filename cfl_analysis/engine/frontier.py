"""Finds summaries a frontier at a time, which suits large graphs.

The facts are a sparse Boolean matrix of entries by nodes. A round multiplies the new facts by all
edges, and all facts by the new summaries. Both are kept as compacted rows, so a round costs what
it finds and nothing for the size of the graph.
"""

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
from cfl_analysis.engine.derivations import LONGEST, ROOT, Derivations, FactTree
from cfl_analysis.engine.graph import Ints
from cfl_analysis.engine.ports import NO_EDGE, PortGraph
from cfl_analysis.engine.race import Run

FIRST_HORIZON = 256
"""Longer paths wait until nothing shorter is left, so that the first path found is a short one."""

JOIN_BATCH = 1 << 19
"""How many pairs of a fact and a summary are held at once."""

ROUND_COST = 100.0
_FACT_COST = 0.12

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
        self.rounds = self.weighed = 0

    def run(self) -> Run[Derivations]:
        entries = distinct(self._graph.calls.inner)
        zeros = np.zeros_like(entries)
        frontier = np.array((entries, entries, zeros, zeros + ROOT, zeros))
        horizon = FIRST_HORIZON
        while frontier.size:
            waiting = [frontier[:, :0]]
            while frontier.size:
                self.rounds += 1
                self.weighed += frontier.shape[1]
                yield ROUND_COST + _FACT_COST * frontier.shape[1]
                far = frontier[_LENGTH] > horizon
                if far.any():
                    waiting.append(frontier[:, far])
                    frontier = frontier[:, ~far]
                frontier = yield from self._advance(frontier)
            frontier = np.concatenate(waiting, axis=1)
            horizon *= 8
        call, back, span, inside, _ = self._summaries[:, : self._summary_count].copy()
        parents, steps = self._facts[_PARENT:, : self._fact_count].copy()
        return Derivations(call, back, span, FactTree(inside, parents, steps).inside)

    def _shortest(self, candidates: Ints) -> tuple[Ints, Ints]:
        """The index and the key of the shortest candidate for each fact."""
        keys = candidates[_ENTRY] * self._graph.fixed.size + candidates[_NODE]
        best = cheapest(keys, candidates[_LENGTH])
        return best, keys[best]

    def _advance(self, candidates: Ints) -> Run[Ints]:
        """Record the candidates that are new, and return what follows from them."""
        best, keys = self._shortest(candidates)
        new = candidates.take(best[self._seen.add(keys)], axis=1)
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
            for i, summaries in self._summaries_from.get(nodes[callers], JOIN_BATCH):
                yield from self._cross(callers[i] + first, summaries, found)
            self._facts_at.add(nodes[callers], callers + first)
        exits = self._is_exit[nodes].nonzero()[0]
        if len(exits):
            yield from self._summarise(exits + first, found)
        return np.concatenate(found, axis=1)

    def _summarise(self, hits: Ints, found: list[Ints]) -> Run[None]:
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
        for i, waiting in self._facts_at.get(tails, JOIN_BATCH):
            yield from self._cross(waiting, i + first, found)

    def _cross(self, facts: Ints, summaries: Ints, found: list[Ints]) -> Run[None]:
        """Extend each fact by its summary, and add the results to the candidates found."""
        lengths = self._facts[_LENGTH][facts] + self._summaries[_SPAN][summaries]
        entries, heads = self._facts[_ENTRY][facts], self._summaries[_HEAD][summaries]
        candidates = np.array((entries, heads, np.minimum(lengths, LONGEST), facts, ~summaries))
        if 2 * len(facts) > JOIN_BATCH:
            # A large join is mostly repeats, which must not pile up until the round ends.
            best, keys = self._shortest(candidates)
            candidates = candidates.take(best[self._seen.lacks(keys)], axis=1)
            yield _FACT_COST * len(facts)
        found.append(candidates)
