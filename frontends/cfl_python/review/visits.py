"""A path of the value graph, as the runs of the functions that it goes through."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

from cfl_analysis.engine.graph import CLOSE, GLOBAL, OPEN
from cfl_analysis.program import Action, ValueGraph
from cfl_python.ir import Constant, Op, Part, unwrap
from cfl_python.link.fields import ATTRIBUTE
from cfl_python.link.frames import Linker
from cfl_python.resolve.units import Unit
from cfl_python.review.activation import Activation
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


class Visitor:
    def __init__(self, linker: Linker, graph: Graph, outlines: Outlines) -> None:
        self._linker, self._graph, self._outlines = linker, graph, outlines
        # The paths to one sink, and from one source, have most of their functions in common.
        self._runs: dict[tuple[Unit, Activation | None, int], Activation] = {}

    def made(self, node: int) -> list[tuple[Unit, int]]:
        unit, span = self._graph.home(node) or (None, 0)
        return (
            [(unit, at) for at in self._outlines[unit.body].by_span.get(span, ())] if unit else []
        )

    def visits(self, source: int, edges: Sequence[int]) -> tuple[list[Visit], Visit]:
        """All of them, and the one in which the path ends."""
        graph, visit, held = self._graph, Visit(), list[str]()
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
            if is_record and was_text and effect.action in (Action.LOAD, Action.DERIVE):
                is_record = False
                if effect.action is Action.LOAD and effect.fields[0].family == ATTRIBUTE:
                    _forget_texts(visits)
            if effect.action is Action.STORE:
                held.append(effect.fields[0].family)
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
        held: list[str],
        was_text: bool = False,
    ) -> None:
        """`held` has the family of each field that the followed value is in."""
        if (home := self._graph.home(node)) is None:
            return
        unit, span = home
        visit.unit = visit.unit or unit
        if unit is not visit.unit:
            return
        is_new = not visit.stops or visit.stops[-1].span != span
        if not held and was_text and is_new and self._takes_an_entry(unit, span):
            _forget_texts(visits)
        visit.stops.append(Stop(position, span, not held, held in ([Part.ITEM], [Part.KEY])))

    def _takes_an_entry(self, unit: Unit, span: int) -> bool:
        code = unit.body.code
        return any(
            (key.op is Op.CONST and key.number == Constant.STR) or key.op in (Op.ITERATE, Op.UNPACK)
            for instr in (code[each] for each in self._outlines[unit.body].by_span.get(span, ()))
            if instr.op is Op.ITEM or callee_of(code, instr) in ("get", "getlist", "pop")
            for key in (unwrap(code, each) for each in instr.args[1:2])
        )

    def run(self, visit: Visit, callers: int) -> tuple[Activation, tuple[int, ...]]:
        """With what is known from so many callers, and the edges by which they call."""
        assert visit.unit is not None
        if not callers or visit.caller is None or visit.caller.unit is None:
            return self._activation(visit.unit, None, 0), ()
        caller, positions = self.run(visit.caller, callers - 1)
        return self._activation(visit.unit, caller, visit.call), (*positions, visit.position)

    def _activation(self, unit: Unit, caller: Activation | None, call: int) -> Activation:
        if (unit, caller, call) not in self._runs:
            self._runs[unit, caller, call] = Activation(self._outlines, unit, caller, call)
        return self._runs[unit, caller, call]


def _forget_texts(visits: list[Visit]) -> None:
    """A test of a whole form says nothing of one of its fields."""
    for stop in (stop for each in visits for stop in each.stops):
        stop.is_text = stop.is_listing = False
