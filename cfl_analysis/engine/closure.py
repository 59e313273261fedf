"""Plain reachability from every node at once.

Cycles are collapsed, and what a component reaches is the union of what its successors reach.
Targets are numbered in the order in which a depth-first search finishes them, so such a set is
a few intervals of numbers, however many nodes it holds. Components of equal height above the
leaves do not depend on each other and are merged in one pass over arrays.
"""

from functools import cached_property
from graphlib import TopologicalSorter
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from cfl_analysis.engine.arrays import (
    NOTHING,
    distinct,
    members,
    row_bounds,
    spans,
    stable_order,
    with_room,
)
from cfl_analysis.engine.digraph import Digraph, adjacency
from cfl_analysis.engine.graph import Ints, Mask

MERGE_BATCH = 1 << 22
"""The most intervals gathered for one merge, unless a single component needs more."""


class Closure:
    """For each node of a graph, which of the targets it reaches. A node reaches itself."""

    def __init__(self, graph: Digraph, targets: Ints) -> None:
        component, dag = condense(graph)
        owners = component[targets]
        self._targets = stable_order(owners)
        own = row_bounds(owners, dag.size)
        stand_in, dag = _skip_relays(dag, own)
        heights = _heights(dag)
        by_height = stable_order(heights)
        row = np.empty_like(by_height)
        row[by_height] = np.arange(dag.size)
        self._rows = row[stand_in[component]]
        levels = row_bounds(heights, 1 + int(heights.max(initial=0)))
        self._bounds, self._lows, self._highs = _merge_upwards(
            Digraph(dag.size, row[dag.tails], row[dag.heads]),
            own[by_height],
            own[by_height + 1],
            levels,
        )
        self.components = component
        """Each node's strong component. No path leads to a higher one."""
        self.cost = 400 + 25 * len(levels) + 0.15 * (len(graph.tails) + len(self._lows))
        """Roughly the microseconds that this took."""

    def contains(self, nodes: Ints, targets: Ints) -> Mask:
        """Whether each node reaches its target, which is given as an index in the targets."""
        if not len(self._lows):
            return np.zeros(len(nodes), np.bool_)
        ranks, lows, highs = self._index
        keys = self._rows[nodes] * len(ranks) + ranks[targets]
        intervals = lows.searchsorted(keys, side="right") - 1
        found: Mask = (intervals >= 0) & (keys < highs[intervals])
        return found

    @cached_property
    def _index(self) -> tuple[Ints, Ints, Ints]:
        """Each target's number, and the intervals of all rows laid out along one line."""
        ranks = np.empty_like(self._targets)
        ranks[self._targets] = np.arange(len(ranks))
        rows = np.arange(len(self._bounds) - 1).repeat(np.diff(self._bounds)) * len(ranks)
        first = self._bounds[0]
        return ranks, rows + self._lows[first:], rows + self._highs[first:]

    def counts(self, nodes: Ints) -> Ints:
        """How many targets each of the nodes reaches."""
        rows = np.flatnonzero(np.diff(self._bounds))
        totals = np.zeros(len(self._bounds) - 1, np.int64)
        totals[rows] = np.add.reduceat(self._highs - self._lows, self._bounds[rows], dtype=np.int32)
        return totals[self._rows[nodes]]

    def pairs(self, nodes: Ints) -> tuple[Ints, Ints]:
        """Each (index in ``nodes``, index in the targets) with a path, grouped by the former."""
        which, intervals = members(self._bounds, self._rows[nodes])
        lows = self._lows[intervals].astype(np.int64)
        lengths = self._highs[intervals] - lows
        return which.repeat(lengths), self._targets[spans(lows, lengths)]


def joined(graph: Digraph, sources: Ints, sinks: Ints) -> tuple[Ints, Ints]:
    """Each (index in ``sources``, index in ``sinks``) with a path, in no particular order."""
    between = graph.reach(sources) & graph.reverse.reach(sinks)
    starts, ends = between[sources].nonzero()[0], between[sinks].nonzero()[0]
    if not len(starts):
        return NOTHING, NOTHING
    part, numbers = graph.within(between)
    sources, sinks = numbers[sources[starts]], numbers[sinks[ends]]
    # Every node carries a set of targets, so the smaller side plays the targets.
    if len(sinks) <= len(sources):
        left, right = Closure(part, sinks).pairs(sources)
    else:
        right, left = Closure(part.reverse, sources).pairs(sinks)
    return starts[left], ends[right]


def _simple(size: int, tails: Ints, heads: Ints) -> Digraph:
    """The graph without loops and repeats, with its edges sorted."""
    shift = size.bit_length()
    keys = distinct((tails << shift | heads)[tails != heads])
    return Digraph(size, keys >> shift, keys & ((1 << shift) - 1))


def condense(graph: Digraph) -> tuple[Ints, Digraph]:
    """Each node's strong component, and their graph, in which every edge runs to a lower number."""
    if not graph.size:
        return NOTHING, graph
    # scipy's search for strong components assumes that no edge is repeated.
    graph = _simple(graph.size, graph.tails, graph.heads)
    size, labels = connected_components(adjacency(graph.bounds, graph.heads), connection="strong")
    component = labels.astype(np.int64)
    if (component[graph.tails] < component[graph.heads]).any():
        # scipy numbers components as it finishes them, but does not promise to.
        component = _topological_ranks(size, component[graph.tails], component[graph.heads])[labels]
    return component, _simple(size, component[graph.tails], component[graph.heads])


def _topological_ranks(size: int, tails: Ints, heads: Ints) -> Ints:
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(size), ()))
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        if tail != head:
            sorter.add(tail, head)
    return np.argsort(list(sorter.static_order()))


def _skip_relays(dag: Digraph, own: Ints) -> tuple[Ints, Digraph]:
    """Let a component with one successor and no target share that successor's set."""
    stand_in = np.arange(dag.size)
    relays = (np.diff(dag.bounds) == 1) & (own[1:] == own[:-1])
    if not relays.any():
        return stand_in, dag
    skipped = relays[dag.tails]
    moving = dag.tails[skipped]
    stand_in[moving] = dag.heads[skipped]
    while len(moving := moving[relays[stand_in[moving]]]):
        stand_in[moving] = stand_in[stand_in[moving]]
    return stand_in, _simple(dag.size, dag.tails[~skipped], stand_in[dag.heads[~skipped]])


def _heights(dag: Digraph) -> Ints:
    """The longest path from each node. Edges come sorted, so a head is final before it is read."""
    heights = [0] * dag.size
    for tail, head in zip(dag.tails.data, dag.heads.data, strict=True):
        if heights[tail] <= heights[head]:
            heights[tail] = heights[head] + 1
    return np.array(heights, np.int64)


def _merge_upwards(
    dag: Digraph, own_lows: Ints, own_highs: Ints, levels: Ints
) -> tuple[Ints, NDArray[np.int32], NDArray[np.int32]]:
    """The half-open intervals of every row: their row bounds, lows and highs."""
    size = dag.size
    owning = own_highs > own_lows
    owners = owning.nonzero()[0]
    # Sets 0 .. size - 1 are the rows' own targets, and set size + r is the result for row r.
    parts = Digraph(
        2 * size, np.concatenate((owners, dag.tails)), np.concatenate((owners, dag.heads + size))
    )
    sets = parts.heads[parts.order]
    part_bounds = parts.bounds
    # With the row in the high bits, one sort keeps the rows of a level apart.
    shift = int(own_highs.max(initial=0)).bit_length()
    part_tags = parts.tails[parts.order] << shift
    row_tags = np.arange(1, size + 1) << shift
    column_bits = (1 << shift) - 1
    bounds = np.zeros(2 * size + 1, np.int64)
    owning.cumsum(out=bounds[1 : size + 1])
    ends = bounds[1:]
    lows, highs = own_lows[owners].astype(np.int32), own_highs[owners].astype(np.int32)
    used = len(owners)

    pending = list(pairwise(levels.tolist()))[::-1]
    while pending:
        first, last = pending.pop()
        here = slice(part_bounds[first], part_bounds[last])
        starts = bounds[sets[here]]
        lengths = ends[sets[here]] - starts
        if last - first > 1 and lengths.sum() > MERGE_BATCH:
            middle = (first + last) // 2
            pending += (middle, last), (first, middle)
            continue
        gathered = spans(starts, lengths)
        # Counted from the first row, tags mostly fit 32 bits, which sort twice as fast.
        narrow = (last - first + 1) << shift < 1 << 31
        tags = (part_tags[here] - (first << shift)).astype(np.int32 if narrow else np.int64)
        tags = tags.repeat(lengths)
        low, high = lows[gathered] | tags, highs[gathered] | tags
        # A union has a gap exactly where as many intervals have ended as have begun, so the
        # two ends can be sorted apart.
        low.sort()
        high.sort()
        gaps = np.ones(len(low) + 1, np.bool_)
        np.greater(low[1:], high[:-1], out=gaps[1:-1])
        low, high = low[gaps[:-1]], high[gaps[1:]]
        ends[size + first : size + last] = (
            low.searchsorted(row_tags[: last - first].astype(low.dtype)) + used
        )
        filled = used + len(low)
        lows, highs = with_room(lows, filled), with_room(highs, filled)
        lows[used:filled], highs[used:filled] = low & column_bits, high & column_bits
        used = filled
    return bounds[size:], lows[:used], highs[:used]
