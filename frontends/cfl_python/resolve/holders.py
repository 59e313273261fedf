"""The outside objects in which a program keeps its own, such as Flask's `g`.

Each has several spellings, and lives as long as a global variable, so its attributes are taken
for such variables. models/frameworks.toml lists them.
"""

from functools import partial
from typing import Final

from cfl_python.ir import Body, BodyKind, Instr, Op, unwrap
from cfl_python.resolve import containers
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import Class, Const, Func, Module, Obj, Outside, Variable
from cfl_python.resolve.world import World

_REQUEST_STATE: Final = "request"
_LOOKED_UP: Final = ("session", "user", "auth")
"""A request only says which these are: their contents are the server's."""
_OF_COMMANDS: Final = ("click", "asyncclick", "rich_click", "cloup", "typer")
ARGUMENTS: Final = "arguments"


def named_variable(w: World, name: str) -> Variable:
    variable: Variable = w.memo.setdefault((named_variable, name), Variable(name))
    return variable


def attribute(w: World, group: str, name: str) -> Variable:
    return named_variable(w, f"<{group}>.{name}")


def kept_on(w: World, holder: Outside, name: str) -> Variable | None:
    """The variable that an attribute stands for, if the object is such a holder."""
    group = w.models.attributes.group_of(holder.name)
    is_kept = group in (_REQUEST_STATE, ARGUMENTS) or (group and name in w.assigned_names)
    return attribute(w, group, name) if is_kept else None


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
            return attribute(w, group, name)
    return None


def is_set_by_middleware(module: str, body: Body, assignment: Instr) -> bool:
    """Whether it gives the request an attribute that the views will find there."""
    if _is_state(body.code, assignment.args[0]) or _is_command_object(body.code, assignment):
        return True
    if unwrap(body.code, assignment.args[0]).name != "request" or assignment.name in _LOOKED_UP:
        return False
    is_hook = body.name.endswith((".__call__", ".process_request", ".process_view"))
    return is_hook or "middleware" in f"{module}.{body.name}".lower()


def on_request(w: World, unit: Unit, access: Instr) -> Variable | None:
    """The variable for an attribute that is read or assigned, if it is one of those."""
    if _is_command_object(unit.body.code, access) and _has_commands(w):
        return command_object(w)
    if access.name not in w.request_names or unit.body.kind is BodyKind.MODEL:
        return None
    if _is_state(unit.body.code, access.args[0]):
        return attribute(w, _REQUEST_STATE, access.name)
    is_request = unwrap(unit.body.code, access.args[0]).name == "request"
    return attribute(w, "middleware", access.name) if is_request else None


def command_object(w: World) -> Variable:
    """The `obj` of Click's or Typer's context, which a group fills for its commands."""
    return attribute(w, "command", "obj")


def is_given_the_object(func: Func) -> bool:
    return "pass_obj" in func.decorator_names()


def _has_commands(w: World) -> bool:
    if _has_commands not in w.memo:
        sources = [each.source for found in w.modules.values() for each in found if each.source]
        code = [instr for source in sources for instr in source.ir.bodies[0].code]
        w.memo[_has_commands] = any(i.op is Op.IMPORT and i.name in _OF_COMMANDS for i in code)
    return bool(w.memo[_has_commands])


def _is_command_object(code: list[Instr], access: Instr) -> bool:
    if access.name != "obj":
        return False
    owner = unwrap(code, access.args[0])
    name = code[owner.args[0]].name if owner.op is Op.CALL else owner.name
    return name in ("ctx", "get_current_context")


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
            variable = attribute(w, _REQUEST_STATE, str(key.key))
            w.flow(containers.slot(w, state, key.key), variable.cell)

    w.watch(site.args[site.keys.index("lifespan")], function)


def note_assignment(w: World, module: str, body: Body, instr: Instr) -> None:
    """Call it first for each attribute that is assigned, so that other reads need no watching."""
    w.assigned_names.add(instr.name)
    if is_set_by_middleware(module, body, instr):
        w.request_names.add(instr.name)
