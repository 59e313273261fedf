"""Finds the calls that run only while something is missing, and then make it."""

import re
from collections.abc import Iterator

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.review.outline import Outline
from cfl_python.vetting.reading import callee_of, is_same, receiver_of

_EMPTY = ("None", "False", "0", "")
_ENDED = re.compile(r"clos|stop|done|finish|cancel|dispos|shut|releas|terminat")
"""Such a flag is set once for each of many objects, as a service is at work."""
_FINDING_FILES = ("exists", "isfile", "is_file", "isdir", "is_dir")


def fills_a_gap(unit: Unit, outline: Outline, call: int) -> bool:
    """As in `if self.keys is None: self.keys = fetch()`, or `if not exists(FONT): download()`."""
    code = unit.body.code
    for fork in outline.forks(call):
        block = unit.body.blocks[fork.block]
        asked, is_missing = _asked_about(code, fork.test)
        is_made = _is_saved(code, unwrap(code, asked), block.end) or any(
            at >= call or _stays_set(unit, outline, asked, block.end)
            for at in _stores(code, asked, block.end)
            if not _empties(code, at)
        )
        if block.loop < 0 and is_made and outline.needs(call, fork, is_missing):
            return True
    return False


def _asked_about(code: list[Instr], test: int) -> tuple[int, bool]:
    """The value that a condition is about, and whether it is true when that is missing."""
    instr = unwrap(code, test)
    if instr.op is Op.COMPARE and instr.name == "is" and unwrap(code, instr.args[1]).name == "None":
        return instr.args[0], not instr.number
    return test, False


def _stores(code: list[Instr], value: int, after: int) -> Iterator[int]:
    """The assignments to the attribute or the global that the value is read from."""
    read = unwrap(code, value)
    for at, instr in enumerate(code[after:], after):
        if instr.name != read.name:
            continue
        if read.op is Op.ATTR and instr.op is Op.SET_ATTR:
            if is_same(code, read.args[0], instr.args[0]) and _lasts(code, read.args[0]):
                yield at
        elif read.op is Op.GLOBAL and instr.op is Op.SET_GLOBAL:
            yield at


def _empties(code: list[Instr], store: int) -> bool:
    new = unwrap(code, code[store].args[-1])
    return new.op is Op.CONST and new.name in _EMPTY


def _stays_set(unit: Unit, outline: Outline, flag: int, after: int) -> bool:
    """Whether only a failure clears it. One that is cleared after the work merely says `busy`."""
    code = unit.body.code
    if _ENDED.search(unwrap(code, flag).name):
        return False
    clearing = [at for at in _stores(code, flag, after) if _empties(code, at)]
    return all(map(outline.needs_a_failure, clearing))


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
