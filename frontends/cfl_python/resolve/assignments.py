"""Assigning and deleting attributes, with the descriptors and hooks that take part."""

from cfl_python.resolve import attributes, calls, containers, holders, modules
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import (
    OF_CLASS,
    Bound,
    Func,
    Instance,
    Module,
    Obj,
    Outside,
    Type,
    Wrapped,
)
from cfl_python.resolve.world import World


def write(w: World, unit: Unit, index: int, name: str, stored: Cell, value: Value) -> None:
    """Assign an attribute of one value that the instruction's object may be."""
    if type(value) is Module:
        variable = value.variables[name] = modules.own_variable(w, value, name)
        earlier = value.lookups.get(name)
        if earlier is not None and variable not in earlier.variables:
            earlier.variables.append(variable)
        unit.variables.setdefault(index, []).append(variable)
        w.flow(stored, variable.cell)
        w.flow(stored, variable.foreign)
    elif type(value) is Outside:
        if (kept := holders.kept_on(w, value, name)) is not None:
            unit.variables.setdefault(index, []).append(kept)
            w.flow(stored, kept.cell)
    elif isinstance(value, OF_CLASS):
        if type(value) is Type:
            unit.variables.setdefault(index, []).append(
                attributes.class_variable(w, value.cls, name)
            )
        elif type(value) is Instance:
            intercept(w, unit, index, name, [stored], value)
            if (kept := holders.kept_by(w, value.cls, name)) is not None:
                w.flow(stored, kept.cell)
        if name not in value.fields:
            value.fields[name] = Cell()
            w.field_writers.setdefault(name, []).append(value)
            for reader, found in w.field_readers.get(name, ())[:]:
                if value.cls in reader.cls.family:
                    attributes.share_field(w, value, name, reader, found)
        w.flow(stored, value.fields[name])
    elif type(value) is Func or (type(value) is Obj and containers.is_writable(value)):
        w.flow(stored, attributes.field_of(value, name))


def intercept(
    w: World, unit: Unit, index: int, name: str, stored: list[Cell], value: Instance
) -> None:
    """Call the property, descriptor or hook that takes an assignment or, with no value, a `del`."""
    role, descriptor, hook = (
        ("set", "__set__", "__setattr__") if stored else ("del", "__delete__", "__delattr__")
    )

    def site_for(role: str, args: list[Cell]) -> Site:
        site = calls.implied_site(unit, index, role, args, Cell())
        site.handle(value)
        return site

    def through(member: Value) -> None:
        if type(member) is Wrapped and role in member.roles:
            site = site_for(role, stored)
            w.watch(member.roles[role], lambda f: w.call(site, Bound(f, value)))
        elif type(member) is Instance and attributes.definer(member.cls.mro, descriptor):
            site = site_for(descriptor, [Cell(), *stored])
            w.add(site.args[0], value)
            calls.call_cell(w, site, attributes.lookup(w, member, descriptor).cell)

    if (
        name in w.definers
        and (owner := attributes.definer(value.cls.mro, name))
        and name in owner.variables
    ):
        unit.descriptors.setdefault(index, []).append(owner.variables[name])
        w.watch(owner.variables[name].cell, through)
    in_hook = unit.body.name.endswith(hook) or unit.body.name.startswith("builtins.object")
    if hook in w.definers and not in_hook and attributes.definer(value.cls.mro, hook):
        site = calls.implied_site(unit, index, hook, [w.const(name).cell, *stored], Cell())
        site.hook = True
        calls.call_cell(w, site, attributes.lookup(w, value, hook).cell)
