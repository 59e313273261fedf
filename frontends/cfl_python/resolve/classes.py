"""Completes classes: their order of bases, their families and their generated constructors."""

import builtins
from collections.abc import Callable, Sequence
from typing import Final

from cfl_python.ir import Body, BodyKind, Op, unwrap
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.values import Class, Outside, Type
from cfl_python.resolve.world import World

UNKNOWN_BASE: Final = "?"
_EMPTY_BASES: Final = frozenset(
    {
        "builtins.object",
        "abc.ABC",
        *(f"{m}.{n}" for m in ("typing", "typing_extensions") for n in ("Generic", "Protocol")),
    }
)
MODELS: Final = frozenset(
    {"ninja.Schema", "sqlmodel.SQLModel", "pydantic_settings.BaseSettings"}
    | {f"pydantic{at}.BaseModel" for at in ("", ".main", ".v1")}
)
_RECORD_BASES: Final = {
    "typing.NamedTuple": "tuple",
    "typing_extensions.NamedTuple": "tuple",
    "msgspec.Struct": "dataclass",
    **dict.fromkeys(MODELS, "model"),
}
_MAPPINGS: Final = ("Mapping", "MutableMapping", "TypedDict")


def await_bases(
    w: World,
    cls: Class,
    bases: list[Cell],
    metaclass: Cell,
    names: list[str],
    then: Callable[[], None],
) -> None:
    """Complete the class once each of its bases has a value, or nothing more can arrive."""

    def complete() -> None:
        if w.waiting_classes.pop(cls, None):
            _complete(w, cls, bases)
            then()

    def arrived(_: object = None) -> None:
        if cls in w.waiting_classes and all(cell.values for cell in needed):
            w.ready_classes.append(complete)

    w.waiting_classes[cls] = names, complete
    needed = bases if metaclass is w.nothing else [*bases, metaclass]
    for cell in needed:
        if not cell.values:
            w.watch(cell, arrived)
    arrived()


def force_waiting(w: World) -> None:
    """Complete the classes whose bases never came, but not yet those that wait for these."""
    waiting = {cls.name.rpartition(".")[2]: cls for cls in w.waiting_classes}
    first = [
        complete
        for cls, (names, complete) in w.waiting_classes.items()
        if all(waiting.get(name, cls) is cls for name in names)
    ]
    w.ready_classes.extend(first or [next(iter(w.waiting_classes.values()))[1]])


def _complete(w: World, cls: Class, cells: list[Cell]) -> None:
    parents: list[Class] = []
    outside: list[str] = []
    for cell in cells:
        values: Sequence[Value] = list(cell.values) or [w.unknown]
        for value in values:
            if isinstance(value, Type):
                parents.append(value.cls)
                outside += value.cls.outside
            elif isinstance(value, Outside):
                cls.protocol |= value.name.endswith(".Protocol")
                outside.append(value.name)
                outside += filter(None, [w.models.bases.group_of(value.name)])
            else:
                outside.append(UNKNOWN_BASE)
    complete_with(w, cls, list(dict.fromkeys(parents)), outside)


def complete_with(w: World, cls: Class, parents: list[Class], outside: list[str]) -> None:
    cls.mro = [cls, *_linearise([list(parent.mro) for parent in parents] + [parents])]
    cls.outside = [name for name in dict.fromkeys(outside) if name not in _EMPTY_BASES]
    if "__init__" not in cls.variables and not any(parent.record == "tuple" for parent in parents):
        cls.record = next((_RECORD_BASES[n] for n in outside if n in _RECORD_BASES), "")
    cls.instance.mapping = cls.any_instance.mapping = any(
        w.models.root_type(name) == "builtins.dict" or name.endswith(_MAPPINGS) for name in outside
    )
    cls.metaclass = cls.metaclass or next((p.metaclass for p in parents if p.metaclass), None)
    cls.family = dict.fromkeys(cls.mro)
    w.classes.append(cls)
    for name in cls.variables:
        w.definers.setdefault(name, []).append(cls)
    for ancestor in cls.mro[1:]:
        ancestor.subclasses.append(cls)
        for member in cls.mro:
            if member not in ancestor.family:
                ancestor.family[member] = None
                for widen in ancestor.on_family:
                    widen(member)


def _linearise(orders: list[list[Class]]) -> list[Class]:
    """The C3 merge. Where Python would refuse the order, the leftmost class goes first."""
    merged: list[Class] = []
    while orders := [order for order in orders if order]:
        heads = (order[0] for order in orders)
        head = next((h for h in heads if not any(h in o[1:] for o in orders)), orders[0][0])
        merged.append(head)
        orders = [[cls for cls in order if cls is not head] for order in orders]
    return merged


def stored_on_self(method: Body) -> set[str]:
    if method.kind is not BodyKind.FUNCTION or not method.params:
        return set()
    code = method.code
    found = set()
    for instr in code:
        if instr.op is Op.SET_ATTR and _is_first_param(method, instr.args[0]):
            found.add(instr.name)
        elif instr.op is Op.CALL and len(instr.args) > 2:
            # As a class that has its own `__setattr__` gets past that.
            name = code[instr.args[-2]] if code[instr.args[0]].name == "__setattr__" else None
            if name is not None and code[name.args[0]].op is Op.CONST:
                found.add(code[name.args[0]].name)
    return found


def _is_first_param(method: Body, value: int) -> bool:
    instr = unwrap(method.code, value)
    return instr.op in (Op.PARAM, Op.CELL) and instr.name == method.params[0].name


def builtin_class(name: str) -> type | None:
    return _BUILTIN_CLASSES.get(name)


_BUILTIN_CLASSES: Final[dict[str, type]] = {
    f"builtins.{name}": kind for name, kind in vars(builtins).items() if isinstance(kind, type)
}
