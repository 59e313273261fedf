"""Objections to a path of the value graph."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cache, partial
from itertools import pairwise

from cfl_analysis.program import Action, Place
from cfl_analysis.program.review import ADMIN_ONLY, CHOSEN, MASKED, Flag, Objection
from cfl_python.declared import Declared
from cfl_python.forms import Forms
from cfl_python.ir import Constant
from cfl_python.link.frames import Linker
from cfl_python.places import Places
from cfl_python.plain_fields import is_plain_everywhere
from cfl_python.resolve.units import Unit
from cfl_python.review.activation import Activation
from cfl_python.review.branching import Repeats
from cfl_python.review.choosing import chosen_place
from cfl_python.review.entries import entry_taken, suggested
from cfl_python.review.guessing import is_a_stretch
from cfl_python.review.keying import another_entry
from cfl_python.review.kinds import (
    field_as_number,
    inside_a_record,
    inside_a_string,
)
from cfl_python.review.marks import Guards
from cfl_python.review.masking import masking_step
from cfl_python.review.memos import another_argument
from cfl_python.review.outline import Outline, Outlines
from cfl_python.review.owners import another_class
from cfl_python.review.pairing import another_verdict
from cfl_python.review.results import another_part, file_made
from cfl_python.review.screening import Screening, Screenings
from cfl_python.review.secrets import (
    is_a_reference,
    keeps_it,
    looped_over,
    named_piece,
    shows_no_secret,
    use_as_a_file,
)
from cfl_python.review.sinks import (
    guarded_client,
    needed_to_run,
    one_of_many,
    restricted_loader,
    tested_members,
)
from cfl_python.review.suggestions import NEEDED
from cfl_python.review.undoing import forget_before, last_decoding, outlasting
from cfl_python.review.uploads import name_of_upload, upload_as_path, upload_as_text
from cfl_python.review.validators import Validators
from cfl_python.review.visits import MOST_CALLERS, Graph, Stop, Visit, Visitor, stretch
from cfl_python.vetting.facts import Facts

_AT_EXIT = -1
"""Stands for the span of a function's end."""
_Spans = frozenset[tuple[int, bool, str]]
"""Each with whether the value there is the followed one, or else the name under which it has it."""

_Ways = tuple[tuple[int, int], ...]
"""Each is from one block to another."""


class PathReviewer:
    def __init__(
        self,
        linker: Linker,
        graph: Graph,
        places: Places,
        forms: Forms,
        declared: Declared,
    ) -> None:
        self._graph, self._places, self._forms = graph, places, forms
        self._outlines = Outlines(linker.w.units)
        self._visitor = Visitor(linker, graph, self._outlines)
        self._made = self._visitor.made
        self._screenings = Screenings(self._outlines, declared.names)
        self._is_plain = cache(partial(is_plain_everywhere, declared))
        self._guards = Guards(self._outlines, linker.units)
        self._validators = Validators(linker.w.funcs, self._screenings)
        # The paths to one sink, and from one source, have most of their functions in common.
        self._repeats: dict[Outline, Repeats] = {}
        self._shut_ways = cache(_shut_ways)
        self._shown: dict[tuple[Unit, _Spans, int, _Ways], tuple[Facts, int]] = {}

    def objection(
        self, source: int, edges: Sequence[int], provided: Flag | None, tests: Collection[str]
    ) -> Objection | None:
        visits, last = self._visitor.visits(source, edges)
        if positions := self._impossible(visits, last, provided):
            return Objection(positions)
        if positions := self._mistaken(visits, source, edges, tests):
            return Objection(positions)
        return self._doubt(visits, source, edges, tests)

    def _impossible(
        self, visits: list[Visit], last: Visit, provided: Flag | None
    ) -> tuple[int, ...]:
        """Where the path takes a branch that its run cannot."""
        for visit in visits:
            needed = provided if visit is last else None
            if self._ruled_out(visit, needed, MOST_CALLERS):
                # The fewer edges it names, the more paths it rules out at once.
                found = (self._ruled_out(visit, needed, n) for n in range(MOST_CALLERS + 1))
                return next(filter(None, found))
        for visit in visits:
            if positions := self._contradicted(visit) or another_verdict(self._outlines, visit):
                return positions
        return ()

    def _mistaken(
        self, visits: list[Visit], source: int, edges: Sequence[int], tests: Collection[str]
    ) -> tuple[int, ...]:
        """Where the path takes one value, entry or object for another."""
        graph, made = self._graph, self._made
        if positions := inside_a_string(graph, made, source, edges):
            return positions
        if (position := upload_as_text(graph, made, source, edges)) >= 0:
            return stretch(0, position)
        for misuse in (upload_as_path, name_of_upload) if "confined" in tests else ():
            if (position := misuse(graph, made, source, edges)) >= 0:
                return stretch(0, position)
        positions = another_entry(graph, self._visitor, visits, edges, "excerpt" in tests)
        positions = positions or another_argument(self._outlines, visits)
        return positions or another_class(graph, made, edges)

    def _doubt(
        self, visits: list[Visit], source: int, edges: Sequence[int], tests: Collection[str]
    ) -> Objection | None:
        if "excerpt" in tests and (objection := self._no_secret(source, edges)):
            return objection
        for visit in visits if ADMIN_ONLY in tests else ():
            if objection := self._guarded(visit, has_source=visit is visits[0]):
                return objection
        if CHOSEN in tests and (found := chosen_place(self._outlines, visits)):
            place, positions = self._end_of(edges[found.position]), stretch(0, len(edges) - 1)
            return Objection(positions, place, "the client seems meant to pick any place")
        for visit in visits if MASKED in tests else ():
            if objection := self._masked(visit):
                return objection
        needed_facts = [NEEDED[name] for name in tests if name in NEEDED]
        sink = self._made(int(self._graph.heads[edges[-1]])) if edges else []
        if "listed" in tests:
            needed_facts += [facts for each in sink for facts in needed_to_run(*each)]
        for unit, index in sink if "known-host" in tests else ():
            if span := guarded_client(unit, index):
                place = self._places.place(unit.body, span)
                return Objection((), place, "the client seems to refuse private addresses")
        for unit, index in sink if "confined" in tests else ():
            if span := tested_members(unit, index):
                return Objection((), self._places.place(unit.body, span))
        if "confined" in tests and (positions := file_made(self._graph, self._made, edges)):
            place = self._end_of(edges[positions[0]])
            return Objection(positions, place, "outside code seems to name the file that it makes")
        decoded, kind = last_decoding(self._graph, self._made, edges)
        lasting = outlasting(needed_facts, kind)
        if objection := self._screened(visits, lasting):
            return objection
        if lasting != needed_facts:
            forget_before(visits, decoded)
            if objection := self._screened(visits, needed_facts):
                return objection
        if "listed" not in tests:
            return None
        return self._far_fetched(visits, edges, sink) or self._declared(visits, edges, needed_facts)

    def _far_fetched(
        self, visits: list[Visit], edges: Sequence[int], sink: list[tuple[Unit, int]]
    ) -> Objection | None:
        """A step that seldom carries the text of the value, or a sink that seldom minds it."""
        for unit, index in sink:
            if span := one_of_many(unit, index):
                place = self._places.place(unit.body, span)
                return Objection((), place, "the call may go to many other functions")
            if span := restricted_loader(unit, index):
                place = self._places.place(unit.body, span)
                return Objection((), place, "the loader seems to refuse other classes")
        for visit in visits:
            if visit.caller and visit.caller.unit and is_a_stretch(self._outlines, visit):
                place = self._places.place(visit.caller.unit.body, visit.call)
                return Objection((visit.position,), place, "the property is known only by name")
        for visit in visits:
            if visit.caller and visit.caller.unit and visit.unit:
                run, calls = self._visitor.run(visit, MOST_CALLERS)
                if run.is_for_other_callers():
                    place = self._places.place(visit.caller.unit.body, visit.call)
                    return Objection(calls, place, "the callee is known only from other callers")
        if positions := inside_a_record(self._graph, self._made, edges):
            place = self._end_of(edges[positions[-1]])
            return Objection(positions, place, "the value seems to be only a key")
        if positions := another_part(self._graph, self._made, edges):
            place = self._end_of(edges[positions[-1]])
            return Objection(positions, place, "the value seems to be only an option")
        if positions := field_as_number(self._graph, self._made, edges, self._is_plain):
            place = self._end_of(edges[positions[0]])
            return Objection(
                positions, place, "the value seems to be declared as a number or the like"
            )
        return None

    def _screened(self, visits: list[Visit], needed: list[Facts]) -> Objection | None:
        found = (self._tested(each, needed) or self._validated(each, needed) for each in visits)
        return next(filter(None, found), None) if needed else None

    def _end_of(self, edge: int) -> Place:
        return self._graph.place(int(self._graph.heads[edge]))

    def _no_secret(self, source: int, edges: Sequence[int]) -> Objection | None:
        """What is done with the value, before anything is made of it, shows what it is."""
        if any(shows_no_secret(*each) for each in self._made(source)):
            return Objection(())
        if any(is_a_reference(*each) for each in self._made(source)):
            return Objection((), self._graph.place(source), "it seems to name a secret's entry")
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
        if positions := looped_over(self._graph, self._made, edges):
            return Objection(positions, self._end_of(edges[positions[0]]), "a loop takes it apart")
        if positions := named_piece(self._graph, self._made, edges):
            place = self._end_of(edges[positions[0]])
            return Objection(positions, place, "it is named as something else than a secret")
        return None

    def _declared(
        self, visits: list[Visit], edges: Sequence[int], needed: list[Facts]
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

    def _guarded(self, visit: Visit, has_source: bool) -> Objection | None:
        if not (visit.unit and visit.unit.func and visit.stops):
            return None
        ends = self._outlines[visit.unit].by_span.get(visit.stops[-1].span, [])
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

    def _masked(self, visit: Visit) -> Objection | None:
        if visit.unit is None:
            return None
        body, by_span = visit.unit.body, self._outlines[visit.unit].by_span
        steps = {each for stop in visit.stops for each in by_span.get(stop.span, ())}
        if not (span := masking_step(visit.unit, steps)):
            return None
        at = next((stop for stop in visit.stops if stop.span == span), visit.stops[-1])
        return Objection((at.position,), self._places.place(body, span), "it seems to be masked")

    def _ruled_out(self, visit: Visit, needed: Flag | None, callers: int) -> tuple[int, ...]:
        if visit.unit is None:
            return ()
        run, positions = self._visitor.run(visit, callers)
        if run.is_astray():
            return positions
        if callers and self._visitor.is_recursive(visit.unit):
            run, positions = self._visitor.run(visit, 0)
        for stop in visit.stops:
            if run.skips(stop.span):
                return (*positions, stop.position)
        for earlier, stop in pairwise(visit.stops):
            if run.replaces(earlier.span, stop.span):
                return (*stretch(earlier.position, stop.position), *positions)
        home = self._graph.home(needed.node) if needed else None
        if needed and home and home[0] is visit.unit and run.is_false(home[1], needed.keywords):
            return (*positions, visit.stops[-1].position)
        return ()

    def _contradicted(self, visit: Visit) -> tuple[int, ...]:
        if visit.unit is None:
            return ()
        outline = self._outlines[visit.unit]
        if outline not in self._repeats:
            self._repeats[outline] = Repeats(visit.unit.body, outline)
        found = self._repeats[outline].contradiction([stop.span for stop in visit.stops])
        pairs = [(visit.stops[one].position, visit.stops[other].position) for one, other in found]
        return tuple(each for pair in pairs for each in stretch(*pair))

    def _tested(self, visit: Visit, needed: list[Facts]) -> Objection | None:
        unit = visit.unit
        stops = [each for each in visit.stops if each.is_text or each.is_listing or each.key]
        if unit is None or not stops:
            return None
        refined = self._outlines[unit].refined
        spans = frozenset((s.span, s.is_text, s.key) for s in stops if s.span not in refined)
        ends = [visit.stops[-1], *[Stop(visit.left_by, _AT_EXIT, False)] * (visit.left_by >= 0)]
        run, calls = self._visitor.run(visit, 1)
        shut = self._shut_ways(run)
        for end in ends:
            if (key := (unit, spans, end.span, shut)) not in self._shown:
                self._shown[key] = self._screen(*key)
            facts, test = self._shown[key]
            if test and any(facts >= each for each in needed):
                place = self._places.place(unit.body, test)
                return Objection((stops[0].position, end.position, *calls * bool(shut)), place)
        return None

    def _validated(self, visit: Visit, needed: list[Facts]) -> Objection | None:
        if (unit := visit.unit) is None:
            return None
        for stop in (each for each in visit.stops if each.is_text or each.key):
            for index in self._outlines[unit].by_span.get(stop.span, ()):
                found = self._validators.of_read(unit, index)
                if not stop.is_text:
                    found = self._validators.of_record(unit, index, stop.key)
                for func, facts in found:
                    if any(facts >= each for each in needed):
                        place = self._places.place(func.home.body, func.body.span)
                        return Objection((stop.position,), place)
        return None

    def _screen(self, unit: Unit, spans: _Spans, end: int, shut: _Ways) -> tuple[Facts, int]:
        """What the tests suggest of the text at these places, and the place of the main one."""
        by_span = self._outlines[unit].by_span
        steps = [
            (at, is_text, key)
            for span, is_text, key in sorted(spans)
            for at in by_span.get(span, ())
        ]
        subjects = [at for at, _, key in steps if not key]
        texts = [at for at, is_text, _ in steps if is_text]
        holders = frozenset((at, key) for at, _, key in steps if key)
        screening = Screening(self._screenings, unit, subjects, holders=holders)
        ends = None if end == _AT_EXIT else by_span.get(end, ())
        facts, tests = screening.before(ends, subjects, texts, shut), screening.tests
        return facts, max(tests, key=lambda at: (len(tests[at] & facts), at), default=0)


def _shut_ways(run: Activation) -> _Ways:
    """Those that a flag closes, such as a parameter `check=True` that the call leaves alone."""
    return tuple(
        (number, block.no if known[1] == "True" else block.yes)
        for number, block in enumerate(run.unit.body.blocks)
        if block.test >= 0 and (known := run.constant(block.test)) and known[0] == Constant.BOOL
    )
