"""The coding of Alon, Galil, Margalit and Yuval, which finds every join in one matrix product.

An edge of cost c is written as the number B ** c, with B = 3 * (n + 1). Multiplying two edges
adds their costs, and no digit of a dot product can reach B, so digit c of a product counts the
joins that cost c. BLAS works in floats, which hold integers exactly only up to 2 ** 53. While all
the digits fit, ``PackedCoding`` keeps them in one number, as the paper does. Beyond that,
``PlaneCoding`` gives each digit its own matrix.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from cfl_analysis.engine.graph import Ints, Mask

EXACT_FLOATS = 1 << 53

_MARK = -4
"""The digit added to each -1 edge of a left factor. Times a +1 edge it gives a digit of its own."""


class Edges(NamedTuple):
    """The adjacency matrices of the edges that cost -1, 0 and +1. Every node has a 0 loop."""

    minus: Mask
    zero: Mask
    plus: Mask


class Coding(Protocol):
    def square_and_halve(self, edges: Edges) -> Edges:
        """Join edges in pairs, drop the joins that cost 1 or -1, and halve 2 and -2."""

    def extend(self, edges: Edges) -> Edges:
        """Z M Z: every edge with a 0 edge before it and a 0 edge after it."""


def coding_for(size: int, *, dyck: bool) -> Coding:
    packed = PackedCoding(size, dyck)
    return packed if packed.is_exact else PlaneCoding(dyck)


@dataclass(frozen=True)
class PackedCoding:
    """All digits in one float. Numbers are scaled so that the lowest digit counts units."""

    size: int
    dyck: bool

    @property
    def base(self) -> int:
        return 3 * (self.size + 1)

    @property
    def is_exact(self) -> bool:
        """Whether the digits of a square, from the lowest up to +2, all fit."""
        lowest = (_MARK if self.dyck else -1) - 1
        return bool(self.base ** (3 - lowest) <= EXACT_FLOATS)

    def square_and_halve(self, edges: Edges) -> Edges:
        coded = self.code_then_sum(edges)
        if self.dyck:
            product, lowest = self.markup_minus_one_edges(coded, edges.minus) @ coded, _MARK - 1
        else:
            product, lowest = coded @ coded, -2
        whole = product.astype(np.int64)
        zero = self.digit(whole, 0, lowest)
        if self.dyck:
            # Subtracting the marked joins, and not clearing the digit, keeps a pair that also has
            # a valid join.
            zero -= self.digit(whole, _MARK + 1, lowest)
        return Edges(self.digit(whole, -2, lowest) > 0, zero > 0, self.digit(whole, 2, lowest) > 0)

    def extend(self, edges: Edges) -> Edges:
        zero = edges.zero.astype(np.float64)
        before = self.normalize(zero @ self.code_then_sum(edges))
        return self.normalize(self.code_then_sum(before) @ zero)

    def code_then_sum(self, edges: Edges) -> NDArray[np.float64]:
        base = float(self.base)
        coded: NDArray[np.float64] = edges.minus + base * edges.zero + base * base * edges.plus
        return coded

    def markup_minus_one_edges(
        self, coded: NDArray[np.float64], minus: Mask
    ) -> NDArray[np.float64]:
        return coded * float(self.base ** (-1 - _MARK)) + minus

    def normalize(self, product: NDArray[np.float64]) -> Edges:
        """Detect the -1, 0 and +1 edges in a product of coded edges with 0 edges."""
        whole = product.astype(np.int64)
        return Edges(*(self.digit(whole, cost, -1) > 0 for cost in (-1, 0, 1)))

    def digit(self, product: Ints, cost: int, lowest: int) -> Ints:
        """How many joins have the cost. Without the modulus, higher digits would hide it."""
        count: Ints = product // self.base ** (cost - lowest) % self.base
        return count


@dataclass(frozen=True)
class PlaneCoding:
    """A matrix for each digit. Digits that would be dropped, or marked, are never computed."""

    dyck: bool

    def square_and_halve(self, edges: Edges) -> Edges:
        minus, zero, plus = edges
        proper = without_loops(zero)
        joined = zero | product(proper, proper) | product(plus, minus)
        if not self.dyck:
            joined |= product(minus, plus)
        return Edges(product(minus, minus), joined, product(plus, plus))

    def extend(self, edges: Edges) -> Edges:
        proper = without_loops(edges.zero)

        def extended(plane: Mask) -> Mask:
            plane = plane | product(proper, plane)
            return plane | product(plane, proper)

        return Edges(extended(edges.minus), edges.zero | extended(proper), extended(edges.plus))


def product(left: Mask, right: Mask) -> Mask:
    """The Boolean product, on BLAS. A sum of ones cannot round to zero, so it is always exact."""
    result = np.zeros((len(left), right.shape[1]), np.bool_)
    inner = np.flatnonzero(left.any(axis=0) & right.any(axis=1))
    if not len(inner):
        return result
    # Rows and columns without edges are left out: they are often half of a matrix, or more.
    left, right = left[:, _tight(inner)], right[_tight(inner)]
    rows, columns = (
        _tight(np.flatnonzero(left.any(axis=1))),
        _tight(np.flatnonzero(right.any(axis=0))),
    )
    counts = left[rows].astype(np.float32) @ right[:, columns].astype(np.float32)
    band = np.zeros((len(counts), right.shape[1]), np.bool_)
    band[:, columns] = counts > 0
    result[rows] = band
    return result


def _tight(indices: Ints) -> Ints | slice:
    """A slice that covers the indices if that wastes little, since slicing copies nothing."""
    first, last = int(indices[0]), int(indices[-1])
    return slice(first, last + 1) if 4 * len(indices) > 3 * (last - first) else indices


def without_loops(zero: Mask) -> Mask:
    proper = zero.copy()
    np.fill_diagonal(proper, False)
    return proper
