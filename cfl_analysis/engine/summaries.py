"""Turns balanced paths into plain ones, by adding a summary edge across each matched pair."""

from dataclasses import dataclass, replace

import numpy as np

from cfl_analysis.engine.derivations import Derivations
from cfl_analysis.engine.digraph import Digraph
from cfl_analysis.engine.frontier import FrontierSearch
from cfl_analysis.engine.graph import Ints, LabelledGraph
from cfl_analysis.engine.ports import PortGraph, port_graph
from cfl_analysis.engine.worklist import WorklistSearch

SMALL_GRAPH = 500
"""Up to this many edges, setting up arrays costs more than the whole search."""

FACTS_PER_ROUND = 150
"""The worklist weighs about this many facts in the time of one nearly empty round."""


@dataclass(frozen=True)
class Summaries:
    level: Digraph
    """Has a path between two real nodes exactly when the labelled graph has a balanced one."""
    steps: Ints
    """For each edge of ``level``, the index of a real edge, or ``~s`` for summary ``s``."""
    lengths: Ints
    """For each edge of ``level``, the number of real edges that it stands for."""
    opening: Ints
    """For each summary, its first real edge, or ``NO_EDGE`` if it starts at a hub."""
    closing: Ints
    derivations: Derivations


def summarise(graph: LabelledGraph) -> Summaries:
    ports = port_graph(graph)
    return assemble(ports, _search(ports))


def assemble(ports: PortGraph, found: Derivations) -> Summaries:
    fixed = ports.fixed
    level = Digraph(
        fixed.size,
        np.concatenate((fixed.tails, ports.calls.outer[found.calls])),
        np.concatenate((fixed.heads, ports.returns.outer[found.returns])),
    )
    return Summaries(
        level,
        np.concatenate((ports.edges, ~np.arange(len(found.calls)))),
        np.concatenate((np.ones_like(ports.edges), found.lengths)),
        ports.calls.edges[found.calls],
        ports.returns.edges[found.returns],
        found,
    )


def _search(ports: PortGraph) -> Derivations:
    """Use the frontier search unless its rounds prove too thin to pay for themselves."""
    port_count = len(ports.calls.inner) + len(ports.returns.inner)
    if len(ports.edges) + port_count > SMALL_GRAPH:
        ports = _towards_exits(ports)
        frontier = FrontierSearch(ports)
        # Starting again is worth it once more time has been lost than the restart would take.
        credit = len(ports.edges) + port_count
        for weighed in frontier.rounds():
            credit += weighed - FACTS_PER_ROUND
            if credit < 0:
                break
        else:
            return frontier.derivations()
    worklist = WorklistSearch(ports)
    for _ in worklist.strides():
        pass
    return worklist.derivations()


def _towards_exits(ports: PortGraph) -> PortGraph:
    """Drop the edges that lead to no exit even if every call comes back to its own site."""
    fixed, calls, returns = ports.fixed, ports.calls, ports.returns
    _, sites = np.unique(np.concatenate((calls.sites, returns.sites)), return_inverse=True)
    sites += fixed.size
    hopeful = Digraph(
        fixed.size + len(sites),
        np.concatenate((fixed.tails, calls.outer, sites[len(calls.sites) :])),
        np.concatenate((fixed.heads, sites[: len(calls.sites)], returns.outer)),
    )
    kept = hopeful.reverse.reach(returns.inner)[fixed.heads]
    useful = Digraph(fixed.size, fixed.tails[kept], fixed.heads[kept])
    return replace(ports, fixed=useful, edges=ports.edges[kept])
