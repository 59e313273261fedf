"""Expands a slice of the graph into nodes of (value, access path), which makes fields plain edges.

Only what the sources can reach is built. The search follows a return only to a call that it has
entered, unless the value began in the callee; that keeps the graph small, and the engine still does
the exact matching afterwards.

States are visited in order of the least cost of a path through them, as in A*. In a large tree a
few doubtful steps lead to nearly everything, so a search that has grown large ends at the paths
that are still likely.
"""

from array import array
from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cfl_analysis.engine.arrays import row_bounds, stable_order
from cfl_analysis.engine.graph import CLOSE, GLOBAL, OPEN, Ints
from cfl_analysis.program import ValueGraph
from cfl_analysis.queries.access_paths import BLOCKED, AccessPaths
from cfl_analysis.queries.slicing import DOUBT, LIKELY, Folded

CROWDING = ((24, 2), (48, 1), (128, 0))
"""A node that already has this many paths takes new ones only up to that length."""
CROWDING_IF_LIKELY = ((8, 2), (24, 1), (128, 0))
ROOMY = ((128, 2), (160, 1), (256, 0))
TINY = 20_000
"""A slice with fewer edges than this takes ROOMY, for as long as it has fewer states."""
TIGHTEST = ((2, 1), (4, 0))
SMALL, LARGE, HUGE = 2_000, 100_000, 250_000
"""In states, with some more for each source. A search for likely paths takes a costlier one only
while it is small, and any other search until it is large. A huge one takes TIGHTEST, as
does a large one that must go on to the end."""
STATES_FOR_A_SOURCE = 8
VERY_LIKELY = LIKELY - DOUBT
"""Where a search for likely paths ends once it is no longer small. The more paths of one cost there
are, the fewer of them are real."""


@dataclass(slots=True)
class Expansion:
    nodes: list[int]
    paths: list[int]
    """The value and the access path of each state. The sources come first, in order."""
    tails: Ints
    heads: Ints
    edges: Ints
    """For each edge between states, the edge of the value graph that it stands for."""
    left_out: int
    """How many steps were not taken because the search had grown too large."""


def expand(
    values: ValueGraph,
    folded: Folded,
    sources: Sequence[int],
    paths: AccessPaths,
    to_sink: Ints,
    leave: bool,
    matched: bool,
    exhaustive: bool,
) -> Expansion:
    """Follow the edges from the sources. `to_sink` is the least that is left to pay at each node.

    With `leave`, a value may return from the function in which it began. Without `matched`, it may
    return to any call. With `exhaustive`, it goes on however large it grows.
    """
    tails = folded.root[values.tails[folded.edges]]
    order = stable_order(tails)
    edges, tails = folded.edges[order], tails[order]
    starts = row_bounds(tails, values.size).astype(np.int32).data
    heads, effects = values.heads[edges].data, values.effects[edges].data
    labels, sites = (values.labels[edges] * matched).data, values.sites[edges].data
    costs = ((values.labels[edges] != 0) + to_sink[values.heads[edges]] - to_sink[tails]).data
    size, width, only_likely = values.size, len(paths.table), paths.only_likely

    nodes, path_of = list(sources), [0] * len(sources)
    states = {node: state for state, node in enumerate(nodes)}
    count = array("i", [0]) * size
    free = [leave] * len(nodes)
    """Whether the value may be at a state with no call left open."""
    onward: list[list[int] | None] = [None] * len(nodes)
    """For a visited state that is not free, the states and, as `~site`, the calls it leads to."""
    from_state, to_state, via = array("q"), array("q"), array("q")
    steps: dict[int, tuple[int, int]] = {}
    entered: dict[int, list[int] | None] = {}
    """For each call, the states that return to it, or None once they are free."""
    waiting: dict[int, list[tuple[int, int]]] = {}
    returns: list[tuple[int, int]] = []
    """Those that may now be taken, each by its state and edge."""
    queue, freed = deque[int](), list[int]()
    later: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
    """By their cost, the steps that wait for their turn: a state, an edge and the path after it."""
    for state, cost in enumerate(to_sink[nodes].tolist()):
        later[cost].append((state, -1, 0))
    crowding: tuple[tuple[int, int], ...] = CROWDING_IF_LIKELY if only_likely else CROWDING
    if not only_likely and len(edges) < TINY:
        crowding = ROOMY
    level, allowance = 0, STATES_FOR_A_SOURCE * len(sources)

    def take(state: int, edge: int) -> None:
        path, effect, cost = path_of[state], effects[edge], costs[edge]
        if effect:
            known = steps.get(path * width + effect)
            if known is None:
                known = steps[path * width + effect] = paths.step(effect, path)
            path, doubt = known
            cost += doubt * DOUBT
            if path == BLOCKED or (doubt and only_likely and level + cost > LIKELY):
                return
        if cost > 0:
            later[level + cost].append((state, edge, path))
        else:
            follow(state, edge, path)

    def follow(state: int, edge: int, path: int) -> None:
        head = heads[edge]
        target = states.get(path * size + head)
        if target is None and count[head] >= crowding[0][0]:
            length = min(length for most, length in crowding if count[head] >= most)
            path, doubt = paths.shorten(path, length)
            if doubt:
                if not only_likely:
                    later[level + doubt * DOUBT].append((state, edge, path))
                return
        if target is None:
            target = states[path * size + head] = len(nodes)
            count[head] += 1
            nodes.append(head)
            path_of.append(path)
            free.append(False)
            onward.append(None)
            queue.append(target)
        from_state.append(state)
        to_state.append(target)
        via.append(edge)
        label = labels[edge]
        if label == OPEN:
            if sites[edge] not in entered:
                entered[sites[edge]] = []
                returns.extend(waiting.pop(sites[edge], ()))
            target = ~sites[edge]
        elif free[target]:
            return
        elif label == CLOSE and not free[state]:
            returned = entered[sites[edge]]
            (freed if returned is None else returned).append(target)
        if free[state] or label == GLOBAL:
            freed.append(target)
        elif (targets := onward[state]) is not None:
            targets.append(target)

    def set_free(state: int) -> None:
        free[state] = True
        if (targets := onward[state]) is not None:
            onward[state] = None
            freed.extend(targets)
            for edge in range(starts[nodes[state]], starts[nodes[state] + 1]):
                if labels[edge] == CLOSE and sites[edge] not in entered:
                    returns.append((state, edge))

    while True:
        if freed:
            if (state := freed.pop()) < 0:
                freed.extend(entered[~state] or ())
                entered[~state] = None
            elif not free[state]:
                set_free(state)
        elif returns:
            take(*returns.pop())
        elif queue:
            if crowding is ROOMY and len(nodes) > TINY:
                crowding = CROWDING
            state = queue.popleft()
            node, is_free = nodes[state], free[state]
            onward[state] = None if is_free else []
            for edge in range(starts[node], starts[node + 1]):
                if labels[edge] == CLOSE and not is_free and sites[edge] not in entered:
                    waiting.setdefault(sites[edge], []).append((state, edge))
                else:
                    take(state, edge)
        elif not later:
            break
        else:
            level = min(later)
            is_large = len(nodes) > (SMALL if only_likely else LARGE) + allowance
            if level > (VERY_LIKELY if only_likely else LIKELY) and is_large and not exhaustive:
                break
            if len(nodes) > (LARGE if exhaustive else HUGE) + allowance:
                crowding = TIGHTEST
            for state, edge, path in later.pop(level):
                queue.append(state) if edge < 0 else follow(state, edge, path)
    return Expansion(
        nodes,
        path_of,
        np.array(from_state, dtype=np.int64),
        np.array(to_state, dtype=np.int64),
        edges[np.array(via, dtype=np.int64)],
        sum(map(len, later.values())),
    )
