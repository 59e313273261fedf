"""Exact paths: the pairs joined by a Dyck or semi-Dyck path of cost 0, +1 or -1.

A path of cost +1 or -1 is one opening or closing edge between two paths of cost 0.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Protocol

import numpy as np

from cfl_analysis.engine import doubling, sign_closure
from cfl_analysis.engine.closure import Closure, joined
from cfl_analysis.engine.digraph import Digraph
from cfl_analysis.engine.graph import PLAIN, Ints, LabelledGraph, Mask
from cfl_analysis.engine.layers import BALANCED, LayeredPaths, Pattern
from cfl_analysis.engine.race import Run, finish, race
from cfl_analysis.engine.summaries import summarise
from cfl_analysis.errors import CflError

Algorithm = Literal["auto", "summaries", "doubling", "sign-closure"]

MAX_TABLE_CELLS = 1 << 25
"""An answer for few sources is found from their side, and kept as a table, up to this size."""

DOUBLINGS_OF_HEAD_START = 4
"""Doubling seldom ends in fewer, so ``auto`` leaves it alone until summaries have cost as much."""


class Relation(Protocol):
    """Pairs of a row and a column."""

    def counts(self, rows: Ints, /) -> Ints:
        """How many pairs each of the rows has."""

    def pairs(self, rows: Ints, /) -> tuple[Ints, Ints]:
        """Each (index in ``rows``, column), grouped by the former."""

    def contains(self, rows: Ints, columns: Ints, /) -> Mask: ...


@dataclass(frozen=True)
class _Table:
    cells: Mask

    def counts(self, rows: Ints) -> Ints:
        counts: Ints = np.count_nonzero(self.cells, axis=1)[rows]
        return counts

    def pairs(self, rows: Ints) -> tuple[Ints, Ints]:
        which, columns = self.cells[rows].nonzero()
        return which, columns

    def contains(self, rows: Ints, columns: Ints) -> Mask:
        return self.cells[rows, columns]


@dataclass(frozen=True)
class _SomeRows:
    """The rows of a closure that belong to the sources."""

    closure: Closure
    nodes: Ints

    def counts(self, rows: Ints) -> Ints:
        return self.closure.counts(self.nodes[rows])

    def pairs(self, rows: Ints) -> tuple[Ints, Ints]:
        return self.closure.pairs(self.nodes[rows])

    def contains(self, rows: Ints, columns: Ints) -> Mask:
        return self.closure.contains(self.nodes[rows], columns)


class ExactPaths:
    """The answer to one question. Sources and sinks are sorted and distinct.

    The semi-Dyck language and the dense algorithms have one kind of parenthesis, so for them the
    graph must have only site 0.
    """

    def __init__(
        self,
        graph: LabelledGraph,
        sources: Ints,
        sinks: Ints,
        *,
        dyck: bool,
        cost: int,
        algorithm: Algorithm,
    ) -> None:
        self._dyck, self._cost = dyck, cost
        kept = _between(graph, sources, sinks)
        self._graph, self._numbers, self._edges = _within(graph, kept)
        self.sources, self.sinks = sources[kept[sources]], sinks[kept[sinks]]
        """The nodes of the relation's rows and of its columns. The others have no pairs."""
        self._starts, self._ends = self._numbers[self.sources], self._numbers[self.sinks]
        self.algorithm, self.relation = finish(self._solve(algorithm))

    def witness(self, source: int, sink: int) -> list[int]:
        """The edges of a short path for a pair of the relation.

        The dense algorithms keep no record of why a pair is joined, so summaries always serve.
        """
        start, end = int(self._numbers[source]), int(self._numbers[sink])
        edges = self._paths.witness(start, end, from_sink=len(self.sinks) == 1)
        assert edges is not None, "all algorithms find the same pairs"
        # The mirror images of a semi-Dyck graph come after the real edges, in the same order.
        real: list[int] = self._edges.take(edges, mode="wrap").tolist() if edges else []
        return real

    def _solve(self, algorithm: Algorithm) -> Run[tuple[Algorithm, Relation]]:
        size = self._graph.size
        if algorithm == "sign-closure":
            _refuse_above(sign_closure.MAX_NODES, size, algorithm)
            cells = sign_closure.sign_closure(self._graph, self._cost, dyck=self._dyck)
            return algorithm, self._table(cells)
        if algorithm == "doubling":
            _refuse_above(doubling.MAX_NODES, size, algorithm)
            return (yield from self._by_doubling())
        one_kind = not self._graph.sites[self._graph.labels != PLAIN].any()
        if algorithm == "auto" and one_kind and size <= doubling.MAX_NODES:
            head_start = DOUBLINGS_OF_HEAD_START * doubling.least_cost(size)
            return (
                yield from race(self._by_summaries(), self._by_doubling(), head_start=head_start)
            )
        return (yield from self._by_summaries())

    def _by_doubling(self) -> Run[tuple[Algorithm, Relation]]:
        cells = yield from doubling.exact_paths(self._graph, self._cost, dyck=self._dyck)
        return "doubling", self._table(cells)

    def _table(self, cells: Mask) -> Relation:
        return _Table(cells[self._starts][:, self._ends])

    def _by_summaries(self) -> Run[tuple[Algorithm, Relation]]:
        self._paths = paths = yield from self._layered()
        starts, ends = self._starts, paths.ends(self._ends)
        if len(starts) < len(ends) and len(starts) * len(ends) <= MAX_TABLE_CELLS:
            cells = np.zeros((len(starts), len(ends)), np.bool_)
            cells[joined(paths.digraph, starts, ends)] = True
            return "summaries", _Table(cells)
        return "summaries", _SomeRows(Closure(paths.digraph, ends), starts)

    @cached_property
    def _paths(self) -> LayeredPaths:
        return finish(self._layered())

    def _layered(self) -> Run[LayeredPaths]:
        graph = self._graph
        summaries = yield from summarise(graph if self._dyck else _with_mirror_images(graph))
        # A label's value is its cost.
        pattern = Pattern(((0, self._cost, 1),), (1,)) if self._cost else BALANCED
        return LayeredPaths(graph, summaries, pattern)


def _between(graph: LabelledGraph, sources: Ints, sinks: Ints) -> Mask:
    """The nodes on any path from a source to a sink, whatever its labels."""
    unlabelled = Digraph(graph.size, graph.tails, graph.heads)
    kept = np.ones(graph.size, np.bool_)
    if len(sources) < graph.size:
        kept &= unlabelled.reach(sources)
    if len(sinks) < graph.size:
        kept &= unlabelled.reverse.reach(sinks)
    return kept


def _within(graph: LabelledGraph, kept: Mask) -> tuple[LabelledGraph, Ints, Ints]:
    """The subgraph, the number of each kept node in it, and the old index of each of its edges."""
    numbers = kept.cumsum() - 1
    edges = (kept[graph.tails] & kept[graph.heads]).nonzero()[0]
    part = LabelledGraph(
        int(np.count_nonzero(kept)),
        numbers[graph.tails[edges]],
        numbers[graph.heads[edges]],
        graph.labels[edges],
        graph.sites[edges],
    )
    return part, numbers, edges


def _with_mirror_images(graph: LabelledGraph) -> LabelledGraph:
    """A graph whose Dyck paths are the semi-Dyck paths of this one.

    On a second site each closing edge opens and each opening edge closes, so ``)(`` matches too.
    """
    return LabelledGraph(
        graph.size,
        np.tile(graph.tails, 2),
        np.tile(graph.heads, 2),
        np.concatenate((graph.labels, -graph.labels)),
        np.arange(2).repeat(len(graph.tails)),
    )


def _refuse_above(limit: int, size: int, algorithm: Algorithm) -> None:
    if size > limit:
        raise CflError(
            f"the algorithm {algorithm} works on dense matrices and takes at most {limit:,} nodes, "
            f"but this question involves {size:,}; use the algorithm summaries"
        )
