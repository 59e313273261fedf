"""The outside objects in which a program keeps its own, such as Flask's `g` or `os.environ`.

Each has several spellings, and lives as long as a global variable, so its attributes or its
entries are taken for such variables. models/frameworks.toml lists them.
"""

from functools import partial
from typing import Final

from cfl_python.ir import Body, BodyKind, Constant, Instr, Op, unwrap
from cfl_python.resolve import containers
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import Class, Const, Func, Module, Obj, Outside, Variable
from cfl_python.resolve.world import World

_READING: Final = frozenset({"get", "pop", "setdefault"})
_FILLING: Final = frozenset({"update", "from_mapping"})
METHODS: Final = _READING | _FILLING | {"getenv", "set_defaults"}
_NAMED: Final = (Op.GLOBAL, Op.ATTR, Op.PARAM, Op.CELL)
_REQUEST_STATE: Final = "request"
_LOOKED_UP: Final = ("session", "user", "auth")
"""A request only says which these are: their contents are the server's."""
_ARGUMENTS: Final = "arguments"


def _variable(w: World, name: str) -> Variable:
    variable: Variable = w.memo.setdefault((_variable, name), Variable(name))
    return variable


def _attribute(w: World, group: str, name: str) -> Variable:
    return _variable(w, f"<{group}>.{name}")


def kept_on(w: World, holder: Outside, name: str) -> Variable | None:
    """The variable that an attribute stands for, if the object is such a holder."""
    group = w.models.attributes.group_of(holder.name)
    is_kept = group in (_REQUEST_STATE, _ARGUMENTS) or (group and name in w.assigned_names)
    return _attribute(w, group, name) if is_kept else None


def read_from(w: World, holder: Outside, name: str) -> list[Variable]:
    """The same for a read. Django's settings are the variables of a module that is named so."""
    if holder.name != "django.conf.settings":
        return [kept] if (kept := kept_on(w, holder, name)) is not None else []
    if read_from not in w.memo:
        named = [found for each, found in w.modules.items() if "settings" in each.split(".")[-2:]]
        w.memo[read_from] = [module for found in named for module in found]
    modules: list[Module] = w.memo[read_from]
    return [each.variables[name] for each in modules if name.isupper() and name in each.variables]


def kept_by(w: World, cls: Class, name: str) -> Variable | None:
    """The same for an instance of a class that extends a holder's."""
    for base in cls.outside:
        if group := w.models.attributes.group_of(base):
            return _attribute(w, group, name)
    return None


def is_set_by_middleware(module: str, body: Body, assignment: Instr) -> bool:
    """Whether it gives the request an attribute that the views will find there."""
    if _is_state(body.code, assignment.args[0]):
        return True
    if unwrap(body.code, assignment.args[0]).name != "request" or assignment.name in _LOOKED_UP:
        return False
    is_hook = body.name.endswith((".__call__", ".process_request", ".process_view"))
    return is_hook or "middleware" in f"{module}.{body.name}".lower()


def on_request(w: World, unit: Unit, access: Instr) -> Variable | None:
    """The variable for an attribute that is read or assigned, if it is one of those."""
    if access.name not in w.request_names or unit.body.kind is BodyKind.MODEL:
        return None
    if _is_state(unit.body.code, access.args[0]):
        return _attribute(w, _REQUEST_STATE, access.name)
    is_request = unwrap(unit.body.code, access.args[0]).name == "request"
    return _attribute(w, "middleware", access.name) if is_request else None


def _is_state(code: list[Instr], value: int) -> bool:
    read = unwrap(code, value)
    is_named = read.op is Op.ATTR and read.name == "state"
    return is_named and unwrap(code, read.args[0]).name == "request"


def is_kept(w: World, name: str) -> bool:
    """Whether an outside name is only that of a member of something that a holder keeps."""
    owner = name.rpartition(".")[0]
    while owner := owner.rpartition(".")[0]:
        if w.models.attributes.group_of(owner):
            return True
    return False


def share_lifespan(w: World, site: Site) -> None:
    """The entries that an ASGI application's `lifespan` yields are on each request's `state`."""

    def function(value: Value) -> None:
        unit = value.any_unit() if type(value) is Func else None
        if unit is not None and unit.generator is not None:
            for app in unit.params[:1]:
                w.flow(site.result, app)
            w.watch(containers.contents(w, unit.generator).all, yielded)

    def yielded(state: Value) -> None:
        if type(state) is Obj and state.mapping:
            w.watch(containers.contents(w, state).keys, partial(entry, state))

    def entry(state: Obj, key: Value) -> None:
        if type(key) is Const:
            variable = _attribute(w, _REQUEST_STATE, str(key.key))
            w.flow(containers.slot(w, state, key.key), variable.cell)

    w.watch(site.args[site.keys.index("lifespan")], function)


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


def note_stores(w: World, module: str, body: Body, instr: Instr) -> None:
    """Call it first for all that may assign, so that other reads need not be watched."""
    if instr.op is not Op.SET_ATTR:
        for key, _ in stored_keys(body.code, instr):
            if key:
                w.assigned_keys.add(key)
        return
    w.assigned_names.add(instr.name)
    if is_set_by_middleware(module, body, instr):
        w.request_names.add(instr.name)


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
            w.flow(unit.cells[arg], _attribute(w, _ARGUMENTS, code[arg].name).cell)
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
        variable = _variable(w, f"<{group}>[{self.key}]")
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
