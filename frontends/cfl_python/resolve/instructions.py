"""Gives each instruction of a unit its cell, and states how values get there."""

from collections.abc import Callable
from functools import partial
from typing import Final

from cfl_python.ir import BodyKind, CallKind, Constant, Instr, Op, ParamKind, Part, unwrap
from cfl_python.limits import heed_interrupt
from cfl_python.resolve import (
    annotations,
    calls,
    containers,
    definitions,
    forwarding,
    held_entries,
    intrinsics,
    members,
    modules,
    operators,
    reflection,
    variables,
)
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import (
    Alias,
    Bound,
    Func,
    Heap,
    Obj,
    Outside,
    Type,
)
from cfl_python.resolve.world import World

_Rule = Callable[[World, Unit, int, Instr], Cell]
_RULES: Final[dict[Op, _Rule]] = {}
_SAME_AS_OPERAND: Final = frozenset({Op.COPY, Op.ARG, Op.CHECKED, Op.PASSED, Op.CLONE})
_LARGEST_KEY: Final = 64
"""Larger integers are amounts, not positions or keys."""


def unit_of(
    w: World,
    func: Func,
    key: object = None,
    depth: int = 0,
    impossible: frozenset[int] = frozenset(),
) -> Unit:
    unit = func.units.get(key)
    if unit is None:
        depth = func.home.depth if key is None else max(depth, func.home.depth)
        unit = func.units[key] = Unit(func.body, func.home.module, func.home, depth)
        unit.func, unit.impossible = func, impossible
        evaluate(w, unit)
    return unit


def evaluate(w: World, unit: Unit) -> None:
    body, cells = unit.body, unit.cells
    if body.kind is not BodyKind.MODEL:
        w.units.append(unit)
        heed_interrupt()
    if body.is_generator:
        unit.generator = Obj("types.GeneratorType")
        unit.generator.generator, unit.sent = unit, Cell()
    elif body.returns is not None and body.returns.name != "None":
        annotations.declare(w, unit.result, body.returns, unit.module)
    rules, phis, returns = _RULES or _rules(), [], []
    stored = forwarding.forwarded(w, body) if body.sets_items else {}
    skipped = _seen_before(w, unit) if unit.impossible else None
    for index, instr in enumerate(body.code):
        op = instr.op
        if skipped and index in skipped:
            cells.append(w.nothing)
        elif op in _SAME_AS_OPERAND:
            cells.append(cells[instr.args[0]])
            if op is Op.ARG and instr.name == "**":
                operators.entries(w, unit, index, cells[index])
        elif stored and index in stored:
            cells.append(forwarding.stored_item(w, unit, index, instr, stored[index]))
        elif rule := rules.get(op):
            cells.append(rule(w, unit, index, instr))
        elif op is Op.RETURN:
            cells.append(w.nothing)
            returns.append(index)
        else:
            assert op is Op.PHI
            cells.append(Cell())
            phis.append(index)
    for index in phis:
        for arg in dict.fromkeys(body.code[index].args):
            w.flow(cells[arg], cells[index])
    for index in returns:
        if index not in unit.impossible:
            _return(w, unit, body.code[index])


def _seen_before(w: World, unit: Unit) -> frozenset[int] | None:
    """What a copy cannot reach still has edges in the call graph, but one such copy shows them."""
    key = (_seen_before, id(unit.body), unit.impossible)
    if key in w.memo:
        return unit.impossible
    w.memo[key] = None
    return None


def collector(unit: Unit, param: int) -> Obj:
    """The tuple of a `*` parameter or the dict of a `**` one."""
    cell = unit.params[param]
    if not cell.fixed:
        is_dict = unit.body.params[param].kind is ParamKind.DOUBLE_STAR
        cell = unit.params[param] = Obj(
            "builtins.dict" if is_dict else "builtins.tuple", is_dict
        ).cell
    value = next(iter(cell.values))
    assert type(value) is Obj
    return value


def element(w: World, unit: Unit, source: Cell, position: int | str | None) -> Cell:
    """What a `*` argument has at a position."""
    memory = source.memory()
    key = (element, position)
    if key not in memory:
        result = memory[key] = Cell()

        def each(value: Value) -> None:
            if type(value) is Obj and not value.mapping:
                containers.load(w, position, result, value)
            else:
                containers.take(w, "", result, value)

        w.watch(source, each)
    found: Cell = memory[key]
    return found


def _param(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    param = unit.body.params[index]
    cell = unit.params[index]
    if param.kind in (ParamKind.STAR, ParamKind.DOUBLE_STAR) and cell is not w.unknown.cell:
        held = collector(unit, index)
        cell = containers.contents(w, held).loose if param.annotation else cell
    if param.annotation is not None:
        annotations.declare(w, cell, param.annotation, unit.module)
    return unit.params[index]


def _const(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    kind = instr.number
    if kind == Constant.STR:
        return w.const(instr.name).cell
    if kind == Constant.INT and len(instr.name) < 5 and abs(int(instr.name)) <= _LARGEST_KEY:
        return w.const(int(instr.name)).cell
    if kind == Constant.NONE:
        return w.nothing
    name = "str" if kind == Constant.LONG_STR else Constant(kind).name.lower()
    return w.opaque(f"builtins.{name}").cell


def _build(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    made = w.new_obj(instr.name)
    items = [unit.cells[arg] for arg in instr.args]
    if made.mapping:
        made.initial += zip(items[::2], items[1::2], strict=True)
    else:
        made.initial += enumerate(items)
        if instr.name != "builtins.set" and not instr.number:
            made.length = len(items)
    return made.cell


def _put(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    owner, stored = (unit.cells[arg] for arg in instr.args)

    def each(value: Value) -> None:
        if isinstance(value, Heap) and containers.is_writable(value):
            if instr.op is Op.MERGE:
                containers.merge(w, value, stored)
            elif instr.name != Part.WHOLE:
                containers.put(w, value, instr.name, stored)

    if instr.op is Op.MERGE:
        operators.entries(w, unit, index, stored)
    w.watch(owner, each)
    return w.nothing


def _take(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    result = Cell()
    w.watch(unit.cells[instr.args[0]], partial(containers.take, w, instr.name, result))
    return result


def _call(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    code, cells = unit.body.code, unit.cells
    args = instr.args[1:]
    keys = tuple([code[arg].name for arg in args])
    site = Site(unit, [cells[arg] for arg in args], Cell(), keys, instr.number, index)
    unit.sites[index] = {"": site}
    site.impossible = index in unit.impossible
    calls.call_cell(w, site, cells[instr.args[0]])
    callee = code[instr.args[0]]
    if instr.number == CallKind.DECORATOR and callee.op is Op.CALL:
        unit.sites[instr.args[0]][""].makes_decorator = True
    if callee.name in held_entries.METHODS:
        held_entries.call(w, unit, index, instr, site.result)
    elif len(args) == 3 and (bases := unwrap(code, args[1])).name == "__bases__":
        # A class that is made again, to give it a metaclass or slots, is taken for the first.
        return cells[bases.args[0]] if bases.op is Op.ATTR else site.result
    elif callee.op is Op.ATTR and callee.name == "format":
        template = unwrap(code, callee.args[0])
        if template.op is Op.CONST and template.number == Constant.STR:
            start, _, rest = template.name.partition("{")
            return w.prefix(start, rest.rpartition("}")[2]).cell
    return site.result


def _derive(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    if instr.args and (instr.number or unit.body.kind is not BodyKind.MODEL):
        first = unit.body.code[instr.args[0]]
        if first.op is Op.CONST and instr.number and not first.name:
            return reflection.listed_name(w, unit).cell
        if first.op is Op.CONST and instr.name == "builtins.str":
            last = unit.body.code[instr.args[-1]]
            is_written = last.op is Op.CONST and last is not first
            return w.prefix(first.name, last.name if is_written else "").cell
    return (w.opaque(instr.name) if instr.name else w.unknown).cell


def _either(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    return modules.union(w, [unit.cells[arg] for arg in instr.args])


def _if_given(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    wanted = (instr.args[0] in unit.given) == (instr.name == "when")
    return unit.cells[instr.args[1]] if wanted else w.nothing


def _only_functions(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    result = Cell()
    w.flow_if(unit.cells[instr.args[0]], result, lambda value: type(value) in (Func, Bound))
    return result


def _return(w: World, unit: Unit, instr: Instr) -> None:
    code, values = unit.body.code, [instr.args[0]]
    for value in values:
        source = code[value]
        if unit.func is None or unit.generator is not None:
            w.flow(unit.cells[value], unit.result)
        elif source.op is Op.PHI or source.op in (Op.COPY, Op.CHECKED, Op.PASSED):
            operands = source.args if source.op is Op.PHI else source.args[:1]
            values += [arg for arg in operands if arg not in values]
        elif source.op is Op.PARAM and not unit.cells[value].fixed:
            unit.returned += (value,)
        else:
            w.flow(unit.cells[value], unit.result)


def _yield(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    value, result = unit.cells[instr.args[0]], unit.sent or w.nothing
    if instr.op is Op.YIELD_FROM:
        source, result = value, w.open_cell(unit)
        value = operators.iterate(w, unit, index, source, False)

        def delegate(inner: Value) -> None:
            if type(inner) is Obj and inner.generator is not None:
                w.flow(inner.generator.result, result)
                if unit.sent and inner.generator.sent:
                    w.flow(unit.sent, inner.generator.sent)

        w.watch(source, delegate)
    if unit.generator is not None:
        containers.put(w, unit.generator, Part.ITEM, value)
    return result


def _raise(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    def each(value: Value) -> None:
        if type(value) is Type:
            w.call(calls.implied_site(unit, index, "class", [], w.discard), value)

    w.watch(unit.cells[instr.args[0]], each)
    return w.nothing


def _catch(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    if instr.number:
        return w.opaque("builtins.ExceptionGroup").cell
    return annotations.narrowed(w, w.unknown.cell, unit.cells[instr.args[1]])


def _narrow(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    w.class_tests.append((unit, index))
    return annotations.narrowed(w, *(unit.cells[arg] for arg in instr.args))


def _declared(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    cell = Cell()
    w.flow(unit.cells[instr.args[0]], cell)
    annotations.declare(w, cell, unit.body.types[instr.number], unit.module)
    return cell


def _type_alias(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    result = Cell()
    w.add(result, Alias(unit.body.types[instr.number], unit.module))
    # `Table = Registry[Key]` may be an alias that is also called, or not a type at all.
    w.flow_if(
        unit.cells[instr.args[0]],
        result,
        lambda v: v is not w.unknown and not (type(v) is Outside and "typing" in v.name),
    )
    return result


def _match_name(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    result = Cell()

    def each(cls: Value) -> None:
        if type(cls) is Type:
            for name in intrinsics.match_names(w, cls.cls)[instr.number : instr.number + 1]:
                w.add(result, w.const(name))
        else:
            # `str(x)` and the other builtins match the subject itself, which the empty name means.
            is_builtin = type(cls) is Outside and cls.name.startswith("builtins.")
            w.add(result, w.const("") if is_builtin else w.unknown)

    # The class may not have its fields until its decorators have run.
    w.guesses.append(lambda: w.watch(unit.cells[instr.args[0]], each))
    return result


def _rules() -> dict[Op, _Rule]:
    """Made on first use, since the modules named here import this one."""
    _RULES.update(
        dict.fromkeys(
            (Op.IMPORT_STAR, Op.CLEAR, Op.SWALLOW, Op.GUARD, Op.RERAISE), lambda w, *_: w.nothing
        )
    )
    _RULES.update(dict.fromkeys((Op.PENDING, Op.MISS), lambda w, *_: w.unknown.cell))
    _RULES.update(
        {
            Op.PARAM: _param,
            Op.CONST: _const,
            Op.UNBOUND: variables.unbound,
            Op.DEFINE: variables.define,
            Op.GLOBAL: variables.read_global,
            Op.SET_GLOBAL: variables.set_global,
            Op.CELL: variables.captured,
            Op.SET_CELL: variables.captured,
            Op.IMPORT: variables.import_module,
            Op.IMPORT_NAME: variables.import_name,
            Op.ATTR: members.attribute,
            Op.SET_ATTR: members.set_attribute,
            Op.DEL_ATTR: members.delete_attribute,
            Op.NAMED_ATTR: members.named_attribute,
            Op.SET_NAMED_ATTR: members.set_named_attribute,
            Op.SET_ATTRS: members.set_attributes,
            Op.ITEM: operators.item,
            Op.SET_ITEM: operators.set_item,
            Op.SET_SLICE: operators.set_item,
            Op.DEL_ITEM: operators.delete_item,
            Op.SLICE: operators.sliced,
            Op.REST: operators.sliced,
            Op.BUILD: _build,
            Op.PUT: _put,
            Op.MERGE: _put,
            Op.TAKE: _take,
            Op.ITERATE: lambda w, u, i, x: operators.iterate(
                w, u, i, u.cells[x.args[0]], bool(x.number)
            ),
            Op.UNPACK: lambda w, u, i, x: operators.unpack(w, u, i, u.cells[x.args[0]], x.number),
            Op.CALL: _call,
            Op.SPECIAL: operators.explicit,
            Op.OPERATOR: operators.operator,
            Op.COMPARE: operators.compare,
            Op.TEST: operators.test,
            Op.FORMAT: operators.text,
            Op.DERIVE: _derive,
            Op.EITHER: _either,
            Op.IF_GIVEN: _if_given,
            Op.ONLY_FUNCTIONS: _only_functions,
            Op.FUNCTION: definitions.function,
            Op.CLASS: definitions.klass,
            Op.YIELD: _yield,
            Op.YIELD_FROM: _yield,
            Op.AWAIT: operators.wait,
            Op.ENTER: operators.enter,
            Op.EXIT: operators.leave,
            Op.RAISE: _raise,
            Op.CATCH: _catch,
            Op.EXCEPTION: lambda w, u, i, x: u.cells[x.args[0]],
            Op.NARROW: _narrow,
            Op.DECLARED: _declared,
            Op.TYPE_ALIAS: _type_alias,
            Op.MATCH_NAME: _match_name,
        }
    )
    return _RULES
