"""Tells a witness as the steps that a reader needs."""

from dataclasses import dataclass
from functools import cache

from cfl_analysis.engine.labels import CLOSE, GLOBAL, OPEN, PLAIN
from cfl_analysis.program import Action, Field, Place, Role, ValueGraph


@dataclass(frozen=True, slots=True)
class Step(Place):
    """A place on a path, and what happens there."""

    kind: str
    """`source`, `assign`, `call`, `parameter`, `return`, `yield`, `result`, `store`, `load`,
    `derive`, `global`, `raise`, `catch` or `sink`. Later releases may add others."""
    depth: int = 0
    """How many calls deep it is, counted from the outermost step of the path."""
    note: str = ""
    """The step in words, which may change from one release to the next."""
    site: Place | None = None
    """The call that a `call` step enters or a `result` step leaves, which pairs the two. It is
    None for other steps, and for a call that library code makes."""


def step_at(
    place: Place, kind: str, depth: int = 0, note: str = "", site: Place | None = None
) -> Step:
    return Step(*_fields(place), kind, depth, note, site, cell=place.cell)


def place_of(step: Step) -> Place:
    """The bare place, which equals that of any other step there."""
    return Place(*_fields(step), cell=step.cell)


def _fields(p: Place) -> tuple[str, int, int, int, int, str, str]:
    return p.path, p.line, p.column, p.end_line, p.end_column, p.function, p.text


_BY_ROLE = {
    Role.ASSIGNMENT: ("assign", "assigned to {}"),
    Role.PARAMETER: ("parameter", "received as {}"),
    Role.RETURN: ("return", "returned"),
    Role.YIELD: ("yield", "yielded"),
    Role.RAISE: ("raise", "raised"),
    Role.CATCH: ("catch", "caught as {}"),
}
_Told = tuple[Place | None, str, str]
_Taken = tuple[Place, str, int, str, Place | None]


def brief(text: str, width: int = 40) -> str:
    text = " ".join(text.split())
    return text if len(text) <= width else text[: width - 3] + "..."


def describe_field(field: Field) -> str:
    if field.family == "outside state":
        return "the object"
    if field.key is None or field.key == "":
        return f"{'an' if field.family[0] in 'aeiou' else 'a'} {field.family}"
    if field.family == "attribute":
        return f".{field.key}"
    if field.family in ("item", "value", "entry"):
        return f"[{field.key!r}]"
    return f"{field.family} {str(field.key).partition('#')[0]}"


class Teller:
    def __init__(self, values: ValueGraph) -> None:
        self._values = values
        self.place = cache(values.place)
        self._edge = cache(self._tell_edge)
        self._steps: dict[tuple[int, str, int, str, int], tuple[Step, Place]] = {}
        """By the ids of their places, which are slow to hash, and which it keeps alive."""

    def _tell_edge(self, edge: int) -> tuple[int, Place | None, list[_Told], list[_Told]]:
        """The edge's label and call, and the steps before and after it changes the depth."""
        values = self._values
        head, label = int(values.heads[edge]), int(values.labels[edge])
        effect, role = values.effect_table[values.effects[edge]], values.role(head)
        place = self.place(head) if role else None
        site = values.site_place(int(values.sites[edge])) if label in (OPEN, CLOSE) else None
        before: list[_Told] = []
        after: list[_Told] = []
        if label in (OPEN, CLOSE) and site is None:
            # The frontend's own plumbing, inside a call that has been told.
            label = PLAIN
        elif label == OPEN:
            before.append((site, "call", "passed in"))
        elif label == CLOSE:
            note = "comes back" if role is Role.RESULT else "comes out of the call"
            after.append((place or site, "result", note))
        elif label == GLOBAL:
            before.append((None, "global", "kept in shared state"))
        elif effect.action is Action.DERIVE and place:
            after.append((place, "derive", f"goes into {brief(place.text)}"))
        elif effect.action is Action.STORE and effect.fields[0].family != "exception":
            after.append((place, "store", f"stored in {describe_field(effect.fields[0])}"))
        elif effect.action is Action.LOAD and effect.fields[0].family != "exception":
            known = [field for field in effect.fields if field.key is not None]
            what = describe_field(known[0]) if known else "an element"
            after.append((place, "load", f"loaded from {what}"))
        elif effect.action in (Action.MOVE, Action.CLONE) and place:
            after.append((place, "derive", "copied"))
        elif role is Role.VALUE and place and not values.role(int(values.tails[edge])):
            after.append((place, "load", f"read from {brief(place.text)}"))
        if role in _BY_ROLE and place:
            kind, note = _BY_ROLE[role]
            after.append((place, kind, note.format(brief(place.text))))
        return label, site, before, after

    def steps(self, source: Place, sink: Place, edges: list[int]) -> tuple[Step, ...]:
        told: list[_Taken] = [(source, "source", 0, "starts here", None)]
        depth = lowest = 0
        for edge in edges:
            label, site, before, after = self._edge(edge)
            for steps in (before, after):
                for place, kind, note in steps:
                    previous = told[-1]
                    call = site if kind in ("call", "result") else None
                    step = (
                        (place, kind, depth, note, call)
                        if place
                        else (previous[0], kind, previous[2], note, call)
                    )
                    if kind != previous[1] or step != previous:
                        told.append(step)
                if steps is before and label:
                    depth = lowest if label == GLOBAL else depth + label
                    lowest = min(lowest, depth)
        if (
            len(told) > 1
            and told[-1][0] == sink
            and told[-1][1] in ("assign", "return", "yield", "parameter")
        ):
            told.pop()
        told.append((sink, "sink", depth, "arrives here", None))
        return tuple(
            [self._step(p, kind, at - lowest, note, site) for p, kind, at, note, site in told]
        )

    def _step(self, place: Place, kind: str, depth: int, note: str, site: Place | None) -> Step:
        key = (id(place), kind, depth, note, id(site))
        if key not in self._steps:
            self._steps[key] = step_at(place, kind, depth, note, site), place
        return self._steps[key][0]
