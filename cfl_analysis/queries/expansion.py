"""Expands a slice of the graph into nodes of (value, access path), which makes fields plain edges.

Only what the sources can reach is built. The search follows a return only to a call that it has
entered, unless the value began in the callee; that keeps the graph small, and the engine still does
the exact matching afterwards.

States are visited in order of the least cost of a path through them, as in A*. In a large tree a
few doubtful steps lead to nearly everything, so a search that has grown large ends at the paths
that are still likely.
"""

import threading
from array import array
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

import numpy as np

from cfl_analysis.engine.arrays import by_row
from cfl_analysis.engine.graph import CLOSE, GLOBAL, OPEN, Ints
from cfl_analysis.program import ValueGraph
from cfl_analysis.queries.access_paths import BLOCKED, AccessPaths
from cfl_analysis.queries.slicing import DOUBT, LIKELY, Folded

_Crowding = tuple[tuple[int, int], ...]
CROWDING: Final[_Crowding] = ((24, 2), (48, 1), (128, 0))
"""A node that already has this many paths takes new ones only up to that length."""
CROWDING_IF_LIKELY: Final[_Crowding] = ((8, 2), (24, 1), (128, 0))
ROOM_FOR_A_FIELD: Final = 3
"""Past those, a search for likely paths takes so many in each field, until it has TINY states."""
ROOMY: Final[_Crowding] = ((128, 2), (160, 1), (256, 0))
TINY: Final = 20_000
"""A slice with fewer edges than this takes ROOMY, for as long as it has fewer states."""
TIGHTEST: Final[_Crowding] = ((2, 1), (4, 0))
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
    expander = _Expander(values, folded, paths, to_sink, matched)
    expander.start(sources, to_sink, leave)
    expander.run(exhaustive)
    return expander.result()


class _Expander:
    def __init__(
        self, values: ValueGraph, folded: Folded, paths: AccessPaths, to_sink: Ints, matched: bool
    ) -> None:
        tails = folded.root[values.tails[folded.edges]]
        order, bounds = by_row(tails, values.size)
        edges, tails = folded.edges[order], tails[order]
        labels, heads = values.labels[edges], values.heads[edges]
        self.edges, self.paths = edges, paths
        self.starts = bounds.data
        self.heads, self.effects = heads.data, values.effects[edges].data
        self.labels, self.sites = (labels * matched).data, values.sites[edges].data
        self.costs = ((labels != 0) + to_sink[heads] - to_sink[tails]).data
        self.size, self.width, self.only_likely = values.size, len(paths.table), paths.only_likely

        self.nodes: list[int] = []
        self.path_of: list[int] = []
        self.states: dict[int, int] = {}
        self.count = array("i", [0]) * values.size
        self.in_field: dict[int, int] = {}
        """For a crowded node and an outermost field, how many more paths have asked to come in."""
        self.free: list[bool] = []
        """Whether the value may be at a state with no call left open."""
        self.onward: list[list[int] | None] = []
        """For a visited state that is not free, the states and, as `~site`, calls it leads to."""
        self.taken = array("q")
        """Each step as the state before it, the state after it and its edge, in turn."""
        self.steps: dict[int, tuple[int, int]] = {}
        self.entered: dict[int, list[int] | None] = {}
        """For each call, the states that return to it, or None once they are free."""
        self.waiting: dict[int, list[tuple[int, int]]] = {}
        self.returns: list[tuple[int, int]] = []
        """Those that may now be taken, each by its state and edge."""
        self.queue: deque[int] = deque()
        self.freed: list[int] = []
        self.later: dict[int, list[tuple[int, int, int]]] = {}
        """By cost, the steps that wait for their turn: a state, an edge and the path after it."""
        self.crowding = CROWDING_IF_LIKELY if self.only_likely else CROWDING
        if not self.only_likely and len(edges) < TINY:
            self.crowding = ROOMY
        self.level = self.allowance = 0

    def start(self, sources: Sequence[int], to_sink: Ints, leave: bool) -> None:
        self.allowance = STATES_FOR_A_SOURCE * len(sources)
        for node, cost in zip(sources, to_sink[list(sources)].tolist(), strict=True):
            self._postpone(cost, self._new_state(node, 0, leave), -1, 0)

    def run(self, exhaustive: bool) -> None:
        while True:
            if self.freed:
                self._set_free(self.freed.pop())
            elif self.returns:
                state, edge = self.returns.pop()
                self._take(state, edge)
            elif self.queue:
                state = self.queue.popleft()
                if not state % 4096:
                    # Once this is compiled, only such a call lets Ctrl-C through.
                    threading.current_thread()
                self._visit(state)
            elif not (self.later and self._next_level(exhaustive)):
                return

    def result(self) -> Expansion:
        tails, heads, edges = np.array(self.taken, dtype=np.int64).reshape(-1, 3).T
        left_out = sum(map(len, self.later.values()))
        return Expansion(self.nodes, self.path_of, tails, heads, self.edges[edges], left_out)

    def _new_state(self, node: int, path: int, is_free: bool) -> int:
        state = self.states[path * self.size + node] = len(self.nodes)
        self.nodes.append(node)
        self.path_of.append(path)
        self.free.append(is_free)
        self.onward.append(None)
        return state

    def _postpone(self, level: int, state: int, edge: int, path: int) -> None:
        self.later.setdefault(level, []).append((state, edge, path))

    def _next_level(self, exhaustive: bool) -> bool:
        """Take the cheapest steps that wait, unless the search should end here."""
        self.level, size = min(self.later), len(self.nodes) - self.allowance
        most, last = (SMALL, VERY_LIKELY) if self.only_likely else (LARGE, LIKELY)
        if self.level > last and size > most and not exhaustive:
            return False
        if size > (LARGE if exhaustive else HUGE):
            self.crowding = TIGHTEST
        for state, edge, path in self.later.pop(self.level):
            if edge < 0:
                self.queue.append(state)
            else:
                self._follow(state, edge, path)
        return True

    def _visit(self, state: int) -> None:
        if self.crowding is ROOMY and len(self.nodes) > TINY:
            self.crowding = CROWDING
        node, is_free = self.nodes[state], self.free[state]
        self.onward[state] = None if is_free else []
        for edge in range(self.starts[node], self.starts[node + 1]):
            if not is_free and self._returns_elsewhere(edge):
                self.waiting.setdefault(self.sites[edge], []).append((state, edge))
            else:
                self._take(state, edge)

    def _returns_elsewhere(self, edge: int) -> bool:
        """Whether it returns to a call that has not been entered."""
        return self.labels[edge] == CLOSE and self.sites[edge] not in self.entered

    def _take(self, state: int, edge: int) -> None:
        path, effect, cost = self.path_of[state], self.effects[edge], self.costs[edge]
        if effect:
            known = self.steps.get(path * self.width + effect)
            if known is None:
                known = self.steps[path * self.width + effect] = self.paths.step(effect, path)
            path, doubt = known
            cost += doubt * DOUBT
            if path == BLOCKED or (doubt and self.only_likely and self.level + cost > LIKELY):
                return
        if cost > 0:
            self._postpone(self.level + cost, state, edge, path)
        else:
            self._follow(state, edge, path)

    def _follow(self, state: int, edge: int, path: int) -> None:
        head = self.heads[edge]
        target = self.states.get(path * self.size + head)
        if target is None:
            count = self.count[head]
            if count >= self.crowding[0][0] and not self._has_own_room(head, path, count):
                length = min([length for most, length in self.crowding if count >= most])
                path, doubt = self.paths.shorten(path, length)
                if doubt:
                    if not self.only_likely:
                        self._postpone(self.level + doubt * DOUBT, state, edge, path)
                    return
            self.count[head] = count + 1
            target = self._new_state(head, path, False)
            self.queue.append(target)
        self.taken.extend((state, target, edge))
        self._track_calls(state, edge, target)

    def _has_own_room(self, node: int, path: int, count: int) -> bool:
        """So that the paths in one attribute of a large object do not crowd out all the others'."""
        if not self.only_likely or count >= self.crowding[-1][0] or len(self.states) >= TINY:
            return False
        key = self.paths.outermost(path) * self.size + node
        taken = self.in_field[key] = self.in_field.get(key, 0) + 1
        return taken <= ROOM_FOR_A_FIELD

    def _track_calls(self, state: int, edge: int, target: int) -> None:
        label = self.labels[edge]
        if label == OPEN:
            site = self.sites[edge]
            if site not in self.entered:
                self.entered[site] = []
                self.returns += self.waiting.pop(site, [])
            target = ~site
        elif self.free[target]:
            return
        elif label == CLOSE and not self.free[state]:
            returned = self.entered[self.sites[edge]]
            (self.freed if returned is None else returned).append(target)
        if self.free[state] or label == GLOBAL:
            self.freed.append(target)
        elif (targets := self.onward[state]) is not None:
            targets.append(target)

    def _set_free(self, state: int) -> None:
        """A negative state stands for all those that return to the call `~state`."""
        if state < 0:
            self.freed += self.entered[~state] or []
            self.entered[~state] = None
        elif not self.free[state]:
            self.free[state] = True
            if (targets := self.onward[state]) is not None:
                self.onward[state] = None
                self.freed += targets
                node = self.nodes[state]
                for edge in range(self.starts[node], self.starts[node + 1]):
                    if self._returns_elsewhere(edge):
                        self.returns.append((state, edge))
