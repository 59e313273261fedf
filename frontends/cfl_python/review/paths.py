"""Objections to a path of the value graph."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Protocol

from cfl_analysis.engine.graph import CLOSE, GLOBAL, OPEN
from cfl_analysis.program import Action, ValueGraph
from cfl_analysis.program.review import ADMIN_ONLY, MASKED, Objection
from cfl_python.declared import Declared
from cfl_python.forms import Forms
from cfl_python.ir import Constant, Op, Part, unwrap
from cfl_python.link.fields import ATTRIBUTE
from cfl_python.link.frames import Linker
from cfl_python.places import Places
from cfl_python.plain_fields import is_plain_everywhere
from cfl_python.resolve.units import Unit
from cfl_python.review.activation import Activation
from cfl_python.review.entries import entry_taken, suggested
from cfl_python.review.kinds import (
    field_as_number,
    inside_a_record,
    inside_a_string,
    upload_as_text,
)
from cfl_python.review.marks import Guards
from cfl_python.review.masking import masking_step
from cfl_python.review.outline import Outlines
from cfl_python.review.screening import Screening, Screenings
from cfl_python.review.secrets import keeps_it, shows_no_secret, use_as_a_file
from cfl_python.review.signs import NEEDED
from cfl_python.review.validators import Validators
from cfl_python.vetting.facts import Facts
from cfl_python.vetting.reading import callee_of

_MOST_CALLERS = 5
"""How many calls above a function may decide what it does."""
_AT_EXIT = -1
"""Stands for the span of a function's end."""
_Spans = frozenset[tuple[int, bool]]
"""Each with whether the value there is the followed one itself."""

_Ways = tuple[tuple[int, int], ...]
"""Each is from one block to another."""


class _Graph(ValueGraph, Protocol):
    def home(self, node: int) -> tuple[Unit, int] | None: ...


@dataclass(slots=True)
class _Stop:
    position: int
    """Of the edge that leads here."""
    span: int
    is_text: bool
    """Whether the value here is the followed one, and does not merely hold it."""
    is_listing: bool = False
    """Whether the followed value is among those that a loop over it gives."""


@dataclass(slots=True)
class _Visit:
    """The part of a path that is in one run of one function."""

    unit: Unit | None = None
    caller: _Visit | None = None
    call: int = 0
    position: int = 0
    """The span of the call in the caller, and the edge by which the path goes through that."""
    stops: list[_Stop] = field(default_factory=list)
    left_by: int = -1
    """The edge by which the path leaves at the function's end, in an argument that it changed."""


class PathReviewer:
    def __init__(
        self,
        linker: Linker,
        graph: _Graph,
        places: Places,
        forms: Forms,
        declared: Declared,
    ) -> None:
        self._linker, self._graph, self._places, self._forms = linker, graph, places, forms
        self._outlines = Outlines(linker.w.units)
        self._screenings = Screenings(self._outlines, declared.names)
        self._is_plain = cache(partial(is_plain_everywhere, declared))
        self._guards = Guards(self._outlines, linker.units)
        self._validators = Validators(linker.w.funcs, self._screenings)
        # The paths to one sink, and from one source, have most of their functions in common.
        self._runs: dict[tuple[Unit, Activation | None, int], Activation] = {}
        self._shown: dict[tuple[Unit, _Spans, int, _Ways], tuple[Facts, int]] = {}

    def objection(
        self, source: int, edges: Sequence[int], provided: int, tests: Collection[str]
    ) -> Objection | None:
        visits, last = self._visits(source, edges)
        flag = self._graph.home(provided) if provided >= 0 else None
        for visit in visits:
            needed = flag[1] if flag and visit is last and flag[0] is visit.unit else 0
            if self._ruled_out(visit, needed, _MOST_CALLERS):
                # The fewer edges it names, the more paths it rules out at once.
                found = (self._ruled_out(visit, needed, n) for n in range(_MOST_CALLERS + 1))
                return Objection(next(filter(None, found)))
        if positions := inside_a_string(self._graph, self._made, source, edges):
            return Objection(positions)
        if (position := upload_as_text(self._graph, self._made, source, edges)) >= 0:
            return Objection(tuple(range(position, -1, -1)))
        if "excerpt" in tests and (objection := self._no_secret(source, edges)):
            return objection
        for visit in visits if ADMIN_ONLY in tests else ():
            if objection := self._guarded(visit, has_source=visit is visits[0]):
                return objection
        for visit in visits if MASKED in tests else ():
            if objection := self._masked(visit):
                return objection
        needed_facts = [NEEDED[name] for name in tests if name in NEEDED]
        for visit in visits if needed_facts else ():
            objection = self._tested(visit, needed_facts) or self._validated(visit, needed_facts)
            if objection:
                return objection
        if "listed" not in tests:
            return None
        if positions := inside_a_record(self._graph, self._made, edges):
            place = self._graph.place(int(self._graph.heads[edges[positions[-1]]]))
            return Objection(positions, place, "the value seems to be only a key")
        if positions := field_as_number(self._graph, self._made, edges, self._is_plain):
            place = self._graph.place(int(self._graph.heads[edges[positions[0]]]))
            return Objection(
                positions, place, "the value seems to be declared as a number or the like"
            )
        return self._declared(visits, edges, needed_facts)

    def _no_secret(self, source: int, edges: Sequence[int]) -> Objection | None:
        """What is done with the value, before anything is made of it, shows what it is."""
        if any(shows_no_secret(*each) for each in self._made(source)):
            return Objection(())
        steps, held = self._made(source), 0
        for position, edge in enumerate(edges):
            effect = self._graph.effect_table[self._graph.effects[edge]]
            made = self._made(int(self._graph.heads[edge]))
            if effect.action is Action.DERIVE and not any(keeps_it(*each) for each in made):
                break
            if effect.action in (Action.STORE, Action.LOAD):
                held += len(effect.fields) if effect.action is Action.STORE else -bool(held)
            if not held and any(shows_no_secret(*each) for each in made):
                return Objection((position,))
            steps += [] if held else made
        for unit in dict.fromkeys(unit for unit, _ in steps):
            if span := use_as_a_file(unit, [at for each, at in steps if each is unit]):
                place = self._places.place(unit.body, span)
                return Objection((), place, "it seems to be the name of a file")
        return None

    def _declared(
        self, visits: list[_Visit], edges: Sequence[int], needed: list[Facts]
    ) -> Objection | None:
        entry = entry_taken(self._forms, self._graph, self._made, edges)
        fields = self._forms.declarations(entry.owners, entry.key) if entry else []
        if entry is None or not fields:
            return None
        inside = {each.unit.func for each in visits if each.unit and each.unit.func}
        found = [suggested(self._screenings, each, entry, inside) for each in fields]
        if not all(any(facts >= each for each in needed) for facts in found):
            return None
        body = fields[0].unit.body
        return Objection(entry.positions, self._places.place(body, body.code[fields[0].call].span))

    def _made(self, node: int) -> list[tuple[Unit, int]]:
        unit, span = self._graph.home(node) or (None, 0)
        return (
            [(unit, at) for at in self._outlines[unit.body].by_span.get(span, ())] if unit else []
        )

    def _guarded(self, visit: _Visit, has_source: bool) -> Objection | None:
        if not (visit.unit and visit.unit.func and visit.stops):
            return None
        ends = self._outlines[visit.unit.body].by_span.get(visit.stops[-1].span, [])
        # A class's guard is on the requests that it serves, not on calls of its methods.
        guards = self._guards.of_view if has_source else self._guards.of_function
        if has_source and visit.caller is not None:
            # The path itself shows who calls it.
            guards = partial(self._guards.of_view, above=0)
        if not ends or not (found := guards(visit.unit, ends[0])):
            return None
        positions = [visit.stops[0].position] * (not has_source)
        positions += [visit.stops[-1].position] * (found[0] is visit.unit.body)
        place = self._places.place(*found)
        return Objection(tuple(positions), place, "only administrators seem to be let in")

    def _masked(self, visit: _Visit) -> Objection | None:
        if visit.unit is None:
            return None
        body, by_span = visit.unit.body, self._outlines[visit.unit.body].by_span
        steps = {each for stop in visit.stops for each in by_span.get(stop.span, ())}
        if not (span := masking_step(visit.unit, steps)):
            return None
        at = next((stop for stop in visit.stops if stop.span == span), visit.stops[-1])
        return Objection((at.position,), self._places.place(body, span), "it seems to be masked")

    def _visits(self, source: int, edges: Sequence[int]) -> tuple[list[_Visit], _Visit]:
        """All of them, and the one in which the path ends."""
        graph, visit, held = self._graph, _Visit(), list[str]()
        visits = [visit]
        is_record = any(unit.body.code[at].op is Op.PARAM for unit, at in self._made(source))
        self._stop(visits, visit, source, 0, held)
        for position, edge in enumerate(edges):
            label, effect = graph.labels[edge], graph.effect_table[graph.effects[edge]]
            is_call = label in (OPEN, CLOSE)
            span, owner = self._linker.graph.sites[graph.sites[edge]] if is_call else (0, 0)
            if label == GLOBAL:
                visits.append(visit := _Visit())
            elif label == OPEN and span:
                visit.unit = visit.unit or self._linker.units[owner]
                visit.stops.append(_Stop(position, span, False))
                visits.append(visit := _Visit(None, visit, span, position))
            elif label == CLOSE and span:
                if visit.unit and self._is_change(visit.unit, int(graph.tails[edge])):
                    visit.left_by = position
                if visit.caller is None:
                    visit.caller = _Visit(self._linker.units[owner])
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
        visits: list[_Visit],
        visit: _Visit,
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
        visit.stops.append(_Stop(position, span, not held, held in ([Part.ITEM], [Part.KEY])))

    def _takes_an_entry(self, unit: Unit, span: int) -> bool:
        code = unit.body.code
        return any(
            (key.op is Op.CONST and key.number == Constant.STR) or key.op in (Op.ITERATE, Op.UNPACK)
            for instr in (code[each] for each in self._outlines[unit.body].by_span.get(span, ()))
            if instr.op is Op.ITEM or callee_of(code, instr) in ("get", "getlist", "pop")
            for key in (unwrap(code, each) for each in instr.args[1:2])
        )

    def _run(self, visit: _Visit, callers: int) -> tuple[Activation, tuple[int, ...]]:
        """With what is known from so many callers, and the edges by which they call."""
        assert visit.unit is not None
        if not callers or visit.caller is None or visit.caller.unit is None:
            return self._activation(visit.unit, None, 0), ()
        caller, positions = self._run(visit.caller, callers - 1)
        return self._activation(visit.unit, caller, visit.call), (*positions, visit.position)

    def _activation(self, unit: Unit, caller: Activation | None, call: int) -> Activation:
        if (unit, caller, call) not in self._runs:
            self._runs[unit, caller, call] = Activation(self._outlines, unit, caller, call)
        return self._runs[unit, caller, call]

    def _ruled_out(self, visit: _Visit, needed: int, callers: int) -> tuple[int, ...]:
        if visit.unit is None:
            return ()
        run, positions = self._run(visit, callers)
        if run.is_astray():
            return positions
        for stop in visit.stops:
            if run.skips(stop.span):
                return (*positions, stop.position)
        return (*positions, visit.stops[-1].position) if needed and run.is_false(needed) else ()

    def _tested(self, visit: _Visit, needed: list[Facts]) -> Objection | None:
        unit, stops = visit.unit, [each for each in visit.stops if each.is_text or each.is_listing]
        if unit is None or not stops:
            return None
        refined = self._outlines[unit.body].refined
        spans = frozenset((each.span, each.is_text) for each in stops if each.span not in refined)
        ends = [visit.stops[-1], *[_Stop(visit.left_by, _AT_EXIT, False)] * (visit.left_by >= 0)]
        run, calls = self._run(visit, 1)
        shut = _shut_ways(run)
        for end in ends:
            if (key := (unit, spans, end.span, shut)) not in self._shown:
                self._shown[key] = self._screen(*key)
            facts, test = self._shown[key]
            if test and any(facts >= each for each in needed):
                place = self._places.place(unit.body, test)
                return Objection((stops[0].position, end.position, *calls * bool(shut)), place)
        return None

    def _validated(self, visit: _Visit, needed: list[Facts]) -> Objection | None:
        if (unit := visit.unit) is None:
            return None
        for stop in (each for each in visit.stops if each.is_text):
            for index in self._outlines[unit.body].by_span.get(stop.span, ()):
                for func, facts in self._validators.of_read(unit, index):
                    if any(facts >= each for each in needed):
                        place = self._places.place(func.home.body, func.body.span)
                        return Objection((stop.position,), place)
        return None

    def _screen(self, unit: Unit, spans: _Spans, end: int, shut: _Ways) -> tuple[Facts, int]:
        """What the tests suggest of the text at these places, and the place of the main one."""
        by_span = self._outlines[unit.body].by_span
        subjects = [each for span, _ in spans for each in by_span.get(span, ())]
        texts = [each for span, is_text in spans if is_text for each in by_span.get(span, ())]
        screening = Screening(self._screenings, unit, subjects)
        ends = None if end == _AT_EXIT else by_span.get(end, ())
        facts, tests = screening.before(ends, subjects, texts, shut), screening.tests
        return facts, max(tests, key=lambda at: (len(tests[at] & facts), at), default=0)


def _forget_texts(visits: list[_Visit]) -> None:
    """A test of a whole form says nothing of one of its fields."""
    for stop in (stop for each in visits for stop in each.stops):
        stop.is_text = stop.is_listing = False


def _shut_ways(run: Activation) -> _Ways:
    """Those that a flag closes, such as a parameter `check=True` that the call leaves alone."""
    return tuple(
        (number, block.no if known[1] == "True" else block.yes)
        for number, block in enumerate(run.unit.body.blocks)
        if block.test >= 0 and (known := run.constant(block.test)) and known[0] == Constant.BOOL
    )
