"""The picture of the labelled graph itself."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from cfl_analysis.pictures.picture import Picture
from cfl_analysis.pictures.quoting import cut
from cfl_analysis.pictures.scene import Edge, Node, Scene
from cfl_analysis.program import Action, Effect
from cfl_analysis.queries.steps import describe_field
from cfl_analysis.queries.subgraph import Subgraph, action_of

_WIDEST_CODE = 36
_MARKS = {"call": "(", "return": ")"}
_CAPTION = (
    "Each box is a value, with its line. Frames are functions.\n"
    "A word on an arrow says what happens to the value; with none, it is copied."
)
_LEGEND = {
    "source": "a value in a function that was asked for",
    "plain": "a value",
    "hidden": "a value with no place in the code",
    "flow": "flows to",
    "call": "(1 enters call number 1",
    "return": ")1 returns from call number 1",
    "global": "is written to shared state",
}


def draw_graph(graph: Subgraph) -> Picture:
    size = len(graph.linked), len(graph.edges)
    caption = _CAPTION if len(graph.edges) else "No value moves here."
    scene = Scene(lambda: _nodes(graph), lambda: _edges(graph), size, caption, _LEGEND)
    narrowing = (
        "name fewer or smaller functions with --around, follow one value with 'cfl flows'"
        if graph.focus
        else "narrow it to a function with --around"
    )
    return Picture(lambda: scene, narrowing)


def _nodes(graph: Subgraph) -> Iterator[Node]:
    names, owners = graph.owners
    order = graph.linked[np.argsort(owners[graph.linked], kind="stable")]
    described = graph.described(order)
    for (node, role, place), owner in zip(described, owners[order].tolist(), strict=True):
        groups = (names[owner],) if owner >= 0 else ()
        if place is None:
            yield Node(node, "hidden", "", groups, None, f"node {node}")
            continue
        first, more, _ = place.text[: 2 * _WIDEST_CODE].partition("\n")
        text = cut(first.replace("\t", " ") + "…" * len(more), _WIDEST_CODE)
        look = "source" if place.function in graph.focus else "plain"
        note = "" if role == "value" else role
        yield Node(node, look, text, groups, place, f"{place} node {node}", place.line, None, note)


def _edges(graph: Subgraph) -> Iterator[Edge]:
    words = cache(lambda effect: _words(graph.values.effect_table[effect]))
    for tail, head, label, site, effect in graph.links():
        yield Edge(tail, head, label, words(effect) if site is None else f"{_MARKS[label]}{site}")


def _words(effect: Effect) -> str:
    if effect.action is Action.COPY:
        return ""
    fields = effect.fields or tuple(path[0] for path in effect.paths if path)
    known = [field for field in fields if field.key is not None]
    what = describe_field(known[0]) if known else "element" if fields else ""
    return cut(f"{action_of(effect)} {what}".rstrip(), _WIDEST_CODE)
