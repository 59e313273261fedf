"""The entries of sessions, of `os.environ` and their kind, taken for global variables."""

from functools import partial
from typing import Final

from cfl_python.ir import BodyKind, Constant, Instr, Op, unwrap
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.holders import ARGUMENTS, attribute, named_variable
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Outside
from cfl_python.resolve.world import World

_READING: Final = frozenset({"get", "pop", "setdefault"})
_FILLING: Final = frozenset({"update", "from_mapping"})
METHODS: Final = _READING | _FILLING | {"getenv", "set_defaults"}
_NAMED: Final = (Op.GLOBAL, Op.ATTR, Op.PARAM, Op.CELL)


def key_of(code: list[Instr], value: int) -> str:
    """A constant string, or the name of the variable that has the key, as for `web.AppKey`."""
    instr = unwrap(code, value)
    if instr.op is Op.CONST and instr.number == Constant.STR:
        return instr.name
    return f"${instr.name}" if instr.op is Op.GLOBAL or instr.op is Op.ATTR else ""


def stored_keys(code: list[Instr], instr: Instr) -> list[tuple[str, int]]:
    """The key of each entry that an assignment or a call may store, with the value."""
    if instr.op is Op.SET_ITEM:
        return [(key_of(code, instr.args[1]), instr.args[2])]
    method, args = code[instr.args[0]], instr.args[1:]
    if method.name == "setdefault" and len(args) == 2:
        return [(key_of(code, args[0]), args[1])]
    if method.name not in _FILLING:
        return []
    return [(code[arg].name, arg) for arg in args if code[arg].name.isidentifier()]


def note_keys(w: World, code: list[Instr], instr: Instr) -> None:
    """Call it first for all that may store an entry, so that other reads need not be watched."""
    for key, _ in stored_keys(code, instr):
        if key:
            w.assigned_keys.add(key)


def read_entry(w: World, unit: Unit, index: int, owner: int, key: int, result: Cell) -> None:
    name = key_of(unit.body.code, key)
    if name in w.assigned_keys:
        _watch(w, unit, owner, _Access(unit, index, name, result, is_read=True))


def write_entries(w: World, unit: Unit, index: int, owner: int, instr: Instr) -> None:
    """Each variable is noted at the instruction, or at the argument of a call."""
    for name, value in stored_keys(unit.body.code, instr):
        if name:
            at = index if instr.op is Op.SET_ITEM else value
            _watch(w, unit, owner, _Access(unit, at, name, unit.cells[value], is_read=False))


def call(w: World, unit: Unit, index: int, instr: Instr, result: Cell) -> None:
    """For a call of a function with one of the names in `METHODS`."""
    code = unit.body.code
    method = code[instr.args[0]]
    if len(instr.args) < 2:
        return
    if method.name == "getenv":
        access = _Access(unit, index, key_of(code, instr.args[1]), result, is_read=True)
        if access.key in w.assigned_keys and unit.body.kind is not BodyKind.MODEL:
            access.connect(w, w.models.entries.group_of("os.environ"))
    elif method.name == "set_defaults":
        for arg in instr.args[1:]:
            w.flow(unit.cells[arg], attribute(w, ARGUMENTS, code[arg].name).cell)
    elif method.op is Op.ATTR:
        if method.name in _READING:
            read_entry(w, unit, index, method.args[0], instr.args[1], result)
        write_entries(w, unit, index, method.args[0], instr)


class _Access:
    """A read or a write of one entry."""

    def __init__(self, unit: Unit, index: int, key: str, cell: Cell, is_read: bool) -> None:
        self.unit, self.index, self.key, self.cell, self.is_read = unit, index, key, cell, is_read

    def through(self, w: World, spelling: str, owner: Value) -> None:
        name = owner.name if type(owner) is Outside else spelling if owner is w.unknown else ""
        if group := name and w.models.entries.group_of(name):
            self.connect(w, group)

    def connect(self, w: World, group: str) -> None:
        variable = named_variable(w, f"<{group}>[{self.key}]")
        noted = self.unit.variables.setdefault(self.index, [])
        if variable not in noted:
            noted.append(variable)
            if self.is_read:
                w.flow(variable.cell, self.cell)
            else:
                w.flow(self.cell, variable.cell)


def _watch(w: World, unit: Unit, owner: int, access: _Access) -> None:
    if unit.body.kind is not BodyKind.MODEL:
        instr = unwrap(unit.body.code, owner)
        spelling = f"?.{instr.name}" if instr.op in _NAMED else ""
        w.watch(unit.cells[owner], partial(access.through, w, spelling))
