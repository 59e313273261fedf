"""Reads the call graph off the resolved units, merging the copies of each function."""

from collections.abc import Iterator
from typing import Final, Literal

from cfl_analysis.program import Call, Function
from cfl_python.ir import BodyKind, CallKind, Instr, Op, unwrap
from cfl_python.places import Places
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import Bound, Func, Obj, Outside
from cfl_python.resolve.world import World
from cfl_python.threads import Threads
from cfl_python.unwritten import ASKING, special_methods
from cfl_python.vetting.reading import callee_of, origin

_Kind = Literal["call", "implicit", "callback", "scheduled"]
_Reached = dict[tuple[str, bool, _Kind, Unit | None], bool]
"""By callee, whether it is outside, kind and copy: whether it is only guessed."""
_Edge = tuple[str, bool, _Kind, bool, Unit | None]
"""A callee, whether it is outside, the kind of call, whether it is guessed, and the copy."""


def functions(places: Places) -> list[Function]:
    found = []
    for file in places.files.values():
        module, bodies = file.source.name, file.source.ir.bodies
        for body in bodies:
            if body.kind is not BodyKind.CLASS:
                parent = bodies[body.parent] if body.name else body
                owner = f"{module}.{parent.name}" if parent.kind is BodyKind.CLASS else ""
                own = places.id_of(body)
                place = places.place(body, body.span)
                found.append(
                    Function(own, own.partition("#")[0], module, owner, place, body.is_async)
                )
    return found


class CallLister:
    def __init__(self, w: World, places: Places) -> None:
        self._places = places
        self._units: dict[str, list[Unit]] = {}
        for unit in w.units:
            self._units.setdefault(places.id_of(unit.body), []).append(unit)
        self._shared: dict[Site, list[_Edge]] = {}
        self._threads = Threads(w)

    def merged(self) -> list[Call]:
        found = [call for units in self._units.values() for call, _ in self._calls(units, False)]
        return sorted(found, key=lambda call: (call.place, call.callee, call.kind))

    def copies(self, function: str) -> list[Unit]:
        return self._units.get(function, [])

    def calls_in(self, unit: Unit) -> list[tuple[Call, Unit | None]]:
        units = [unit]
        for each in units:
            units += each.class_units.values()
        return list(self._calls(units, True))

    def _made(self, unit: Unit) -> Iterator[tuple[int, bool, list[_Edge]]]:
        """The instructions that call something, each with whether the call is written."""
        for index, edge in _unwritten(unit, self._places):
            yield index, False, [edge]
        for index in _evaluated_queries(unit):
            yield index, False, [(_QUERY, True, "implicit", False, None)]
        for index, role, site in _sites(unit):
            # `@property` and its kind declare something; nobody thinks of them as calls.
            if not (site.intrinsic and site.kind == CallKind.DECORATOR):
                if site not in self._shared:
                    kind: _Kind = "implicit" if role else "call"
                    self._shared[site] = list(_edges(site, kind, self._places))
                edges = self._shared[site]
                if not role and _is_for_coroutines(unit, index):
                    edges = [each for each in edges if not each[4] or each[4].body.is_async]
                yield index, not role, edges

    def _calls(self, units: list[Unit], by_copy: bool) -> Iterator[tuple[Call, Unit | None]]:
        """The calls of some copies of one function."""
        found: dict[int, _Reached] = {}
        written: dict[int, Instr] = {}
        moved: set[tuple[int, str]] = set()
        for unit in units:
            code = unit.body.code
            for index, is_written, reached in self._made(unit):
                span = code[index].span or unit.body.span
                if is_written:
                    written[span] = code[index]
                elif not reached:
                    continue
                edges = found.setdefault(span, {})
                for callee, outside, kind, guessed, copy in reached:
                    key = callee, outside, kind, copy if by_copy else None
                    edges[key] = guessed and edges.get(key, True)
                    if self._threads.wrapped and self._threads.moves(unit, index, callee, copy):
                        moved.add((span, callee))
        body = units[0].body
        caller = self._places.id_of(body)
        for span, edges in found.items():
            place, text = self._places.place(body, span), ""
            guesses = [guessed for key, guessed in edges.items() if key[2] == "call"]
            if span in written and all(guesses):
                is_decorator = written[span].number == CallKind.DECORATOR
                text = " ".join((place.text if is_decorator else callee_text(place.text)).split())
                if not guesses:
                    yield Call(caller, text, place, "unresolved", "call", True), None
            for (callee, outside, kind, copy), guessed in _rescheduled(edges, span, moved).items():
                how: Literal["guessed", "resolved"] = "guessed" if guessed else "resolved"
                yield Call(caller, callee, place, how, kind, outside, text * (kind == "call")), copy


def _rescheduled(edges: _Reached, span: int, moved: set[tuple[int, str]]) -> _Reached:
    """With the calls that a wrapper has moved to another thread as scheduled ones."""
    if not moved:
        return edges
    found: _Reached = {}
    for (callee, outside, kind, copy), guessed in edges.items():
        how: _Kind = "scheduled" if (span, callee) in moved else kind
        key = callee, outside, how, copy
        found[key] = guessed and found.get(key, True)
    return found


def _is_for_coroutines(unit: Unit, index: int) -> bool:
    """Whether it awaits a function that it was given, and has tested for being `async`.

    A decorator with one wrapper for each kind of function gives this one no plain function.
    """
    code = unit.body.code
    if index + 1 == len(code) or code[index + 1].op is not Op.AWAIT or unit.home is None:
        return False
    if code[index].op is not Op.CALL or unwrap(code, code[index].args[0]).op not in (
        Op.CELL,
        Op.PARAM,
    ):
        return False
    return any(each.name == "iscoroutinefunction" for each in (*unit.home.body.code, *code))


def callee_text(call: str) -> str:
    """A call's text without its last pair of parentheses."""
    depth = 0
    for at in range(len(call) - 1, 0, -1):
        depth += (call[at] == ")") - (call[at] == "(")
        if not depth:
            return call[:at]
    return call.partition("(")[0]


def _sites(unit: Unit) -> Iterator[tuple[int, str, Site]]:
    for index, sites in unit.sites.items():
        for role, site in sites.items():
            yield index, role, site
    for index, readings in unit.reads.items():
        for reading in readings:
            for role, site in reading.sites.items():
                yield index, role, site


def _unwritten(unit: Unit, places: Places) -> Iterator[tuple[int, _Edge]]:
    """The calls that pass no value worth following: resuming a generator, and a container's."""
    for index, instr in enumerate(unit.body.code):
        if instr.op in _RESUMING:
            for value in unit.cells[instr.args[0]].values:
                if type(value) is Obj and value.generator is not None:
                    yield (
                        index,
                        (
                            places.id_of(value.generator.body),
                            False,
                            "implicit",
                            False,
                            value.generator,
                        ),
                    )
        elif instr.op in ASKING:
            for method in special_methods(unit, instr):
                yield index, _any_copy(method, "implicit", False, places)


_RESUMING: Final = frozenset({Op.ITERATE, Op.UNPACK, Op.REST, Op.YIELD_FROM, Op.ENTER})
_EVALUATING: Final = frozenset({Op.ITERATE, Op.TEST, Op.ITEM})
_LISTING: Final = ("list", "tuple", "set", "sorted", "len", "bool")
_QUERY: Final = "django.db.models.QuerySet.__iter__"


def _evaluated_queries(unit: Unit) -> Iterator[int]:
    """What runs a query set of Django's: a loop, a test, an index, or making a list of it."""
    code, filled = unit.body.code, set()
    for index, instr in enumerate(code):
        if instr.op in _EVALUATING:
            query = instr.args[0]
        elif len(instr.args) == 2 and callee_of(code, instr) in _LISTING:
            query = instr.args[1]
        else:
            continue
        values = unit.cells[query].values
        if not values or not all(map(_is_query, values)) or origin(code, query) in filled:
            continue
        if instr.op is Op.ITERATE and instr.number:
            # After `async for` it has its rows.
            filled.add(origin(code, query))
        elif instr.op is not Op.ITEM or callee_of(code, unwrap(code, instr.args[1])) != "slice":
            yield index


def _is_query(value: Value) -> bool:
    if type(value) is not Outside or value.rows is None:
        return False
    return ".objects." in value.name or ".Manager." in value.name


def _edges(site: Site, kind: _Kind, places: Places, named: bool = True) -> Iterator[_Edge]:
    """`named` is whether outside targets count: they do not in a model's own workings."""
    named = named and kind != "implicit"
    for target in site.targets:
        unit = target.unit
        if unit is not None and unit.body.kind is not BodyKind.MODEL:
            yield places.id_of(unit.body), False, kind, target.guessed, unit
            continue
        if named and target.name and target.name != "builtins.object.__init__":
            yield target.name, True, kind, False, None
        if unit is not None:
            yield from _inside_model(unit, kind, places)
        elif not site.intrinsic and site.kind != CallKind.DECORATOR and kind == "call":
            yield from _handed_over(site, places)
    if site.classes:
        inner = [edge for _, each in site.inner for edge in _edges(each, kind, places, named)]
        yield from inner
        if named and not any(edge[2] == kind for edge in inner):
            yield from ((cls.name, False, kind, False, None) for cls in site.classes)
    for _, each in site.partials:
        yield from _edges(each, kind, places, named)
    for generator in site.resumed:
        yield places.id_of(generator.body), False, "implicit", False, generator


def _inside_model(model: Unit, outer: _Kind, places: Places) -> Iterator[_Edge]:
    code = model.body.code
    yield from (edge for _, edge in _unwritten(model, places))
    for index, role, site in _sites(model):
        is_method = not role and code[code[index].args[0]].op is Op.ATTR
        kind: _Kind = "implicit" if role or is_method else "callback"
        if outer == "scheduled" or site.kind == CallKind.LATER:
            kind = "scheduled"
        yield from _edges(site, kind, places, named=not role and not is_method)


def _handed_over(site: Site, places: Places) -> Iterator[_Edge]:
    """Outside code with no model may well call a function that it is given, at some time."""
    for cell in site.args:
        for value in cell.values:
            func = value.func if type(value) is Bound and not value.guessed else value
            if type(func) is Func:
                yield _any_copy(func, "scheduled", True, places)


def _any_copy(func: Func, kind: _Kind, guessed: bool, places: Places) -> _Edge:
    return places.id_of(func.body), False, kind, guessed, func.any_unit()
