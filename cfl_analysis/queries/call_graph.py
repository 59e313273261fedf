"""The call graph as a networkx graph."""

from __future__ import annotations

from collections.abc import Sequence

import networkx as nx

from cfl_analysis.program import Call, Function
from cfl_analysis.queries.routes import node_of


def to_networkx(functions: Sequence[Function], calls: Sequence[Call]) -> nx.DiGraph[str]:
    graph: nx.DiGraph[str] = nx.DiGraph()
    for function in functions:
        kind = "module" if function.name == function.module else "function"
        graph.add_node(function.id, kind=kind, name=function.name, place=function.place)
    for call in calls:
        callee = node_of(call)
        if callee not in graph:
            kind = "outside" if call.outside else "class"
            kind = "unresolved" if call.resolution == "unresolved" else kind
            graph.add_node(callee, kind=kind, name=call.callee, place=None)
        if not graph.has_edge(call.caller, callee):
            graph.add_edge(call.caller, callee, resolution=call.resolution, kinds=set(), places=[])
        edge = graph.edges[call.caller, callee]
        edge["kinds"].add(call.kind)
        edge["places"].append(call.place)
        if call.resolution == "resolved":
            edge["resolution"] = "resolved"
    return graph
