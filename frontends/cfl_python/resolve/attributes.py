"""Reading attributes, by Python's rules of lookup."""

from functools import partial
from typing import Final

from msgspec import Struct

from cfl_python.resolve import (
    annotations,
    classes,
    guesses,
    holders,
    modules,
    records,
    rows,
)
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Lookup, Read, Site, Unit
from cfl_python.resolve.values import (
    OF_CLASS,
    Bound,
    Class,
    Const,
    Func,
    Generated,
    Instance,
    Module,
    Obj,
    Origin,
    Outside,
    Partial,
    Prefix,
    Super,
    Type,
    Variable,
    Wrapped,
)
from cfl_python.resolve.world import World

_IMPLICIT_CLASS_METHODS: Final = ("__init_subclass__", "__class_getitem__")
_ACCESSORS: Final = ("getter", "setter", "deleter", "expression", "comparator")
"""The last two are those of SQLAlchemy's hybrid properties."""
_OF_OUTSIDE_TYPE: Final = (Obj, Const, Prefix)
_STRINGS: Final = frozenset({"__name__", "__qualname__", "__module__", "__doc__"})


def read(w: World, unit: Unit, source: Cell, name: str) -> Read:
    """The attribute of every value in the cell."""
    memory = source.memory()
    found: Read | None = memory.get(name)
    if found is None:
        only = next(iter(source.values), None) if source.fixed else None
        if (type(only) is Module and "__getattr__" not in only.variables) or type(only) is Outside:
            direct = lookup(w, only, name)
            found = memory[name] = Read(name, unit, direct.cell, [direct])
        else:
            found = memory[name] = Read(name, unit, w.open_cell(unit))
            w.watch(source, _Reader(w, found))
    return found


class _Reader(Struct, eq=False):
    """A third the size of a `partial`, which matters for the commonest watchers."""

    w: World
    reading: Read

    def __call__(self, value: Value) -> None:
        w, reading = self.w, self.reading
        if value is w.unknown:
            w.add(reading.result, value)
            if reading.name in w.definers or w.waiting_classes:
                w.guesses.append(partial(guesses.guess_attribute, w, reading))
        else:
            join(w, reading, lookup(w, value, reading.name))
            if type(value) is Outside and guesses.may_be_own(w, value, reading.name):
                w.guesses.append(partial(guesses.guess_attribute, w, reading))


def join(w: World, reading: Read, found: Lookup) -> None:
    reading.lookups.append(found)
    found.reads.append(reading)
    w.flow(found.cell, reading.result)
    for getter in found.getters:
        _call_getter(w, reading, *getter)


def add_getter(w: World, found: Lookup, role: str, method: Value, owner: Value) -> None:
    found.getters += ((role, method, owner),)
    for reading in found.reads:
        _call_getter(w, reading, role, method, owner)


def _call_getter(w: World, reading: Read, role: str, method: Value, owner: Value) -> None:
    site = reading.sites.get(role)
    if site is None:
        args = {"get": [], "__getattr__": [w.const(reading.name).cell]}.get(role)
        args = [Cell(), Cell()] if args is None else args
        site = Site(reading.unit, args, reading.result, ("",) * len(args))
        site.hook = role == "__getattr__"
        reading.sites[role] = site
    if role == "__get__":
        assert isinstance(owner, Instance | Type)
        if type(owner) is Instance:
            w.add(site.args[0], owner)
        w.add(site.args[1], owner.cls.type_of(owner.open))
    w.call(site, method)


def lookup(w: World, value: Value, name: str) -> Lookup:
    found: Lookup | None = value.lookups.get(name)
    if found is not None:
        return found
    if type(value) is Module:
        cell, variables = modules.module_attribute(w, value, name)
        found = value.lookups[name] = Lookup(cell, variables)
        if cell is w.unknown.cell and not name.startswith("__"):
            _ask_module(w, value, found)
        return found
    if type(value) is Outside:
        member = _of_outside(w, value, name)
        found = value.lookups[name] = Lookup(member.cell, binds=type(member) is Bound)
        if kept := holders.read_from(w, value, name):
            found.cell = modules.union(w, [member.cell, *[each.cell for each in kept]])
            found.variables += kept
        return found
    found = value.lookups[name] = Lookup(Cell())
    if isinstance(value, OF_CLASS):
        _of_class(w, value, name, found)
    elif type(value) is Super:
        _of_super(w, value, name, found)
    elif isinstance(value, _OF_OUTSIDE_TYPE):
        _of_object(w, value, name, found)
    else:
        found.binds = name in ("__call__", "__self__") or name in _ACCESSORS
        _of_function(w, value, name, found.cell)
    return found


def _ask_module(w: World, module: Module, found: Lookup) -> None:
    """Its `__getattr__` serves the names that it lacks, often by ways that cannot be followed."""
    if hook := module.variables.get("__getattr__"):
        w.watch(hook.cell, lambda each: add_getter(w, found, "__getattr__", each, module))


def _of_outside(w: World, value: Outside, name: str) -> Value:
    if name in _STRINGS:
        return w.opaque("builtins.str")
    member = w.outside(
        f"{value.name}.{name}", Origin.NAMED, value.calls, rows.given_by(w, value, name)
    )
    if w.models.first_parameter(f"{value.name}.{name}") == "self":
        is_class = value.name in w.models.types and value.origin is not Origin.MADE
        return member if is_class else Bound(member, value)
    return member


def type_name(value: Value) -> str:
    """The dotted name of the type of a value that is not of a class in the tree."""
    if type(value) is Const:
        return "builtins.str" if isinstance(value.key, str) else "builtins.int"
    return value.type if type(value) is Obj else "builtins.str" if type(value) is Prefix else ""


def _of_object(w: World, value: Value, name: str, found: Lookup) -> None:
    kind, result = type_name(value), found.cell
    member = w.outside(f"{kind}.{name}")
    if name == "__class__":
        w.add(result, w.outside(kind))
    elif declared := w.models.properties.group_of(f"{kind}.{name}"):
        w.add(result, w.opaque(declared))
    elif w.models.find(f"{kind}.{name}") or (type(value) is Obj and value.generator):
        found.binds = True
        w.add(result, Bound(member, value))
    elif type(value) is Obj and not value.opaque:
        builtin = classes.builtin_class(kind)
        if (
            name not in value.fields
            and name != "__dict__"
            and (not builtin or hasattr(builtin, name))
        ):
            w.add(result, member)
        w.flow(field_of(value, name), result)
    elif not (builtin := classes.builtin_class(kind)) or hasattr(builtin, name) or builtin is dict:
        w.add(result, member)


def _of_function(w: World, value: Value, name: str, result: Cell) -> None:
    if name == "__name__" and type(value) is Func and value.home.func is None:
        # A closure may well have been given the name of what it wraps.
        w.add(result, w.const(value.body.name.rpartition(".")[2]))
    elif name in _STRINGS:
        w.add(result, w.opaque("builtins.str"))
    elif name in ("__call__", "__wrapped__"):
        w.add(result, value)
    elif type(value) is Func:
        w.flow(field_of(value, name), result)
    elif type(value) is Bound and name in ("__func__", "__self__"):
        w.add(result, value.func if name == "__func__" else value.receiver or w.unknown)
    elif type(value) is Bound:
        w.flow(lookup(w, value.func, name).cell, result)
    elif type(value) is Partial and name == "func":
        w.flow(value.func, result)
    elif type(value) is Wrapped and name in _ACCESSORS:
        w.add(result, Bound(w.outside(f"builtins.property.{name}"), value))
    elif type(value) is Wrapped and name == "register":
        w.add(result, Bound(w.outside("functools.singledispatchmethod.register"), value))
    elif type(value) is Wrapped and name in ("fget", "fset", "__func__", "func"):
        w.flow(value.roles.get("set" if name == "fset" else "get", w.nothing), result)
    else:
        w.add(result, w.unknown)


def field_of(value: Obj | Instance | Func | Type, name: str) -> Cell:
    cell = value.fields.get(name)
    if cell is None:
        cell = value.fields[name] = Cell()
    return cell


def definer(order: list[Class], name: str) -> Class | None:
    for cls in order:
        if name in cls.variables or (name == "__init__" and cls.record):
            return cls
    return None


def _of_class(w: World, value: Instance | Type, name: str, found: Lookup) -> None:
    cls = value.cls
    if name == "__class__" and type(value) is Instance:
        w.add(found.cell, cls.type_of(value.open))
        return
    if name == "__dict__":
        w.add(found.cell, w.opaque("builtins.dict"))
        return
    owner = definer(cls.mro, name)
    if owner is not None:
        _from_class(w, owner, name, value, found)
    if value.open:

        def override(member: Class) -> None:
            if name in member.variables and member not in cls.mro:
                narrow = member.any_instance if type(value) is Instance else member.any_type
                _from_class(w, member, name, narrow, found)

        for member in w.definers.get(name, ()):
            if member in cls.family:
                override(member)
        cls.on_family.append(override)
    w.field_readers.setdefault(name, []).append((value, found))
    for writer in w.field_writers.get(name, ()):
        if writer.cls in cls.family:
            share_field(w, writer, name, value, found)
    annotations.declare_field(w, cls, name, found.cell)
    if type(value) is Instance and "__getattribute__" in w.definers and not name.startswith("__"):
        _hook(w, value, "__getattribute__", found)
    if owner is None and not (type(value) is Instance and records.is_field(cls, name)):
        _undefined(w, value, name, found)


def _hook(w: World, value: Instance, name: str, found: Lookup) -> None:
    if definer(value.cls.mro, name):
        method = lookup(w, value, name).cell
        w.watch(method, lambda each: add_getter(w, found, "__getattr__", each, value))


def _undefined(w: World, value: Instance | Type, name: str, found: Lookup) -> None:
    """An attribute that no class of the tree defines."""
    cls = value.cls
    if type(value) is Type and cls.metaclass and (owner := definer(cls.metaclass.mro, name)):
        found.variables.append(owner.variables[name])
        w.watch(owner.variables[name].cell, _Binder(w, found, value, name, False))
    elif name in _STRINGS:
        w.add(found.cell, w.opaque("builtins.str"))
    elif type(value) is Type or not any(
        name in c.stored for c in (cls.family if value.open else cls.mro)
    ):
        if type(value) is Instance and not name.startswith("__") and not found.variables:
            _hook(w, value, "__getattr__", found)
        _from_outside(w, cls, name, value, found)


def _from_outside(w: World, cls: Class, name: str, value: Instance | Type, found: Lookup) -> None:
    for base in [*(cls.mixed_with() if value.open else cls.outside), "builtins.object"]:
        builtin = classes.builtin_class(base)
        if builtin and issubclass(builtin, BaseException) and not w.models.find(f"{base}.{name}"):
            modelled = w.models.find(f"builtins.BaseException.{name}")
            base = "builtins.BaseException" if modelled else base
        if builtin and not hasattr(builtin, name):
            continue
        if (ancestor := w.models.bases.group_of(base)) and w.models.find(f"{ancestor}.{name}"):
            continue
        found.inherited = builtin is None
        if base == classes.UNKNOWN_BASE:
            w.add(found.cell, w.unknown)
            continue
        if type(value) is Type and name == "as_manager":
            # A manager made from a query set has its methods.
            w.add(found.cell, value)
            return
        if rows.of_view(w, cls, f"{base}.{name}", found.cell):
            return
        is_manager = type(value) is Type and rows.is_manager(w, name)
        member = w.outside(
            f"{base}.{name}", rows=cls if is_manager else rows.managed_by(w, cls, name)
        )
        first = w.models.first_parameter(f"{base}.{name}")
        if name == "__subclasses__" or first == "cls":
            w.add(found.cell, Bound(member, cls.type_of(value.open)))
            return
        is_method = name == "__init__" or first == "self" or rows.narrows(w, base, name)
        is_method = is_method or rows.own_query(w, cls, base, name) is not None
        is_bound = is_method and (type(value) is Instance or name in _IMPLICIT_CLASS_METHODS)
        found.binds |= is_bound
        w.add(found.cell, Bound(member, value) if is_bound else member)
        # The next base may as well have the member, after a mixin or a class that extends that.
        is_thin = base.endswith("Mixin") or w.models.bases.group_of(base)
        if first or not is_thin or name.startswith("__"):
            return


def _from_class(w: World, owner: Class, name: str, value: Instance | Type, found: Lookup) -> None:
    variable = owner.variables.get(name)
    if variable is None:
        method = Generated(owner)
        found.binds = True
        w.add(found.cell, Bound(method, value) if type(value) is Instance else method)
        return
    found.variables.append(variable)
    w.watch(variable.cell, _Binder(w, found, value, name, type(value) is Type))
    is_enum = any(base.startswith("enum.") for base in owner.outside)
    if is_enum and type(value) is Type and not name.startswith("_") and name.isupper():
        w.add(found.cell, owner.instance)


class _Binder(Struct, eq=False):
    w: World
    found: Lookup
    receiver: Instance | Type
    name: str
    on_class: bool

    def __call__(self, member: Value) -> None:
        _bind(self.w, self.found, self.receiver, self.name, self.on_class, member)


def _bind(
    w: World, found: Lookup, receiver: Instance | Type, name: str, on_class: bool, member: Value
) -> None:
    """Give the lookup what a member of the receiver's class is when read through the receiver."""
    result = found.cell
    cls = receiver.cls.type_of(receiver.open)
    found.binds |= not on_class and (
        type(member) is Func or getattr(member, "form", "") == "method"
    )
    if type(member) is Func and records.is_field(receiver.cls, name):
        w.add(result, member)
    elif type(member) is Func:
        if name in _IMPLICIT_CLASS_METHODS:
            w.add(result, Bound(member, cls))
        else:
            w.add(result, member if on_class or name == "__new__" else Bound(member, receiver))
    elif type(member) is Wrapped:
        functions = member.roles.get("get", w.nothing)
        if member.form == "staticmethod":
            w.flow(functions, result)
        elif member.form == "classmethod":
            w.watch(functions, lambda each: w.add(result, Bound(each, cls)))
        elif member.form == "classproperty":
            w.watch(functions, lambda f: add_getter(w, found, "get", Bound(f, cls), receiver))
        elif on_class:
            w.add(result, member)
        elif member.form == "method":
            w.watch(functions, lambda each: w.add(result, Bound(each, receiver)))
        else:
            w.watch(functions, lambda f: add_getter(w, found, "get", Bound(f, receiver), receiver))
    elif type(member) is Instance and definer(member.cls.mro, "__get__"):
        getter = lookup(w, member, "__get__").cell
        w.watch(getter, lambda each: add_getter(w, found, "__get__", each, receiver))
    elif type(member) is Outside and not on_class and _is_builtin_method(w, member):
        found.binds = True
        w.add(result, Bound(member, receiver))
    else:
        w.add(result, member)


def _is_builtin_method(w: World, member: Outside) -> bool:
    """Whether it is one such as `dict.get`, which a class may take for a method of its own."""
    is_builtin = member.origin is Origin.NAMED and member.name.startswith("builtins.")
    return is_builtin and w.models.first_parameter(member.name) == "self"


def _of_super(w: World, value: Super, name: str, found: Lookup) -> None:
    receiver = value.receiver
    owners: dict[Class | None, Class] = {}
    for cls in receiver.cls.subclasses if receiver.open else [receiver.cls]:
        order = cls.mro if value.after in cls.mro else value.after.mro
        owners.setdefault(definer(order[order.index(value.after) + 1 :], name), cls)
    for owner, cls in owners.items():
        if owner is not None:
            _from_class(w, owner, name, receiver, found)
        else:
            _from_outside(w, cls, name, receiver, found)


def share_field(
    w: World, writer: Instance | Type, name: str, reader: Instance | Type, found: Lookup
) -> None:
    """Let the reader see what is assigned on the writer, if the two may be related so."""
    if type(writer) is Type:
        if writer.cls in (reader.cls.family if reader.open else reader.cls.mro):
            found.variables.append(class_variable(w, writer.cls, name))
            w.watch(writer.fields[name], _Binder(w, found, reader, name, type(reader) is Type))
    elif type(reader) is Instance and may_be_same(writer, reader):
        found.stored = True
        w.flow(writer.fields[name], found.cell)


def may_be_same(one: Instance | Type, other: Instance | Type) -> bool:
    if one.open and other.open:
        return one.cls in other.cls.family
    if one.open or other.open:
        return one.cls in other.cls.mro if one.open else other.cls in one.cls.mro
    return one is other


def class_variable(w: World, cls: Class, name: str) -> Variable:
    """The variable that an assignment through the class changes."""
    own = cls.variables.get(name)
    if own is None:
        own = w.memo.setdefault((Variable, cls, name), Variable(f"{cls.name}.{name}"))
    return own
