"""Expands a slice of the graph into nodes of (value, access path), which makes fields plain edges.

Only what the sources can reach is built. The search follows a return only to a call that it has
entered, unless the value began in the callee; that keeps the graph small, and the engine still does
the exact matching afterwards.
"""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cfl_analysis.engine.graph import CLOSE, GLOBAL, OPEN, Ints
from cfl_analysis.program import ValueGraph
from cfl_analysis.queries.access_paths import BLOCKED, AccessPaths
from cfl_analysis.queries.slicing import Folded

CROWDING = ((24, 2), (48, 1), (128, 0))
"""A node that already has this many paths takes new ones only up to that length."""
TIGHTER = ((60_000, ((6, 1), (12, 0))), (120_000, ((1, 0),)))
"""Past this many nodes, and some more for each source, that takes the place of CROWDING."""
NODES_FOR_A_SOURCE = 8


@dataclass(slots=True)
class Expansion:
    nodes: list[int]
    paths: list[int]
    """The value and the access path of each state. The sources come first, in order."""
    tails: "array[int]"
    heads: "array[int]"
    edges: Ints
    """For each edge between states, the edge of the value graph that it stands for."""


def expand(
    values: ValueGraph,
    folded: Folded,
    sources: Sequence[int],
    paths: AccessPaths,
    leave: bool,
    matched: bool,
) -> Expansion:
    """Follow the edges from the sources.

    With `leave`, a value may return from the function in which it began. Without `matched`, it may
    return to any call.
    """
    tails = folded.root[values.tails[folded.edges]]
    order = np.argsort(tails, kind="stable")
    edges = folded.edges[order]
    starts = np.searchsorted(tails[order], np.arange(values.size + 1)).data
    heads, effects = values.heads[edges].data, values.effects[edges].data
    labels, sites = (values.labels[edges] * matched).data, values.sites[edges].data
    size, width = values.size, len(paths.table)

    nodes, path_of = list(sources), [0] * len(sources)
    states = {node: state for state, node in enumerate(nodes)}
    count = [0] * size
    free = [leave] * len(nodes)
    first = array("q", [-1]) * len(nodes)
    """Where each state's edges begin among those made, or -1 if it has not been visited."""
    last = first[:]
    from_state, to_state, via = array("q"), array("q"), array("q")
    steps: dict[int, int] = {}
    entered: set[int] = set()
    waiting: dict[int, list[tuple[int, int]]] = {}
    tighter = list(TIGHTER)
    crowding: tuple[tuple[int, int], ...] = CROWDING
    crowded = crowding[0][0]

    def follow(state: int, edge: int, path: int) -> int:
        head = heads[edge]
        target = states.get(path * size + head)
        if target is None and count[head] >= crowded:
            length = min(length for most, length in crowding if count[head] >= most)
            path = paths.shorten(path, length)
            target = states.get(path * size + head)
        if target is None:
            target = states[path * size + head] = len(nodes)
            count[head] += 1
            nodes.append(head)
            path_of.append(path)
            free.append(False)
            first.append(-1)
            last.append(-1)
        from_state.append(state)
        to_state.append(target)
        via.append(edge)
        return target

    freed: list[int] = []

    def set_free(state: int) -> None:
        if not free[state]:
            free[state] = True
            if first[state] >= 0:
                freed.append(state)

    visited = 0
    while visited < len(nodes) or freed:
        if freed:
            state = freed.pop()
            for made in range(first[state], last[state]):
                if labels[via[made]] != OPEN:
                    set_free(to_state[made])
            for edge in range(starts[nodes[state]], starts[nodes[state] + 1]):
                if labels[edge] == CLOSE:
                    set_free(follow(state, edge, path_of[state]))
            continue
        if tighter and len(nodes) > tighter[0][0] + NODES_FOR_A_SOURCE * len(sources):
            crowding = tighter.pop(0)[1]
            crowded = crowding[0][0]
        state, visited = visited, visited + 1
        node, path, is_free = nodes[state], path_of[state], free[state]
        first[state] = len(via)
        opened: list[int] = []
        for edge in range(starts[node], starts[node + 1]):
            label, effect, after = labels[edge], effects[edge], path
            if effect:
                known = steps.get(path * width + effect)
                if known is None:
                    known = steps[path * width + effect] = paths.step(effect, path)
                if (after := known) == BLOCKED:
                    continue
            elif label == CLOSE and not is_free and sites[edge] not in entered:
                waiting.setdefault(sites[edge], []).append((state, edge))
                continue
            target = follow(state, edge, after)
            if label == OPEN:
                if sites[edge] not in entered:
                    entered.add(sites[edge])
                    opened.append(sites[edge])
            elif is_free or label == GLOBAL:
                set_free(target)
        last[state] = len(via)
        for site in opened:
            for exit_state, edge in waiting.pop(site, ()):
                follow(exit_state, edge, path_of[exit_state])
    return Expansion(nodes, path_of, from_state, to_state, edges[np.array(via, dtype=np.int64)])
