"""Exact paths by repeated doubling, with one kind of parenthesis.

This is the algorithm of Phillip G. Bradford's "Efficient Exact Paths For Dyck and semi-Dyck
Labeled Path Reachability". docs/solver.md maps its figures to these functions, and says where
and why they differ.
"""

from typing import NamedTuple

import numpy as np

from cfl_analysis.engine.agmy import Coding, Edges, coding_for, product, without_loops
from cfl_analysis.engine.graph import CLOSE, OPEN, PLAIN, LabelledGraph, Mask
from cfl_analysis.engine.race import Run

MAX_NODES = 8192
"""At this size one product already takes 768 MB in floats, and each doubling has ten."""

_TERM_COST = 1.3e-5


class ZeroPaths(NamedTuple):
    pairs: Mask
    rounds: int
    """Counting the last round, which finds nothing new."""


def least_cost(size: int) -> float:
    """Roughly the microseconds of a doubling in which the products are trivial."""
    return 100 + 0.008 * size**2


def exact_paths(graph: LabelledGraph, cost: int, *, dyck: bool) -> Run[Mask]:
    """The pairs at a cost. At +1 or -1 that is one original edge between two 0 paths."""
    original = init_adjacency_matrices(graph)
    zero, _ = yield from zero_paths(original, dyck=dyck)
    if cost == 0:
        return zero
    return product(product(zero, original.plus if cost > 0 else original.minus), zero)


def init_adjacency_matrices(graph: LabelledGraph) -> Edges:
    def matrix(label: int) -> Mask:
        chosen = graph.labels == label
        found = np.zeros((graph.size, graph.size), np.bool_)
        found[graph.tails[chosen], graph.heads[chosen]] = True
        return found

    return Edges(matrix(CLOSE), matrix(PLAIN) | np.eye(graph.size, dtype=np.bool_), matrix(OPEN))


def zero_paths(original: Edges, *, dyck: bool) -> Run[ZeroPaths]:
    """The general case: rounds of flat paths, until one finds nothing."""
    coding = coding_for(len(original.zero), dyck=dyck)
    zero, rounds = original.zero, 0
    while True:
        rounds += 1
        # Only the 0 edges pass from round to round. The others stand for 2 ** k parentheses by
        # now, and would cancel against a single one.
        grown = yield from flat_exact_paths(original._replace(zero=zero), coding)
        if np.array_equal(grown, zero):
            return ZeroPaths(zero, rounds)
        zero = grown


def flat_exact_paths(edges: Edges, coding: Coding) -> Run[Mask]:
    """The 0 edges for pyramids, for valleys if the language has them, and for rows of those.

    After k doublings a +1 edge stands for 2 ** k opening edges, and a -1 edge for as many
    closing ones.
    """
    size, known = len(edges.zero), edges.zero
    yield _cost(edges)
    edges = coding.extend(edges)
    # A path through cycles can nest about size ** 2 deep, hence twice the logarithm.
    for _ in range(2 * (size - 1).bit_length() + 1):
        yield _cost(edges)
        doubled = coding.square_and_halve(edges)
        if np.array_equal(doubled.zero, known):
            # A taller pyramid is this one around itself, so it can add nothing either.
            break
        known = doubled.zero
        edges = coding.extend(doubled)
    return edges.zero


def _cost(edges: Edges) -> float:
    """Roughly the microseconds of the next doubling. Products skip empty rows and columns."""
    size = len(edges.zero)
    if size < 64:
        return least_cost(size)
    minus, zero, plus = (
        (np.count_nonzero(plane.any(axis=1)), np.count_nonzero(plane.any(axis=0)))
        for plane in (edges.minus, without_loops(edges.zero), edges.plus)
    )
    factors = [(minus, minus), (plus, plus), (plus, minus), (zero, zero)]
    factors += [pair for plane in (minus, zero, plus) for pair in ((zero, plane), (plane, zero))]
    terms = sum(int(left[0] * min(left[1], right[0]) * right[1]) for left, right in factors)
    return least_cost(size) + _TERM_COST * terms
