"""Looks, among the paths to one sink, for one to which the frontend has no objection."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cfl_analysis.program import ValueGraph
from cfl_analysis.program.review import TESTS, ReviewsPaths
from cfl_analysis.queries.search import Search
from cfl_analysis.queries.slicing import DOUBT
from cfl_analysis.rules.definitions import GUESSWORK, Rule

MOST_SOURCES, MOST_RETRIES = 40, 16
"""For one sink: how many sources have a path looked at, and how often another is searched for."""
COSTLIEST, COSTLIEST_TEXT = 20, 12
"""A path that has a doubt is guesswork if it costs more. Text passes through fewer hands."""
SHORT = 2
"""A path with no more calls and returns than this may have one more doubt."""
End = tuple[int, int]
"""The node of a source, and the index of a sink."""


class Verdict(NamedTuple):
    ends: End
    edges: list[int]
    doubt: str = ""
    """Why it is doubtful, if it is."""


class _Fault(NamedTuple):
    positions: Sequence[int]
    doubt: str
    """Empty if no run takes the path."""


class Judge:
    def __init__(self, values: ValueGraph, search: Search, rule: Rule) -> None:
        self._search, self._rule, self._labels = search, rule, values.labels
        is_reviewed = rule.follow != "all" or rule.doubts
        self._reviewer = values if is_reviewed and isinstance(values, ReviewsPaths) else None

    def verdict(self, pairs: Sequence[End]) -> Verdict | None:
        """The pairs come best first. None means that no run joins any of them."""
        doubtful: list[Verdict] = []
        retries = deque[frozenset[int]]()

        def attempt(search: Search, ends: End, removed: frozenset[int]) -> Verdict | None:
            edges = search.witness(*ends)
            if (fault := self._fault(ends, edges)) is None:
                return Verdict(ends, edges)
            doubtful.extend([Verdict(ends, edges, fault.doubt)] * bool(fault.doubt))
            # Any other path lacks at least one of the edges at fault.
            can_remove = self._search.can_remove(edges)
            for position in fault.positions:
                nearest = [edges[at] for at in range(position, len(edges)) if can_remove[at]]
                retries.extend(removed | {edge} for edge in nearest[:1])
            return None

        for ends in pairs[:MOST_SOURCES]:
            if found := attempt(self._search, ends, frozenset()):
                return found
        tried, sinks = set[frozenset[int]](), {sink for _, sink in pairs}
        narrow = self._search.without((), sinks)
        while retries and len(tried) < MOST_RETRIES:
            if (removed := retries.popleft()) not in tried:
                tried.add(removed)
                search = narrow.without((), sinks, removed)
                left = set(zip(*(each.tolist() for each in search.pairs()), strict=True))
                for ends in [each for each in pairs if each in left][:1]:
                    if found := attempt(search, ends, removed):
                        return found
        if not doubtful and (set(retries) - tried or len(pairs) > MOST_SOURCES):
            doubt = "no run takes any of the paths that were tried"
            return Verdict(pairs[0], self._search.witness(*pairs[0]), doubt)
        return doubtful[0] if doubtful else None

    def _fault(self, ends: End, edges: list[int]) -> _Fault | None:
        if self._reviewer is None:
            return None
        tests = [name for name in self._rule.doubts if name in TESTS]
        provided = self._search.question.sinks[ends[1]].provided
        if objection := self._reviewer.objection(ends[0], edges, provided, tests):
            at = objection.test
            doubt = f"the value is tested at {at.document}:{at.line}" if at else ""
            return _Fault(objection.positions, doubt)
        doubts = self._search.doubts(edges) if GUESSWORK in self._rule.doubts else []
        length = np.count_nonzero(self._labels[edges])
        cost = DOUBT * (sum(doubts) - int(length <= SHORT)) + length
        if any(doubts) and cost > (COSTLIEST_TEXT if self._rule.follow == "text" else COSTLIEST):
            positions = [at for at, doubt in enumerate(doubts) if doubt]
            return _Fault(positions, "the path rests on several guesses")
        return None
