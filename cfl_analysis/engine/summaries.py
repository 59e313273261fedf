"""Turns balanced paths into plain ones, by adding a summary edge across each matched pair."""

from dataclasses import dataclass, replace

import numpy as np

from cfl_analysis.engine.derivations import Derivations
from cfl_analysis.engine.digraph import Digraph
from cfl_analysis.engine.frontier import ROUND_COST, FrontierSearch
from cfl_analysis.engine.graph import Ints, LabelledGraph
from cfl_analysis.engine.passes import PassSearch
from cfl_analysis.engine.ports import PortGraph, port_graph
from cfl_analysis.engine.race import Run, race
from cfl_analysis.engine.worklist import FACT_COST, worklist_search

SMALL_GRAPH = 300
"""Up to this many edges, setting up arrays costs more than the whole search."""

PATIENCE = 2.0
"""How many times the worklist's estimated cost the frontier's rounds may use up."""

HEAD_START = 10_000.0
HEAD_START_PER_EDGE = 3.0
"""Passes begin only after the time that a few would take. Most searches are over by then."""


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


def summarise(graph: LabelledGraph) -> Run[Summaries]:
    ports = port_graph(graph)
    useful = _towards_exits(ports) if len(graph.tails) > SMALL_GRAPH else ports
    found = yield from race(
        _by_facts(useful) if len(graph.tails) > SMALL_GRAPH else worklist_search(useful),
        PassSearch(useful).run(),
        head_start=HEAD_START + HEAD_START_PER_EDGE * len(graph.tails),
    )
    return assemble(ports, found)


def assemble(ports: PortGraph, found: Derivations) -> Summaries:
    return Summaries(
        ports.with_summaries(found.calls, found.returns),
        np.concatenate((ports.edges, ~np.arange(len(found.calls)))),
        np.concatenate((np.ones_like(ports.edges), found.lengths)),
        ports.calls.edges[found.calls],
        ports.returns.edges[found.returns],
        found,
    )


def _by_facts(ports: PortGraph) -> Run[Derivations]:
    """Use the frontier search unless its rounds prove too thin to pay for themselves."""
    frontier = FrontierSearch(ports)
    run = frontier.run()
    setup = ports.fixed.size // 16 + len(ports.calls.inner) + len(ports.returns.inner)
    # Starting again pays once the rounds have cost well over what the worklist would have.
    while ROUND_COST * frontier.rounds <= PATIENCE * FACT_COST * (setup + frontier.weighed):
        try:
            yield next(run)
        except StopIteration as end:
            found: Derivations = end.value
            return found
    del frontier, run
    return (yield from worklist_search(ports))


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
