"""The instructions that read and write attributes, by a written name or a computed one."""

from functools import partial

from cfl_python.ir import Instr
from cfl_python.resolve import (
    assignments,
    attributes,
    containers,
    holders,
    reflection,
)
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.reflection import MOST_MEMBERS
from cfl_python.resolve.units import Lookup, Read, Unit
from cfl_python.resolve.values import (
    Const,
    Instance,
    Module,
    Obj,
    Outside,
    Prefix,
    Type,
    Variable,
)
from cfl_python.resolve.world import World


def attribute(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    reading = attributes.read(w, unit, unit.cells[instr.args[0]], instr.name)
    unit.reads[index] = [reading]
    if (kept := holders.on_request(w, unit, instr)) is not None:
        w.watch(unit.cells[instr.args[0]], partial(_read_kept, w, reading, kept))
    return reading.result


def _read_kept(w: World, reading: Read, kept: Variable, request: Value) -> None:
    if _is_outside(w, request) and not any(kept in each.variables for each in reading.lookups):
        attributes.join(w, reading, Lookup(kept.cell, [kept]))


def _write_kept(w: World, unit: Unit, index: int, kept: Variable, request: Value) -> None:
    if _is_outside(w, request) and kept not in unit.variables.get(index, ()):
        unit.variables.setdefault(index, []).append(kept)
        w.flow(unit.cells[unit.body.code[index].args[1]], kept.cell)


def _is_outside(w: World, value: Value) -> bool:
    return value is w.unknown or type(value) is Outside


def set_attribute(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    owner, stored = (unit.cells[arg] for arg in instr.args)
    w.watch(owner, partial(assignments.write, w, unit, index, instr.name, stored))
    kept = holders.on_request(w, unit, instr)
    if kept is not None and holders.is_set_by_middleware(unit.module.name, unit.body, instr):
        w.watch(owner, partial(_write_kept, w, unit, index, kept))
    return w.nothing


def delete_attribute(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    def each(value: Value) -> None:
        if type(value) is Instance:
            assignments.intercept(w, unit, index, instr.name, [], value)

    w.watch(unit.cells[instr.args[0]], each)
    return w.nothing


def named_attribute(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    owner, names = (unit.cells[arg] for arg in instr.args)
    result = w.open_cell(unit)
    reads = unit.reads[index] = []

    def read(name: str) -> None:
        reading = attributes.read(w, unit, owner, name)
        if reading not in reads:
            reads.append(reading)
            w.flow(reading.result, result)

    def starting(prefix: Prefix, value: Value) -> None:
        if isinstance(value, Instance | Type):
            spaces = [c.variables for c in (value.cls.family if value.open else value.cls.mro)]
        else:
            spaces = [value.variables] if type(value) is Module else []
        found = [n for each in spaces for n, v in each.items() if reflection.picks(prefix, n, v)]
        if not prefix.text and len(set(found)) > MOST_MEMBERS:
            w.bounds_hit["functions for one computed name"] += 1
            return
        for name in found:
            read(name)

    def each(name: Value) -> None:
        if type(name) is Const:
            read(str(name.key)) if name.key != "" else w.flow(owner, result)
        elif type(name) is Prefix and len(name.text) > 1:
            w.watch(owner, partial(starting, name))
        else:
            w.add(result, w.unknown)
            if type(name) is Prefix and not name.text:
                w.watch(owner, partial(starting, name))

    w.watch(names, each)
    return result


def set_named_attribute(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    owner, names, stored = (unit.cells[arg] for arg in instr.args)

    def each(name: Value) -> None:
        if type(name) is Const and isinstance(name.key, str):
            w.watch(owner, partial(assignments.write, w, unit, index, name.key, stored))

    w.watch(names, each)
    return w.nothing


def set_attributes(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    owner, mappings = (unit.cells[arg] for arg in instr.args)

    def each(mapping: Value) -> None:
        if type(mapping) is Obj:
            w.watch(containers.contents(w, mapping).keys, partial(entry, mapping))

    def entry(mapping: Obj, key: Value) -> None:
        if type(key) is Const and isinstance(key.key, str):
            stored = containers.slot(w, mapping, key.key)
            w.watch(owner, partial(assignments.write, w, unit, index, key.key, stored))

    w.watch(mappings, each)
    return w.nothing
