"""Checks a question against its graph, and puts it to the engine."""

import os
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np

from cfl_analysis.engine.arrays import distinct
from cfl_analysis.engine.exact import Algorithm, ExactPaths
from cfl_analysis.engine.graph import Ints
from cfl_analysis.errors import CflError
from cfl_analysis.solver.edge_list import read_edge_list
from cfl_analysis.solver.labels import excerpt
from cfl_analysis.solver.named import NamedGraph
from cfl_analysis.solver.solution import Solution

if TYPE_CHECKING:
    import networkx as nx

Language = Literal["dyck", "semi-dyck"]

_IGNORE_SITES = "ignore the sites with --one-kind (in Python, one_kind=True)"


def solve(
    graph: "nx.DiGraph[Any] | str | os.PathLike[str]",
    *,
    language: Language = "dyck",
    cost: int = 0,
    algorithm: Algorithm = "auto",
    one_kind: bool = False,
    sources: Iterable[Hashable] | None = None,
    sinks: Iterable[Hashable] | None = None,
    label: str = "label",
    site: str = "site",
) -> Solution:
    """Find the pairs of nodes that are joined by a path with matching parentheses.

    Args:
        graph: A networkx ``DiGraph`` or ``MultiDiGraph``, or the path of an edge list.
        language: In ``"dyck"`` a parenthesis opens before it closes. In ``"semi-dyck"`` either
            may come first.
        cost: 0 for balanced paths, including the empty one. +1 or -1 for paths that leave one
            opening or one closing edge unmatched.
        algorithm: ``"auto"``, ``"summaries"``, ``"doubling"`` or ``"sign-closure"``. All give the
            same pairs.
        one_kind: Let parentheses match whatever their sites.
        sources: Keep only the pairs that start at these nodes.
        sinks: Keep only the pairs that end at these nodes.
        label: The edge attribute with the label: ``"call"``, ``"("`` or 1 to open, ``"return"``,
            ``")"`` or -1 to close, ``"flow"`` or 0 for a plain edge.
        site: The edge attribute with the kind of parenthesis, which is any hashable value.

    Raises:
        CflError: If the graph or the question is malformed, or does not suit the algorithm.
    """
    question = Question(language, cost, algorithm, one_kind, sources, sinks)
    if isinstance(graph, str | os.PathLike):
        return question.put_to(read_edge_list(graph))
    from cfl_analysis.solver.networkx_input import from_networkx

    return question.put_to(from_networkx(graph, label, site))


@dataclass(frozen=True)
class Question:
    language: Language
    cost: int
    algorithm: Algorithm
    one_kind: bool
    sources: Iterable[Hashable] | None
    sinks: Iterable[Hashable] | None

    def __post_init__(self) -> None:
        for name, value, allowed in (
            ("language", self.language, get_args(Language)),
            ("cost", self.cost, (0, 1, -1)),
            ("algorithm", self.algorithm, get_args(Algorithm)),
        ):
            if value not in allowed:
                choices = ", ".join(map(repr, allowed))
                raise CflError(f"unknown {name} {excerpt(value)}; choose from {choices}")

    def put_to(self, named: NamedGraph) -> Solution:
        graph = named.graph
        if self.one_kind:
            graph = replace(graph, sites=np.zeros_like(graph.sites))
        elif len(named.sites) > 1:
            self._require_sites_supported(named)
        paths = ExactPaths(
            graph,
            _numbers(named, self.sources, "sources"),
            _numbers(named, self.sinks, "sinks"),
            dyck=self.language == "dyck",
            cost=int(self.cost),
            algorithm=self.algorithm,
        )
        return Solution(named, paths)

    def _require_sites_supported(self, named: NamedGraph) -> None:
        sites = f"{named.origin} has {len(named.sites):,} sites"
        if None in named.sites:
            sites += ", counting the edges without one"
        if self.language == "semi-dyck":
            raise CflError(
                f"{sites}, but the semi-Dyck language has one kind of parenthesis; "
                f"{_IGNORE_SITES}, or use the language dyck"
            )
        if self.algorithm in ("doubling", "sign-closure"):
            raise CflError(
                f"{sites}, but the algorithm {self.algorithm} has one kind of parenthesis; "
                f"use the algorithm summaries, or {_IGNORE_SITES}"
            )


def _numbers(named: NamedGraph, nodes: Iterable[Hashable] | None, parameter: str) -> Ints:
    if nodes is None:
        return np.arange(named.graph.size)
    if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
        raise CflError(f"{parameter} takes a list of nodes; write {parameter}=[{excerpt(nodes)}]")
    return distinct(np.array([named.number(node) for node in nodes], np.int64))
