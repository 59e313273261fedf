"""Looks, among the paths to one sink, for one to which the frontend has no objection."""

from bisect import bisect_left
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from cfl_analysis.engine.graph import CLOSE, GLOBAL, OPEN
from cfl_analysis.program import ValueGraph
from cfl_analysis.program.review import ReviewsPaths
from cfl_analysis.queries.search import Search
from cfl_analysis.queries.slicing import DOUBT
from cfl_analysis.rules.definitions import GUESSWORK, Rule

MOST_SOURCES, MOST_RETRIES = 40, 16
"""For one sink: how many sources have a path looked at, and how often another is searched for."""
LEAST_BUDGET, BUDGET_PER_EDGE, SETUP_COST = 1_000_000, 1, 2_000
"""The edges that one rule's further searches may have, and what starting one counts as."""
COSTLIEST, COSTLIEST_TEXT = 20, 12
"""A path that has a doubt is guesswork if it costs more. Text passes through fewer hands."""
SHORT = 2
"""A path with no more calls and returns than this may have one more doubt."""
CUT_SHORT = "bound hit: paths to one sink"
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


@dataclass(slots=True)
class _Case:
    """What has been learnt of the paths to one sink."""

    pairs: Sequence[End]
    sound: Verdict | None = None
    doubtful: Verdict | None = None
    retries: deque[frozenset[int]] = field(default_factory=deque)
    """Sets of edges without which there may be another path."""
    longest: int = 0
    """The most calls and returns on a path of the first search."""


class Judge:
    def __init__(self, values: ValueGraph, search: Search, rule: Rule) -> None:
        self._search, self._rule, self._labels = search, rule, values.labels
        is_reviewed = rule.follow != "all" or rule.doubts
        self._reviewer = values if is_reviewed and isinstance(values, ReviewsPaths) else None
        self.cut_short = 0
        """For how many sinks there were more paths than were looked at."""

    def verdicts(self, sinks: Sequence[Sequence[End]]) -> list[Verdict | None]:
        """The pairs of each sink come best first. None means that no run joins any of them."""
        cases = [_Case(pairs) for pairs in sinks]
        for case in cases:
            for ends in case.pairs[:MOST_SOURCES]:
                if self._attempt(case, self._search, ends, frozenset()):
                    break
        unsettled = [case for case in cases if case.sound is None]
        budget = max(LEAST_BUDGET, BUDGET_PER_EDGE * len(self._labels))
        for number, case in enumerate(unsettled):
            budget -= self._retry(case, budget // (len(unsettled) - number))
        return [case.sound or case.doubtful for case in cases]

    def _attempt(self, case: _Case, search: Search, ends: End, removed: frozenset[int]) -> bool:
        edges = search.witness(*ends, from_sink=True)
        length = int(np.count_nonzero(self._labels[edges]))
        case.longest = case.longest if removed else max(case.longest, length)
        if (fault := self._fault(ends, edges, length, length > case.longest)) is None:
            case.sound = Verdict(ends, edges)
            return True
        if fault.doubt and case.doubtful is None:
            case.doubtful = Verdict(ends, edges, fault.doubt)
        case.retries.extend(removed | {edge} for edge in self._cuts(edges, fault.positions))
        return False

    def _cuts(self, edges: list[int], positions: Sequence[int]) -> list[int]:
        """Any path that lacks one of the edges at these positions lacks one of those returned."""
        ways_in = self._search.ways_in
        kept = [at for at, edge in enumerate(edges) if edge in ways_in]
        named = dict.fromkeys(bisect_left(kept, each) for each in positions)
        return [
            edges[kept[number]]
            for number in named
            # Without the only way into a node, a path lacks the next edge too.
            if number < len(kept) and (number + 1 not in named or ways_in[edges[kept[number]]] > 1)
        ]

    def _retry(self, case: _Case, allowance: int) -> int:
        """Search for other paths, at least once, and return what that cost."""
        tried, sinks = set[frozenset[int]](), {sink for _, sink in case.pairs}
        narrow, spent = self._search.without((), sinks), 0
        while case.retries and len(tried) < MOST_RETRIES and not (tried and spent >= allowance):
            if (removed := case.retries.popleft()) not in tried:
                tried.add(removed)
                search = narrow.without((), sinks, removed)
                spent += SETUP_COST + search.edge_count
                left = set(zip(*(each.tolist() for each in search.pairs()), strict=True))
                for ends in [each for each in case.pairs if each in left][:1]:
                    if self._attempt(case, search, ends, removed):
                        return spent
        if set(case.retries) - tried or len(case.pairs) > MOST_SOURCES:
            self.cut_short += 1
            if case.doubtful is None:
                first, doubt = case.pairs[0], "no run takes any of the paths that were tried"
                case.doubtful = Verdict(first, self._search.witness(*first), doubt)
        return spent

    def _fault(self, ends: End, edges: list[int], length: int, is_detour: bool) -> _Fault | None:
        """A way round an objection that takes more calls counts as a guess, being seldom real."""
        if self._reviewer is None:
            return None
        tests = [name for name in self._rule.doubts if name != GUESSWORK]
        provided = self._search.question.sinks[ends[1]].provided
        if objection := self._reviewer.objection(ends[0], edges, provided, tests):
            at = objection.test
            doubt = f"{objection.verdict} at {at.document}:{at.line}" if at else ""
            return _Fault(objection.positions, doubt)
        if GUESSWORK not in self._rule.doubts:
            return None
        doubts = self._search.doubts(edges)
        guesses = _guesses(doubts, self._labels[edges].tolist()) + int(is_detour and bool(doubts))
        cost = DOUBT * (guesses - int(length <= SHORT)) + length
        if guesses and cost > (COSTLIEST_TEXT if self._rule.follow == "text" else COSTLIEST):
            positions = [at for at, doubt in enumerate(doubts) if doubt]
            return _Fault(positions, "the path rests on several guesses")
        return None


def _guesses(doubts: Sequence[int], labels: Sequence[int]) -> int:
    """To come back from a callee that was guessed is no further guess."""
    total, entered = 0, list[int]()
    for doubt, label in zip(doubts, labels, strict=True):
        total += max(doubt - entered.pop(), 0) if label == CLOSE and entered else doubt
        if label == OPEN:
            entered.append(doubt)
        elif label == GLOBAL:
            entered.clear()
    return total
