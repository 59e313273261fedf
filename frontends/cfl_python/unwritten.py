"""The special methods that Python's own containers call, which pass no value worth following."""

from collections.abc import Iterable, Iterator
from typing import Final

from cfl_python.ir import Instr, Op, Part
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Func, Heap, Instance, Obj
from cfl_python.vetting.reading import callee_of

ASKING: Final = frozenset(
    {Op.ITEM, Op.SET_ITEM, Op.DEL_ITEM, Op.COMPARE, Op.BUILD, Op.PUT, Op.FORMAT, Op.CALL}
)
_OF_A_KEY: Final = ("__hash__", "__eq__")
_TUPLES: Final = ("builtins.tuple", "builtins.frozenset")
_SEQUENCES: Final = ("builtins.tuple", "builtins.list")
_SHOWN: Final = (*_SEQUENCES, "builtins.dict", "builtins.set", "builtins.frozenset")
_DEEPEST: Final = 2


def special_methods(unit: Unit, instr: Instr) -> Iterator[Func]:
    """Those that hash a key, compare the items of two sequences, or show those of a container."""

    def operand(at: int) -> Iterable[Value]:
        return unit.cells[instr.args[at]].values

    if instr.op in (Op.ITEM, Op.SET_ITEM, Op.DEL_ITEM):
        yield from _methods(_opened(operand(1), _TUPLES), _OF_A_KEY)
    elif instr.op is Op.COMPARE and instr.name == "contains":
        yield from _methods(_opened(operand(0), _TUPLES), _OF_A_KEY)
    elif instr.op is Op.COMPARE and instr.name in ("eq", "ne"):
        if all(any(_is_of(each, _SEQUENCES) for each in operand(at)) for at in (0, 1)):
            yield from _methods(_inside(operand(0), _SEQUENCES), ("__eq__",))
    elif instr.op is Op.BUILD and instr.name in ("builtins.set", "builtins.dict"):
        for at in range(0, len(instr.args), 2 if instr.name == "builtins.dict" else 1):
            yield from _methods(_opened(operand(at), _TUPLES), _OF_A_KEY)
    elif instr.op is Op.PUT:
        is_set = any(_is_of(each, ("builtins.set", "builtins.frozenset")) for each in operand(0))
        if instr.name == Part.KEY or is_set:
            yield from _methods(_opened(operand(1), _TUPLES), _OF_A_KEY)
    elif instr.op is Op.FORMAT:
        yield from _methods(_inside(operand(0), _SHOWN), ("__repr__",))
    elif len(instr.args) == 2 and callee_of(unit.body.code, instr) == "hash":
        yield from _methods(_inside(operand(1), _TUPLES), ("__hash__",))


def _is_of(value: Value, kinds: tuple[str, ...]) -> bool:
    return type(value) is Obj and value.type in kinds


def _opened(values: Iterable[Value], kinds: tuple[str, ...]) -> list[Value]:
    return [*values, *_inside(values, kinds)]


def _inside(values: Iterable[Value], kinds: tuple[str, ...], depth: int = 0) -> list[Value]:
    """What those of these types hold, also in further ones."""
    held = {v: None for each in values if _is_of(each, kinds) for v in _held(each, set())}
    return [*held, *(_inside(held, kinds, depth + 1) if held and depth < _DEEPEST else ())]


def _held(heap: Value, seen: set[Value]) -> Iterator[Value]:
    if not isinstance(heap, Heap) or heap in seen:
        return
    seen.add(heap)
    if heap.contents is not None:
        yield from heap.contents.all.values
        return
    for entry in heap.initial:
        yield from _held(entry, seen) if isinstance(entry, Heap) else entry[1].values


def _methods(values: list[Value], names: tuple[str, ...]) -> Iterator[Func]:
    for cls in {value.cls: None for value in values if type(value) is Instance}:
        for name in names:
            owner = definer(cls.mro, name)
            for method in owner.variables[name].cell.values if owner else ():
                if type(method) is Func:
                    yield method
