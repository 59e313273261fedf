"""The instructions that import, define and read variables."""

from cfl_python.ir import BodyKind, Instr, Op
from cfl_python.ir.kinds import OWN_MODULE
from cfl_python.resolve import (
    assignments,
    members,
    modules,
)
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import (
    Module,
)
from cfl_python.resolve.world import World


def unbound(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    if unit.body.kind is not BodyKind.MODULE or "%" in instr.name:
        return w.nothing
    own = unit.module.variables.get(instr.name)
    starred = [v for v in modules.variables_named(unit.module, instr.name) if v is not own]
    unit.variables[index] = starred
    if starred:
        return modules.union(w, [variable.cell for variable in starred])
    cells = modules.undefined_cells(w, unit.module, instr.name)
    return w.nothing if cells[0] is w.unknown.cell else modules.union(w, cells)


def define(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    variable = (unit.cls or unit.module).variables[instr.name]
    unit.variables[index] = [variable]
    value = unit.cells[instr.args[0]]
    if instr.number or (unit.cls is None and _runs_code_before_next(unit, index)):
        w.flow(value, variable.cell)
    return value


def _runs_code_before_next(unit: Unit, index: int) -> bool:
    """Whether a function may run, and see this definition, before another replaces it."""
    code = unit.body.code
    for later in range(index + 1, len(code)):
        if code[later].op is Op.CALL or code[later].op is Op.CLASS:
            return True
        if code[later].op is Op.DEFINE and code[later].name == code[index].name:
            break
    return False


def read_global(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    cell, unit.variables[index] = modules.global_cell(w, unit.module, instr.name)
    if not instr.args:
        return w.nothing if instr.name == "NotImplemented" else cell
    current, own = unit.cells[instr.args[0]], unit.module.variables[instr.name]
    if instr.name not in unit.module.shared and not unit.module.stars:
        return current
    others = [v.cell for v in unit.variables[index] if v is not own and _starred_after(unit, instr)]
    return modules.union(w, [current, own.foreign, *others])


def _starred_after(unit: Unit, instr: Instr) -> bool:
    return any(i.op is Op.IMPORT_STAR for i in unit.body.code[instr.args[0] :])


def set_global(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    assignments.write(w, unit, index, instr.name, unit.cells[instr.args[0]], unit.module)
    return w.nothing


def captured(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    assert unit.module.source is not None
    body, owner = unit.module.source.ir.bodies[instr.number], unit
    while owner.body is not body:
        assert owner.home is not None
        owner = owner.home
    cell = owner.captured.get(instr.name)
    if cell is None:
        cell = owner.captured[instr.name] = Cell()
    if instr.op is Op.SET_CELL:
        w.flow(unit.cells[instr.args[0]], cell)
    return cell


def import_module(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    if instr.number == OWN_MODULE:
        return unit.module.cell
    return modules.imported(w, unit.module, instr.name, instr.number).cell


def import_name(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    source = unit.cells[instr.args[0]]
    module = next(iter(source.values))
    if type(module) is Module:
        # `from . import sub` in a package defines the very variable that it would otherwise read.
        submodule = modules.find_module(w, f"{module.name}.{instr.name}", module)
        if submodule is not None and module is unit.module and unit.body.kind is BodyKind.MODULE:
            return submodule.cell
        if module is unit.module and unit.body.kind is BodyKind.MODULE and "." not in module.name:
            # A loose `celery.py` that says `from celery import Celery` cannot mean itself.
            return w.outside(f"{module.name}.{instr.name}").cell
    return members.attribute(w, unit, index, instr)
