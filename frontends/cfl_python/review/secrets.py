"""Signs that what is named like a secret is not one: a file's name, a flag or a wrapper."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from cfl_analysis.program import Action, ValueGraph
from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.link.dependencies import declared_rows
from cfl_python.link.fields import ATTRIBUTE
from cfl_python.resolve.attributes import type_name
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Outside
from cfl_python.review.kinds import Made, declared_types, next_look
from cfl_python.review.visits import stretch
from cfl_python.vetting.reading import (
    callee_of,
    is_same,
    key_taken,
    parts_of,
    receiver_of,
    taken_from,
)

_OF_A_PATH = frozenset(
    {"open", "Path", "exists", "isfile", "expanduser", "abspath", "realpath", "normpath", "chmod"}
)
_NAMES_A_FILE = re.compile(r"(?i)(key|secret|password|token)_?(path|file|filename)$")
_FILE_FOLLOWS = re.compile(r"-i|--[\w-]*(file|path)")
_ENDS_IN_AN_OPTION = re.compile(r"""(^|\s)(-i|--[\w-]*(file|path))[ =]['"]?$""")
_NAMES_A_SECRET = re.compile(r"(^|_)(secret|key|var|variable|env)_(name|id)$")
_NAMES_A_PIECE = re.compile(
    r"(^|_)(name|scheme|method|type|kind|host|hostname|port|domain|id|user|username|var_key)$"
)
_CUTTING = ("split", "rsplit", "partition", "rpartition", "group", "groups", "findall")
_NAMING = (Op.PARAM, Op.COPY, Op.ARG)


def use_as_a_file(unit: Unit, steps: Collection[int]) -> int:
    """The span of what takes the value of one of these instructions for a file's name, or 0."""
    code = unit.body.code

    def is_it(value: int) -> bool:
        return any(is_same(code, value, each) for each in steps)

    for index, instr in enumerate(code):
        if instr.op is Op.CALL and len(instr.args) > 1:
            is_use = callee_of(code, instr) in _OF_A_PATH and is_it(instr.args[1])
        elif instr.op is Op.BUILD:
            pairs = pairwise(instr.args)
            is_use = any(_is_an_option(unwrap(code, one)) and is_it(other) for one, other in pairs)
        elif instr.op is Op.DERIVE:
            pieces = [
                code[each].args[0] if code[each].op is Op.FORMAT else each for each in instr.args
            ]
            is_use = any(
                code[one].op is Op.CONST
                and _ENDS_IN_AN_OPTION.search(code[one].name)
                and is_it(other)
                for one, other in pairwise(pieces)
            )
        else:
            is_named = instr.op in _NAMING and _NAMES_A_FILE.search(instr.name)
            is_use = bool(is_named) and is_it(index)
        if is_use and instr.span:
            return instr.span
    return 0


def is_a_reference(unit: Unit, index: int) -> bool:
    """Whether it is a `secret_key` beside a `secret_name`, which says where one is kept."""
    code = unit.body.code
    read = code[index].name if code[index].op in (Op.ATTR, Op.PARAM) else ""
    return (read or key_taken(code, code[index])) == "secret_key" and any(
        each.name in ("secret_name", "secretName") for each in code
    )


def named_piece(graph: ValueGraph, made: Made, edges: Sequence[int]) -> tuple[int, ...]:
    """Where the text is named like `secret_name`, or a piece that is cut from it like `scheme`."""
    held, start, names = 0, 0, _NAMES_A_SECRET
    for position, edge in enumerate(edges):
        effect = graph.effect_table[graph.effects[edge]]
        steps = [(unit.body.code, unit.body.code[at]) for unit, at in made(int(graph.heads[edge]))]
        if effect.action is Action.STORE:
            held += len(effect.fields)
        elif effect.action is Action.LOAD:
            held -= bool(held)
        elif effect.action is Action.DERIVE:
            held, called = 0, {callee_of(*each) for each in steps}
            if not called.isdisjoint(_CUTTING):
                start, names = position, _NAMES_A_PIECE
            elif called.isdisjoint(("lower", "upper", "strip", "decode")):
                start, names = position, _NAMES_A_SECRET
        if not held and any(each.op is Op.SLICE for _, each in steps):
            start, names = position, _NAMES_A_PIECE
        if not held and any(each.op in _NAMING and names.search(each.name) for _, each in steps):
            return position, start
    return ()


def looped_over(graph: ValueGraph, made: Made, edges: Sequence[int]) -> tuple[int, ...]:
    """Where a loop goes over the secret itself, which gives its characters if it is a text."""
    look = next_look(graph, edges, 0)
    if look < 0 or graph.effect_table[graph.effects[edges[look]]].fields[0].family == ATTRIBUTE:
        return ()
    steps = made(int(graph.heads[edges[look]]))
    return stretch(0, look) if any(u.body.code[at].op is Op.ITERATE for u, at in steps) else ()


def keeps_it(unit: Unit, index: int) -> bool:
    """Whether the result of the instruction is still the same name, if it was given one."""
    return callee_of(unit.body.code, unit.body.code[index]) in ("str", "quote", "strip")


def _is_an_option(word: Instr) -> bool:
    return word.op is Op.CONST and bool(_FILE_FOLLOWS.fullmatch(word.name))


def _is_from_a_table(code: list[Instr], read: Instr) -> bool:
    """Whether a computed key finds it in a display of constants, such as hints for each secret."""
    is_read = read.op is Op.ITEM or (callee_of(code, read) == "get" and len(read.args) > 1)
    if not is_read or unwrap(code, read.args[1]).op is Op.CONST:
        return False
    table = unwrap(code, taken_from(code, read))
    is_written = table.op is Op.BUILD and len(table.args) > 0 and not table.number
    return is_written and all(code[each].op is Op.CONST for each in table.args)


def _is_a_count(code: list[Instr], call: Instr) -> bool:
    """As in `counts.get("secret", 0)`."""
    if callee_of(code, call) != "get" or len(call.args) < 3:
        return False
    default = unwrap(code, call.args[2])
    return default.op is Op.CONST and default.number == Constant.INT


def _unwraps_any_setting(code: list[Instr], call: Instr) -> bool:
    """Whether it takes the text out of whichever `SecretStr` a parameter names."""
    if callee_of(code, call) != "get_secret_value":
        return False
    made = [code[each] for each in parts_of(code, receiver_of(code, call))]
    fetched = [each for each in made if callee_of(code, each) == "getattr" and len(each.args) > 2]
    return any(unwrap(code, each.args[2]).op is Op.PARAM for each in fetched)


def _is_a_row(unit: Unit, param: int) -> bool:
    """Whether it is declared as a model of a database, whose text does not list its fields."""
    is_one = bool(declared_types(unit, param))
    return is_one and any(not cls.record for cls in declared_rows(unit, param))


def shows_no_secret(unit: Unit, index: int) -> bool:
    """Whether it is a mark, or is declared as a flag, a row or a `SecretStr`, which shows stars."""
    if declared_types(unit, index) == {"bool"}:
        return True
    code = unit.body.code
    if _is_from_a_table(code, code[index]) or _unwraps_any_setting(code, code[index]):
        return True
    if _is_a_count(code, code[index]):
        return True
    if {type_name(each) for each in unit.cells[index].values} == {"builtins.object"}:
        return True
    if _is_a_row(unit, index):
        return True
    kinds = {each.name for each in unit.cells[index].values if type(each) is Outside}
    is_text = any(type_name(each) == "builtins.str" for each in unit.cells[index].values)
    is_read = code[index].op in (Op.PARAM, Op.ATTR)
    return is_read and not is_text and any(each.endswith(".SecretStr") for each in kinds)
