"""Reads a networkx graph whose edges carry a label and, if they are parentheses, maybe a site."""

from collections.abc import Hashable
from numbers import Real

import networkx as nx
import numpy as np

from cfl_analysis.engine.graph import PLAIN, LabelledGraph
from cfl_analysis.errors import CflError
from cfl_analysis.solver.labels import NO_EDGE, excerpt, meanings
from cfl_analysis.solver.named import NamedGraph


def from_networkx(graph: object, label: str, site: str) -> NamedGraph:
    if not isinstance(graph, nx.Graph):
        raise CflError(
            f"cannot solve a {type(graph).__name__}; pass a networkx DiGraph or MultiDiGraph, "
            "or the path of an edge list"
        )
    if not graph.is_directed():
        raise CflError("the graph is undirected; pass a networkx DiGraph or MultiDiGraph")
    edges = list(graph.edges(data=True))

    def place(edge: int) -> str:
        return f"edge {excerpt(edges[edge][0])} -> {excerpt(edges[edge][1])}"

    spellings = []
    first_uses: dict[str, int] = {}
    for edge, (_, _, attributes) in enumerate(edges):
        if label not in attributes:
            raise CflError(
                f"{place(edge)} has no attribute {label!r}; set it on every edge, or name the "
                "attribute that holds the labels with label="
            )
        spellings.append(_spelling(attributes[label]))
        first_uses.setdefault(spellings[-1], edge)
    uses = list(first_uses.values())
    costs = dict(zip(first_uses, meanings(list(first_uses), lambda i: place(uses[i])), strict=True))

    numbers = {node: number for number, node in enumerate(graph)}
    sites: dict[Hashable, int] = {}
    rows = []
    for edge, (tail, head, attributes) in enumerate(edges):
        cost = costs[spellings[edge]]
        if cost == NO_EDGE:
            if numbers[tail] != numbers[head]:
                raise CflError(f"{place(edge)}: 'src' belongs on a loop; write flow for an edge")
            continue
        try:
            kind = 0 if cost == PLAIN else sites.setdefault(attributes.get(site), len(sites))
        except TypeError as error:
            raise CflError(
                f"{place(edge)}: the site {excerpt(attributes[site])} is not hashable; "
                "use a number, a string or a tuple"
            ) from error
        rows.append((numbers[tail], numbers[head], cost, kind))
    tails, heads, labels, kinds = np.array(rows, np.int64).reshape(-1, 4).T.copy()
    labelled = LabelledGraph(len(numbers), tails, heads, labels.astype(np.int8), kinds)
    return NamedGraph(labelled, list(numbers), list(sites), "the graph")


def _spelling(label: object) -> str:
    # True equals 1, but says nothing of which way a parenthesis faces.
    if isinstance(label, Real) and not isinstance(label, bool) and float(label) in (-1, 0, 1):
        return str(int(float(label)))
    return str(label)
