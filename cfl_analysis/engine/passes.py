"""Finds summaries a whole level of nesting at a time, which suits graphs with dense answers.

Each pass takes the closure of the edges so far and adds the summaries that it does not already
imply. The searches by facts join every fact with every summary, which is cubic when most entries
reach most exits. A pass is at worst quadratic there, but deep nesting needs many passes.
"""

from bisect import bisect_right

import numpy as np

from cfl_analysis.engine.arrays import NOTHING, batches, cheapest, distinct
from cfl_analysis.engine.closure import Closure
from cfl_analysis.engine.derivations import Derivations
from cfl_analysis.engine.digraph import Digraph
from cfl_analysis.engine.graph import Ints
from cfl_analysis.engine.ports import PortGraph
from cfl_analysis.engine.race import Run
from cfl_analysis.engine.shortest import ShortestPaths

HIT_BATCH = 1 << 19
"""How many pairs of an entry and an exit are joined on their sites at once."""

PLENTY = 4
"""A batch with more new summaries than this for each of their ends keeps only the likeliest."""

_HIT_COST = 0.12


class PassSearch:
    def __init__(self, graph: PortGraph) -> None:
        self._graph = graph
        self._calls = self._returns = self._lengths = NOTHING
        self._pass_starts: list[int] = []
        self._searches: dict[int, ShortestPaths] = {}

    def run(self) -> Run[Derivations]:
        graph = self._graph
        entries, exits = distinct(graph.calls.inner), distinct(graph.returns.inner)
        while True:
            closure = Closure(self._level(len(self._calls)), exits)
            implied = Closure(self._level(len(self._calls)), graph.returns.outer)
            # The more passes it has taken, the likelier that the nesting is too deep for them, so
            # this search asks for ever fewer turns in a race.
            yield (closure.cost + implied.cost) * (1 + len(self._pass_starts) / 4)
            found = [NOTHING.reshape(2, 0)]
            for batch in batches(closure.counts(entries), HIT_BATCH):
                which, reached = closure.pairs(entries[batch])
                _, call, back = graph.matching(entries[batch][which], exits[reached])
                new = ~implied.contains(graph.calls.outer[call], back)
                found.append(self._worth_adding(call[new], back[new], implied.components))
                yield _HIT_COST * (len(which) + len(call))
            call, back = np.concatenate(found, axis=1)
            if not len(call):
                return Derivations(self._calls, self._returns, self._lengths, self._inside)
            self._pass_starts.append(len(self._calls))
            self._calls = np.concatenate((self._calls, call))
            self._returns = np.concatenate((self._returns, back))
            self._lengths = np.append(self._lengths, np.full(len(call), 2 * len(self._pass_starts)))

    def _worth_adding(self, call: Ints, back: Ints, components: Ints) -> Ints:
        """A few of many summaries tend to imply the rest, and the next pass finds any others."""
        tails = components[self._graph.calls.outer[call]]
        heads = components[self._graph.returns.outer[back]]
        # Paths run towards lower components, so a high head and a low tail imply the most.
        kept = np.concatenate((cheapest(tails, -heads), cheapest(heads, tails)))
        if len(call) <= PLENTY * len(kept):
            return np.array((call, back))
        kept = distinct(kept)
        return np.array((call[kept], back[kept]))

    def _level(self, count: int) -> Digraph:
        return self._graph.with_summaries(self._calls[:count], self._returns[:count])

    def _inside(self, summary: int) -> list[int]:
        graph = self._graph
        count = self._pass_starts[bisect_right(self._pass_starts, summary) - 1]
        if count not in self._searches:
            self._searches[count] = ShortestPaths(
                self._level(count),
                np.concatenate((graph.edges, ~np.arange(count))),
                np.concatenate((np.ones_like(graph.edges), self._lengths[:count])),
            )
        entry = int(graph.calls.inner[self._calls[summary]])
        exit_ = int(graph.returns.inner[self._returns[summary]])
        steps = self._searches[count].path((entry,), (exit_,))
        assert steps is not None, "the pass that found the summary saw this path"
        return steps
