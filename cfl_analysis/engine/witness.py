"""Opens the summaries in a path into the real edges inside them."""

from functools import cache

from cfl_analysis.engine.ports import NO_EDGE
from cfl_analysis.engine.summaries import Summaries
from cfl_analysis.errors import CflError

MAX_WITNESS_EDGES = 10_000_000
"""The shortest balanced path can be exponentially long, and a longer one is not written out."""

MEMO_EDGES = 4_000_000
"""How many edges of opened summaries are kept for reuse."""


class Unfolder:
    """Replaces each summary in a path by the real edges inside it."""

    def __init__(self, summaries: Summaries) -> None:
        self._summaries = summaries
        self._memo: dict[int, list[int]] = {}
        self._memo_edges = 0

    def unfold(self, steps: list[int]) -> list[int]:
        lengths = self._summaries.derivations.lengths.data
        _check_length(len(steps) + sum(lengths[~step] - 1 for step in steps if step < 0))
        edges: list[int] = []
        for step in steps:
            if step >= 0:
                edges.append(step)
            else:
                edges += self._memo.get(step) or self._open(step)
                _check_length(len(edges))
        return edges

    def _open(self, outermost: int) -> list[int]:
        opening, closing = self._summaries.opening.data, self._summaries.closing.data
        inside = cache(self._summaries.derivations.inside)
        edges: list[int] = []
        pending = [outermost]
        while pending:
            step = pending.pop()
            if step >= 0:
                edges.append(step)
            elif step in self._memo:
                edges += self._memo[step]
            else:
                if closing[~step] != NO_EDGE:
                    pending.append(closing[~step])
                pending += inside(~step)
                if opening[~step] != NO_EDGE:
                    edges.append(opening[~step])
            _check_length(len(edges))
        if self._memo_edges > MEMO_EDGES:
            self._memo.clear()
            self._memo_edges = 0
        self._memo[outermost] = edges
        self._memo_edges += len(edges)
        return edges


def _check_length(edges: int) -> None:
    if edges > MAX_WITNESS_EDGES:
        raise CflError(
            f"a path exists, but the one found has more than {MAX_WITNESS_EDGES:,} edges and is "
            "too long to write out; ask for a nearer pair, or for the pairs without their paths"
        )
