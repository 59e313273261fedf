"""Syntax that calls special methods: operators, subscripts, iteration, `with` and `await`."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Final

from msgspec import Struct

from cfl_python.ir import BodyKind, Constant, Instr, Op, Part, unwrap
from cfl_python.resolve import attributes, calls, containers, held_entries, modules
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import (
    Bound,
    Const,
    Heap,
    Instance,
    Obj,
    Origin,
    Outside,
    Prefix,
    Type,
    as_key,
)
from cfl_python.resolve.world import World

_Otherwise = Callable[[Value], object] | None
REFLECTED: Final = {"lt": "gt", "gt": "lt", "le": "ge", "ge": "le", "eq": "eq", "ne": "ne"}
FALLBACKS: Final = {
    "__bool__": "__len__",
    "__format__": "__str__",
    "__str__": "__repr__",
    "__ne__": "__eq__",
    "__contains__": "__iter__",
    "__int__": "__index__",
}
"""What Python tries next. Each of these takes no argument, except `__eq__`."""
_ONLY_IN_TREE: Final = frozenset(
    {
        "__iter__",
        "__aiter__",
        "__len__",
        "__contains__",
        "__getitem__",
        "__setitem__",
        "__delitem__",
    }
)
"""For these the models of outside types are not called: the instruction itself does the same."""


def special(
    w: World,
    unit: Unit,
    index: int,
    receivers: Cell,
    name: str,
    args: list[Cell],
    result: Cell,
    otherwise: _Otherwise = None,
) -> None:
    """Call the special method on each receiver that has it, and hand on those that may not."""
    if unit.body.kind is BodyKind.MODEL and _is_inherited(unit.body.name, name):
        if otherwise is not None:
            w.watch(receivers, otherwise)
    elif receivers.fixed:
        for value in receivers.values:
            if otherwise is not None or not value.plain:
                _invoke(w, unit, index, name, args, result, otherwise, value)
    else:
        w.watch(receivers, _Invoker(w, unit, index, name, args, result, otherwise))


class _Invoker(Struct, eq=False):
    w: World
    unit: Unit
    index: int
    name: str
    args: list[Cell]
    result: Cell
    otherwise: _Otherwise

    def __call__(self, value: Value) -> None:
        _invoke(
            self.w, self.unit, self.index, self.name, self.args, self.result, self.otherwise, value
        )


def _is_inherited(model: str, name: str) -> bool:
    """Whether it is the method of a builtin container, which an override calls through `super`."""
    return model.endswith(name) and name in _ONLY_IN_TREE and model.startswith("builtins.")


def _invoke(
    w: World,
    unit: Unit,
    index: int,
    name: str,
    args: list[Cell],
    result: Cell,
    otherwise: _Otherwise,
    value: Value,
) -> None:
    if type(value) is Instance:
        cls = value.cls
        certain = attributes.definer(cls.mro, name) is not None
        if certain or (value.open and any(c in cls.family for c in w.definers.get(name, ()))):
            method = attributes.lookup(w, value, name).cell
            made = calls.implied_site(unit, index, name, args, result)
            w.watch(method, partial(_call_if_in_tree, w, made))
            if certain:
                made.handle(value)
                return
        fallback = FALLBACKS.get(name) or (_in_place(name) and f"__{name[3:]}")
        if fallback:
            keep = fallback not in FALLBACKS.values() or fallback == "__eq__"
            _invoke(w, unit, index, fallback, args if keep else [], result, otherwise, value)
            return
    elif type(value) is Type:
        meta = value.cls.metaclass
        if meta and (owner := attributes.definer(meta.mro, name)):
            made = calls.implied_site(unit, index, name, args, result)
            made.handle(value)
            w.watch(owner.variables[name].cell, lambda f: w.call(made, Bound(f, value)))
            return
    elif (
        type(value) is Obj
        and not value.plain
        and name not in _ONLY_IN_TREE
        and w.models.find(f"{value.type}.{name}")
    ):
        made = calls.implied_site(unit, index, name, args, result)
        made.handle(value)
        calls.call_cell(w, made, attributes.lookup(w, value, name).cell)
        return
    if otherwise is not None:
        otherwise(value)


def _call_if_in_tree(w: World, site: Site, method: Value) -> None:
    inner = method.func if type(method) is Bound else method
    if type(inner) is not Outside and inner is not w.unknown:
        w.call(site, method)


def _in_place(name: str) -> bool:
    return name.startswith("__i") and name[3:-2] in _ARITHMETIC


_ARITHMETIC: Final = frozenset(
    "add sub mul matmul truediv floordiv mod pow lshift rshift and or xor".split()  # noqa: SIM905
)


def entries(w: World, unit: Unit, index: int, mappings: Cell) -> None:
    """`**` and `update` read a mapping that is no plain dict through its `__getitem__`."""

    def each(value: Value) -> None:
        if type(value) is Instance and _serves_its_entries(w, value):
            held = containers.contents(w, value).loose
            _invoke(w, unit, index, "__getitem__", [w.unknown.cell], held, None, value)

    w.watch(mappings, each)


def _serves_its_entries(w: World, value: Instance) -> bool:
    mro = value.cls.mro
    if value.mapping and containers.builtin_base(w, value):
        return attributes.definer(mro, "__iter__") is not None
    return value.mapping or attributes.definer(mro, "keys") is not None


def explicit(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    """`special(...)` in a model."""
    receiver, *args = (unit.cells[arg] for arg in instr.args)
    result = Cell()
    takes = instr.name in ("__next__", "__anext__")
    otherwise = partial(containers.take, w, "", result) if takes else None
    otherwise = partial(w.add, result) if instr.number else otherwise
    special(w, unit, index, receiver, instr.name, args, result, otherwise)
    return result


def test(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    cell = unit.cells[instr.args[0]]
    if not cell.fixed or type(next(iter(cell.values), None)) is Instance:
        special(w, unit, index, cell, "__bool__", [], w.discard)
    return w.opaque("builtins.bool").cell


def text(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    result = w.opaque("builtins.str").cell
    args = [result] if instr.name == "__format__" else []
    special(w, unit, index, unit.cells[instr.args[0]], instr.name, args, w.discard)
    return result


def compare(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    left, right = (unit.cells[arg] for arg in instr.args)
    if instr.name == "contains":
        special(w, unit, index, right, "__contains__", [w.unknown.cell], w.discard)
    elif instr.name != "is":
        result = Cell()
        w.add(result, w.opaque("builtins.bool"))
        special(w, unit, index, left, f"__{instr.name}__", [w.unknown.cell], result)
        if instr.name not in ("eq", "ne"):
            special(w, unit, index, right, f"__{REFLECTED[instr.name]}__", [w.unknown.cell], result)
        return result
    return w.opaque("builtins.bool").cell


def _concatenated(w: World, start: str, rest: Cell, result: Cell) -> Cell:
    """A literal that can start a name, followed by a constant, is a constant too."""
    prefix = w.prefix(start)
    if type(prefix) is not Prefix:
        return prefix.cell

    def each(value: Value) -> None:
        is_text = type(value) is Const and isinstance(value.key, str)
        w.add(
            result, w.const(f"{start}{value.key}") if is_text and type(value) is Const else prefix
        )

    w.watch(rest, each)
    return result


def _after_last_hole(template: str) -> str:
    rest = template.rpartition("%")[2]
    return rest[1:] if rest.startswith("s") else ""


def operator(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    operands = [unit.cells[arg] for arg in instr.args]
    first = unwrap(unit.body.code, instr.args[0])
    if instr.name in ("add", "mod") and first.op is Op.CONST and first.number == Constant.STR:
        if instr.name == "mod":
            special(w, unit, index, operands[1], "__str__", [], w.discard)
            return w.prefix(first.name.partition("%")[0], _after_last_hole(first.name)).cell
        return _concatenated(w, first.name, operands[1], w.open_cell(unit))
    result = w.open_cell(unit)
    made: dict[str, Obj] = {}

    def native(value: Value) -> None:
        is_plain = type(value) is Obj and not value.opaque
        kind = attributes.type_name(value) if is_plain else containers.builtin_base(w, value)
        if kind and isinstance(value, Heap) and len(operands) == 2:
            is_mutable = kind != "builtins.tuple" and containers.is_writable(value)
            in_place = instr.name[0] == "i" and is_mutable
            if in_place:
                containers.shifted(w, operands[1], value, 0 if value.mapping else None)
            elif kind not in made:
                made[kind] = w.new_obj(kind)
                for cell in operands[: 1 if instr.name in ("mul", "imul") else 2]:
                    containers.shifted(w, cell, made[kind], 0 if value.mapping else None)
            w.add(result, value if in_place else made[kind])
        elif type(value) is Const and instr.name == "add" and str(value.key).endswith(("_", ".")):
            w.add(result, w.prefix(str(value.key)))
        elif kind := attributes.type_name(value):
            w.add(result, w.opaque(kind))
        else:
            w.add(result, w.unknown)

    special(w, unit, index, operands[0], f"__{instr.name}__", operands[1:], result, native)
    if len(operands) == 2:
        name = instr.name[1:] if _in_place(f"__{instr.name}__") else instr.name
        special(w, unit, index, operands[1], f"__r{name}__", operands[:1], result)
    return result


def item(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    owner, keys = (unit.cells[arg] for arg in instr.args)
    result = w.open_cell(unit)

    def native(value: Value) -> None:
        if type(value) is Type:
            is_enum = any(base.startswith("enum.") for base in value.cls.outside)
            w.add(result, value.cls.instance if is_enum else value)
            if attributes.definer(value.cls.mro, "__class_getitem__"):
                site = calls.implied_site(unit, index, "__class_getitem__", [keys], result)
                calls.call_cell(w, site, attributes.lookup(w, value, "__class_getitem__").cell)
        elif type(value) is Outside and value.origin is not Origin.MADE and _is_generic(value.name):
            w.add(result, value)
        elif type(value) is Outside and value.name == "sys.modules":
            w.watch(keys, lambda key: w.add(result, _loaded_module(w, unit, key)))
        elif not isinstance(value, Heap) or keys is w.nothing:
            containers.load(w, None, result, value)
        else:
            if type(value) is Instance:
                _invoke(w, unit, index, "__missing__", [keys], result, None, value)
            w.watch(
                keys,
                lambda k: containers.load(w, as_key(k), result, value),
            )

    special(w, unit, index, owner, "__getitem__", [keys], result, native)
    held_entries.read_entry(w, unit, index, instr.args[0], instr.args[1], result)
    return result


def _loaded_module(w: World, unit: Unit, name: Value) -> Value:
    if type(name) is not Const:
        return w.unknown
    text = str(name.key)
    found = modules.find_module(w, text, unit.module)
    if found is None and text in sys.stdlib_module_names:
        return modules.imported(w, unit.module, text, 0)
    return found or w.unknown


def _is_generic(name: str) -> bool:
    last = name.rpartition(".")[2]
    return name.startswith("builtins.") or (last[:1].isupper() and not last.isupper())


def set_item(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    owner, stored = unit.cells[instr.args[0]], unit.cells[instr.args[-1]]
    keys = unit.cells[instr.args[1]] if instr.op is Op.SET_ITEM else w.opaque("builtins.slice").cell

    def native(value: Value) -> None:
        if isinstance(value, Heap) and containers.is_writable(value):
            if instr.op is Op.SET_ITEM:
                containers.store(w, value, keys, stored)
            else:
                containers.shifted(w, stored, value, None)

    special(w, unit, index, owner, "__setitem__", [keys, stored], w.discard, native)
    if instr.op is Op.SET_ITEM:
        held_entries.write_entries(w, unit, index, instr.args[0], instr)
    return w.nothing


def delete_item(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    owner, keys = (unit.cells[arg] for arg in instr.args)
    special(w, unit, index, owner, "__delitem__", [keys], w.discard)
    return w.nothing


def slice_shift(code: list[Instr], instr: Instr) -> int | None:
    """How far a slice or a starred target moves each item, if that is known."""
    if instr.op is Op.REST:
        return -instr.number
    lower, _, step = (unwrap(code, arg) for arg in instr.args[1:])
    if lower.op is not Op.CONST or step.op is not Op.CONST or step.number != Constant.NONE:
        return None
    if lower.number == Constant.NONE:
        return 0
    return -int(lower.name) if lower.number == Constant.INT and lower.name.isdigit() else None


def sliced(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    owner, result = unit.cells[instr.args[0]], w.open_cell(unit)
    copy = w.new_obj("builtins.list")
    shift = slice_shift(unit.body.code, instr)

    def native(value: Value) -> None:
        if isinstance(value, Heap) and not getattr(value, "opaque", False):
            containers.absorb(w, copy, value, shift)
            w.add(result, copy)
        else:
            kind = attributes.type_name(value)
            w.add(result, w.opaque(kind) if kind else w.unknown)

    if instr.op is Op.REST:
        containers.put(w, copy, Part.ITEM, iterate(w, unit, index, owner, False, lambda _: None))
        containers.shifted(w, owner, copy, shift)
        return copy.cell
    special(w, unit, index, owner, "__getitem__", [w.opaque("builtins.slice").cell], result, native)
    return result


def iterate(
    w: World, unit: Unit, index: int, source: Cell, is_async: bool, native: _Otherwise = None
) -> Cell:
    """Any element. `native` replaces the rule for values with no `__iter__` in the tree."""
    result, iterators = w.open_cell(unit), Cell()
    start, step = ("__aiter__", "__anext__") if is_async else ("__iter__", "__next__")
    take = partial(containers.take, w, "", result)

    def plain(value: Value) -> None:
        if type(value) is Type:
            w.add(result, value.cls.instance)
        elif type(value) is Instance:
            _invoke(
                w, unit, index, "__getitem__", [w.opaque("builtins.int").cell], result, take, value
            )
        else:
            (native or take)(value)

    def advance(value: Value) -> None:
        if type(value) is Instance:
            _invoke(w, unit, index, step, [], result, take, value)
        else:
            take(value)

    special(w, unit, index, source, start, [], iterators, plain)
    w.watch(iterators, advance)
    return result


def unpack(w: World, unit: Unit, index: int, source: Cell, position: int | None) -> Cell:
    def native(value: Value) -> None:
        if type(value) is Obj and not value.mapping:
            containers.load(w, position, found, value)
        else:
            containers.take(w, "", found, value)

    found = Cell()
    result = iterate(w, unit, index, source, False, native)
    w.flow(found, result)
    return result


def enter(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    result = w.open_cell(unit)
    name = "__aenter__" if instr.number else "__enter__"
    special(w, unit, index, unit.cells[instr.args[0]], name, [], result, partial(w.add, result))
    return result


def leave(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    result = Cell()
    raised = w.unknown.cell if len(instr.args) > 1 else w.nothing
    name = "__aexit__" if instr.number else "__exit__"
    special(w, unit, index, unit.cells[instr.args[0]], name, [raised] * 3, result)
    return result


def wait(w: World, unit: Unit, index: int, instr: Instr) -> Cell:
    """A coroutine stands for its own result, so only other awaitables need a call."""
    result, awaited = Cell(), Cell()

    def finished(value: Value) -> None:
        if type(value) is Obj and value.generator is not None:
            w.flow(value.generator.result, result)
        else:
            w.add(result, value)

    special(
        w, unit, index, unit.cells[instr.args[0]], "__await__", [], awaited, partial(w.add, result)
    )
    w.watch(awaited, finished)
    return result
