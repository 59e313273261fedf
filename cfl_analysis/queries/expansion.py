"""Expands a slice of the graph into nodes of (value, access path), which makes fields plain edges.

Only what the sources can reach is built. The search follows a return only to a call that it has
entered, unless the value began in the callee; that keeps the graph small, and the engine still does
the exact matching afterwards.

States are visited in order of the doubt on the way to them. In a large tree a few doubtful steps
lead to nearly everything, so a search that has grown large leaves out the most doubtful.
"""

from array import array
from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cfl_analysis.engine.graph import CLOSE, GLOBAL, OPEN, Ints
from cfl_analysis.program import ValueGraph
from cfl_analysis.queries.access_paths import BLOCKED, AccessPaths
from cfl_analysis.queries.slicing import Folded

CROWDING = ((24, 2), (48, 1), (128, 0))
"""A node that already has this many paths takes new ones only up to that length."""
DOUBT = 7
MOST = 34
SMALL = 2_000
LARGE = 60_000
"""Past this many nodes, and some more for each source, only likely paths are followed further."""
HUGE, TIGHTEST = 250_000, ((4, 1), (12, 0))
"""Past this many, that takes the place of CROWDING."""
NODES_FOR_A_SOURCE = 8


@dataclass(slots=True)
class Expansion:
    nodes: list[int]
    paths: list[int]
    """The value and the access path of each state. The sources come first, in order."""
    reached: list[int]
    """The states that were visited. The others were too doubtful."""
    tails: "array[int]"
    heads: "array[int]"
    edges: Ints
    """For each edge between states, the edge of the value graph that it stands for."""
    doubt_left: int | None
    """The least doubt of a path that was left out, if any was."""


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
    made: list[list[int] | None] = [None] * len(nodes)
    """For each state that has been visited, the states and, as `~site`, the calls it leads to."""
    from_state, to_state, via = array("q"), array("q"), array("q")
    steps: dict[int, tuple[int, int]] = {}
    entered: dict[int, list[int] | None] = {}
    """For each call, the states that return to it, or None once they are free to go on."""
    waiting: dict[int, list[tuple[int, int]]] = {}
    queue, freed = deque(range(len(nodes))), list[int]()
    now: list[tuple[int, int]] = []
    """The returns that may be taken, each by its state and edge."""
    later: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
    """By their doubt, the steps that wait for it: a state, an edge and the path after it."""
    crowding: tuple[tuple[int, int], ...] = CROWDING
    only_likely = paths.only_likely
    level, allowance = 0, NODES_FOR_A_SOURCE * len(sources)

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
            target = states.get(path * size + head)
        if target is None:
            target = states[path * size + head] = len(nodes)
            count[head] += 1
            nodes.append(head)
            path_of.append(path)
            free.append(False)
            made.append(None)
            queue.append(target)
        from_state.append(state)
        to_state.append(target)
        via.append(edge)
        label = labels[edge]
        if label == OPEN:
            if sites[edge] not in entered:
                entered[sites[edge]] = []
                now.extend(waiting.pop(sites[edge], ()))
            target = ~sites[edge]
        elif free[target]:
            return
        elif label == CLOSE and not free[state]:
            returned = entered[sites[edge]]
            (freed if returned is None else returned).append(target)
        if free[state] or label == GLOBAL:
            freed.append(target)
        else:
            made[state].append(target)  # type: ignore[union-attr]

    def take(state: int, edge: int) -> None:
        path, effect, cost = path_of[state], effects[edge], abs(labels[edge])
        if effect:
            known = steps.get(path * width + effect)
            if known is None:
                known = steps[path * width + effect] = paths.step(effect, path)
            path, doubt = known
            if path == BLOCKED:
                return
            cost += doubt * DOUBT
            if doubt and only_likely and level + cost > MOST:
                return
        if cost:
            later[level + cost].append((state, edge, path))
        else:
            follow(state, edge, path)

    reached: list[int] = []
    while True:
        if freed:
            state = freed.pop()
            if state < 0:
                freed += entered[~state] or ()
                entered[~state] = None
            elif not free[state]:
                free[state] = True
                if (targets := made[state]) is not None:
                    freed += targets
                    node = nodes[state]
                    leaving = range(starts[node], starts[node + 1])
                    now += [
                        (state, edge)
                        for edge in leaving
                        if labels[edge] == CLOSE and sites[edge] not in entered
                    ]
        elif now:
            take(*now.pop())
        elif queue:
            if len(nodes) > HUGE + allowance:
                crowding = TIGHTEST
            state = queue.popleft()
            reached.append(state)
            made[state] = []
            node, is_free = nodes[state], free[state]
            for edge in range(starts[node], starts[node + 1]):
                if labels[edge] == CLOSE and not is_free and sites[edge] not in entered:
                    waiting.setdefault(sites[edge], []).append((state, edge))
                else:
                    take(state, edge)
        elif later:
            level = min(later)
            if __import__("os").environ.get("L"): print(level, len(nodes), end="; ")
            if level > MOST and len(nodes) > (SMALL if only_likely else LARGE) + allowance:
                break
            for state, edge, path in later.pop(level):
                follow(state, edge, path)
        else:
            break
    used = edges[np.array(via, dtype=np.int64)]
    return Expansion(nodes, path_of, reached, from_state, to_state, used, min(later, default=None))
