"""What is left of the tests on a path once the text has been decoded."""

from collections.abc import Sequence

from cfl_analysis.program import ValueGraph
from cfl_python.decoding import DECODED, kind_of_decoding
from cfl_python.review.kinds import Made
from cfl_python.review.suggestions import LISTED
from cfl_python.review.visits import Visit
from cfl_python.vetting.facts import PLAIN, Facts


def last_decoding(graph: ValueGraph, made: Made, edges: Sequence[int]) -> tuple[int, str]:
    """The position of the edge that leads to it and its kind, which is '' if there is none."""
    for position in reversed(range(len(edges))):
        for unit, index in made(int(graph.heads[edges[position]])):
            if kind := kind_of_decoding(unit.body.code, unit.body.code[index]):
                return position, kind
    return 0, ""


def outlasting(needed: list[Facts], kind: str) -> list[Facts]:
    """What a test must suggest if such a decoding comes after it. Plain text has no escapes."""
    stronger = LISTED if kind == DECODED else PLAIN
    return [stronger if kind and each <= PLAIN else each for each in needed]


def forget_before(visits: list[Visit], position: int) -> None:
    for stop in (stop for visit in visits for stop in visit.stops if stop.position < position):
        stop.key, stop.is_text, stop.is_listing = "", False, False
