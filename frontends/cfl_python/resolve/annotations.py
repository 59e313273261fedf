"""What annotations and `isinstance` say a value is, where nothing in the tree supplies one."""

from functools import partial
from typing import Final

from cfl_python.ir import PATTERN, TypeExpr
from cfl_python.resolve import attributes, classes, containers, modules
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.values import (
    Alias,
    Class,
    Instance,
    Module,
    Obj,
    Origin,
    Outside,
    Type,
)
from cfl_python.resolve.world import World


def _table(**names: str) -> dict[str, str]:
    return {name: kind for kind, spellings in names.items() for name in spellings.split()}


_TYPING: Final = ("typing.", "typing_extensions.", "collections.", "builtins.", "dataclasses.")
_FORMS: Final = _table(
    union="Union Optional",
    first="Annotated ClassVar Final Required NotRequired ReadOnly Awaitable InitVar",
    last="Coroutine",
    type="Type type",
    list="List list Sequence MutableSequence Iterable Collection Reversible Deque deque",
    iterator="Iterator Generator AsyncIterable AsyncIterator AsyncGenerator ContextManager",
    set="Set set FrozenSet frozenset AbstractSet MutableSet",
    tuple="Tuple tuple",
    dict="Dict dict Mapping MutableMapping DefaultDict defaultdict OrderedDict Counter ChainMap",
    str="str AnyStr LiteralString Text",
    opaque="bytes int float bool complex",
    unknown="Any object Callable Hashable Self Sized",
    none="NoReturn Never",
)
_OTHER_NAMES: Final = {
    "typing.Pattern": "re.Pattern",
    "typing.Match": "re.Match",
    **dict.fromkeys(("typing.IO", "typing.TextIO", "typing.BinaryIO"), "io.IOBase"),
}
_STAND_INS: Final = ("Proxy", "ProxyType", "ActorRef", "ActorRefType", "ActorHandle", ".Mapped")
"""How the outside types end whose objects act as their argument's."""
_SAYS_NOTHING_NEW: Final = frozenset(
    {"str", "int", "bool", "float", "bytes", "Any", "t.Any", "typing.Any"}
)
MOST_PROTOCOL_CLASSES: Final = 80


def names_a_class(annotation: TypeExpr) -> bool:
    """Whether it seems to mention a type other than Python's own and those in `typing`."""
    last = annotation.name.rpartition(".")[2]
    is_class = last[:1].isupper() and last not in _FORMS and last != "None"
    return is_class or any(map(names_a_class, annotation.args))


def declare(w: World, cell: Cell, annotation: TypeExpr, module: Module) -> None:
    """Let the annotation stand in for an unknown value in the cell, or for none at all."""
    seeded = False

    def seed(cell: Cell) -> None:
        nonlocal seeded
        if not seeded:
            seeded = True
            w.watch(
                typed(w, annotation, module),
                lambda v: w.add(cell, w.anything if v is w.unknown else v),
            )

    def arrived(value: Value) -> None:
        if type(value) is Outside and value.origin is not Origin.MODULE:
            # What outside code hands over may be an instance of the class, or a proxy for one.
            seed(cell)
        elif annotation.args:
            _declare_elements(w, annotation, module, value)

    cell.declared = seed
    w.declared.append(cell)
    if annotation.name not in _SAYS_NOTHING_NEW:
        w.watch(cell, arrived)


def _declare_elements(w: World, annotation: TypeExpr, module: Module, value: Value) -> None:
    """`self.items: list[Item] = []` says what the list holds."""
    form = _FORMS.get(annotation.name.rpartition(".")[2])
    if type(value) is Obj and containers.is_writable(value) and form in ("list", "set", "dict"):
        held = containers.contents(w, value)
        if held.loose.declared is None and not value.initial:
            declare(w, held.loose, annotation.args[-1], module)


def declare_field(w: World, cls: Class, name: str, cell: Cell) -> None:
    for ancestor in cls.mro:
        if name in ancestor.annotations and ancestor.unit is not None:
            annotation, module = ancestor.annotations[name], ancestor.unit.module
            declare(w, cell, annotation, module)
            if ancestor.record == "model" and names_a_class(annotation):
                # Pydantic makes one of whatever it is given.
                w.flow(typed(w, annotation, module), cell)
            return


def typed(w: World, annotation: TypeExpr, module: Module) -> Cell:
    """The values that have this type."""
    memory = module.cell.memory()
    cell: Cell | None = memory.get(annotation)
    if cell is None:
        cell = memory[annotation] = Cell()
        if annotation.name == "|":
            for choice in annotation.args:
                w.flow(typed(w, choice, module), cell)
        elif annotation.name not in ("None", "..."):
            first, *rest = annotation.name.split(".")
            named = modules.global_cell(w, module, first)[0] if first else w.unknown.cell
            assert module.unit is not None
            for name in rest:
                named = attributes.read(w, module.unit, named, name).result
            w.watch(named, partial(_instances, w, annotation, module, cell))
    return cell


def _instances(w: World, annotation: TypeExpr, module: Module, result: Cell, named: Value) -> None:
    if type(named) is Type:
        for cls in implementers(w, named.cls):
            w.add(result, cls.any_instance)
    elif type(named) is Alias:
        w.flow(typed(w, named.type, named.module), result)
    elif type(named) is Outside:
        form = _FORMS.get(named.name.rpartition(".")[2]) if named.name.startswith(_TYPING) else None
        if form is None:
            w.add(result, outside_instance(w, named.name))
            if annotation.args and named.name.endswith(_STAND_INS):
                w.flow(typed(w, annotation.args[0], module), result)
        else:
            args = [
                typed(w, arg, module) for arg in annotation.args if arg.name not in ("...", PATTERN)
            ]
            uniform = len(args) < len(annotation.args)
            _generic(w, "list" if uniform and form == "tuple" else form, named.name, args, result)
    elif named is w.unknown:
        w.add(result, named)


def outside_instance(w: World, name: str) -> Value:
    name = _OTHER_NAMES.get(name, name)
    if name in w.models.types or name.startswith("builtins."):
        return w.opaque(name)
    return w.outside(name, Origin.MADE, 1)


def _generic(w: World, form: str, name: str, args: list[Cell], result: Cell) -> None:
    if form in ("union", "first", "last"):
        for cell in {"union": args, "first": args[:1], "last": args[-1:]}[form]:
            w.flow(cell, result)
    elif form == "type":
        w.watch(
            args[0] if args else w.unknown.cell,
            lambda v: w.add(result, v.cls.any_type if type(v) is Instance else w.unknown),
        )
    elif form in ("str", "opaque"):
        w.add(result, w.opaque("builtins.str" if form == "str" else name))
    elif form == "unknown":
        w.add(result, w.unknown)
    elif form != "none" and not args:
        w.add(result, w.opaque(f"builtins.{form}"))
    elif form != "none":
        container = w.new_obj(f"builtins.{form}")
        container.sealed = True
        held = containers.contents(w, container)
        if form == "dict":
            w.flow(args[0], held.keys)
        if form == "tuple":
            container.length = len(args)
            for index, cell in enumerate(args):
                w.flow(cell, containers.slot(w, container, index))
        else:
            w.flow(args[-1 if form == "dict" else 0], held.loose)
        w.add(result, container)


def implementers(w: World, cls: Class) -> list[Class]:
    """The class itself, and for a protocol also the classes that have its methods."""
    names = [name for name in cls.variables if cls.protocol and name != "__init__"]
    if not names:
        return [cls]
    rarest = min(names, key=lambda name: len(w.definers.get(name, ())))
    found = [
        other
        for other in w.definers.get(rarest, ())
        if all(attributes.definer(other.mro, name) for name in names)
    ]
    w.bounds_hit["classes of a protocol"] += len(found) > MOST_PROTOCOL_CLASSES
    return found if len(found) <= MOST_PROTOCOL_CLASSES else [cls]


def narrowed(w: World, source: Cell, kinds: Cell) -> Cell:
    """The values of the source that may be instances of the classes, or of a tuple of them."""
    result, flat = Cell(), Cell()

    def flatten(kind: Value) -> None:
        if type(kind) is Obj:
            containers.take(w, "", flat, kind)
        elif type(kind) is Alias:
            w.watch(typed(w, kind.type, kind.module), lambda v: w.add(flat, _class_of(w, v)))

    def keep(kind: Value) -> None:
        w.watch(source, partial(_narrow, w, result, kind))

    def seed() -> None:
        w.watch(flat, lambda kind: _narrow(w, result, kind, w.unknown))

    w.flow(kinds, flat)
    w.watch(flat, flatten)
    w.watch(flat, keep)
    w.unmatched.append((result, seed))
    return result


def _class_of(w: World, value: Value) -> Value:
    if type(value) is Instance:
        return value.cls.exact
    return w.outside(value.type) if type(value) is Obj else w.unknown


def _narrow(w: World, result: Cell, kind: Value, value: Value) -> None:
    if type(kind) is Type:
        for cls in implementers(w, kind.cls):
            if type(value) is Instance and cls in value.cls.mro:
                w.add(result, value)
            elif type(value) is Instance:
                if value.open and cls in value.cls.family:
                    w.add(result, cls.any_instance)
            elif type(value) is Type and "builtins.type" in cls.outside:
                w.add(result, value)
            elif value is w.unknown or type(value) is Outside:
                w.add(result, cls.any_instance)
    elif type(kind) is Outside and value is w.unknown:
        abstract = kind.name.startswith(_TYPING[:3]) or kind.name in (
            "builtins.type",
            "builtins.object",
        )
        w.add(result, value if abstract else outside_instance(w, kind.name))
    elif type(kind) in (Obj, Alias):
        return
    elif type(kind) is not Outside or _may_be_builtin(w, value, kind.name):
        w.add(result, value)


def _may_be_builtin(w: World, value: Value, name: str) -> bool:
    builtin = classes.builtin_class(name)
    if builtin not in (str, bytes, int, float, list, tuple, dict, set):
        return True
    if type(value) is Instance:
        family = value.cls.family if value.open else [value.cls]
        bases = [classes.builtin_class(base) for cls in family for base in cls.outside]
        return any(base is None or issubclass(base, builtin) for base in bases)
    own = attributes.type_name(value)
    if type(value) is Obj and value.sealed:
        return value.mapping == (builtin is dict)
    if own == "builtins.list" and builtin is tuple:
        return True  # A slice or a copy of any sequence is taken for a list.
    return type(value) is Outside or name in (own, w.models.root_type(own))
