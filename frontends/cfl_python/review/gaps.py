"""Finds the calls that run only while something is missing, and then make it."""

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.review.outline import Outline
from cfl_python.vetting.reading import callee_of, is_same, receiver_of

_EMPTY = ("None", "False", "0", "")
_FINDING_FILES = ("exists", "isfile", "is_file", "isdir", "is_dir")


def fills_a_gap(unit: Unit, outline: Outline, call: int) -> bool:
    """As in `if self.keys is None: self.keys = fetch()`, or `if not exists(FONT): download()`."""
    code = unit.body.code
    for fork in outline.forks(call):
        block = unit.body.blocks[fork.block]
        asked, is_missing = _asked_about(code, fork.test)
        is_made = _is_assigned(code, asked, call) or _is_saved(code, unwrap(code, asked), block.end)
        if block.loop < 0 and is_made and outline.needs(call, fork, is_missing):
            return True
    return False


def _asked_about(code: list[Instr], test: int) -> tuple[int, bool]:
    """The value that a condition is about, and whether it is true when that is missing."""
    instr = unwrap(code, test)
    if instr.op is Op.COMPARE and instr.name == "is" and unwrap(code, instr.args[1]).name == "None":
        return instr.args[0], not instr.number
    return test, False


def _is_assigned(code: list[Instr], value: int, after: int) -> bool:
    read = unwrap(code, value)
    for instr in code[after:]:
        if instr.name != read.name or not instr.args:
            continue
        if read.op is Op.ATTR and instr.op is Op.SET_ATTR:
            is_there = is_same(code, read.args[0], instr.args[0]) and _lasts(code, read.args[0])
        else:
            is_there = read.op is Op.GLOBAL and instr.op is Op.SET_GLOBAL
        new = unwrap(code, instr.args[-1])
        if is_there and not (new.op is Op.CONST and new.name in _EMPTY):
            return True
    return False


def _lasts(code: list[Instr], owner: int) -> bool:
    """Whether it is `self`, `cls` or a global, and not one of many things that are passed in."""
    instr = unwrap(code, owner)
    return instr.op is Op.GLOBAL or (instr.op is Op.PARAM and instr.name in ("self", "cls"))


def _is_saved(code: list[Instr], test: Instr, after: int) -> bool:
    """Whether it looks for one fixed file, which the code goes on to use."""
    if callee_of(code, test) not in _FINDING_FILES:
        return False
    path = unwrap(code, test.args[1] if len(test.args) > 1 else receiver_of(code, test))
    is_fixed = path.op is Op.CONST or (path.op in (Op.GLOBAL, Op.ATTR) and path.name.isupper())
    calls = [each for each in code[after:] if each.op is Op.CALL]
    later = [unwrap(code, at) for each in calls for at in (receiver_of(code, each), *each.args)]
    return is_fixed and any((each.op, each.name) == (path.op, path.name) for each in later)
