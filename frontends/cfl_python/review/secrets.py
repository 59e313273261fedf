"""Signs that what is named like a secret is not one: a file's name, a flag or a wrapper."""

import re
from collections.abc import Collection

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.resolve.attributes import type_name
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Outside
from cfl_python.review.kinds import declared_types
from cfl_python.vetting.reading import callee_of, is_same

_OF_A_PATH = frozenset(
    {"open", "Path", "exists", "isfile", "expanduser", "abspath", "realpath", "normpath", "chmod"}
)
_NAMES_A_FILE = re.compile(r"(?i)(key|secret|password|token)_?(path|file|filename)$")
_FILE_FOLLOWS = re.compile(r"-i|--[\w-]*(file|path)")


def use_as_a_file(unit: Unit, steps: Collection[int]) -> int:
    """The span of what takes the value of one of these instructions for a file's name, or 0."""
    code = unit.body.code

    def is_it(value: int) -> bool:
        return any(is_same(code, value, each) for each in steps)

    for index, instr in enumerate(code):
        if instr.op is Op.CALL and len(instr.args) > 1:
            is_use = callee_of(code, instr) in _OF_A_PATH and is_it(instr.args[1])
        elif instr.op is Op.BUILD:
            pairs = zip(instr.args, instr.args[1:], strict=False)
            is_use = any(_is_an_option(unwrap(code, one)) and is_it(other) for one, other in pairs)
        else:
            is_named = instr.op in (Op.PARAM, Op.COPY, Op.ARG) and _NAMES_A_FILE.search(instr.name)
            is_use = bool(is_named) and is_it(index)
        if is_use and instr.span:
            return instr.span
    return 0


def keeps_it(unit: Unit, index: int) -> bool:
    """Whether the result of the instruction is still the same name, if it was given one."""
    return callee_of(unit.body.code, unit.body.code[index]) in ("str", "quote", "strip")


def _is_an_option(word: Instr) -> bool:
    return word.op is Op.CONST and bool(_FILE_FOLLOWS.fullmatch(word.name))


def shows_no_secret(unit: Unit, index: int) -> bool:
    """Whether it is declared as a flag, or as a `SecretStr`, whose text is stars."""
    if declared_types(unit, index) == {"bool"}:
        return True
    kinds = {each.name for each in unit.cells[index].values if type(each) is Outside}
    is_text = any(type_name(each) == "builtins.str" for each in unit.cells[index].values)
    is_read = unit.body.code[index].op in (Op.PARAM, Op.ATTR)
    return is_read and not is_text and any(each.endswith(".SecretStr") for each in kinds)
