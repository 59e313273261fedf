"""A picture, and the forms that it can take."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from cfl_analysis.errors import CflError
from cfl_analysis.pictures import dot, graphviz, saving
from cfl_analysis.pictures.scene import MOST_EDGES, MOST_NODES, Scene, counted, fits

if TYPE_CHECKING:
    import networkx as nx
    import pydot

FORMATS = ("dot", *graphviz.RENDERED)


class Picture:
    """A drawing with its legend. The `draw` methods make one, and a notebook displays it."""

    def __init__(
        self, compose: Callable[[], Scene], narrowing: str, at_least: tuple[int, int] = (0, 0)
    ) -> None:
        # With `at_least`, a hopeless picture is refused before any of its paths is searched for.
        self._compose, self._narrowing, self._at_least = compose, narrowing, at_least

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file in the format of its suffix: `.dot`, `.svg`, `.png` or `.pdf`."""
        form = Path(path).suffix[1:].lower()
        if form not in FORMATS:
            raise CflError(
                f"{os.fspath(path)}: the suffix names no format of picture; "
                "end the name in .dot, .svg, .png or .pdf"
            )
        saving.save(encoded(self, form), Path(path))

    def to_pydot(self) -> pydot.Dot:
        """The picture as a pydot graph, to restyle or to render. Its size is not limited."""
        return dot.as_pydot(self._scene)

    def to_networkx(self) -> nx.MultiDiGraph[int]:
        """What is drawn. docs/pictures.md lists the attributes of the nodes and edges."""
        import networkx as nx

        graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
        for node in self._scene.nodes():
            graph.add_node(
                node.id, kind=node.look, text=node.text, groups=node.groups, place=node.place
            )
        for edge in self._scene.edges():
            graph.add_edge(edge.tail, edge.head, kind=edge.look, text=edge.text)
        return graph

    def _repr_svg_(self) -> str:
        return self._render("svg").decode()

    @cached_property
    def _scene(self) -> Scene:
        return self._compose()

    def _render(self, form: str) -> bytes:
        is_exact = fits(*self._at_least)
        nodes, edges = self._scene.size if is_exact else self._at_least
        if not fits(nodes, edges):
            excess = counted(nodes, "node") if nodes > MOST_NODES else counted(edges, "edge")
            raise CflError(
                f"the picture would have {'' if is_exact else 'at least '}{excess}, which is too "
                f"large to read (the limits are {MOST_NODES} nodes and {MOST_EDGES} edges); "
                f"{self._narrowing}, or write it unrendered with --format dot"
            )
        return graphviz.render(self.to_pydot().to_string(), form)


def encoded(picture: Picture, form: str) -> Iterator[bytes]:
    """DOT is streamed, because pydot's objects for a whole program would take gigabytes."""
    if form == "dot":
        return map(str.encode, dot.as_text(picture._scene))
    return iter([picture._render(form)])
