"""Operations on ragged integer arrays, and containers that take a whole frontier in one call."""

from collections.abc import Iterator
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from cfl_analysis.engine.graph import Ints, Mask

Integer = TypeVar("Integer", np.int32, np.int64)

NOTHING: Ints = np.empty(0, np.int64)
_FEWEST_COUNTED = 4096


def spans(starts: Ints, lengths: Ints) -> Ints:
    """The ranges ``start .. start + length - 1``, one after another."""
    ends = lengths.cumsum()
    positions: Ints = (starts - ends + lengths).repeat(lengths)
    positions += np.arange(len(positions))
    return positions


def members(bounds: Ints, rows: Ints) -> tuple[Ints, Ints]:
    """For each entry in the given rows of a ragged array, its index in ``rows`` and its place."""
    starts = bounds[rows]
    lengths = bounds[rows + 1] - starts
    return np.arange(len(rows)).repeat(lengths), spans(starts, lengths)


def batches(weights: Ints, limit: int) -> Iterator[slice]:
    """Consecutive slices that weigh at most the limit, or that hold a single item."""
    totals = weights.cumsum()
    start = done = 0
    while start < len(totals):
        stop = max(start + 1, int(totals.searchsorted(done + limit, side="right")))
        yield slice(start, stop)
        start, done = stop, int(totals[stop - 1])


def row_bounds(rows: Ints, size: int) -> Ints:
    """Where each row starts once the entries are sorted by row, and where the last one ends."""
    bounds = np.zeros(size + 1, np.int64)
    np.bincount(rows, minlength=size).cumsum(out=bounds[1:])
    return bounds


def stable_order(keys: Ints) -> Ints:
    """A stable ``argsort`` of non-negative keys."""
    shift = len(keys).bit_length()
    if len(keys) < 256 or int(keys.max()).bit_length() + shift > 63:
        return keys.argsort(kind="stable")
    # Sorting values is vectorised and several times faster than sorting indices.
    packed = np.left_shift(keys, shift, dtype=np.int64)
    packed |= np.arange(len(keys), dtype=np.int32 if shift < 32 else np.int64)
    packed.sort()
    packed &= (1 << shift) - 1
    return packed


def by_row(rows: Ints, size: int) -> tuple[NDArray[np.integer], NDArray[np.integer]]:
    """The ``stable_order`` and the ``row_bounds``, in 32 bits where those are enough."""
    count = len(rows)
    if count < _FEWEST_COUNTED or max(count, size) >= 1 << 31:
        return stable_order(rows), row_bounds(rows, size)
    from scipy.sparse import csc_array

    # Turning columns of one entry each into rows is a counting sort.
    columns = np.zeros(count, np.bool_), rows.astype(np.int32), np.arange(count + 1, dtype=np.int32)
    matrix = csc_array(columns, shape=(size, count)).tocsr()
    return matrix.indices, matrix.indptr


def run_starts(ordered: Ints) -> Mask:
    """Marks the first of each run of equal values."""
    first = np.empty(len(ordered), np.bool_)
    first[:1] = True
    np.not_equal(ordered[1:], ordered[:-1], out=first[1:])
    return first


def distinct(values: Ints) -> Ints:
    """``np.unique`` by sorting, which beats its hash table on integers."""
    ordered = np.sort(values)
    return ordered[run_starts(ordered)]


def cheapest(keys: Ints, costs: Ints) -> Ints:
    """For each distinct key, in ascending order, the index of its first cheapest entry."""
    order = stable_order(keys)
    first = run_starts(keys[order])
    if first.all():
        return order
    group = first.cumsum() - 1
    ordered = costs[order]
    best: Ints = (ordered == np.minimum.reduceat(ordered, first.nonzero()[0])[group]).nonzero()[0]
    return order[best[run_starts(group[best])]]


def locate(ordered: Ints, wanted: Ints) -> tuple[Ints, Mask]:
    """Where each wanted value is in a sorted array that is not empty, and whether it is there."""
    places = np.minimum(ordered.searchsorted(wanted), len(ordered) - 1)
    return places, ordered[places] == wanted


def with_room(array: NDArray[Integer], needed: int) -> NDArray[Integer]:
    """The array, or a copy with at least ``needed`` places along its last axis."""
    if needed <= array.shape[-1]:
        return array
    grown = np.empty((*array.shape[:-1], 2 * needed), array.dtype)
    grown[..., : array.shape[-1]] = array
    return grown


class KeySet:
    """A growing set of integers, kept as a few sorted runs of geometrically falling length."""

    def __init__(self) -> None:
        self._runs: list[Ints] = []

    def lacks(self, keys: Ints) -> Mask:
        new = np.ones(len(keys), np.bool_)
        for run in self._runs:
            new &= ~locate(run, keys)[1]
        return new

    def add(self, keys: Ints) -> Mask:
        """Add sorted, distinct keys, and mark those that are new."""
        new = self.lacks(keys)
        run = keys[new]
        if len(run):
            while self._runs and len(self._runs[-1]) < 4 * len(run) + 4096:
                run = np.concatenate((self._runs.pop(), run))
                run.sort(kind="stable")
            self._runs.append(run)
        return new


class Buckets:
    """A growing list of integers for each key. A full list moves to a place twice its size."""

    def __init__(self, size: int) -> None:
        self._starts = np.zeros(size, np.int64)
        self._lengths = np.zeros(size, np.int64)
        self._capacities = np.zeros(size, np.int64)
        self._pool = NOTHING
        self._used = 0

    def get(self, keys: Ints, limit: int) -> Iterator[tuple[Ints, Ints]]:
        """The values held under the keys, in batches, each after its key's index in ``keys``."""
        lengths = self._lengths[keys]
        for batch in batches(lengths, limit):
            places = spans(self._starts[keys[batch]], lengths[batch])
            yield np.arange(batch.start, batch.stop).repeat(lengths[batch]), self._pool[places]

    def add(self, keys: Ints, values: Ints) -> None:
        if not len(keys):
            return
        order = stable_order(keys)
        keys = keys[order]
        first = run_starts(keys).nonzero()[0]
        added = np.append(first[1:], len(keys)) - first
        keys = keys[first]
        held = self._lengths[keys]
        needed = held + added
        full = needed > self._capacities[keys]
        if full.any():
            self._move(keys[full], 2 * needed[full])
        self._pool[spans(self._starts[keys] + held, added)] = values[order]
        self._lengths[keys] = needed

    def _move(self, keys: Ints, capacities: Ints) -> None:
        ends = self._used + capacities.cumsum()
        self._used = int(ends[-1])
        self._pool = with_room(self._pool, self._used)
        starts, lengths = ends - capacities, self._lengths[keys]
        self._pool[spans(starts, lengths)] = self._pool[spans(self._starts[keys], lengths)]
        self._starts[keys] = starts
        self._capacities[keys] = capacities
