"""A route's parameter that has no slash can climb only as `..`, and so not inside a longer name."""

import re
from collections.abc import Collection, Sequence

from cfl_python.ir import BodyKind, Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.vetting.reading import KEEPING, callee_of, constant_text, origin, receiver_of

_ADDING_NO_SLASH = KEEPING | {
    *("format", "dirname", "with_suffix", "glob", "escape", "splitext", "rstrip", "lstrip")
}
_HOLE = re.compile(r"%(?:\(\w+\))?s|\{[^{}]*\}")
_VALUE, _UNKNOWN = "\0", "\1"
_ALONE = re.compile(r"(^|[/\\])[.\0\1]*\0[.\0\1]*($|[/\\])")
"""The value is, or may be, all of one part of the path."""


def joining_step(steps: Sequence[tuple[Unit, Collection[int]]]) -> int:
    """The step that first puts the value in other text, if in a longer name there, or else -1.

    Each step is the instructions at one place of the path, from the source to before the sink.
    """
    if any(_may_decode(unit, index) for unit, indices in steps for index in indices):
        return -1
    passed: set[tuple[Unit, int]] = set()
    for number, (unit, indices) in enumerate(steps):
        code = unit.body.code
        # The first `+` of `folder + name + ".txt"` is not yet all of the text.
        if any(_is_sum(each) and each.args[0] in indices for each in code) and any(
            _is_sum(code[at]) for at in indices
        ):
            continue
        for index in indices:
            if outline := _outline(unit, code[index], passed):
                is_inside = _VALUE in outline and not _ALONE.search(outline)
                return number if is_inside else -1
        passed.update((unit, origin(code, index)) for index in indices)
    return -1


def _is_sum(instr: Instr) -> bool:
    return instr.op is Op.OPERATOR and instr.name in ("add", "iadd")


def _may_decode(unit: Unit, index: int) -> bool:
    """Whether outside code makes something of it, as `unquote` may make a slash."""
    instr, site = unit.body.code[index], unit.sites.get(index, {}).get("")
    if instr.op is not Op.CALL or callee_of(unit.body.code, instr) in _ADDING_NO_SLASH:
        return False
    callees = [each.unit for each in site.targets] if site else []
    is_own = bool(callees) and all(u and u.body.kind is not BodyKind.MODEL for u in callees)
    return not (is_own or (site and site.classes))


def _outline(unit: Unit, instr: Instr, passed: set[tuple[Unit, int]]) -> str:
    """The text that it builds, with marks for the value and for what is unknown, or ''."""
    code, name = unit.body.code, callee_of(unit.body.code, instr)
    if instr.op is Op.DERIVE or _is_sum(instr):
        return "".join([_piece(unit, each, passed) for each in instr.args])
    if name == "format" or (instr.op is Op.OPERATOR and instr.name == "mod"):
        template = constant_text(unit, receiver_of(code, instr) if name else instr.args[0])
        return _HOLE.sub(_VALUE, template) or _VALUE
    is_joined = name in ("join", "joinpath", "Path") or instr.op is Op.OPERATOR
    return _VALUE if is_joined else ""


def _piece(unit: Unit, value: int, passed: set[tuple[Unit, int]]) -> str:
    code = unit.body.code
    instr = unwrap(code, value)
    if instr.op is Op.FORMAT:
        return _piece(unit, instr.args[0], passed)
    if (unit, origin(code, value)) in passed:
        return _VALUE
    if _is_sum(code[value]):
        return _outline(unit, instr, passed)
    return constant_text(unit, value) or _UNKNOWN
