"""Links reads and writes of attributes."""

from typing import Final

from cfl_analysis.program import Action, Effect, Field
from cfl_python.ir import Instr, Op
from cfl_python.link import calls, fields, variables
from cfl_python.link.frames import Frame
from cfl_python.link.graph import Role
from cfl_python.link.heap import Change
from cfl_python.link.versions import ABSENT, Operand, Ref
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.cells import Cell, Unknown
from cfl_python.resolve.units import Read
from cfl_python.resolve.values import (
    Bound,
    Const,
    Func,
    Instance,
    Key,
    Module,
    Prefix,
    Super,
    Type,
    Variable,
    Wrapped,
)
from cfl_python.vetting.records import is_model


class Plan:
    """What reading an attribute involves, worked out once for all equal reads."""

    __slots__ = (
        "data",
        "declared",
        "descriptors",
        "field",
        "inherited",
        "method",
        "mixed",
        "own",
        "variables",
    )

    def __init__(self, reading: Read, owners: Cell) -> None:
        named: dict[Variable, None] = {}
        self.inherited = self.own = binds = False
        """`own` is whether instances may have their own, which is then not the class's object."""
        for found in reading.lookups:
            for variable in found.variables:
                named[variable] = None
            self.inherited |= found.inherited
            self.own |= found.stored
            binds |= found.binds
        self.mixed = of_instance = of_class = of_module = False
        for owner in owners.values:
            of_instance |= type(owner) is Instance
            of_class |= type(owner) is Type
            of_module |= type(owner) is Module
            self.mixed |= not (
                type(owner) is Instance or type(owner) is Type or type(owner) is Super
            )
        self.declared = of_instance and _is_declared(reading.name, owners)
        self.descriptors = list(named) if "__get__" in reading.sites else []
        self.variables = list(named)
        if named and not of_module:
            self.variables = [v for v in self.variables if not _is_behaviour(v, of_class)]
        results = reading.result.values if binds else ()
        is_bound = any(type(value) is Bound for value in results)
        self.method = is_bound or (reading.name in _ITSELF and _is_itself(reading, owners))
        """It stands for the object that it is read from, as a bound method does."""
        self.data = not self.method or self.own or bool(reading.sites or self.variables)
        """It is known to be something other than a method, at least on some of the objects."""
        self.field = self.data or any(type(value) is not type(results[0]) for value in results)
        if "get" in reading.sites and not (self.own or self.declared or self.variables):
            # The data from which a model is made cannot stand in for one of its properties.
            self.field = not all(type(v) is Instance and is_model(v.cls) for v in owners.values)


_ITSELF: Final = ("__self__", "data")
_WRAPPERS: Final = frozenset({"collections.UserDict", "collections.UserList"})


def _is_itself(reading: Read, owners: Cell) -> bool:
    """Whether it is a method's receiver, or the container that a `UserDict` or its kind wraps."""
    if reading.name == "__self__":
        return any(type(value) is Bound for value in owners.values)
    return bool(owners.values) and all(
        type(value) is Instance and not _WRAPPERS.isdisjoint(value.cls.outside)
        for value in owners.values
    )


def _is_declared(name: str, owners: Cell) -> bool:
    """Whether it is a field of a model that some of the objects are."""
    for value in owners.values:
        if type(value) is Instance and is_model(value.cls):
            return any(name in cls.annotations for cls in value.cls.mro)
    return False


def _is_descriptor(value: object) -> bool:
    return type(value) is Instance and definer(value.cls.mro, "__get__") is not None


def _is_behaviour(variable: Variable, on_class: bool) -> bool:
    """Whether a variable holds only methods and descriptors, whose own values are not read."""
    values = variable.cell.values
    for value in values:
        if type(value) is Func:
            if on_class and value.body.free:
                return False
        elif not (
            value.form != "staticmethod" if type(value) is Wrapped else _is_descriptor(value)
        ):
            return False
    return bool(values)


def _plan(f: Frame, reading: Read, owners: Cell) -> Plan:
    plans = f.scope.linker.plans
    plan: Plan | None = plans.get(reading)
    if plan is None:
        plan = plans[reading] = Plan(reading, owners)
    return plan


def read(f: Frame, index: int, instr: Instr) -> None:
    owner, owners = f.operand(instr.args[0]), f.unit.cells[instr.args[0]]
    readings = f.unit.reads.get(index)
    if not readings or (f.is_model and owner.node < 0):
        return
    is_import = instr.op is Op.IMPORT_NAME and f.unit.home is None
    values = f.unit.cells[index].values
    if is_import and values and all(type(value) in (Type, Module) for value in values):
        return
    plan = _plan(f, readings[0], owners)
    called = index in f.scope.callees and not f.is_model
    if plan.method and not (plan.data if called else plan.field):
        if not called:
            owner = f.show(owner, Role.VALUE, instr.span)
            f.heap.name(owner.ref)
        f.alias(index, owner)
    else:
        result = f.fresh(index, Role.INTERNAL if called else Role.VALUE)
        is_further = not (plan.inherited or f.is_model) and _goes_further_in(f, instr)
        _read(f, readings[0], plan, owner, result, instr.span, True, is_further)
        for name in f.scope.linker.parents.pointers(owners, instr.name):
            _point_back(f, owner, instr.name, result, fields.attribute(name))
    if not (called or is_import or f.is_model):
        f.scope.linker.reads.append((f.unit, index, f.operand(index).node))


def _goes_further_in(f: Frame, instr: Instr) -> bool:
    """As the `.b` of `message.a.b` does. One expression on outside data is one guess."""
    owner = f.code[instr.args[0]]
    return owner.op is Op.ATTR and all(
        type(value) is Unknown for value in f.unit.cells[owner.args[0]].values
    )


def _point_back(f: Frame, owner: Operand, name: str, part: Ref, pointer: Field) -> None:
    graph = f.graph
    others = graph.without(((fields.attribute(name),),))
    graph.edge(graph.through(owner.node, others), part.node, graph.store(pointer))
    f.heap.point(part, pointer, owner.ref)


def _read(
    f: Frame,
    reading: Read,
    plan: Plan,
    owner: Operand,
    result: Ref,
    span: int,
    alone: bool = False,
    is_further: bool = False,
) -> None:
    field = fields.attribute(reading.name)
    if reading.name == "__dict__":
        f.graph.edge(owner.node, result.node, f.graph.effect(fields.AS_MAPPING))
        f.heap.hold(owner.ref, fields.DICT, result, loaded=True, certain=False)
    elif plan.field and reading.name != "__class__":
        wanted = (field, fields.STATE) if plan.inherited else (field,)
        effect = f.graph.load(wanted)
        if plan.declared or is_further:
            effect = f.graph.effect(Effect(Action.LOAD, wanted, is_declared=True))
        f.graph.edge(owner.node, result.node, effect)
        if not plan.method:
            f.heap.loaded(owner.ref, wanted, result, field, alone and not reading.sites)
    if plan.method:
        f.include(result, owner)
    if plan.variables and not (plan.own and _was_just_assigned(f, owner.ref, reading.name)):
        variables.read_variables(f, plan.variables, result, mutable=not plan.own)
    if reading.sites and plan.mixed:
        owner = calls.doubtful_receiver(f, owner)
    for role, site in reading.sites.items():
        if role == "__get__":
            descriptor = f.temporary()
            variables.read_variables(f, plan.descriptors, descriptor)
            calls.call(f, site, f.now(descriptor), [owner, ABSENT], result, span)
        else:
            calls.call(f, site, owner, [ABSENT] * len(site.args), result, span)


def _was_just_assigned(f: Frame, owner: Ref, name: str) -> bool:
    """Whether the object's own attribute hides its class's, with nothing since to delete it."""
    if not owner.changed or f.is_model or owner.cell is None:
        return False
    start = max(f.unit.body.blocks[f.heap.versions.block].start, f.scope.index - _LOOK_BACK)
    for index in reversed(range(start, f.scope.index)):
        instr = f.code[index]
        if instr.op is Op.CALL or instr.op is Op.DEL_ATTR or instr.op is Op.DEL_ITEM:
            return False
        if instr.op is Op.SET_ATTR and instr.name == name and f.refs[instr.args[0]] is owner:
            is_plain = index not in f.unit.sites and index not in f.unit.variables
            return is_plain and all(type(value) is Instance for value in owner.cell.values)
    return False


_LOOK_BACK: Final = 24


def read_named(f: Frame, index: int, instr: Instr) -> None:
    owner, owners = f.operand(instr.args[0]), f.unit.cells[instr.args[0]]
    names, result = fields.constant_keys(f.unit.cells[instr.args[1]]), f.fresh(index)
    for reading in f.unit.reads[index]:
        _read(f, reading, _plan(f, reading, owners), owner, result, instr.span)
    if names is None and not _finds_only_methods(f, index, instr):
        f.heap.load(owner, (fields.ANY_ATTRIBUTE,), result, fields.ANY_ATTRIBUTE)
    if any(type(v) is Const and v.key == "" for v in f.unit.cells[instr.args[1]].values):
        f.include(result, owner)
    if f.is_model and f.unit.reads[index]:
        f.scope.linker.reads.append((f.unit, index, result.node))


def _finds_only_methods(f: Frame, index: int, instr: Instr) -> bool:
    """As `getattr(self, "visit_" + kind)` does, unless its class assigns such an attribute."""
    names = f.unit.cells[instr.args[1]].values
    starts = [name for name in names if type(name) is Prefix and len(name.text) > 1]
    if not starts or len(starts) < len(names):
        return False
    found = [value for reading in f.unit.reads[index] for value in reading.result.values]
    if not (all(type(value) is Bound for value in found) and (found or f.is_model)):
        return False
    owners = [each for each in f.unit.cells[instr.args[0]].values if type(each) is Instance]
    stored = [name for each in owners for cls in each.cls.family for name in cls.stored]
    return not any(start.fits(name) for start in starts for name in stored)


def write(f: Frame, index: int, instr: Instr) -> None:
    """Any assignment to an attribute, or `del` of one."""
    owner, owners = f.operand(instr.args[0]), f.unit.cells[instr.args[0]].values
    stored = []
    if instr.op is not Op.DEL_ATTR:
        value = f.operand(instr.args[-1])
        if f.is_model and value.node < 0:
            return
        stored.append(value if f.is_model else f.show(value, Role.ASSIGNMENT, instr.span))
    names = (
        fields.constant_keys(f.unit.cells[instr.args[1]])
        if instr.op is Op.SET_NAMED_ATTR
        else list[Key]([instr.name])
    )
    handled: set[object] = {value for value in owners if type(value) in (Module, Type)}
    if stored and (named := f.unit.variables.get(index)):
        variables.write_variables(f, named, stored[0])
    for role, site in f.unit.sites.get(index, {}).items():
        handled.update(site.handled)
        if role in ("__set__", "__delete__"):
            descriptor = f.temporary()
            variables.read_variables(f, f.unit.descriptors[index], descriptor)
            calls.call(f, site, f.now(descriptor), [owner, *stored], f.temporary(), instr.span)
        else:
            args = stored if role in ("set", "del") else [ABSENT, *stored]
            calls.call(f, site, owner, args, f.temporary(), instr.span)
    if owners and handled.issuperset(owners):
        return
    if names == ["__dict__"] and stored:
        assign_entries(f, owner, stored[0], instr.span)
        return
    for name in fields.each_key(names):
        field = Field(fields.ATTRIBUTE, name)
        kills = (field,) if names and len(names) == 1 and not handled else ()
        value = stored[0] if stored else ABSENT
        f.heap.store(owner, field, value, f.node(Role.INTERNAL, instr.span), kills)


def write_all(f: Frame, index: int, instr: Instr) -> None:
    owner, mapping = f.operands(instr)
    assign_entries(f, owner, mapping, instr.span)


def assign_entries(f: Frame, owner: Operand, mapping: Operand, span: int) -> None:
    """Give the object an attribute for each entry of the mapping."""
    delta = f.node(Role.INTERNAL, span)
    f.graph.edge(mapping.node, delta, f.graph.effect(fields.AS_ATTRIBUTES))
    kills = tuple((Field(fields.ATTRIBUTE, key),) for key in mapping.ref.sure_keys())
    f.heap.change(owner, Change(delta, kills))
    for link in f.heap.members(mapping.ref):
        if isinstance(link.field.key, str) and not link.loaded:
            field = Field(fields.ATTRIBUTE, link.field.key)
            f.heap.hold(owner.ref, field, link.member, loaded=False, certain=False)
