"""Opening and closing edges, grouped so that one summary serves a whole group.

A port is all the edges of one site that enter the same node, or that leave the same node. When
there are several they meet in an extra node, a hub. So m calls and k returns around one balanced
stretch cost m + 1 + k edges and not m * k.
"""

from dataclasses import dataclass

import numpy as np

from cfl_analysis.engine.arrays import locate, members, row_bounds, run_starts, stable_order
from cfl_analysis.engine.digraph import Digraph
from cfl_analysis.engine.graph import CLOSE, OPEN, PLAIN, Ints, LabelledGraph

NO_EDGE = -1


@dataclass(frozen=True)
class Ports:
    """The ports of one direction, sorted by inner node and then by site."""

    inner: Ints
    """The entry or the exit."""
    sites: Ints
    outer: Ints
    """Where a summary attaches: the hub, or the far end of the only edge."""
    edges: Ints
    """The only edge, which a summary then includes, or ``NO_EDGE`` at a hub."""
    keys: Ints
    bounds: Ints
    """The ports at node ``v`` are ``bounds[v] .. bounds[v + 1] - 1``."""


@dataclass(frozen=True)
class PortGraph:
    """A labelled graph, taken apart into ports and the edges that need no matching."""

    fixed: Digraph
    """Plain edges, and edges to and from hubs. Hubs are numbered after the real nodes."""
    edges: Ints
    """The index in the labelled graph of each fixed edge."""
    calls: Ports
    returns: Ports
    site_count: int

    def with_summaries(self, calls: Ints, returns: Ints) -> Digraph:
        """The fixed edges, then an edge from each call port to its return port."""
        return Digraph(
            self.fixed.size,
            np.concatenate((self.fixed.tails, self.calls.outer[calls])),
            np.concatenate((self.fixed.heads, self.returns.outer[returns])),
        )

    def matching(self, entries: Ints, exits: Ints) -> tuple[Ints, Ints, Ints]:
        """Each (index, call port, return port) on one site around ``entries[i] .. exits[i]``."""
        calls, returns = self.calls, self.returns
        few_calls = (
            calls.bounds[entries + 1] - calls.bounds[entries]
            <= returns.bounds[exits + 1] - returns.bounds[exits]
        )
        one, other = few_calls.nonzero()[0], (~few_calls).nonzero()[0]
        i, call, found_return = self._probe(calls, entries[one], returns, exits[one])
        if not len(other):
            return i, call, found_return
        j, back, found_call = self._probe(returns, exits[other], calls, entries[other])
        return (
            np.concatenate((one[i], other[j])),
            np.concatenate((call, found_call)),
            np.concatenate((found_return, back)),
        )

    def _probe(self, few: Ports, here: Ints, many: Ports, there: Ints) -> tuple[Ints, Ints, Ints]:
        which, ports = members(few.bounds, here)
        partners, found = locate(many.keys, there[which] * self.site_count + few.sites[ports])
        return which[found], ports[found], partners[found]


def port_graph(graph: LabelledGraph) -> PortGraph:
    opening = (graph.labels == OPEN).nonzero()[0]
    closing = (graph.labels == CLOSE).nonzero()[0]
    plain = (graph.labels == PLAIN).nonzero()[0]
    site_count = 1 + int(graph.sites[np.concatenate((opening, closing))].max(initial=0))
    # Hubs are fewer than edges, so the bounds can be laid out before the hubs are counted.
    room = graph.size + len(opening) + len(closing)

    def group(edges: Ints, inner: Ints, outer: Ints, size: int) -> tuple[Ports, Ints, Ints, int]:
        keys = inner[edges] * site_count + graph.sites[edges]
        order = stable_order(keys)
        edges, keys = edges[order], keys[order]
        first = run_starts(keys)
        port = first.cumsum() - 1
        shared = np.bincount(port) > 1
        leaders = edges[first]
        ports = Ports(
            inner[leaders],
            graph.sites[leaders],
            np.where(shared, size + shared.cumsum() - 1, outer[leaders]),
            np.where(shared, NO_EDGE, leaders),
            keys[first],
            row_bounds(inner[leaders], room),
        )
        spokes = shared[port]
        return ports, edges[spokes], ports.outer[port[spokes]], size + int(shared.sum())

    calls, into, call_hubs, size = group(opening, graph.heads, graph.tails, graph.size)
    returns, out_of, return_hubs, size = group(closing, graph.tails, graph.heads, size)
    fixed = Digraph(
        size,
        np.concatenate((graph.tails[plain], graph.tails[into], return_hubs)),
        np.concatenate((graph.heads[plain], call_hubs, graph.heads[out_of])),
    )
    return PortGraph(fixed, np.concatenate((plain, into, out_of)), calls, returns, site_count)
