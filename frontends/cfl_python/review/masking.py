"""Signs that a function hides a secret on the way: behind stars, or by leaving out its entry."""

import re
from collections.abc import Collection

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.vetting.reading import callee_of, origin, receiver_of

_MASK = re.compile(r"(?i)\*\*\*|xxx|•••|redacted|hidden|masked|filtered|censored")


def masking_step(code: list[Instr], steps: Collection[int]) -> int:
    """The span of the instruction that seems to, or 0. The path goes through the steps."""
    passed, last = {origin(code, each) for each in steps}, max(steps, default=0)
    for instr in (code[each] for each in sorted(steps)):
        is_replacing = callee_of(code, instr) in ("replace", "sub")
        for value in (origin(code, each) for each in instr.args):
            if (is_replacing and _is_mask(code, value)) or _is_chosen(code, value):
                return instr.span
    for instr in code[:last]:
        is_stored = instr.op is Op.SET_ITEM and origin(code, instr.args[0]) in passed
        if is_stored and _is_mask(code, instr.args[2]):
            return instr.span
    return 0


def _is_mask(code: list[Instr], value: int) -> bool:
    instr = unwrap(code, value)
    return instr.op is Op.CONST and instr.number == Constant.STR and bool(_MASK.search(instr.name))


def _is_chosen(code: list[Instr], value: int) -> bool:
    """Whether a mask may stand in its place, or it is an entry's value whose key is tested."""
    instr = code[value]
    if instr.op is Op.PHI:
        return any(_is_mask(code, each) for each in instr.args)
    if instr.op is not Op.UNPACK or instr.number != 1:
        return False
    pair = code[instr.args[0]]
    if pair.op is not Op.ITERATE or callee_of(code, unwrap(code, pair.args[0])) != "items":
        return False
    keys = {at for at, i in enumerate(code) if i.op is Op.UNPACK and i.args == instr.args} - {value}
    for at, each in enumerate(code):
        if each.op is Op.CALL and origin(code, receiver_of(code, each)) in keys:
            keys.add(at)
    return any(i.op is Op.COMPARE and keys & {origin(code, a) for a in i.args} for i in code)
