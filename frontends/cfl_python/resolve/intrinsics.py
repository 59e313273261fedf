"""The outside functions that make or inspect classes and functions, which no model can say."""

import keyword
from collections.abc import Callable
from typing import Final

from cfl_python.ir import CallKind, Part
from cfl_python.resolve import annotations, attributes, classes, containers, modules, records
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import (
    Bound,
    Class,
    Const,
    Instance,
    Obj,
    Origin,
    Outside,
    Partial,
    Prefix,
    Super,
    Type,
    Wrapped,
)
from cfl_python.resolve.world import World

MOST_MODULES_BY_PREFIX: Final = 32
_Rule = Callable[[World, Site, str, Value | None], str]
"""Returns how the result relates to the arguments, for the linker."""
_RULES: Final[dict[str, _Rule]] = {}

FIRST, SECOND, SELF, NOTHING = "first", "second", "self", "nothing"
PARTIAL, SEND, THROW = "partial", "send", "throw"


def call(w: World, site: Site, name: str, receiver: Value | None) -> bool:
    rule = _RULES.get(name)
    if rule is None and site.kind == CallKind.DECORATOR and w.models.makes_property(name):
        rule = _like_a_property
    elif name.endswith(".__subclasses__"):
        rule = _subclasses
    elif name == "collections.defaultdict" and _default_type(site):
        rule = _grouping
    if rule is None or "*" in site.keys[:1] or not (site.args or rule in (_super, _subclasses)):
        return False
    site.intrinsic = rule(w, site, name, receiver)
    return True


def _rule(*names: str) -> Callable[[_Rule], _Rule]:
    def register(function: _Rule) -> _Rule:
        _RULES.update(dict.fromkeys(names, function))
        return function

    return register


def enclosing_method(unit: Unit) -> Unit | None:
    while unit.home is not None:
        if unit.home.cls is not None and unit.params:
            return unit
        unit = unit.home
    return None


@_rule("builtins.super")
def _super(w: World, site: Site, name: str, _: Value | None) -> str:
    def offer(after: Class, receiver: Value) -> None:
        if not isinstance(receiver, Instance | Type):
            receiver = after.any_instance
        key = (Super, after, receiver)
        if key not in w.memo:
            w.memo[key] = Super(after, receiver)
        w.add(site.result, w.memo[key])

    def named(cls: Value) -> None:
        if type(cls) is Type:
            w.watch(site.args[1], lambda receiver: offer(cls.cls, receiver))

    is_implied = len(site.args) == 2 and site.args[0] is w.unknown.cell  # as `__class__` is
    if len(site.args) == 2 and not is_implied:
        w.watch(site.args[0], named)
        return SECOND
    method = enclosing_method(site.unit)
    if method is not None and method.home is not None and (after := method.home.cls) is not None:
        w.watch(method.params[0], lambda receiver: offer(after, receiver))
    return SELF


@_rule("builtins.type")
def _type(w: World, site: Site, name: str, _: Value | None) -> str:
    def of(value: Value) -> None:
        if type(value) is Instance:
            w.add(site.result, value.cls.type_of(value.open))
        elif type(value) is Obj:
            w.add(site.result, w.outside(value.type))
        else:
            w.add(site.result, w.unknown)

    def like(base: Value) -> None:
        w.add(site.result, base if type(base) is Type else w.unknown)

    if len(site.args) < 3:
        w.watch(site.args[0], of)
    else:
        # A class made at run time is taken for its bases, whose methods it has.
        bases = w.open_cell(site.unit)
        w.watch(site.args[1], lambda value: containers.take(w, "", bases, value))
        w.watch(bases, like)
    return NOTHING


@_rule("builtins.staticmethod", "builtins.classmethod")
def _method(w: World, site: Site, name: str, _: Value | None) -> str:
    w.add(site.result, Wrapped(name.partition(".")[2], {"get": site.args[0]}))
    return FIRST


@_rule("builtins.property", "functools.cached_property", "abc.abstractproperty", "enum.property")
def _property(w: World, site: Site, name: str, _: Value | None) -> str:
    roles = ("get", "set", "del", "doc")
    given = {
        key[1:] if key else role: cell
        for key, role, cell in zip(site.keys, roles, site.args, strict=False)
    }
    w.add(site.result, Wrapped("property", given))
    return FIRST


def _like_a_property(w: World, site: Site, name: str, _: Value | None) -> str:
    """Another package's decorator, which may be put on top of Python's own."""
    functions = Cell()
    made = Wrapped("classproperty" if "classproperty" in name else "property", {"get": functions})

    def each(given: Value) -> None:
        w.add(site.result, given if type(given) is Wrapped else made)
        if type(given) is not Wrapped:
            w.add(functions, given)

    w.watch(site.args[0], each)
    return FIRST


@_rule("builtins.property.expression", "builtins.property.comparator")
@_rule("builtins.property.getter", "builtins.property.setter", "builtins.property.deleter")
def _accessor(w: World, site: Site, name: str, receiver: Value | None) -> str:
    role = name.rpartition(".")[2][:3]
    roles = receiver.roles if type(receiver) is Wrapped else {}
    w.add(site.result, Wrapped("property", roles | {role: site.args[0]}))
    return FIRST


@_rule("functools.singledispatchmethod")
def _dispatching(w: World, site: Site, name: str, _: Value | None) -> str:
    functions = Cell()
    w.flow(site.args[0], functions)
    w.add(site.result, Wrapped("method", {"get": functions}))
    return FIRST


@_rule("functools.singledispatchmethod.register")
def _register(w: World, site: Site, name: str, receiver: Value | None) -> str:
    if site.kind == CallKind.DECORATOR or len(site.args) > 1:
        if type(receiver) is Wrapped and not receiver.roles.get("get", w.nothing).fixed:
            w.flow(site.args[-1], receiver.roles["get"])
        w.flow(site.args[-1], site.result)
    else:
        w.add(site.result, Bound(w.outside(name), receiver))
    return SECOND


def _subclasses(w: World, site: Site, name: str, receiver: Value | None) -> str:
    listed = w.new_obj("builtins.list")
    found = receiver.cls.any_type if type(receiver) is Type else w.unknown
    containers.put(w, listed, Part.ITEM, found.cell)
    w.add(site.result, listed)
    return NOTHING


def _default_type(site: Site) -> str:
    given = site.args[0].values if site.keys == ("",) and site.args[0].fixed else ()
    names = [each.name for each in given if type(each) is Outside]
    return names[0] if names in (["builtins.list"], ["builtins.set"]) else ""


def _grouping(w: World, site: Site, name: str, _: Value | None) -> str:
    made = w.new_obj(name)
    made.makes = _default_type(site)
    w.add(site.result, made)
    return NOTHING


@_rule("functools.partial", "functools.partialmethod", "types.MethodType")
def _partial(w: World, site: Site, name: str, _: Value | None) -> str:
    value = Partial(site.args[0], site.args[1:], site.keys[1:])
    is_method = name.endswith("partialmethod")
    w.add(site.result, Wrapped("method", {"get": value.cell}) if is_method else value)
    return PARTIAL


@_rule("typing.cast", "typing_extensions.cast")
def _cast(w: World, site: Site, name: str, _: Value | None) -> str:
    def each(value: Value) -> None:
        w.add(site.result, value)
        if value is w.unknown or type(value) is Outside:
            w.watch(site.args[0], declared)

    def declared(cls: Value) -> None:
        if type(cls) is Type:
            w.add(site.result, cls.cls.any_instance)
        elif type(cls) is Outside and not cls.name.startswith(
            ("typing", "builtins", "collections")
        ):
            w.add(site.result, annotations.outside_instance(w, cls.name))

    w.watch(site.args[-1], each)
    return SECOND


@_rule("importlib.import_module", "builtins.__import__")
def _import(w: World, site: Site, name: str, _: Value | None) -> str:
    def each(value: Value) -> None:
        if type(value) is Const and isinstance(value.key, str):
            bare = value.key.lstrip(".")
            if name.endswith("__import__") and len(site.args) < 4 and "fromlist" not in site.keys:
                bare = bare.partition(".")[0]
            dots = len(value.key) - len(value.key.lstrip("."))
            package = site.args[1] if dots and len(site.args) == 2 else w.nothing
            anchor = next(iter(package.values), None) if package.fixed else None
            if type(anchor) is Const and name.endswith("import_module"):
                bare, dots = f"{str(anchor.key).rsplit('.', dots - 1)[0]}.{bare}".rstrip("."), 0
            w.add(site.result, modules.imported(w, site.unit.module, bare, dots))
            return
        w.add(site.result, w.unknown)
        if type(value) is Prefix and "." in value.text.strip("."):
            found = [m for n, m in w.modules.items() if n.startswith(value.text)]
            w.bounds_hit["modules for one prefix"] += len(found) > MOST_MODULES_BY_PREFIX
            for candidates in found if len(found) <= MOST_MODULES_BY_PREFIX else ():
                w.add(site.result, candidates[0])

    w.watch(site.args[0], each)
    return NOTHING


@_rule("pkgutil.resolve_name", "pydoc.locate")
@_rule("django.utils.module_loading.import_string", "werkzeug.utils.import_string")
def _import_member(w: World, site: Site, name: str, _: Value | None) -> str:
    def each(path: Value) -> None:
        text = str(path.key).replace(":", ".") if type(path) is Const else ""
        module, _, member = text.rpartition(".")
        if found := modules.find_module(w, module, site.unit.module):
            w.flow(attributes.lookup(w, found, member).cell, site.result)
        else:
            w.add(site.result, w.outside(name, Origin.MADE, 1) if text else w.unknown)

    w.watch(site.args[0], each)
    return NOTHING


@_rule("dataclasses.dataclass", "attr.s", "attr.dataclass", "pydantic.dataclasses.dataclass")
@_rule(*(f"{m}.{n}" for m in ("attr", "attrs") for n in ("define", "frozen", "mutable")))
def _dataclass(w: World, site: Site, name: str, _: Value | None) -> str:
    def each(value: Value) -> None:
        if type(value) is Type and "__init__" not in value.cls.variables:
            value.cls.record = "dataclass"
            # Whoever looked before it was decorated found the constructor of a base.
            value.cls.instance.lookups.pop("__init__", None)
        w.add(site.result, value)

    if "" not in site.keys:
        w.add(site.result, w.outside(name))
        return NOTHING
    w.watch(site.args[site.keys.index("")], each)
    return SECOND if site.keys[0] else FIRST


@_rule("collections.namedtuple", "typing.NamedTuple")
def _named_tuple(w: World, site: Site, name: str, _: Value | None) -> str:
    def text(cell: Cell) -> str:
        value = next(iter(cell.values), None)
        if type(value) is Obj and value.initial and type(value.initial[0]) is tuple:
            return text(value.initial[0][1])
        return (
            str(value.key) if type(value) is Const else value.text if type(value) is Prefix else ""
        )

    listed = next(iter(site.args[1].values), None) if len(site.args) > 1 else None
    if type(listed) is Obj:
        names = [text(entry[1]) for entry in listed.initial if type(entry) is tuple]
    else:
        names = text(site.args[1]).replace(",", " ").split() if listed else []
    names = [n if n.isidentifier() and not keyword.iskeyword(n) else "" for n in names]
    if not names or not all(names) or len(set(names)) < len(names):
        w.add(site.result, w.unknown)
        return NOTHING
    cls = Class(f"{site.unit.module.name}.{text(site.args[0])}", None)
    cls.record, cls.record_fields = "tuple", [(each, False) for each in names]
    classes.complete_with(w, cls, [], ["typing.NamedTuple"])
    w.add(site.result, cls.exact)
    return NOTHING


@_rule(*(f"types.GeneratorType.{name}" for name in ("send", "asend", "throw", "athrow")))
def _send(w: World, site: Site, name: str, receiver: Value | None) -> str:
    if receiver is not None:
        containers.take(w, "", site.result, receiver)
    if type(receiver) is Obj and receiver.generator is not None:
        site.resumed += (receiver.generator,)
        if receiver.generator.sent and name.endswith("send"):
            w.flow(site.args[0], receiver.generator.sent)
    return SEND if name.endswith("send") else THROW


def match_names(w: World, cls: Class) -> list[str]:
    """The attributes that the positional patterns of a class read."""
    owner = attributes.definer(cls.mro, "__match_args__")
    if owner is None:
        return [name for name, keyword_only in records.record_fields(cls) if not keyword_only]
    listed = next(iter(owner.variables["__match_args__"].cell.values), None)
    entries = listed.initial if type(listed) is Obj else []
    values = [next(iter(entry[1].values), None) for entry in entries if type(entry) is tuple]
    return [str(value.key) for value in values if type(value) is Const]
