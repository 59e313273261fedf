"""The edges of a value graph by their tails, sorted once for all that walk it forward."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from cfl_analysis.engine.arrays import by_row
from cfl_analysis.program import ValueGraph


class Adjacency(NamedTuple):
    order: NDArray[np.int32]
    bounds: NDArray[np.int32]
    """Where in the order the edges of each node start, and where the last one's end."""


_KNOWN: WeakKeyDictionary[ValueGraph, Adjacency] = WeakKeyDictionary()


def leaving(values: ValueGraph) -> Adjacency:
    if values not in _KNOWN:
        order, bounds = by_row(values.tails, values.size)
        _KNOWN[values] = Adjacency(np.asarray(order, np.int32), np.asarray(bounds, np.int32))
    return _KNOWN[values]
