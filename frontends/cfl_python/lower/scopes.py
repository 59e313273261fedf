"""Decides what each name means, once every body of the file has been lowered."""

from typing import Final

from cfl_python.ir import BodyKind, Op
from cfl_python.lower.builder import REFINEMENT, Builder


def bind_names(builders: list[Builder]) -> None:
    """Rewrite reads and writes of globals and captured variables, and leave those of locals.

    Inner bodies go first, since they decide which locals of the outer ones are captured.
    """
    captured: list[set[str]] = [set() for _ in builders]
    for b in reversed(builders):
        homes: dict[str, tuple[int, str]] = {}
        for instr in b.code:
            if instr.op is not Op.READ and instr.op is not Op.WRITE:
                continue
            home = homes.get(instr.name)
            if home is None:
                home = homes[instr.name] = _home(b, instr.name, captured)
            owner, name = home
            if owner == _LOCAL:
                continue
            if instr.op is Op.READ:
                instr.op = Op.GLOBAL if owner == _GLOBAL else Op.CELL
            elif instr.number == REFINEMENT:
                continue
            else:
                instr.op = Op.SET_GLOBAL if owner == _GLOBAL else Op.SET_CELL
            instr.name, instr.number = name, max(owner, 0)
    for b in builders:
        b.body.free.sort()


_LOCAL: Final = -1
_GLOBAL: Final = -2


def _owns(b: Builder, name: str) -> bool:
    return name in b.assigned and name not in b.globals and name not in b.nonlocals


def _home(b: Builder, name: str, captured: list[set[str]]) -> tuple[int, str]:
    """The body that holds the variable in a cell, or where else it lives, and its name there."""
    if name in captured[b.index]:
        return b.index, name
    if b.parent is None or _owns(b, name) or "%" in name:
        return _LOCAL, name
    between = []
    inner = b
    while inner.parent is not None and name not in inner.globals:
        between.append(inner)
        outer = inner.parent
        name = inner.outer_renames.get(name, name)
        if "%" in name or (outer.body.kind is BodyKind.FUNCTION and _owns(outer, name)):
            captured[outer.index].add(name)
            for each in between:
                if (outer.index, name) not in each.body.free:
                    each.body.free.append((outer.index, name))
            return outer.index, name
        inner = outer
    return _GLOBAL, name
