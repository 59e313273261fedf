"""A scene in the DOT language, as a stream of text or as a pydot graph.

Both come from one list of statements, whose values are already quoted. Ids are made up, because
pydot and Graphviz give a meaning to colons and keywords in them.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from typing import TYPE_CHECKING, Any, Literal

from cfl_analysis.pictures import looks
from cfl_analysis.pictures.labels import edge_label, frame_label, legend_label, node_label
from cfl_analysis.pictures.quoting import tooltip
from cfl_analysis.pictures.scene import Scene

if TYPE_CHECKING:
    import pydot

_Attributes = dict[str, str]
_Statement = tuple[Literal["default", "open", "close", "node", "edge"], str, str, _Attributes]


def _quoted(**values: object) -> _Attributes:
    return {name: f'"{value}"' for name, value in values.items()}


def _node_style(look: looks.NodeLook) -> _Attributes:
    style = _quoted(
        shape=look.shape,
        style=look.style,
        fillcolor=look.fill,
        color=look.outline,
        penwidth=look.pen,
    )
    return style | _quoted(width=0.08, height=0.08) if look.shape == "point" else style


def _edge_style(look: looks.EdgeLook) -> _Attributes:
    return _quoted(
        color=look.colour,
        fontcolor=look.colour,
        style=look.style,
        arrowhead=look.head,
        penwidth=look.pen,
        constraint=str(look.ranks).lower(),
    )


_GAPS = {"TB": _quoted(nodesep=0.35, ranksep=0.3), "LR": _quoted(nodesep=0.2, ranksep=0.55)}
_NODE = _node_style(looks.NODES["plain"])
_EDGE = _edge_style(looks.EDGES["flow"])
# Only what differs from the defaults is repeated, which keeps a large file small.
_NODE_STYLES = {
    name: {key: value for key, value in _node_style(look).items() if _NODE.get(key) != value}
    for name, look in looks.NODES.items()
}
_EDGE_STYLES = {
    name: {key: value for key, value in _edge_style(look).items() if _EDGE[key] != value}
    for name, look in looks.EDGES.items()
}


def _statements(scene: Scene) -> Iterator[_Statement]:
    prose = _quoted(fontname=looks.PROSE_FONT, fontsize=10)
    # The older ranking, frame by frame, fails on some graphs whose edges leave a frame and return.
    layout = _quoted(rankdir=scene.direction, newrank="true", pad=0.1) | _GAPS[scene.direction]
    box = _quoted(fontname=looks.CODE_FONT, fontsize=10, margin="0.1,0.04", height=0.3, width=0.3)
    yield "default", "graph", "", layout | prose | _quoted(bgcolor="white", tooltip=" ")
    yield "default", "node", "", _NODE | box
    yield "default", "edge", "", _EDGE | prose | _quoted(arrowsize=0.7)
    used: set[str] = set()
    yield from _nodes(scene, used)
    label_of = lru_cache(4096)(edge_label)
    for tail, head, look, text, hint in scene.edges():
        used.add(look)
        attributes = _EDGE_STYLES[look]
        if text:
            is_mark = text[0] in "()"
            attributes = {**attributes, "label": label_of(text, is_mark)}
            if is_mark and scene.direction == "TB":
                # In the narrow gap between two frames, the marks of two calls would overlap.
                attributes["minlen"] = "2"
        if hint:
            attributes = attributes | dict.fromkeys(("tooltip", "labeltooltip"), tooltip(hint))
        yield "edge", f"n{tail}", f"n{head}", attributes
    # Last, when the looks in use are known, and so that no frame inherits it.
    yield "default", "graph", "", {"label": legend_label(scene, used), "labelloc": "b"}


def _nodes(scene: Scene, used: set[str]) -> Iterator[_Statement]:
    inside: tuple[str, ...] = ()
    numbers = count()
    for node in scene.nodes():
        while inside != node.groups[: len(inside)]:
            inside = inside[:-1]
            yield "close", "", "", {}
        for title in node.groups[len(inside) :]:
            fill = looks.FRAME_FILLS[len(inside) % 2]
            frame = _quoted(style="rounded,filled", color=looks.FRAME, fillcolor=fill)
            # Callees tend to lie to the right, so arrows come in over the left of a frame.
            words = {"label": frame_label(title), "tooltip": tooltip(title), "labeljust": "r"}
            yield "open", f"cluster_{next(numbers)}", "", {}
            yield "default", "graph", "", frame | words | {"labelloc": "t"}
            inside += (title,)
        used.add(node.look)
        attributes = _NODE_STYLES[node.look]
        if node.look != "hidden":
            attributes = {**attributes, "label": node_label(node)}
        if node.tooltip:
            attributes = {**attributes, "tooltip": tooltip(node.tooltip)}
        yield "node", f"n{node.id}", "", attributes
    for _ in inside:
        yield "close", "", "", {}


def as_text(scene: Scene) -> Iterator[str]:
    yield "digraph cfl {\n"
    for kind, name, head, attributes in _statements(scene):
        if kind == "open":
            yield f"subgraph {name} {{\n"
        elif kind == "close":
            yield "}\n"
        else:
            subject = f"{name} -> {head}" if head else name
            listed = ", ".join(map("=".join, attributes.items()))
            yield f"{subject} [{listed}];\n" if listed else f"{subject};\n"
    yield "}\n"


def as_pydot(scene: Scene) -> pydot.Dot:
    import pydot

    root = pydot.Dot("cfl", graph_type="digraph")
    stack: list[pydot.Graph] = [root]
    for kind, name, head, listed in _statements(scene):
        attributes: dict[str, Any] = listed
        if kind == "open":
            frame = pydot.Subgraph(name)
            stack[-1].add_subgraph(frame)
            stack.append(frame)
        elif kind == "close":
            stack.pop()
        elif kind == "edge":
            root.add_edge(pydot.Edge(name, head, **attributes))
        else:
            # To pydot, defaults are nodes named graph, node and edge.
            stack[-1].add_node(pydot.Node(name, **attributes))
    return root
