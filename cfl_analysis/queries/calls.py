"""Who calls whom, and by which chain."""

from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence

from cfl_analysis.errors import CflError, suggestion
from cfl_analysis.program import Call, Tree
from cfl_analysis.queries.routes import Chain, Routes, copied, node_of
from cfl_analysis.queries.selectors import matcher

_Edge = tuple[Hashable, Call, Hashable]


def matching(tree: Tree, pattern: str) -> set[str]:
    """The functions and outside names that a pattern stands for. A class's is its constructor."""
    wanted, constructor = matcher(tree, pattern), matcher(tree, f"{pattern}.__init__")
    found = {
        function.id
        for function in tree.functions()
        if function.id == pattern or wanted(function.name) or constructor(function.name)
    }
    for call in tree.calls():
        if call.resolution != "unresolved":
            found.update([call.callee] if wanted(call.callee) else [])
        elif pattern.startswith("*") and wanted(f"?.{call.callee}"):
            found.add(node_of(call))
    return found


def named(tree: Tree, patterns: Iterable[str]) -> set[str]:
    """Like `matching`, for names that a user typed, so each must stand for something."""
    found: set[str] = set()
    for pattern in patterns:
        if not (these := matching(tree, pattern)):
            known = [function.id for function in tree.functions()]
            known += [call.callee for call in tree.calls() if call.resolution != "unresolved"]
            spelt = (name.removeprefix("builtins.") for name in known)
            raise CflError(f"no function or call is named '{pattern}'.{suggestion(pattern, spelt)}")
        found |= these
    return found


def unguessed(call: Call) -> Call | None:
    """A call that was only guessed becomes unresolved, so that it is not taken for no call."""
    if call.written:
        return Call(call.caller, call.written, call.place, "unresolved", "call", True)
    return None if call.resolution == "guessed" else call


def without_guesses(calls: Sequence[Call]) -> list[Call]:
    return list(dict.fromkeys(filter(None, map(unguessed, calls))))


def around(
    tree: Tree,
    calls: Sequence[Call],
    starts: Collection[str],
    forward: bool,
    depth: int | None,
    guessed: bool,
) -> list[Call]:
    """Those of the calls that lead out of these functions, or into them, up to a distance.

    Listing the calls of each copy of a function is slow, so the merged graph first narrows them.
    """
    near = _within([(c.caller, c, node_of(c)) for c in calls], starts, forward, depth)
    graph, as_listed = copied(tree), _listing(near, guessed)
    edges: list[_Edge] = [
        (copy, kept, node_of(kept) if callee is None or kept.outside else callee)
        for function in dict.fromkeys(call.caller for call in near)
        for copy in graph.copies(function)
        for call, callee in graph.calls_in(copy)
        if (kept := as_listed(call))
    ]
    ends = [*starts, *(copy for start in starts for copy in graph.copies(start))]
    found = set(_within(edges, ends, forward, depth))
    return [call for call in calls if call in found]


def _within(
    edges: list[_Edge], starts: Iterable[Hashable], forward: bool, depth: int | None
) -> list[Call]:
    onward: dict[Hashable, list[tuple[Call, Hashable]]] = {}
    for caller, call, callee in edges:
        here, there = (caller, callee) if forward else (callee, caller)
        onward.setdefault(here, []).append((call, there))
    distance = dict.fromkeys(starts, 0)
    queue, kept = deque(distance), []
    while queue:
        here = queue.popleft()
        for call, there in onward.get(here, ()) if depth is None or distance[here] < depth else ():
            kept.append(call)
            if there not in distance:
                distance[there] = distance[here] + 1
                queue.append(there)
    return kept


def _listing(calls: Sequence[Call], guessed: bool) -> Callable[[Call], Call | None]:
    """Finds, for a call of one copy, the one among these that stands for it."""
    listed = {(call.place, node_of(call), call.kind): call for call in calls}

    def as_listed(call: Call) -> Call | None:
        kept = call if guessed else unguessed(call)
        return kept and listed.get((kept.place, node_of(kept), kept.kind))

    return as_listed


def chains(
    tree: Tree, calls: Sequence[Call], starts: Collection[str], ends: Collection[str], guessed: bool
) -> list[Chain]:
    """One shortest chain of these calls for each start and each end, preferring resolved calls."""
    routes = Routes(tree, starts, _listing(calls, guessed))
    found: dict[tuple[str, str], Chain] = {}
    for end in sorted(ends):
        for chain in routes.chains([end], through_starts=True):
            found.setdefault((chain[0].caller, end), chain)
    return sorted(found.values(), key=lambda chain: (chain[0].place, chain[-1].callee))


def shares(calls: Sequence[Call]) -> dict[str, int]:
    """How many of the calls written in the tree are resolved, only guessed, or unresolved."""
    order = ("resolved", "guessed", "unresolved")
    best: dict[object, int] = {}
    for call in calls:
        if call.kind == "call":
            best[call.place] = min(best.get(call.place, 2), order.index(call.resolution))
    ranks = list(best.values())
    return {name: ranks.count(rank) for rank, name in enumerate(order)}
