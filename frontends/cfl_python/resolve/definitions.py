"""What `def` and `class` statements make."""

from functools import partial

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.resolve import attributes, calls, classes, containers, instructions, rows
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import Bound, Class, Func, Instance, Type, Variable, Wrapped
from cfl_python.resolve.world import World


def function(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    assert unit.module.source is not None
    body = unit.module.source.ir.bodies[instr.number]
    defaults = [unit.cells[a] for a in instr.args]
    func = Func(f"{unit.module.name}.{body.name}", body, unit, index, defaults)
    if index not in unit.impossible or id(body) not in w.defined:
        w.defined.add(id(body))
        w.funcs.append(func)
    return func.cell


def klass(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    assert unit.module.source is not None
    bodies, code = unit.module.source.ir.bodies, unit.body.code
    body = bodies[instr.number]
    cls = Class(f"{unit.module.name}.{body.name}", body)
    for member in body.code:
        if member.op is Op.DEFINE and member.name not in cls.variables:
            cls.variables[member.name] = Variable(f"{cls.name}.{member.name}")
        elif member.op is Op.FUNCTION:
            cls.stored |= classes.stored_on_self(bodies[member.number])
            cls.own_size += len(bodies[member.number].code)
    keyword_only = False
    for field in body.fields:
        if field.annotation.name.endswith("KW_ONLY"):
            keyword_only = True
        elif field.in_init:
            cls.record_fields.append((field.name, keyword_only or field.keyword_only))
    cls.unit = unit.class_units[index] = Unit(body, unit.module, unit, unit.depth)
    cls.unit.cls = cls
    instructions.evaluate(w, cls.unit)

    bases = [a for a in instr.args if not code[a].name]
    options = [a for a in instr.args if code[a].name not in ("", "*", "metaclass")]
    metaclass = next((unit.cells[a] for a in instr.args if code[a].name == "metaclass"), w.nothing)
    if len(bases) == 1 and (spelt := _with_metaclass(code, unwrap(code, bases[0]))):
        metaclass, bases = unit.cells[spelt[0]], list(spelt[1:])
    result = Cell()

    def completed() -> None:
        cls.size = sum(each.own_size for each in cls.mro)
        w.add(result, cls.exact)
        w.watch(metaclass, own_metaclass)
        _announce(w, unit, index, cls, options)
        if cls.metaclass:
            w.add(cls.metaclass.made, cls.exact)
            _run_metaclass(w, unit, index, cls, cls.metaclass)

    def own_metaclass(value: Value) -> None:
        if type(value) is Type:
            cls.metaclass = value.cls

    waits = [unit.cells[a] for a in bases] + [
        w.unknown.cell for a in instr.args if code[a].name == "*"
    ]
    names = [unwrap(code, a).name for a in (*instr.args, *bases)]
    classes.await_bases(w, cls, waits, metaclass, names, completed)
    return result


def _with_metaclass(code: list[Instr], base: Instr) -> tuple[int, ...]:
    """The metaclass and the bases, as six and its many copies spell them."""
    is_spelt = base.op is Op.CALL and code[base.args[0]].name == "with_metaclass"
    return base.args[1:] if is_spelt else ()


def _announce(w: World, unit: Unit, index: int, cls: Class, options: list[int]) -> None:
    """Call `__init_subclass__` of its bases and `__set_name__` of its members."""
    if owner := attributes.definer(cls.mro[1:], "__init_subclass__"):
        site = calls.implied_site(
            unit, index, "__init_subclass__", [unit.cells[a] for a in options], w.discard
        )
        site.keys = tuple(unit.body.code[a].name for a in options)
        hook = owner.variables["__init_subclass__"].cell
        w.watch(hook, lambda f: _call_bound(w, site, f, cls.exact))

    def name_member(name: str, member: Value) -> None:
        rows.note_manager(cls, name, member)
        if type(member) is Instance and attributes.definer(member.cls.mro, "__set_name__"):
            args = [cls.exact.cell, w.const(name).cell]
            site = calls.implied_site(unit, index, f"__set_name__ {name}", args, w.discard)
            calls.call_cell(w, site, attributes.lookup(w, member, "__set_name__").cell)

    for name, variable in cls.variables.items():
        w.watch(variable.cell, partial(name_member, name))


def _call_bound(w: World, site: Site, method: Value, receiver: Value) -> None:
    if type(method) is Wrapped:
        w.watch(method.roles["get"], lambda f: w.call(site, Bound(f, receiver)))
    else:
        w.call(site, Bound(method, receiver))


def _run_metaclass(w: World, unit: Unit, index: int, cls: Class, meta: Class) -> None:
    args = [w.opaque(f"builtins.{kind}").cell for kind in ("str", "tuple", "dict")]
    for name, receiver in (("__prepare__", meta), ("__new__", meta), ("__init__", cls)):
        owner = attributes.definer(meta.mro, name)
        if owner is not None and name in owner.variables:
            passed = args[:2] if name == "__prepare__" else args
            replaced = _replaced_members(w, meta, cls) if name == "__new__" else []
            if replaced:
                passed = [*args[:2], _namespace(w, cls, replaced)]
            site = calls.implied_site(unit, index, name, passed, w.discard)
            site.makes_decorator = bool(replaced)
            w.watch(
                owner.variables[name].cell, partial(_call_bound, w, site, receiver=receiver.exact)
            )


def _replaced_members(w: World, meta: Class, cls: Class) -> list[str]:
    """The members that the metaclass assigns by name in the namespace that it is given."""
    key = (_replaced_members, meta)
    if key not in w.memo:
        methods = [each.variables.get("__new__") for each in meta.mro]
        bodies = [f.body for m in methods if m for f in m.cell.values if type(f) is Func]
        w.memo[key] = [
            name.name
            for body in bodies
            for instr in body.code
            if instr.op is Op.SET_ITEM
            and unwrap(body.code, instr.args[0]).op is Op.PARAM
            and (name := body.code[instr.args[1]]).op is Op.CONST
        ]
    return [name for name in w.memo[key] if name in cls.variables]


def _namespace(w: World, cls: Class, names: list[str]) -> Cell:
    """A dict whose entries start as these members, and become them."""
    namespace = w.new_obj("builtins.dict")
    assert cls.unit is not None
    for instr, defined in zip(cls.unit.body.code, cls.unit.cells, strict=True):
        if instr.op is Op.DEFINE and instr.name in names:
            entry = containers.slot(w, namespace, instr.name)
            w.flow(defined, entry)
            w.flow(entry, cls.variables[instr.name].cell)
    return namespace.cell
