"""Constants that only name something, however secret their own names sound."""

from collections.abc import Iterable, Iterator

from cfl_python.ir import Instr, Op
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Const, Type
from cfl_python.vetting.records import is_enumeration

LABEL = "<label>"


def labels(reads: Iterable[tuple[Unit, int, int]]) -> Iterator[int]:
    """The reads of an enumeration's members, of routes, and of keys that spell their own name."""
    for unit, index, node in reads:
        instr = unit.body.code[index]
        if node >= 0 and instr.name.isupper():
            values = unit.cells[index].values
            is_spelt = bool(values) and all(_spells(value, instr.name) for value in values)
            if is_spelt or _is_member(unit, instr):
                yield node


def _spells(value: Value, name: str) -> bool:
    text = value.key if isinstance(value, Const) else None
    return isinstance(text, str) and text.strip("/").upper().replace("-", "_") == name


def _is_member(unit: Unit, instr: Instr) -> bool:
    owners = unit.cells[instr.args[0]].values if instr.op is Op.ATTR else ()
    return bool(owners) and all(
        isinstance(owner, Type) and is_enumeration(owner.cls) for owner in owners
    )
