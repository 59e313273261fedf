"""Calling a class: the instance, and the calls that make it."""

from typing import Final

from cfl_python.ir import CallKind
from cfl_python.resolve import attributes, calls, contexts
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.units import Site
from cfl_python.resolve.values import Bound, Class, Func, Instance, Type, Wrapped
from cfl_python.resolve.world import World

DEEPEST_CONSTRUCTION: Final = 2
"""An `__init__` may seem to be a class, and even its own, which would be constructed for ever."""


def construct(w: World, site: Site, value: Type) -> None:
    if site.nesting >= DEEPEST_CONSTRUCTION:
        w.bounds_hit["nested constructions"] += 1
        w.call(site, w.unknown)
        return
    cls = value.cls
    instance = cls.instance_of(value.open)
    cls.given_values |= bool(site.args)
    if not value.open:
        cls.constructed = True
        if contexts.needs_own_instance(w, site, cls):
            instance = Instance(cls, special=True)
            instance.decorator = site.kind == CallKind.DECORATOR or site.unit.decorating
            instance.mapping = cls.instance.mapping
    if any(base.endswith(".TypedDict") for base in cls.outside):
        w.call(site, w.outside("builtins.dict"))
        return
    if not site.classes and site.unit.params and site.unit.params[0] in site.args:
        w.given_self.append(site)
    site.classes += (cls,) * (cls not in site.classes)
    w.add(site.result, cls.any_instance if cls.is_left_at_run_time() else instance)

    def inner(role: str, first: list[Cell], result: Cell) -> Site:
        made = site.inner_call(role)
        if made is None:
            made = Site(site.unit, [*first, *site.args], result, ("",) * len(first) + site.keys)
            made.nesting = site.nesting + 1
            site.inner += ((role, made),)
        return made

    calls.call_cell(
        w, inner("__init__", [], Cell()), attributes.lookup(w, instance, "__init__").cell
    )
    if attributes.definer(cls.mro, "__new__"):
        creating = inner("__new__", [Cell()], site.result)
        w.add(creating.args[0], value)
        calls.call_cell(w, creating, attributes.lookup(w, value, "__new__").cell)
    if cls.metaclass and (owner := attributes.definer(cls.metaclass.mro, "__call__")):
        meta = inner("__call__", [], site.result)
        w.watch(owner.variables["__call__"].cell, lambda f: w.call(meta, Bound(f, value)))
    if "builtins.property" in cls.outside and site.args and _gets_as_a_property(cls):
        w.add(site.result, Wrapped("property", {"get": site.args[0]}))


def _gets_as_a_property(cls: Class) -> bool:
    """Whether it has no `__get__` of its own, or one that hands on to that of its base."""
    owner = attributes.definer(cls.mro, "__get__")
    own = owner.variables["__get__"].cell.values if owner else ()
    bodies = [each.body for each in own if type(each) is Func]
    return owner is None or any(i.name == "__get__" for body in bodies for i in body.code)
