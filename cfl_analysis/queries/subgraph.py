"""The labelled graph of a program, whole or around some functions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cfl_analysis.engine.graph import CLOSE, GLOBAL, OPEN, PLAIN, Ints
from cfl_analysis.errors import CflError
from cfl_analysis.program import Action, Effect, Place, Role, Tree
from cfl_analysis.queries.calls import named

if TYPE_CHECKING:
    import networkx as nx

LABELS = {PLAIN: "flow", OPEN: "call", CLOSE: "return", GLOBAL: "global"}
_UNKNOWN, _SHARED = -1, -2
_BATCH = 1 << 16


class Link(NamedTuple):
    tail: int
    head: int
    label: str
    site: int | None
    effect: int
    """An index into the table of effects."""


class Subgraph:
    """Some edges of the value graph, with their ends. Nodes and sites keep their numbers."""

    def __init__(self, tree: Tree, around: Iterable[str] = ()) -> None:
        self.focus = _functions_named(tree, around)
        self.values = values = tree.values()
        self.edges: Ints = np.arange(len(values.tails))
        kept = self.roles != Role.HIDDEN
        if self.focus:
            names, owners = self.owners
            inside = np.isin(owners, [at for at, name in enumerate(names) if name in self.focus])
            self.edges = np.flatnonzero(inside[values.tails] | inside[values.heads])
            kept &= inside
        linked = np.zeros(values.size, np.bool_)
        linked[values.tails[self.edges]] = linked[values.heads[self.edges]] = True
        self.linked: Ints = np.flatnonzero(linked)
        self.nodes: Ints = np.flatnonzero(kept | linked)
        """Those with an edge, and those with a place that have none."""

    @cached_property
    def roles(self) -> Ints:
        roles = np.zeros(self.values.size, np.int64)
        for role in Role:
            if role is not Role.HIDDEN:
                roles[list(self.values.nodes_with_role(role))] = role
        return roles

    @cached_property
    def owners(self) -> tuple[list[str], Ints]:
        """The names of functions, and for each node an index into them, or a negative number.

        A hidden node goes with the function that feeds it, or else with the one that it feeds.
        Shared state belongs to none.
        """
        values, numbers = self.values, dict[str, int]()
        owners = np.full(values.size, _UNKNOWN)
        owners[values.heads[values.labels == GLOBAL]] = _SHARED
        placed = np.flatnonzero(self.roles)
        owners[placed] = [
            numbers.setdefault(values.place(node).function, len(numbers))
            for node in placed.tolist()
        ]
        plain = values.labels == PLAIN
        _spread(owners, values.tails[plain], values.heads[plain])
        _spread(owners, values.heads[plain], values.tails[plain])
        return list(numbers), owners

    def described(self, nodes: Ints) -> Iterator[tuple[int, str, Place | None]]:
        """Each node with its role and its place."""
        words = {role.value: role.name.lower() for role in Role}
        for node, role in zip(nodes.tolist(), self.roles[nodes].tolist(), strict=True):
            yield node, words[role], self.values.place(node) if role else None

    def links(self) -> Iterator[Link]:
        values = self.values
        columns = (values.tails, values.heads, values.labels, values.sites, values.effects)
        for start in range(0, len(self.edges), _BATCH):
            batch = self.edges[start : start + _BATCH]
            rows = zip(*(column[batch].tolist() for column in columns), strict=True)
            for tail, head, label, site, effect in rows:
                yield Link(tail, head, LABELS[label], site if abs(label) == 1 else None, effect)

    def sites(self) -> list[int]:
        parentheses = self.edges[np.abs(self.values.labels[self.edges]) == 1]
        return list(map(int, np.unique(self.values.sites[parentheses])))

    def to_networkx(self) -> nx.MultiDiGraph[int]:
        """Global edges are kept apart, so that `solve` takes the graph as it is."""
        import networkx as nx

        graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
        graph.graph["global_edges"] = shared = []
        for node, role, place in self.described(self.nodes):
            graph.add_node(node, role=role, place=place)
        action = cache(lambda effect: action_of(self.values.effect_table[effect]))
        for tail, head, label, site, effect in self.links():
            if label == "global":
                shared.append((tail, head))
            else:
                graph.add_edge(tail, head, label=label, site=site, action=action(effect))
        return graph


def action_of(effect: Effect) -> str:
    if effect.action in (Action.RECEIVE, Action.MARK, Action.REFUSE):
        return "copy"
    return effect.action.name.lower().replace("_", "-")


def _functions_named(tree: Tree, patterns: Iterable[str]) -> set[str]:
    found: set[str] = set()
    for pattern in patterns:
        ids = named(tree, [pattern])
        names = {function.name for function in tree.functions() if function.id in ids}
        if not names:
            raise CflError(
                f"'{pattern}' has no body in the analysed code, so there is no graph around it; "
                f"name a function that calls it, which 'cfl calls --to' lists"
            )
        found |= names
    return found


def _spread(owners: Ints, givers: Ints, takers: Ints) -> None:
    while True:
        waiting = owners[takers] == _UNKNOWN
        givers, takers = givers[waiting], takers[waiting]
        ready = owners[givers] >= 0
        if not ready.any():
            return
        served, first = np.unique(takers[ready], return_index=True)
        owners[served] = owners[givers[ready][first]]
