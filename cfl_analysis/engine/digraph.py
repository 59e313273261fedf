"""A graph without labels, in the compressed rows that scipy's graph routines take."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from cfl_analysis.engine.arrays import row_bounds, stable_order
from cfl_analysis.engine.graph import Ints, Mask


@dataclass(frozen=True)
class Digraph:
    """Nodes ``0 .. size - 1`` and edges in any order, repeats allowed."""

    size: int
    tails: Ints
    heads: Ints

    @cached_property
    def order(self) -> Ints:
        """The edges, sorted by tail."""
        return stable_order(self.tails)

    @cached_property
    def bounds(self) -> Ints:
        """The edges that leave ``v`` are ``order[bounds[v] : bounds[v + 1]]``."""
        return row_bounds(self.tails, self.size)

    @cached_property
    def reverse(self) -> "Digraph":
        """The transpose. Each edge keeps its index."""
        return Digraph(self.size, self.heads, self.tails)

    def reach(self, roots: Ints) -> Mask:
        """The roots and all that they reach."""
        # One extra node with an edge to each root makes it a single search.
        heads = np.concatenate((self.heads[self.order], roots))
        matrix = adjacency(np.append(self.bounds, len(heads)), heads)
        reached = np.zeros(self.size + 1, np.bool_)
        reached[breadth_first_order(matrix, self.size, return_predecessors=False)] = True
        return reached[:-1]

    def within(self, kept: Mask) -> tuple["Digraph", Ints]:
        """The subgraph on the kept nodes, and the number that each kept node has in it."""
        numbers = kept.cumsum() - 1
        edges = kept[self.tails] & kept[self.heads]
        size = int(np.count_nonzero(kept))
        return Digraph(size, numbers[self.tails[edges]], numbers[self.heads[edges]]), numbers


def adjacency(bounds: Ints, heads: Ints, weights: Ints | None = None) -> "csr_array[np.float64]":
    """A square matrix with the types that ``csgraph`` works in, so that it converts nothing."""
    size = len(bounds) - 1
    data = np.ones(len(heads)) if weights is None else weights.astype(np.float64)
    return csr_array((data, heads.astype(np.int32), bounds.astype(np.int32)), shape=(size, size))
