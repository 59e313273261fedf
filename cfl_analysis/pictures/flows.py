"""The picture of flows: a box for each line of code that a value passes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from cfl_analysis.pictures.picture import Picture
from cfl_analysis.pictures.quoting import cut
from cfl_analysis.pictures.scene import Edge, Node, Scene, counted
from cfl_analysis.program import Place
from cfl_analysis.queries.steps import Step, place_of

if TYPE_CHECKING:
    from cfl_analysis.queries.flows import Flow

_Lines = Callable[[str, int], str]
_Crossing = tuple[str, Place | None]
"""`call` or `return` with the place of the call, or `global`."""
_WIDEST_CODE = 64
_LEGEND = {
    "source": "source: the value starts here",
    "sink": "sink: it arrives here",
    "both": "both a source and a sink",
    "plain": "a line on the way",
    "flow": "moves on",
    "call": "(1 enters call number 1",
    "return": ")1 returns from call number 1",
    "global": "passes through shared state",
}


@dataclass
class _Stop:
    """The steps that a path takes on one line, and the borders that it crossed to get there."""

    crossed: list[_Crossing]
    steps: list[Step]

    @property
    def subject(self) -> Step:
        return self.steps[0] if self.steps[0].kind == "source" else self.steps[-1]


@dataclass
class _Box:
    id: int
    place: Place
    notes: list[str]
    ends: set[str] = field(default_factory=set)


def draw_flows(flows: Sequence[Flow], lines: _Lines) -> Picture:
    ends = {place for flow in flows for place in (flow.source, flow.sink)}
    narrowing = "narrow it with a more exact --from or --to, such as FILE:LINE, or --unless-through"
    return Picture(lambda: _scene(flows, lines), narrowing, (len(ends), 0))


def _stops(steps: Sequence[Step]) -> Iterator[_Stop]:
    stop = _Stop([], [steps[0]])
    crossed: list[_Crossing] = []
    for step in steps[1:]:
        last = stop.steps[-1]
        if step.kind == "global":
            crossed.append(("global", None))
            continue
        if step.kind == "result" and step.site:
            # A call that showed no line of its own, as into a library, needs no marks.
            if crossed[-1:] == [("call", step.site)]:
                crossed.pop()
            else:
                crossed.append(("return", step.site))
        elif _is_placeless(step, last):
            if step.kind not in ("call", "result"):
                stop.steps.append(step)
            continue
        moved = _line_of(step) != _line_of(last)
        if crossed or moved or (step.kind == "sink" and stop.steps[0].kind == "source"):
            yield stop
            stop, crossed = _Stop(crossed, []), []
        stop.steps.append(step)
        if step.kind == "call" and step.site:
            crossed.append(("call", step.site))
    yield stop


def _line_of(step: Step) -> tuple[str, int, str]:
    return step.document, step.line, step.function


def _is_placeless(step: Step, last: Step) -> bool:
    """A step with no place of its own borrows the last one, so it has not yet moved on."""
    is_borrowed = place_of(step) == place_of(last) and step.depth == last.depth
    return is_borrowed and step.kind != "sink" and not step.site


def _scene(flows: Sequence[Flow], lines: _Lines) -> Scene:
    boxes: dict[tuple[Place, bool], _Box] = {}
    numbers: dict[Place, int] = {}
    edges: dict[Edge, None] = {}
    for flow in flows:
        previous = None
        for stop in _stops(flow.steps):
            subject = stop.subject
            # A call and its result have one place, but the path lies between them.
            key = (place_of(subject), subject.kind == "call")
            notes = [step.note for step in stop.steps if step.kind not in ("source", "sink")]
            box = boxes.setdefault(key, _Box(len(boxes), key[0], notes))
            box.ends |= {subject.kind} & {"source", "sink"}
            if previous and (previous is not box or stop.crossed):
                edges[_edge(previous.id, box.id, stop.crossed, numbers)] = None
            previous = box
    nodes = sorted((_node(box, lines) for box in boxes.values()), key=lambda node: node.groups)
    caption = "No flows."
    if flows:
        key_to_boxes = "Each box is a line of code. The value is in the underlined part."
        caption = f"{counted(len(flows), 'flow')}. {key_to_boxes}"
    return Scene(lambda: nodes, lambda: edges, (len(nodes), len(edges)), caption, _LEGEND)


def _edge(tail: int, head: int, crossed: list[_Crossing], numbers: dict[Place, int]) -> Edge:
    marks, hints = [], []
    for kind, site in crossed:
        if site:
            number = numbers.setdefault(site, len(numbers) + 1)
            marks.append(f"{'(' if kind == 'call' else ')'}{number}")
            hints.append(f"{'into' if kind == 'call' else 'out of'} the call at {site}")
    kinds = [kind for kind, _ in crossed]
    look = "global" if "global" in kinds else kinds[-1] if kinds else "flow"
    return Edge(tail, head, look, " ".join(marks), ", ".join(hints))


def _node(box: _Box, lines: _Lines) -> Node:
    place = box.place
    text, stressed = _window(place, lines(place.document, place.line))
    ends = sorted(box.ends, reverse=True)
    look = "both" if len(ends) == 2 else ends[0] if ends else "plain"
    note = " and ".join(ends) or cut(", ".join(list(dict.fromkeys(box.notes))[-2:]), _WIDEST_CODE)
    return Node(
        box.id, look, text, (place.function,), place, str(place), place.line, stressed, note
    )


def _window(place: Place, line: str) -> tuple[str, tuple[int, int]]:
    """As much of the line as fits a box, and where the place is in that."""
    line = line.replace("\t", " ").rstrip()
    start = place.column - 1
    end = place.end_column - 1 if place.end_line == place.line else len(line)
    before, inside = line[:start].lstrip(), cut(line[start:end], _WIDEST_CODE - 16)
    spare = _WIDEST_CODE - len(inside)
    # The start of a line names what gets the value, while its end is often only a comment.
    room = spare - min(len(line[end:]), 4)
    if len(before) > room:
        before = "…" + before[1 - room :]
    after = cut(line[end:], spare - len(before))
    return before + inside + after, (len(before), len(before) + len(inside))
