"""A path of the value graph, as the runs of the functions that it goes through."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Protocol

from cfl_analysis.engine.graph import CLOSE, GLOBAL, OPEN
from cfl_analysis.program import Action, Field, ValueGraph
from cfl_python.ir import Constant, Op, Part, unwrap
from cfl_python.link.fields import ATTRIBUTE
from cfl_python.link.frames import Linker
from cfl_python.resolve.units import Unit
from cfl_python.review.activation import Activation
from cfl_python.review.callees import is_recursive
from cfl_python.review.outline import Outlines
from cfl_python.vetting.reading import callee_of

MOST_CALLERS = 5
"""How many calls above a function may decide what it does."""


class Graph(ValueGraph, Protocol):
    def home(self, node: int) -> tuple[Unit, int] | None: ...


@dataclass(slots=True)
class Stop:
    position: int
    """Of the edge that leads here."""
    span: int
    is_text: bool
    """Whether the value here is the followed one, and does not merely hold it."""
    is_listing: bool = False
    """Whether the followed value is among those that a loop over it gives."""
    key: str = ""
    """The name of the entry or the attribute in which it has the followed value, if that is so."""


@dataclass(slots=True)
class Visit:
    """The part of a path that is in one run of one function."""

    unit: Unit | None = None
    caller: Visit | None = None
    call: int = 0
    position: int = 0
    """The span of the call in the caller, and the edge by which the path goes through that."""
    stops: list[Stop] = field(default_factory=list)
    left_by: int = -1
    """The edge by which the path leaves at the function's end, in an argument that it changed."""


def stretch(first: int, last: int) -> tuple[int, ...]:
    """The edges from one to another: a path with just those two may put things right between."""
    return tuple(range(last, first - 1, -1))


class Visitor:
    def __init__(self, linker: Linker, graph: Graph, outlines: Outlines) -> None:
        self._linker, self._graph, self.outlines = linker, graph, outlines
        # The paths to one sink, and from one source, have most of their functions in common.
        self._runs: dict[tuple[Unit, Activation | None, int], Activation] = {}
        self.is_recursive = cache(is_recursive)
        """A path with the same edges may come to them in a further call, with other constants."""

    def made(self, node: int) -> list[tuple[Unit, int]]:
        unit, span = self._graph.home(node) or (None, 0)
        return [(unit, at) for at in self.outlines[unit].by_span.get(span, ())] if unit else []

    def visits(self, source: int, edges: Sequence[int]) -> tuple[list[Visit], Visit]:
        """All of them, and the one in which the path ends."""
        graph, visit, held = self._graph, Visit(), list[Field]()
        visits = [visit]
        is_record = any(unit.body.code[at].op is Op.PARAM for unit, at in self.made(source))
        self._stop(visits, visit, source, 0, held)
        for position, edge in enumerate(edges):
            label, effect = graph.labels[edge], graph.effect_table[graph.effects[edge]]
            is_call = label in (OPEN, CLOSE)
            span, owner = self._linker.graph.sites[graph.sites[edge]] if is_call else (0, 0)
            if label == GLOBAL:
                visits.append(visit := Visit())
            elif label == OPEN and span:
                visit.unit = visit.unit or self._linker.units[owner]
                visit.stops.append(Stop(position, span, False))
                visits.append(visit := Visit(None, visit, span, position))
            elif label == CLOSE and span:
                if visit.unit and self._is_change(visit.unit, int(graph.tails[edge])):
                    visit.left_by = position
                if visit.caller is None:
                    visit.caller = Visit(self._linker.units[owner])
                    visit.call, visit.position = span, position
                    visits.append(visit.caller)
                visit = visit.caller
            was_text = not held
            if effect.action is Action.DERIVE:
                is_record = False
            elif is_record and was_text and effect.action is Action.LOAD:
                is_record = False
                if effect.fields[0].family == ATTRIBUTE:
                    _forget_texts(visits, _name(effect.fields[0]))
            if effect.action is Action.STORE:
                held.append(effect.fields[0])
            elif effect.action in (Action.LOAD, Action.DERIVE):
                del held[-1 if effect.action is Action.LOAD else 0 :]
            self._stop(visits, visit, int(graph.heads[edge]), position, held, was_text)
        return visits, visit

    def _is_change(self, unit: Unit, node: int) -> bool:
        ports = self._linker.ports.get(unit)
        return ports is not None and node in ports.outs.values()

    def _stop(
        self,
        visits: list[Visit],
        visit: Visit,
        node: int,
        position: int,
        held: list[Field],
        was_text: bool = False,
    ) -> None:
        """`held` has each field that the followed value is in."""
        if (home := self._graph.home(node)) is None:
            return
        unit, span = home
        visit.unit = visit.unit or unit
        if unit is not visit.unit:
            return
        is_new = not visit.stops or visit.stops[-1].span != span
        for key in self._entries_taken(unit, span) if was_text and is_new and not held else ():
            _forget_texts(visits, key)
        only = held[0] if len(held) == 1 else Field("")
        is_listing = only.family in (Part.ITEM, Part.KEY)
        visit.stops.append(Stop(position, span, not held, is_listing, _name(only)))

    def _entries_taken(self, unit: Unit, span: int) -> list[str]:
        """The name of each, or '' for one that a loop picks."""
        code = unit.body.code
        return [
            key.name * (key.op is Op.CONST)
            for instr in (code[each] for each in self.outlines[unit].by_span.get(span, ()))
            if instr.op is Op.ITEM or callee_of(code, instr) in ("get", "getlist", "pop")
            for key in (unwrap(code, each) for each in instr.args[1:2])
            if (key.op, key.number) == (Op.CONST, Constant.STR) or key.op in (Op.ITERATE, Op.UNPACK)
        ]

    def run(self, visit: Visit, callers: int) -> tuple[Activation, tuple[int, ...]]:
        """With what is known from so many callers, and the edges by which they call."""
        assert visit.unit is not None
        if not callers or visit.caller is None or visit.caller.unit is None:
            return self._activation(visit.unit, None, 0), ()
        caller, positions = self.run(visit.caller, callers - 1)
        return self._activation(visit.unit, caller, visit.call), (*positions, visit.position)

    def _activation(self, unit: Unit, caller: Activation | None, call: int) -> Activation:
        if (unit, caller, call) not in self._runs:
            self._runs[unit, caller, call] = Activation(self.outlines, unit, caller, call)
        return self._runs[unit, caller, call]


def _name(field: Field) -> str:
    is_named = field.family in (ATTRIBUTE, Part.VALUE) and isinstance(field.key, str)
    return str(field.key) if is_named else ""


def _forget_texts(visits: list[Visit], key: str) -> None:
    """A test of a whole form says nothing of one of its fields."""
    for stop in (stop for each in visits for stop in each.stops):
        stop.key = key * stop.is_text
        stop.is_text = stop.is_listing = False
