"""Signs that a function hides a secret on the way: behind stars, or by leaving out its entry."""

import re
from collections.abc import Collection

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.vetting.reading import (
    call_given,
    callee_of,
    constant_text,
    is_same,
    origin,
    receiver_of,
)

_MASK = re.compile(r"(?i)\*\*\*|xxx|•••|redacted|hidden|masked|filtered|censored")
_FLAG = re.compile(r"(is_)?sensitive|no_?log|(redact|mask|censor|hide)(_\w+)?")
_REPLACING = ("replace", "sub")
_SECRET = re.compile(r"(?i)pass|pwd|secret|token|key|auth|cred|cookie")


def masking_step(unit: Unit, steps: Collection[int]) -> int:
    """The span of the instruction that seems to, or 0. The path goes through the steps."""
    code = unit.body.code
    passed, last = {origin(code, each) for each in steps}, max(steps, default=0)
    for step in sorted(steps):
        instr = code[step]
        if _has_a_masked_twin(unit, instr) or _is_flagged(code, step):
            return instr.span
        is_replacing = callee_of(code, instr) in _REPLACING
        for value in (origin(code, each) for each in instr.args):
            if (is_replacing and _is_mask(unit, value)) or _is_chosen(unit, value):
                return instr.span
    for instr in code[:last]:
        is_stored = instr.op is Op.SET_ITEM and origin(code, instr.args[0]) in passed
        if is_stored and _is_mask(unit, instr.args[2]):
            return instr.span
    return 0


def _is_mask(unit: Unit, value: int) -> bool:
    is_named = unwrap(unit.body.code, value).op in (Op.CONST, Op.GLOBAL, Op.ATTR)
    return is_named and bool(_MASK.search(constant_text(unit, value)))


def _is_flagged(code: list[Instr], argument: int) -> bool:
    """Whether its call also says that the data must not be shown, as by `sensitive=True`."""
    if (call := call_given(code, argument)) < 0:
        return False
    others = [each for each in code[call].args[1:] if each != argument]
    flags = [unwrap(code, each) for each in others if _FLAG.fullmatch(code[each].name)]
    return any(each.op is not Op.PARAM and each.name not in ("False", "None") for each in flags)


def _has_a_masked_twin(unit: Unit, call: Instr) -> bool:
    """Whether it appends to a list, to which another branch of its loop appends a mask."""
    code = unit.body.code
    if callee_of(code, call) != "append":
        return False
    return any(
        code[at] is not call
        and callee_of(code, code[at]) == "append"
        and is_same(code, receiver_of(code, code[at]), receiver_of(code, call))
        and any(_is_mask(unit, each) for each in code[at].args[1:])
        for block in unit.body.blocks
        if block.loop >= 0
        for at in range(block.start, block.end)
    )


def _is_chosen(unit: Unit, value: int) -> bool:
    """Whether a mask may stand in its place, or it is an entry's value whose key is tested."""
    code = unit.body.code
    instr = code[value]
    if instr.op is Op.PHI:
        ways = [unwrap(code, each) for each in instr.args]
        put = [a for way in ways if callee_of(code, way) in _REPLACING for a in way.args[1:]]
        return any(_is_mask(unit, each) for each in (*instr.args, *put))
    if instr.op is not Op.UNPACK or instr.number != 1:
        return False
    pair = code[instr.args[0]]
    if pair.op is not Op.ITERATE or callee_of(code, unwrap(code, pair.args[0])) != "items":
        return False
    keys = {at for at, i in enumerate(code) if i.op is Op.UNPACK and i.args == instr.args} - {value}
    for at, each in enumerate(code):
        if each.op is Op.CALL and origin(code, receiver_of(code, each)) in keys:
            keys.add(at)
    tests = [i for i in code if i.op is Op.COMPARE and keys & {origin(code, a) for a in i.args}]
    return not all(_leaves_secrets_in(code, each) for each in tests)


def _leaves_secrets_in(code: list[Instr], test: Instr) -> bool:
    """Whether it only sets aside keys that are written out, and that name no secret."""
    other = unwrap(code, test.args[1])
    names = [unwrap(code, each) for each in other.args] if other.op is Op.BUILD else [other]
    is_plain = all(each.op is Op.CONST and not _SECRET.search(each.name) for each in names)
    return is_plain and bool(test.number) and bool(names)
