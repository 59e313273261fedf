"""A subscript that is read just after it is assigned has only that value."""

from cfl_python.ir import Body, Instr, Op
from cfl_python.resolve import (
    operators,
)
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.units import Unit
from cfl_python.resolve.world import World


def forwarded(w: World, body: Body) -> dict[int, int]:
    """The subscripts that read what a straight run of code has just stored, with that value."""
    key = (forwarded, id(body))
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

        for block in body.blocks:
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


def stored_item(w: World, unit: Unit, index: int, instr: Instr, value: int) -> Cell:
    owner, keys = (unit.cells[arg] for arg in instr.args)
    result = Cell()
    w.flow(unit.cells[value], result)
    operators.special(w, unit, index, owner, "__getitem__", [keys], result)
    return result
