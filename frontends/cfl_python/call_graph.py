"""Reads the call graph off the resolved units, merging the copies of each function."""

from collections.abc import Iterator
from typing import Literal

from cfl_analysis.program import Call, Function
from cfl_python.ir import Body, BodyKind, CallKind, Op
from cfl_python.places import Places
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import Bound, Func, Instance, Obj
from cfl_python.resolve.world import World

_Kind = Literal["call", "implicit", "callback", "scheduled"]
_Edge = tuple[str, bool, _Kind, bool]
"""A callee, whether it is outside, the kind of call, and whether it is guessed."""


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


def calls(w: World, places: Places) -> list[Call]:
    found: dict[tuple[int, int], tuple[Body, int, dict[tuple[str, bool, _Kind], bool]]] = {}
    shared: dict[Site, list[_Edge]] = {}
    for unit in w.units:
        body, code = unit.body, unit.body.code
        made = [(index, False, [edge]) for index, edge in _unwritten(unit, places)]
        for index, role, site in _sites(unit):
            if site not in shared:
                shared[site] = list(_edges(site, "implicit" if role else "call", places))
            # `@property` and its kind declare something; nobody thinks of them as calls.
            if not (site.intrinsic and site.kind == CallKind.DECORATOR):
                made.append((index, not role, shared[site]))
        for index, is_written, reached in made:
            key = (id(body), code[index].span)
            if is_written or (reached and key not in found):
                found[key] = (
                    body,
                    (index if is_written else -1),
                    found[key][2] if key in found else {},
                )
            for callee, outside, kind, guessed in reached:
                edges = found[key][2]
                edges[callee, outside, kind] = edges.get((callee, outside, kind), True) and guessed
    result = []
    for (_, span), (body, index, edges) in found.items():
        caller, place = places.id_of(body), places.place(body, span or body.span)
        guesses = [guessed for (_, _, kind), guessed in edges.items() if kind == "call"]
        text = ""
        if index >= 0 and all(guesses):
            is_decorator = body.code[index].number == CallKind.DECORATOR
            text = " ".join((place.text if is_decorator else _callee_text(place.text)).split())
            if not guesses:
                result.append(Call(caller, text, place, "unresolved", "call", True))
        for (callee, outside, kind), guessed in edges.items():
            written = text if kind == "call" else ""
            result.append(
                Call(
                    caller,
                    callee,
                    place,
                    "guessed" if guessed else "resolved",
                    kind,
                    outside,
                    written,
                )
            )
    return sorted(result, key=lambda call: (call.place, call.callee, call.kind))


def _callee_text(call: str) -> str:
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
    """The calls that pass no value worth following: resuming a generator, and hashing a key."""
    for index, instr in enumerate(unit.body.code):
        if instr.op in _RESUMING:
            for value in unit.cells[instr.args[0]].values:
                if type(value) is Obj and value.generator is not None:
                    yield index, (places.id_of(value.generator.body), False, "implicit", False)
        elif instr.op in _KEYED or (instr.op is Op.COMPARE and instr.name == "contains"):
            key = unit.cells[instr.args[instr.op is not Op.COMPARE]]
            for cls in [value.cls for value in key.values if type(value) is Instance]:
                for name in ("__hash__", "__eq__"):
                    owner = definer(cls.mro, name)
                    for method in owner.variables[name].cell.values if owner else ():
                        if type(method) is Func:
                            yield index, (places.id_of(method.body), False, "implicit", False)


_RESUMING = frozenset({Op.ITERATE, Op.UNPACK, Op.REST, Op.YIELD_FROM, Op.ENTER})
_KEYED = frozenset({Op.ITEM, Op.SET_ITEM, Op.DEL_ITEM})


def _edges(site: Site, kind: _Kind, places: Places, named: bool = True) -> Iterator[_Edge]:
    """`named` is whether outside targets count: they do not in a model's own workings."""
    named = named and kind != "implicit"
    for target in site.targets:
        unit = target.unit
        if unit is not None and unit.body.kind is not BodyKind.MODEL:
            yield places.id_of(unit.body), False, kind, target.guessed
            continue
        if named and target.name and target.name != "builtins.object.__init__":
            yield target.name, True, kind, False
        if unit is not None:
            yield from _inside_model(unit, kind, places)
        elif not site.intrinsic and site.kind != CallKind.DECORATOR and kind == "call":
            yield from _handed_over(site, places)
    if site.classes:
        inner = [edge for each in site.inner.values() for edge in _edges(each, kind, places, named)]
        yield from inner
        if named and not any(edge[2] == kind for edge in inner):
            yield from ((cls.name, False, kind, False) for cls in site.classes)
    for _, each in site.partials:
        yield from _edges(each, kind, places, named)
    for generator in site.resumed:
        yield places.id_of(generator.body), False, "implicit", False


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
                yield places.id_of(func.body), False, "scheduled", True
