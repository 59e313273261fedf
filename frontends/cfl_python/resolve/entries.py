"""Supplies the arguments of the functions that only code outside the tree calls."""

from typing import Final

from cfl_python.ir import CallKind, Op, ParamKind
from cfl_python.resolve import containers, holders, instructions
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import Class, Func, Wrapped
from cfl_python.resolve.world import World

ROUTES: Final = frozenset({"get", "post", "put", "patch", "delete", "route", "websocket"})
REGISTERING: Final = frozenset(
    {"path", "re_path", "url", "Route", "add_url_rule", "add_api_route", "add_view"}
    | {f"add_{name}" for name in ROUTES}
)
_CLASS_RECEIVERS: Final = ("__new__", "__init_subclass__", "__class_getitem__")


def mentioned_names(w: World) -> set[str]:
    """Every name that the tree reads. A function with none of them is surely an entry point."""
    reads = frozenset({Op.ATTR, Op.GLOBAL, Op.IMPORT_NAME})
    return {
        instr.name
        for modules in w.modules.values()
        for module in modules
        if module.source
        for body in module.source.ir.bodies
        for instr in body.code
        if instr.op in reads
    }


def note_routes(w: World, site: Site, callee: str) -> None:
    """For a call of outside code, such as `path("", view)` or the decorator `@app.get("/")`."""
    method = callee.removesuffix(".__call__").rpartition(".")[2]
    is_decorator = site.kind == CallKind.DECORATOR
    if method in ROUTES if is_decorator else method in REGISTERING:
        for cell in site.args[0 if is_decorator else 1 :]:
            # What a decorator below the route gives may come later.
            w.watch(cell, _note_routed)


def _note_routed(value: Value) -> None:
    if type(value) is Func and value.home.cls is None:
        value.routed = True


def receiver_of(func: Func) -> Value | None:
    """What stands for `self` or `cls` when the method is called from outside."""
    cls, name = func.home.cls, func.body.name.rpartition(".")[2]
    params = func.body.params
    if cls is None or not params or params[0].kind > ParamKind.ORDINARY:
        return None
    members = cls.variables[name].cell.values if name in cls.variables else ()
    kinds = {member.form for member in members if type(member) is Wrapped}
    if "staticmethod" in kinds and name != "__new__":
        return None
    if "classmethod" in kinds or name in _CLASS_RECEIVERS or params[0].name == "cls":
        return cls.any_type
    return cls.any_instance


def open_receiver(w: World, func: Func) -> Unit:
    unit = instructions.unit_of(w, func)
    if receiver := receiver_of(func):
        w.add(unit.params[0], receiver)
    return unit


def open_parameters(w: World, func: Func) -> None:
    unit = open_receiver(w, func)
    for index, param in enumerate(func.body.params):
        cell = unit.params[index]
        if param.kind in (ParamKind.STAR, ParamKind.DOUBLE_STAR):
            cell = containers.contents(w, instructions.collector(unit, index)).loose
        elif param.default >= 0:
            w.flow(func.defaults[param.default], cell)
        if not index and holders.is_given_the_object(func):
            w.flow(holders.command_object(w).cell, cell)
            w.open_results.append(cell)
        elif index or receiver_of(func) is None:
            w.add(cell, w.unknown)


def made_elsewhere(cls: Class) -> bool:
    """Whether the class has a final subclass, or is one, that nothing in the tree constructs."""
    return any(len(sub.subclasses) == 1 and not sub.constructed for sub in cls.subclasses)
