"""Links locals, globals, captured variables and the definitions that capture them."""

from typing import Final

from cfl_analysis.program import Action, Effect, Field
from cfl_python.ir import BodyKind, Constant, Instr, Op, unwrap
from cfl_python.link import calls, containers, fields, passing
from cfl_python.link.frames import ENVIRONMENT, Frame
from cfl_python.link.graph import Role
from cfl_python.link.versions import ABSENT, Operand, Ref, View
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import (
    Alias,
    Const,
    Func,
    Instance,
    Module,
    Obj,
    Outside,
    Type,
    Variable,
)
from cfl_python.strings import is_an_alphabet

_NO_STATE: Final = (Alias, Const, Module, Type)
_DECLARATIONS: Final = (Op.FUNCTION, Op.IMPORT_NAME)
_MOST_PARTS: Final = 32
_PASS_ON: Final = frozenset({Op.NARROW, Op.DECLARED, Op.TYPE_ALIAS, Op.ONLY_FUNCTIONS})


def constant(f: Frame, index: int, instr: Instr) -> None:
    if instr.span:
        f.fresh(index).inert = True


def same_value(f: Frame, index: int, instr: Instr) -> None:
    f.refs[index] = f.refs[instr.args[0]]
    if (view := f.views[instr.args[0]]) is not None:
        f.views[index] = view


def narrowed(f: Frame, index: int, instr: Instr) -> None:
    """A copy whose argument fails an `isinstance` test leaves the branch to those that pass it."""
    func = f.unit.func
    is_copy = func is not None and len(func.units) > 1 and f.unit is not func.units.get(None)
    if func is not None and is_copy and _matches(f.unit, instr) is False:
        for other in func.units.values():
            if _matches(other, instr):
                f.fresh(index, Role.HIDDEN)
                return
    if effect := f.scope.linker.class_tests.of_test(f.unit, index):
        value = f.operand(instr.args[0])
        f.alias(index, Operand(value.ref, f.graph.through(value.node, effect)))
    else:
        same_value(f, index, instr)


def _matches(unit: Unit, test: Instr) -> bool | None:
    """Whether the value may be of the classes, if it and they are all known."""
    values, kinds = (unit.cells[arg].values for arg in test.args)
    wanted = [each.cls for each in kinds if type(each) is Type and not each.cls.protocol]
    given = [each.cls for each in values if type(each) is Instance and not each.open]
    if not (values and kinds) or len(given) < len(values) or len(wanted) < len(kinds):
        return None
    return any(each in cls.mro for cls in given for each in wanted)


def argument(f: Frame, index: int, instr: Instr) -> None:
    operand = f.operand(instr.args[0])
    if instr.name == "**":
        operand = containers.as_plain_mapping(f, index, operand)
    if operand.node >= 0 or not f.is_model:
        node, ref = f.node(Role.ARGUMENT, instr.span), operand.ref
        f.graph.edge(operand.node, node)
        f.refs[index], f.views[index] = ref, View(node, f.heap.versions.current(ref))


def checked(f: Frame, index: int, instr: Instr) -> None:
    table = instr.args[1]
    if _is_constant(f.unit.cells[table], unwrap(f.code, table)) or is_an_alphabet(f.unit, table):
        f.graph.edge(f.operand(instr.args[0]).node, f.fresh(index, Role.CHECKED).node)
    else:
        same_value(f, index, instr)


def passed(f: Frame, index: int, instr: Instr) -> None:
    shown = f.show(f.operand(instr.args[0]), Role.INTERNAL, instr.span)
    f.alias(index, shown)
    f.scope.linker.passed.setdefault((f.unit, instr.args[1]), []).append((index, shown.node))


def _is_constant(cell: Cell, instr: Instr) -> bool:
    """Whether this is a literal, or a collection whose members are all literals."""
    if instr.op is Op.CONST:
        return instr.number in (Constant.STR, Constant.INT)

    def members(value: Obj) -> list[object]:
        held = value.contents
        cells = [
            entry[not value.mapping] if type(entry) is tuple else None for entry in value.initial
        ]
        found: list[object] = [v for c in cells for v in (c.values if isinstance(c, Cell) else [c])]
        if held is not None and not (value.mapping and found):
            found += (held.keys if value.mapping else held.loose).values
        return found

    return bool(cell.values) and all(
        type(value) is Obj
        and bool(found := members(value))
        and all(type(m) is Const for m in found)
        for value in cell.values
    )


def copy(f: Frame, index: int, instr: Instr) -> Operand:
    source = instr.args[0]
    operand = f.operand(source)
    if not instr.span:
        f.alias(index, operand)
        return operand
    shown, ref = f.show(operand, Role.ASSIGNMENT, instr.span), operand.ref
    while f.code[source].op in _PASS_ON:
        source = f.code[source].args[0]
    is_first_name = ref is not ABSENT.ref and f.code[source].op in _MAKE_OBJECTS
    is_new = not (ref.named or ref.changed) and ref.block == f.heap.versions.block
    if is_first_name and is_new and f.views[source] is None:
        # Later versions then descend from the assignment, so that paths show it.
        ref.node = shown.node
        ref.length = ref.length and (ref.length[0], ref.node)
    f.heap.name(ref)
    f.alias(index, shown)
    return shown


_MAKE_OBJECTS: Final = frozenset(
    {Op.CALL, Op.BUILD, Op.ITEM, Op.ITERATE, Op.UNPACK, Op.OPERATOR, Op.ENTER, Op.AWAIT, Op.ATTR}
)


def define(f: Frame, index: int, instr: Instr) -> None:
    if f.refs[instr.args[0]] is ABSENT.ref and f.code[instr.args[0]].op in _DECLARATIONS:
        return
    shown = copy(f, index, instr)
    (variable,) = f.unit.variables[index]
    shared, ref = f.scope.linker.shared, shown.ref
    found = shared.variable(variable)
    f.heap.own.add(variable)
    if instr.number:
        f.graph.publish(shown.node, found.everything, doubt=0)
    elif f.unit.body.kind is BodyKind.MODULE:
        later = range(index + 1, len(f.code))
        end = next(
            (i for i in later if f.code[i].op is Op.DEFINE and f.code[i].name == instr.name),
            later.stop,
        )
        shared.replaced.append((f.unit, range(index, end), variable, shown.node))
    if not ref.inert:
        share(f, ref, variable)


def share(f: Frame, ref: Ref, variable: Variable) -> None:
    """Make the variable one more name of the object, which other variables may hold too."""
    shared, graph = f.scope.linker.shared, f.graph
    found = shared.variable(variable)
    if any(type(value) not in _NO_STATE for value in variable.cell.values):
        for root, inner in f.heap.roots(ref):
            for home, outer in root.shared[:4]:
                if isinstance(home, Variable) and home is not variable:
                    other = shared.variable(home)
                    delta = shared.changes(found)
                    for field in reversed((*outer, *inner)):
                        delta = graph.through(delta, graph.store(field))
                    graph.edge(delta, shared.changes(other))
                    if not outer and not inner:
                        graph.edge(shared.changes(other), shared.changes(found))
                    other.aliases.append(found)
                    found.aliases.append(other)
        if any(type(value) is Instance for value in variable.cell.values):
            _share_parts(f, ref, variable)
    ref.shared = (*ref.shared[-8:], (variable, ()))


def _share_parts(f: Frame, ref: Ref, variable: Variable) -> None:
    """After `service = Service(store)`, a change through either variable shows in the other."""
    shared, graph = f.scope.linker.shared, f.graph
    whole = shared.variable(variable)
    for path, member in f.heap.inside(ref)[:_MOST_PARTS]:
        for home, outer in member.shared[:2]:
            if isinstance(home, Variable) and home is not variable and not outer:
                part = shared.variable(home)
                down, up = shared.changes(whole), shared.changes(part)
                for field in path:
                    down = graph.through(down, graph.effect(Effect(Action.LOAD_INSIDE, (field,))))
                for field in reversed(path):
                    up = graph.through(up, graph.store(field))
                graph.edge(down, shared.changes(part))
                graph.edge(up, shared.changes(whole))
                part.aliases.append(whole)
                whole.aliases.append(part)


def read_variables(f: Frame, variables: list[Variable], result: Ref, mutable: bool = True) -> None:
    shared = f.scope.linker.shared
    for variable in variables:
        if assigned := f.heap.assigned.get(variable):
            f.include(
                result,
                f.now(assigned.ref) if assigned.ref.changed else assigned,
                len(variables) == 1 and mutable,
            )
            continue
        found = shared.variable(variable)
        found.readers.append(f.scope.unit)
        f.graph.edge(found.everything, result.node)
        if mutable and not result.inert and len(result.shared) < 8:
            result.shared += ((variable, ()),)


def unbound(f: Frame, index: int, instr: Instr) -> None:
    if variables := f.unit.variables.get(index):
        read_variables(f, variables, f.fresh(index))


def _is_stateless(cell: Cell, role: Role) -> bool:
    """Whether a global is only classes and modules, or plain functions that are being called."""
    for value in cell.values:
        if type(value) is Func:
            if role is not Role.INTERNAL or value.body.free or value.home.func:
                return False
        elif type(value) is Outside:
            if not value.name.startswith("builtins."):
                return False
        elif type(value) is not Type and type(value) is not Module:
            return False
    return bool(cell.values)


def read_global(f: Frame, index: int, instr: Instr) -> None:
    linker = f.scope.linker
    role = Role.INTERNAL if index in f.scope.callees else Role.VALUE
    if not instr.args and _is_stateless(f.unit.cells[index], role):
        if role is Role.INTERNAL:
            return
        node = f.fresh(index, role).node
        f.refs[index].inert = True
    elif not instr.args:
        node = f.fresh(index, role).node
        read_variables(f, f.unit.variables[index], f.refs[index])
    else:
        shown = f.show(f.operand(instr.args[0]), role, instr.span)
        f.alias(index, shown)
        node, own = shown.node, f.unit.module.variables[instr.name]
        block = f.unit.body.blocks[f.heap.versions.block]
        is_simple = f.code[instr.args[0]].op is Op.DEFINE and block.loop < 0
        during = (
            range(instr.args[0], index)
            if is_simple
            else range(len(f.code) if block.loop >= 0 else index)
        )
        linker.shared.top_reads.append((f.unit, during, own, node))
    if role is Role.VALUE:
        linker.reads.append((f.unit, index, node))


def write_variables(f: Frame, variables: list[Variable], value: Operand) -> None:
    shared = f.scope.linker.shared
    for variable in variables:
        found = shared.variable(variable)
        found.writers.append(f.scope.unit)
        f.graph.publish(value.node, shared.foreign(found))
        if not value.ref.inert:
            share(f, value.ref, variable)
    if len(variables) == 1 and not f.heap.uncertain:
        f.heap.assigned[variables[0]] = value
        f.heap.name(value.ref)


def kept_entries(f: Frame, index: int, call: Instr, result: Ref) -> None:
    """Those that a call such as `session.get` or `config.update` reads and writes."""
    for arg in call.args[1:]:
        write_variables(f, f.unit.variables.get(arg, []), f.operand(arg))
    read_variables(f, f.unit.variables.get(index, []), result)


def set_global(f: Frame, index: int, instr: Instr) -> None:
    value = f.show(f.operand(instr.args[0]), Role.ASSIGNMENT, instr.span)
    write_variables(f, f.unit.variables[index], value)


def _cell(f: Frame, owner: int, name: str) -> Ref:
    """The object that holds a captured variable in its one field."""
    scope = f.scope
    if (owner, name) in scope.unit.body.free:
        return scope.params[ENVIRONMENT]
    if name not in scope.cells:
        scope.cells[name] = Ref(f.graph.node(), 0)
        scope.cells[name].named = True
    return scope.cells[name]


def _field(owner: int, name: str) -> Field:
    return Field(fields.CAPTURED, f"{name.partition('%')[0]}#{owner}")


def read_cell(f: Frame, index: int, instr: Instr) -> None:
    field = _field(instr.number, instr.name)
    result = f.fresh(index, Role.INTERNAL if index in f.scope.callees else Role.VALUE)
    f.heap.load(f.now(_cell(f, instr.number, instr.name)), (field,), result, field)


def set_cell(f: Frame, index: int, instr: Instr) -> None:
    field, value = _field(instr.number, instr.name), f.operand(instr.args[0])
    if instr.span:
        value = f.show(value, Role.ASSIGNMENT, instr.span)
    cell = f.now(_cell(f, instr.number, instr.name))
    f.heap.store(cell, field, value, f.graph.node(), (field,))


def _function_around(unit: Unit) -> Unit:
    assert unit.home is not None
    return unit.home if unit.home.cls is None else _function_around(unit.home)


def enclosing_cells(f: Frame, unit: Unit) -> Operand:
    """The captured variables of a unit whose closure is not at hand, such as a method."""
    ref = Ref(f.scope.linker.shared.node(_function_around(unit)), f.heap.versions.block)
    ref.shared = ((ref.node, ()),)
    return Operand(ref, ref.node)


def _capture(f: Frame, closure: Ref, free: list[tuple[int, str]], publish: bool) -> None:
    cells = dict.fromkeys(_cell(f, owner, name) for owner, name in free)
    for cell in cells:
        f.include(closure, f.now(cell), certain=True)
    if publish and cells and f.scope.unit.cls is None:
        home = f.scope.linker.shared.node(f.scope.unit)
        f.graph.publish(closure.node, home)
        closure.shared += ((home, ()),)


def function(f: Frame, index: int, instr: Instr) -> None:
    if _is_plain_method(f, index, instr):
        return
    linker, closure = f.scope.linker, f.fresh(index, Role.INTERNAL)
    (func,) = f.unit.cells[index].values
    assert type(func) is Func
    _capture(f, closure, func.body.free, func.bound or not func.called)
    for number, default in enumerate(f.operands(instr)):
        if func.defaults[number] is linker.w.nothing:
            continue
        home = linker.shared.node((func, number))
        f.graph.publish(default.node, home, doubt=0)
        if f.unit.func is not None:
            field = Field("default", number)
            f.graph.edge(default.node, closure.node, f.graph.store(field))
            f.heap.hold(closure, field, default.ref, loaded=False, certain=False)
        elif not default.ref.inert:
            default.ref.shared += ((home, ()),)


def _is_plain_method(f: Frame, index: int, instr: Instr) -> bool:
    """Whether it is undecorated and holds no value, so that nothing can flow from it."""
    (func,) = f.unit.cells[index].values
    assert type(func) is Func
    return (
        f.unit.cls is not None
        and f.code[index + 1].op is Op.DEFINE
        and not (func.body.free or func.fields)
        and all(cell is f.scope.linker.w.nothing for cell in func.defaults)
    )


def klass(f: Frame, index: int, instr: Instr) -> None:
    inner = f.unit.class_units[index]
    result = f.fresh(index, Role.INTERNAL)
    _capture(f, f.temporary(), inner.body.free, publish=True)
    passing.enter(f, inner)
    for role, site in f.unit.sites.get(index, {}).items():
        given = [f.operand(a) for a in instr.args if f.code[a].name in site.keys and f.code[a].name]
        args = given if role == "__init_subclass__" else [ABSENT] * len(site.args)
        calls.call(f, site, ABSENT, args, f.temporary(), instr.span)
    result.inert = True


def own_receiver(f: Frame) -> Operand:
    """The first parameter, for `super()`, wherever it is kept."""
    name = f.scope.unit.body.params[0].name
    if name not in f.scope.cells:
        return f.now(f.scope.params[0])
    owner = next(i.number for i in f.code if i.op is Op.SET_CELL and i.name == name)
    ref, field = f.temporary(), _field(owner, name)
    f.heap.load(f.now(f.scope.cells[name]), (field,), ref, field)
    return f.now(ref)
