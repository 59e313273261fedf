"""Gives each instruction of a unit its cell, and states how values get there."""

from collections.abc import Callable
from functools import partial

from cfl_python.ir import Body, BodyKind, Constant, Instr, Op, ParamKind, Part, unwrap
from cfl_python.resolve import (
    annotations,
    attributes,
    calls,
    containers,
    definitions,
    intrinsics,
    modules,
    operators,
)
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import (
    Alias,
    Bound,
    Const,
    Func,
    Heap,
    Instance,
    Module,
    Obj,
    Outside,
    Prefix,
    Type,
)
from cfl_python.resolve.world import World

_Rule = Callable[[World, Unit, int, Instr], Cell]
_RULES: dict[Op, _Rule] = {}
_SAME_AS_OPERAND = frozenset({Op.COPY, Op.ARG, Op.CHECKED, Op.CLONE})
_LARGEST_KEY = 64
"""Larger integers are amounts, not positions or keys."""


def unit_of(w: World, func: Func, key: object = None, depth: int = 0) -> Unit:
    unit = func.units.get(key)
    if unit is None:
        depth = func.home.depth if key is None else max(depth, func.home.depth)
        unit = func.units[key] = Unit(func.body, func.home.module, func.home, depth)
        unit.func = func
        evaluate(w, unit)
    return unit


def evaluate(w: World, unit: Unit) -> None:
    body, cells = unit.body, unit.cells
    if body.kind is not BodyKind.MODEL:
        w.units.append(unit)
    if body.is_generator:
        unit.generator = Obj("types.GeneratorType")
        unit.generator.generator, unit.sent = unit, Cell()
    elif body.returns is not None and body.returns.name != "None":
        annotations.declare(w, unit.result, body.returns, unit.module)
    rules, phis = _RULES or _rules(), []
    stored = _forwarded(w, body)
    for index, instr in enumerate(body.code):
        if instr.op in _SAME_AS_OPERAND:
            cells.append(cells[instr.args[0]])
        elif instr.op is Op.PHI:
            cells.append(Cell())
            phis.append(index)
        elif index in stored:
            cells.append(_stored_item(w, unit, index, instr, stored[index]))
        else:
            cells.append(rules[instr.op](w, unit, index, instr))
    for index in phis:
        for arg in dict.fromkeys(body.code[index].args):
            w.flow(cells[arg], cells[index])


def _forwarded(w: World, body: Body) -> dict[int, int]:
    """The subscripts that read what a straight run of code has just stored, with that value."""
    key = (_forwarded, id(body))
    if key not in w.memo:
        code, found = body.code, {}

        def identity(value: int) -> object:
            instr = code[value]
            if instr.op is Op.ITEM and code[instr.args[1]].op is Op.CONST:
                return subscript(instr)
            is_name = instr.op in (Op.COPY, Op.GLOBAL, Op.DEFINE) and instr.args
            return identity(instr.args[0]) if is_name else value

        def subscript(instr: Instr) -> object:
            return identity(instr.args[0]), code[instr.args[1]].name, code[instr.args[1]].number

        for block in body.blocks if any(i.op is Op.SET_ITEM for i in code) else ():
            last: tuple[object, int] | None = None
            for index in range(block.start, block.end):
                instr = code[index]
                if instr.op in (Op.ITEM, Op.SET_ITEM) and code[instr.args[1]].op is Op.CONST:
                    if instr.op is Op.SET_ITEM:
                        last = subscript(instr), instr.args[2]
                    elif last and last[0] == subscript(instr):
                        found[index] = last[1]
                elif instr.op not in (Op.CONST, Op.GLOBAL, Op.COPY):
                    last = None
        w.memo[key] = found
    result: dict[int, int] = w.memo[key]
    return result


def _stored_item(w: World, unit: Unit, index: int, instr: Instr, value: int) -> Cell:
    owner, keys = (unit.cells[arg] for arg in instr.args)
    result = Cell()
    w.flow(unit.cells[value], result)
    operators.special(w, unit, index, owner, "__getitem__", [keys], result)
    return result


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


def _unbound(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    if unit.body.kind is not BodyKind.MODULE or "%" in instr.name:
        return w.nothing
    own = unit.module.variables.get(instr.name)
    starred = [v for v in modules.variables_named(unit.module, instr.name) if v is not own]
    unit.variables[index] = starred
    if starred:
        return modules.union(w, [variable.cell for variable in starred])
    value = modules.undefined_global(w, unit.module, instr.name)
    return w.nothing if value is w.unknown else value.cell


def _define(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    variable = (unit.cls or unit.module).variables[instr.name]
    unit.variables[index] = [variable]
    value = unit.cells[instr.args[0]]
    if instr.number or (unit.cls is None and _runs_code_before_next(unit, index)):
        w.flow(value, variable.cell)
    return value


def _runs_code_before_next(unit: Unit, index: int) -> bool:
    """Whether a function may run, and see this definition, before another replaces it."""
    code = unit.body.code
    for later in range(index + 1, len(code)):
        if code[later].op is Op.CALL or code[later].op is Op.CLASS:
            return True
        if code[later].op is Op.DEFINE and code[later].name == code[index].name:
            break
    return False


def _global(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    cell, unit.variables[index] = modules.global_cell(w, unit.module, instr.name)
    if not instr.args:
        return w.nothing if instr.name == "NotImplemented" else cell
    current, own = unit.cells[instr.args[0]], unit.module.variables[instr.name]
    if instr.name not in unit.module.shared and not unit.module.stars:
        return current
    others = [v.cell for v in unit.variables[index] if v is not own and _starred_after(unit, instr)]
    return modules.union(w, [current, own.foreign, *others])


def _starred_after(unit: Unit, instr: Instr) -> bool:
    return any(i.op is Op.IMPORT_STAR for i in unit.body.code[instr.args[0] :])


def _set_global(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    attributes.write(w, unit, index, instr.name, unit.cells[instr.args[0]], unit.module)
    return w.nothing


def _captured(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    assert unit.module.source is not None
    body, owner = unit.module.source.ir.bodies[instr.number], unit
    while owner.body is not body:
        assert owner.home is not None
        owner = owner.home
    cell = owner.captured.get(instr.name)
    if cell is None:
        cell = owner.captured[instr.name] = Cell()
    if instr.op is Op.SET_CELL:
        w.flow(unit.cells[instr.args[0]], cell)
    return cell


def _import(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    return modules.imported(w, unit.module, instr.name, instr.number).cell


def _import_name(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    source = unit.cells[instr.args[0]]
    module = next(iter(source.values))
    if type(module) is Module:
        # `from . import sub` in a package defines the very variable that it would otherwise read.
        submodule = modules.find_module(w, f"{module.name}.{instr.name}", module)
        if submodule is not None and module is unit.module and unit.body.kind is BodyKind.MODULE:
            return submodule.cell
        if module is unit.module and unit.body.kind is BodyKind.MODULE and "." not in module.name:
            # A loose `celery.py` that says `from celery import Celery` cannot mean itself.
            return w.outside(f"{module.name}.{instr.name}").cell
    return _attr(w, unit, index, instr)


def _attr(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    reading = attributes.read(w, unit, unit.cells[instr.args[0]], instr.name)
    unit.reads[index] = [reading]
    return reading.result


def _set_attr(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    owner, stored = (unit.cells[arg] for arg in instr.args)
    w.watch(owner, partial(attributes.write, w, unit, index, instr.name, stored))
    return w.nothing


def _del_attr(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    def each(value: Value) -> None:
        if type(value) is Instance:
            attributes.intercept(w, unit, index, instr.name, [], value)

    w.watch(unit.cells[instr.args[0]], each)
    return w.nothing


def _named_attr(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    owner, names = (unit.cells[arg] for arg in instr.args)
    result = w.open_cell(unit)
    reads = unit.reads[index] = []

    def read(name: str) -> None:
        reading = attributes.read(w, unit, owner, name)
        if reading not in reads:
            reads.append(reading)
            w.flow(reading.result, result)

    def starting(prefix: str, value: Value) -> None:
        if isinstance(value, Instance | Type):
            spaces = [c.variables for c in (value.cls.family if value.open else value.cls.mro)]
        else:
            spaces = [value.variables] if type(value) is Module else []
        for name in [name for space in spaces for name in space if name.startswith(prefix)]:
            read(name)

    def each(name: Value) -> None:
        if type(name) is Const:
            read(str(name.key)) if name.key != "" else w.flow(owner, result)
        elif type(name) is Prefix and len(name.text) > 1:
            w.watch(owner, partial(starting, name.text))
        else:
            w.add(result, w.unknown)

    w.watch(names, each)
    return result


def _set_named_attr(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    owner, names, stored = (unit.cells[arg] for arg in instr.args)

    def each(name: Value) -> None:
        if type(name) is Const and isinstance(name.key, str):
            w.watch(owner, partial(attributes.write, w, unit, index, name.key, stored))

    w.watch(names, each)
    return w.nothing


def _set_attrs(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    owner, mappings = (unit.cells[arg] for arg in instr.args)

    def each(mapping: Value) -> None:
        if type(mapping) is Obj:
            w.watch(containers.contents(w, mapping).keys, partial(entry, mapping))

    def entry(mapping: Obj, key: Value) -> None:
        if type(key) is Const and isinstance(key.key, str):
            stored = containers.slot(w, mapping, key.key)
            w.watch(owner, partial(attributes.write, w, unit, index, key.key, stored))

    w.watch(mappings, each)
    return w.nothing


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
            else:
                containers.put(w, value, instr.name, stored)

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
    site = Site(unit, [cells[arg] for arg in args], Cell(), keys, instr.number)
    unit.sites[index] = {"": site}
    calls.call_cell(w, site, cells[instr.args[0]])
    callee = code[instr.args[0]]
    if callee.op is Op.ATTR and callee.name == "format":
        template = unwrap(code, callee.args[0])
        if template.op is Op.CONST and template.number == Constant.STR:
            return w.prefix(template.name.partition("{")[0]).cell
    return site.result


def _derive(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    if instr.args and unit.body.kind is not BodyKind.MODEL:
        first = unit.body.code[instr.args[0]]
        if first.op is Op.CONST and instr.name == "builtins.str":
            return w.prefix(first.name).cell
    return (w.opaque(instr.name) if instr.name else w.unknown).cell


def _either(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    return modules.union(w, [unit.cells[arg] for arg in instr.args])


def _if_given(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    wanted = (instr.args[0] in unit.given) == (instr.name == "when")
    return unit.cells[instr.args[1]] if wanted else w.nothing


def _only_functions(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    result = Cell()
    w.watch(unit.cells[instr.args[0]], lambda v: type(v) in (Func, Bound) and w.add(result, v))
    return result


def _return(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    code, values = unit.body.code, [instr.args[0]]
    for value in values:
        source = code[value]
        if unit.func is None or unit.generator is not None:
            w.flow(unit.cells[value], unit.result)
        elif source.op is Op.PHI or source.op in (Op.COPY, Op.CHECKED):
            operands = source.args if source.op is Op.PHI else source.args[:1]
            values += [arg for arg in operands if arg not in values]
        elif source.op is Op.PARAM and not unit.cells[value].fixed:
            unit.returned += (value,)
        else:
            w.flow(unit.cells[value], unit.result)
    return w.nothing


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
            calls.call_value(w, calls.implied_site(unit, index, "class", [], w.discard), value)

    w.watch(unit.cells[instr.args[0]], each)
    return w.nothing


def _catch(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    if instr.number:
        return w.opaque("builtins.ExceptionGroup").cell
    return annotations.narrowed(w, w.unknown.cell, unit.cells[instr.args[1]])


def _narrow(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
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
    w.watch(
        unit.cells[instr.args[0]],
        lambda v: v is w.unknown or (type(v) is Outside and "typing" in v.name) or w.add(result, v),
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
        dict.fromkeys((Op.IMPORT_STAR, Op.CLEAR, Op.SWALLOW, Op.RERAISE), lambda w, *_: w.nothing)
    )
    _RULES.update(dict.fromkeys((Op.PENDING, Op.MISS), lambda w, *_: w.unknown.cell))
    _RULES.update(
        {
            Op.PARAM: _param,
            Op.CONST: _const,
            Op.UNBOUND: _unbound,
            Op.DEFINE: _define,
            Op.GLOBAL: _global,
            Op.SET_GLOBAL: _set_global,
            Op.CELL: _captured,
            Op.SET_CELL: _captured,
            Op.IMPORT: _import,
            Op.IMPORT_NAME: _import_name,
            Op.ATTR: _attr,
            Op.SET_ATTR: _set_attr,
            Op.DEL_ATTR: _del_attr,
            Op.NAMED_ATTR: _named_attr,
            Op.SET_NAMED_ATTR: _set_named_attr,
            Op.SET_ATTRS: _set_attrs,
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
            Op.RETURN: _return,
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
