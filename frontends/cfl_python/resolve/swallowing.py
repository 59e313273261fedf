"""Tells the context managers that may stop an exception from those that pass it on."""

from cfl_python.ir import Block, Constant, Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Obj, Outside


def is_never_resumed(unit: Unit, block: Block) -> bool:
    """Whether it is the way on after an exception in a `with` whose manager cannot stop one."""
    if block.end <= block.start:
        return False
    first = unit.body.code[block.start]
    return first.op is Op.SWALLOW and not _can_swallow(unit, first)


def _can_swallow(unit: Unit, instr: Instr) -> bool:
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
            if any(i.op in (Op.CATCH, Op.EXCEPTION) for i in value.generator.body.code):
                return True
        elif type(value) is Outside and value.name == "contextlib.suppress":
            return True
    made = unwrap(unit.body.code, manager)
    name = unit.body.code[made.args[0]].name.lower() if made.op is Op.CALL else ""
    return "raises" in name or "suppress" in name
