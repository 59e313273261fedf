"""Chains of calls that keep apart the copies of a function.

In the merged call graph, one decorator's wrapper calls every function that it decorates, so a chain
could go in by one user and come out at another.
"""

from collections import Counter, deque
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from cfl_analysis.program import Call, CopiedCalls, Place, Tree
from cfl_analysis.program.review import ReviewsChains

Chain = tuple[Call, ...]
FEW_CALLEES = 24
LONGEST_SURE, LONGEST_UNSURE = 20, 5
"""The most calls in a likely chain, and in one that has a call with a few possible callees."""
_MOST_WAYS = 4
"""How many chains from one function are kept, since a caller's arguments may rule some out."""


def node_of(call: Call) -> str:
    """The callee's id. The text of an unresolved one is marked, so that it names no function."""
    return f"?{call.callee}" if call.resolution == "unresolved" else call.callee


class _Merged:
    """For a frontend that makes no copies, each function is its own."""

    def __init__(self, tree: Tree) -> None:
        self._by_caller: dict[Hashable, list[tuple[Call, Hashable]]] = {}
        for call in tree.calls():
            callee = None if call.outside else call.callee
            self._by_caller.setdefault(call.caller, []).append((call, callee))

    def copies(self, function: str) -> Sequence[Hashable]:
        return [function]

    def calls_in(self, copy: Hashable) -> Sequence[tuple[Call, Hashable]]:
        return self._by_caller.get(copy, ())


def copied(tree: Tree) -> CopiedCalls:
    return tree if isinstance(tree, CopiedCalls) else _Merged(tree)


class _Edge(NamedTuple):
    caller: Hashable
    call: Call
    callee: Hashable
    rivals: int
    """How many functions of the tree the call may reach."""


def _spot(call: Call) -> object:
    """Tells apart the calls of one function, and is quicker to hash than a place."""
    at = call.place
    return at.cell, at.line, at.column, at.end_line, at.end_column, call.kind


def _edges(caller: Hashable, calls: Sequence[tuple[Call, Hashable]]) -> Iterator[_Edge]:
    rivals: dict[object, set[str]] = {}
    for call, callee in calls:
        if callee is not None:
            rivals.setdefault(_spot(call), set()).add(call.callee)
    for call, callee in calls:
        yield _Edge(caller, call, callee, 0 if callee is None else len(rivals[_spot(call)]))


def _surest_first(edge: _Edge) -> tuple[bool, str, int, int, int, int, int]:
    at, is_guessed = edge.call.place, edge.call.resolution == "guessed"
    return is_guessed, at.path, at.cell or 0, at.line, at.column, at.end_line, at.end_column


class Routes:
    """All the calls that some functions lead to, without passing through the barred ones."""

    def __init__(
        self,
        tree: Tree,
        starts: Collection[str],
        usable: Callable[[Call], Call | None],
        is_barred: Callable[[Call], bool] = lambda call: False,
        only_likely: bool = False,
    ) -> None:
        graph = copied(tree)
        self._starts, self._only_likely = starts, only_likely
        self._reviewer = tree if only_likely and isinstance(tree, ReviewsChains) else None
        made: dict[Hashable, list[_Edge]] = {}
        queue = deque((copy, False, 0) for start in sorted(starts) for copy in graph.copies(start))
        known = {each[:2] for each in queue}
        while queue:
            caller, is_unsure, length = queue.popleft()
            if caller not in made:
                calls = [
                    (kept, to) for call, to in graph.calls_in(caller) if (kept := usable(call))
                ]
                made[caller] = [e for e in _edges(caller, calls) if not is_barred(e.call)]
            for edge in made[caller]:
                after = self._after(edge, is_unsure, length + 2)
                if not (edge.callee is None or after is None or (edge.callee, after) in known):
                    known.add((edge.callee, after))
                    queue.append((edge.callee, after, length + 1))
        self._made = made
        self._taken: dict[Chain, tuple[_Edge, ...]] = {}
        self._edges = sorted((edge for each in made.values() for edge in each), key=_surest_first)
        self._index()

    def _after(self, edge: _Edge, is_unsure: bool, length: int) -> bool | None:
        """Whether a chain is unsure with the edge and at that length. None if it is unlikely."""
        if not self._only_likely:
            return False
        if edge.rivals > 1 and (is_unsure or edge.rivals > FEW_CALLEES):
            return None
        is_unsure = is_unsure or edge.rivals > 1
        return None if length > (LONGEST_UNSURE if is_unsure else LONGEST_SURE) else is_unsure

    def _index(self) -> None:
        self._into: dict[Hashable, list[_Edge]] = {}
        self._by_name: dict[str, list[_Edge]] = {}
        for edge in self._edges:
            self._into.setdefault(edge.callee, []).append(edge)
            self._by_name.setdefault(node_of(edge.call), []).append(edge)

    def leave_out(self, places: Collection[Place]) -> None:
        """Forget the calls that are made there."""
        if not places:
            return
        lines = {place.line for place in places}
        self._edges = [
            edge
            for edge in self._edges
            if edge.call.place.line not in lines or edge.call.place not in places
        ]
        self._index()

    def unresolved(self) -> list[Call]:
        return [edge.call for edge in self._edges if edge.call.resolution == "unresolved"]

    def calls(self) -> Iterator[Call]:
        """One call for each callee."""
        return (edges[0].call for edges in self._by_name.values())

    def leading_to(self, ends: Iterable[str]) -> set[Hashable]:
        """The copies from which a few calls, each with one callee, get to an end."""
        found = latest = {edge.caller for end in ends for edge in self._by_name.get(end, ())}
        for _ in range(LONGEST_UNSURE):
            edges = [edge for copy in latest for edge in self._into.get(copy, ())]
            latest = {edge.caller for edge in edges if edge.rivals == 1} - found
            found = found | latest
        return found

    def choice(self, chain: Chain) -> tuple[Call, list[tuple[Call, Hashable]]] | None:
        """The call with several callees in one of the `chains`, and its other ways."""
        edges = self._taken[chain]
        for number, edge in enumerate(edges):
            if edge.rivals > 1 and self._reviewer:
                before = [each[:3] for each in edges[:number]]
                return edge.call, [
                    (each.call, each.callee)
                    for each in self._made[edge.caller]
                    if each.rivals and _spot(each.call) == _spot(edge.call)
                    if each.call.callee != edge.call.callee
                    if self._reviewer.can_run([*before, each[:3]])
                ]
        return None

    def chains(
        self,
        ends: Iterable[str],
        through_starts: bool,
        is_avoided: Callable[[Call], bool] = lambda call: False,
    ) -> Iterator[Chain]:
        """From each call in a start that leads to an end, a chain, the shortest first."""
        queue = deque[tuple[tuple[_Edge, ...], bool]](
            ((edge,), False) for end in sorted(ends) for edge in self._by_name.get(end, ())
        )
        reviewer = self._reviewer
        seen = Counter[tuple[Hashable, bool]]()
        while queue:
            chain, was_unsure = queue.popleft()
            edge = chain[0]
            is_unsure = self._after(edge, was_unsure, len(chain))
            if is_unsure is None or is_avoided(edge.call):
                continue
            is_start = edge.call.caller in self._starts
            found = sum(seen[edge.caller, each] for each in {is_unsure, False})
            goes_on = (through_starts or not is_start) and found < (_MOST_WAYS if reviewer else 1)
            if not (is_start or goes_on):
                continue
            if reviewer and not reviewer.can_run([each[:3] for each in chain]):
                continue
            if is_start:
                self._taken[calls := tuple(each.call for each in chain)] = chain
                yield calls
            if goes_on:
                seen[edge.caller, is_unsure] += 1
                queue += [((each, *chain), is_unsure) for each in self._into.get(edge.caller, ())]
