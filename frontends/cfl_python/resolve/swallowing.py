"""Tells the context managers that may stop an exception from those that pass it on."""

from typing import Final

from cfl_python.ir import Block, Constant, Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Obj, Outside

_DEEPEST: Final = 4
"""Of generators that enter others. A deeper one may stop anything."""


def is_never_resumed(unit: Unit, block: Block, depth: int = 0) -> bool:
    """Whether it is the way on after an exception in a `with` whose manager cannot stop one."""
    if block.end <= block.start:
        return False
    first = unit.body.code[block.start]
    return first.op is Op.SWALLOW and not _can_swallow(unit, first, depth)


def _can_swallow(unit: Unit, instr: Instr, depth: int) -> bool:
    manager, leaving = instr.args
    for site in unit.sites.get(leaving, {}).values():
        for target in site.targets:
            code = target.unit.body.code if target.unit else []
            results = [unwrap(code, i.args[0]) for i in code if i.op is Op.RETURN]
            if any(
                r.op is not Op.CONST or (r.number != Constant.NONE and r.name != "False")
                for r in results
            ):
                return True
    for value in unit.cells[manager].values:
        if type(value) is Obj and value.generator:
            if depth >= _DEEPEST or _may_end_quietly(value.generator, depth + 1):
                return True
        elif type(value) is Outside and value.name == "contextlib.suppress":
            return True
    made = unwrap(unit.body.code, manager)
    name = unit.body.code[made.args[0]].name.lower() if made.op is Op.CALL else ""
    return "raises" in name or "suppress" in name


def _may_end_quietly(generator: Unit, depth: int) -> bool:
    """Whether it may return after an exception is thrown into it."""
    body = generator.body
    reached = {
        block.handler
        for block in body.blocks
        if block.handler >= 0
        and any(i.op in (Op.YIELD, Op.YIELD_FROM) for i in body.code[block.start : block.end])
    }
    count = 0
    while count < len(reached):
        count = len(reached)
        for number, block in enumerate(body.blocks):
            is_next = number not in reached and not reached.isdisjoint(block.preds)
            if is_next and not is_never_resumed(generator, block, depth):
                reached.add(number)
    return body.exit in reached
