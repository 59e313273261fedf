"""The picture of a solved graph, with the pairs or their witnesses marked."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cfl_analysis.engine.digraph import Digraph
from cfl_analysis.engine.graph import CLOSE, OPEN, PLAIN, Ints, LabelledGraph
from cfl_analysis.pictures.picture import Picture
from cfl_analysis.pictures.quoting import cut
from cfl_analysis.pictures.scene import Edge, Node, Scene, counted, fits

_WIDEST_NAME = 40
_MOST_TURNS = 4
_LOOKS = {PLAIN: "flow", OPEN: "call", CLOSE: "return"}
_MARKS = {PLAIN: "", OPEN: "(", CLOSE: ")"}
_LEGEND = {
    "source": "starts a pair",
    "sink": "ends a pair",
    "both": "starts one pair and ends one",
    "pair": "a pair that was found",
    "witness": "an edge of a witness",
    "call": "an opening edge",
    "return": "a closing edge",
    "flow": "a plain edge",
}


@dataclass(frozen=True)
class Solved:
    graph: LabelledGraph
    names: Sequence[Hashable]
    sites: Sequence[Hashable]
    count: int
    """How many pairs there are, with those that the empty path gives."""
    pairs: Callable[[], Iterator[tuple[Ints, Ints]]]
    """The sources and the sinks of the pairs, in batches."""
    witness: Callable[[int, int], list[int]]


def draw_solution(solved: Solved, witness: bool) -> Picture:
    narrowing = "narrow it with --from and --to, and to their paths with --witness"
    at_least = (0, max(solved.count - solved.graph.size, 0))
    return Picture(lambda: _scene(solved, witness), narrowing, at_least)


def _pairs(solved: Solved) -> Iterator[tuple[int, int]]:
    """All but those of the empty path, which would put a loop on every node."""
    # Only at cost 0 is a path empty, and there it is the witness of each such pair.
    is_trivial = None
    for sources, sinks in solved.pairs():
        for source, sink in zip(sources.tolist(), sinks.tolist(), strict=True):
            if source == sink and is_trivial is None:
                is_trivial = not solved.witness(source, sink)
            if source != sink or not is_trivial:
                yield source, sink


def _scene(solved: Solved, witness: bool) -> Scene:
    graph = solved.graph
    starts: set[int] = set()
    ends: set[int] = set()
    count = 0
    turns: dict[int, list[int]] = {}
    for source, sink in _pairs(solved):
        starts.add(source)
        ends.add(sink)
        count += 1
        for turn, edge in enumerate(solved.witness(source, sink) if witness else (), 1):
            if len(taken := turns.setdefault(edge, [])) <= _MOST_TURNS:
                taken.append(turn)

    caption = [f"{counted(solved.count, 'pair')}."]
    if count < solved.count:
        caption[0] += f" Not drawn: the {solved.count - count:,} of a node with itself."
    if graph.labels.any():
        caption.append("( opens and ) closes. A name joined to the mark is its site.")
    is_numbered = witness and count == 1
    if is_numbered:
        caption.append("#1, #2 and so on give the order in which the witness takes its edges.")
    shown_edges: Sequence[int] = range(len(graph.tails))
    shown_nodes: Sequence[int] = range(graph.size)
    if not fits(graph.size, len(graph.tails) + count):
        shown_edges = sorted(turns) if witness else _between(graph, starts, ends)
        touched = np.concatenate([graph.tails[shown_edges], graph.heads[shown_edges]])
        shown_nodes = np.unique(touched).tolist()
        part = "the witnesses are" if witness else "what lies between the pairs is"
        caption.append(f"The graph is large, so only {part} drawn.")

    def nodes() -> Iterator[Node]:
        for node in shown_nodes:
            look = ("plain", "source", "sink", "both")[(node in starts) + 2 * (node in ends)]
            name = str(solved.names[node])
            yield Node(node, look, cut(name, _WIDEST_NAME), tooltip=name)

    def edges() -> Iterator[Edge]:
        for edge in shown_edges:
            yield _edge(solved, edge, turns.get(edge), is_numbered)
        for source, sink in _pairs(solved):
            yield Edge(source, sink, "pair", "", f"{solved.names[source]} to {solved.names[sink]}")

    size = len(shown_nodes), len(shown_edges) + count
    return Scene(nodes, edges, size, "\n".join(caption), _LEGEND, "LR")


def _between(graph: LabelledGraph, starts: set[int], ends: set[int]) -> list[int]:
    """The edges on any path from a start to an end, whatever its labels."""
    plain = Digraph(graph.size, graph.tails, graph.heads)
    after = plain.reach(np.fromiter(starts, np.int64))
    before = plain.reverse.reach(np.fromiter(ends, np.int64))
    return list(map(int, np.flatnonzero(after[graph.tails] & before[graph.heads])))


def _edge(solved: Solved, edge: int, turns: list[int] | None, is_numbered: bool) -> Edge:
    graph = solved.graph
    label = int(graph.labels[edge])
    site = None if label == PLAIN else solved.sites[graph.sites[edge]]
    text = _MARKS[label] + ("" if site is None else cut(str(site), _WIDEST_NAME))
    if turns and is_numbered:
        order = [f"#{turn}" for turn in turns[:_MOST_TURNS]] + ["…"] * (len(turns) > _MOST_TURNS)
        text = " ".join([text, *order]).strip()
    look = "witness" if turns else _LOOKS[label]
    return Edge(int(graph.tails[edge]), int(graph.heads[edge]), look, text)
