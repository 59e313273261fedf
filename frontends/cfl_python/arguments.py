"""What a call passes at a position or under a keyword, also through `*` and `**`."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from cfl_analysis.program import Action, Argument, Effect, Field
from cfl_python.ir import BodyKind, CallKind, Constant, Instr, Op, ParamKind, Part, unwrap
from cfl_python.link import fields
from cfl_python.link.frames import LinkedCall
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.entries import receiver_of as receiver
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import Const, Func, Heap, Obj, Outside, Type
from cfl_python.shapes import has_shape
from cfl_python.vetting.reading import callee_of, defining, origin, receiver_of

_SPELT = (Constant.BOOL, Constant.NONE, Constant.INT, Constant.FLOAT)


def arguments(roles: NDArray[np.int8], call: LinkedCall, which: int | str | None) -> list[Argument]:
    site = call.site
    passed = [(i, node) for i, node in enumerate(call.args) if node >= 0 and roles[node]]
    if which is None:
        return [] if site.kind == CallKind.DECORATOR else [Argument(node) for _, node in passed]
    if isinstance(which, int) and _passes_self(call):
        which += 1
    positions = {which} if isinstance(which, int) else set()
    keywords = {which} if isinstance(which, str) else set()
    for names in _parameter_lists(site):
        if which in names:
            positions.add(names.index(which))
        elif isinstance(which, int) and which < len(names):
            keywords.add(names[which])
    found, position, exact = [], 0, True
    nodes = dict(passed)
    for index, key in enumerate(site.keys):
        parts: list[Field] = []
        if key == "*":
            later = [at - position if exact else None for at in positions if at >= position]
            parts = [Field(family, at) for at in later for family in (Part.ITEM, fields.ENTRY)]
            exact = False
        elif key == "**":
            families = (Part.VALUE, fields.ENTRY)
            parts = [Field(family, each) for each in sorted(keywords) for family in families]
        elif index in nodes and (
            key in keywords
            or (
                not key and any(at == position or (at > position and not exact) for at in positions)
            )
        ):
            cell, value = site.args[index], _passed(call, index)
            constant = _constant(call.unit, cell, value)
            test = partial(has_shape, call.unit, value) if value >= 0 else None
            one_of = _one_of(cell) or _as_written(call.unit, value)
            found.append(Argument(nodes[index], None, constant, one_of, has_shape=test))
        position += not key
        if parts and index in nodes:
            spread = Argument(nodes[index], Effect(Action.LOAD, tuple(parts)))
            if key == "*" and call.instr >= 0 and not index:
                spread = spread._replace(has_shape=partial(_is_split, call.unit, _passed(call, 0)))
            found.append(_with_entries(spread, call, index, keywords) if key == "**" else spread)
    return found


def _is_split(unit: Unit, value: int, shape: str) -> bool:
    """The one shape that a `*` argument shares with its items."""
    return shape == "<split>" and has_shape(unit, value, shape)


def _passes_self(call: LinkedCall) -> bool:
    """Whether `self` is among the arguments, as in a wrapper's call or in `Base.save(self)`."""
    return bool(call.site.targets) and all(
        not each.bound and each.unit and each.unit.func and receiver(each.unit.func)
        for each in call.site.targets
    )


def _passed(call: LinkedCall, index: int) -> int:
    return call.unit.body.code[call.instr].args[index + 1] if call.instr >= 0 else -1


def _with_entries(spread: Argument, call: LinkedCall, index: int, keys: set[str]) -> Argument:
    """With what the code that makes the mapping puts in it under these keys."""
    unit = call.unit
    values: list[int] = []
    if unit.body.kind is BodyKind.MODEL and unit.home is not None:
        unit, values = unit.home, _given_to(unit, keys)
    elif call.instr >= 0:
        unit, mapping = defining(unit, _passed(call, index))
        values = list(_written(unit.body.code, mapping, keys))
        if not values and _is_given_by_callers(unit, mapping, keys):
            return spread._replace(is_written=True)
    cells = [unit.cells[each] for each in values]
    constants = {_constant(unit, cell, each) for cell, each in zip(cells, values, strict=True)}
    names = [_one_of(cell) for cell in cells]
    return spread._replace(
        constant=constants.pop() if len(constants) == 1 else None,
        one_of=tuple(name for each in names for name in each) if all(names) else (),
        is_written=bool(values),
    )


def _is_given_by_callers(unit: Unit, mapping: int, keys: set[str]) -> bool:
    """Whether it is a `**` parameter, for which some caller writes one of these keywords."""
    params = unit.body.params
    if mapping >= len(params) or params[mapping].kind is not ParamKind.DOUBLE_STAR:
        return False
    gathered: list[Heap] = [each for each in unit.cells[mapping].values if type(each) is Obj]
    for each in gathered:
        given = each.contents.keys.values if each.contents is not None else ()
        if any(type(key) is Const and key.key in keys for key in given):
            return True
        gathered += [e for e in each.initial if isinstance(e, Heap) and e not in gathered]
    return False


def _given_to(model: Unit, keys: set[str]) -> list[int]:
    """What a model such as that of `to_thread` gets under these keywords, and so passes on."""
    assert model.home is not None
    code = model.home.body.code
    return [
        arg
        for index, sites in model.home.sites.items()
        if "" in sites and any(target.unit is model for target in sites[""].targets)
        for arg in code[index].args[1:]
        if code[arg].name in keys
    ]


def _written(code: list[Instr], mapping: int, keys: set[str]) -> Iterator[int]:
    mappings = [origin(code, mapping)]
    for each in mappings:
        made = code[each]
        pairs = list(zip(made.args[::2], made.args[1::2], strict=False)) * (made.op is Op.BUILD)
        merged = list(made.args) * (made.op is Op.PHI)
        given = list(made.args[1:]) * (callee_of(code, made) == "dict")
        for instr in code:
            owner = receiver_of(code, instr) if instr.op is Op.CALL else next(iter(instr.args), 0)
            if instr.op not in (Op.CALL, Op.SET_ITEM, Op.MERGE) or origin(code, owner) != each:
                continue
            name = callee_of(code, instr)
            if len(instr.args) == 3 and (instr.op is Op.SET_ITEM or name == "setdefault"):
                pairs.append((instr.args[1], instr.args[2]))
            elif instr.op is Op.MERGE:
                merged.append(instr.args[1])
            elif name == "update":
                given += instr.args[1:]
        merged += [arg for arg in given if code[arg].name in ("", "**")]
        yield from (origin(code, arg) for arg in given if code[arg].name in keys)
        for key, value in pairs:
            if unwrap(code, key).op is Op.CONST and unwrap(code, key).name in keys:
                yield origin(code, value)
        mappings += [at for at in {origin(code, at): 0 for at in merged} if at not in mappings]


def _parameter_lists(site: Site) -> Iterator[list[str]]:
    """For each known callee, the names of the parameters that the call's positions fill."""
    for each in (site, *filter(None, [site.inner_call("__init__")])):
        for target in each.targets:
            if target.unit is not None:
                params = target.unit.body.params
                yield [p.name for p in params if p.kind <= ParamKind.ORDINARY][target.bound :]


def _one_of(cell: Cell) -> tuple[str, ...]:
    names = [value.name for value in cell.values if isinstance(value, Outside)]
    names += [v.type for v in cell.values if isinstance(v, Obj) and v.type.startswith("io.")]
    names += [v.cls.outside[0] for v in cell.values if isinstance(v, Type) and v.cls.outside]
    return tuple(names) if len(names) == len(cell.values) else ()


def _as_written(unit: Unit, value: int) -> tuple[str, ...]:
    """For `module.Name`, where a proxy that imports it lazily may stand for the module."""
    code = unit.body.code
    read = unwrap(code, value) if value >= 0 else None
    if read is None or read.op is not Op.ATTR or code[read.args[0]].op is not Op.GLOBAL:
        return ()
    owners = [each.name for each in unit.cells[read.args[0]].values if isinstance(each, Outside)]
    return tuple([f"{name}.{read.name}" for name in owners if name == code[read.args[0]].name])


def _constant(unit: Unit, cell: Cell, value: int) -> str | None:
    values = list(cell.values)
    if len(values) == 1 and isinstance(only := values[0], Const | Outside | Type | Func):
        if isinstance(only, Const):
            return repr(only.key)
        return only.cls.name if isinstance(only, Type) else only.name
    instr = unwrap(unit.body.code, value) if value >= 0 else None
    if instr and instr.op in (Op.GLOBAL, Op.ATTR) and instr.name.isupper():
        home, index = defining(unit, value)
        instr = home.body.code[index] if home.body.code[index].number == Constant.FLOAT else None
    return instr.name if instr and instr.op is Op.CONST and instr.number in _SPELT else None
