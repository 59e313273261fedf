"""What a picture shows, in terms that are free of Graphviz."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from cfl_analysis.program import Place

MOST_NODES = 300
MOST_EDGES = 600
"""Beyond either, nobody can read the picture, and its layout may take hours."""


class Node(NamedTuple):
    id: int
    look: str
    text: str
    """It may have several lines."""
    groups: tuple[str, ...] = ()
    """The titles of the frames around it, from the outermost."""
    place: Place | None = None
    tooltip: str = ""
    line: int = 0
    """The number to show in front of the text, if that is code."""
    stressed: tuple[int, int] | None = None
    """The stretch of the text that the node is about."""
    note: str = ""


class Edge(NamedTuple):
    tail: int
    head: int
    look: str
    text: str = ""
    tooltip: str = ""


@dataclass(frozen=True)
class Scene:
    """Nodes and edges are made on demand, since there may be millions."""

    nodes: Callable[[], Iterable[Node]]
    """Those that share a frame come in a row."""
    edges: Callable[[], Iterable[Edge]]
    size: tuple[int, int]
    """How many nodes and edges there are."""
    caption: str
    legend: Mapping[str, str]
    """What each look means here. Only those that are used get shown."""
    direction: Literal["TB", "LR"] = "TB"


def fits(nodes: int, edges: int) -> bool:
    return nodes <= MOST_NODES and edges <= MOST_EDGES


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
