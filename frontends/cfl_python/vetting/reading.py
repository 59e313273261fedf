"""Reads how a value was made from the instructions around it."""

from typing import Final

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import Const

NORMALISING: Final = frozenset({"abspath", "realpath", "normpath", "resolve"})
KEEPING: Final = NORMALISING | {
    *("str", "fspath", "Path", "PurePath", "PurePosixPath", "PureWindowsPath", "absolute"),
    *("as_posix", "join", "joinpath", "expanduser", "normcase", "lower", "upper", "strip"),
}
"""The result has all that matters of the arguments, so what holds of it holds of them."""
_MOST_PARTS: Final = 40


def origin(code: list[Instr], value: int) -> int:
    source = unwrap(code, value)
    while code[value] is not source:
        value = code[value].args[0]
    return value


def maker(code: list[Instr], value: int) -> int:
    """Its origin, looking also through `await` and the start of a `with` block."""
    value = origin(code, value)
    while code[value].op is Op.AWAIT or code[value].op is Op.ENTER:
        value = origin(code, code[value].args[0])
    return value


def is_same(code: list[Instr], one: int, other: int) -> bool:
    """Whether they are one value, or two reads of one variable or attribute."""
    first, second = unwrap(code, one), unwrap(code, other)
    if first is second:
        return True
    is_read = first.op in (Op.GLOBAL, Op.CELL, Op.ATTR, Op.CONST)
    if not is_read or first.op is not second.op or first.name != second.name:
        return False
    return first.op is not Op.ATTR or is_same(code, first.args[0], second.args[0])


def callee_of(code: list[Instr], call: Instr) -> str:
    """Its last name. A call has one of its own if the code uses an alias: see `aliases`."""
    return (call.name or code[call.args[0]].name) if call.op is Op.CALL else ""


def receiver_of(code: list[Instr], call: Instr) -> int:
    method = code[call.args[0]]
    return method.args[0] if method.op is Op.ATTR else call.args[0]


def call_given(code: list[Instr], argument: int) -> int:
    """The call that takes this argument, or -1."""
    for at in range(argument + 1, len(code)) if code[argument].op is Op.ARG else ():
        if code[at].op is Op.CALL and argument in code[at].args:
            return at
    return -1


def site_given(unit: Unit, argument: int) -> Site | None:
    return unit.sites.get(call_given(unit.body.code, argument), {}).get("")


def is_followed_by(code: list[Instr], index: int, op: Op) -> bool:
    return index + 1 < len(code) and code[index + 1].op is op


def is_a_position(code: list[Instr], value: int) -> bool:
    """Whether it is soon the bound of a slice, or added to or compared with an integer."""
    for instr in code[value + 1 : value + _MOST_PARTS]:
        if instr.op in (Op.SLICE, Op.OPERATOR, Op.COMPARE):
            given = [unwrap(code, each) for each in instr.args[instr.op is Op.SLICE :]]
            is_numeric = any(e.op is Op.CONST and e.number == Constant.INT for e in given)
            if (is_numeric or instr.op is Op.SLICE) and any(e is code[value] for e in given):
                return True
    return False


def taken_from(code: list[Instr], read: Instr) -> int:
    """The container of a subscript or a loop, or the receiver of a call such as `get`."""
    return receiver_of(code, read) if read.op is Op.CALL else read.args[0]


def key_taken(code: list[Instr], instr: Instr) -> str:
    """The constant key of `data["key"]` or `data.get("key")`, or the name in `data.key`."""
    if instr.op is Op.ATTR:
        return instr.name * (callee_of(code, unwrap(code, instr.args[0])) == "parse_args")
    is_read = instr.op is Op.ITEM or callee_of(code, instr) in ("get", "pop")
    is_alone = len(instr.args) == 2 or (is_read and unwrap(code, instr.args[-1]).op is Op.CONST)
    return constant_key(code, instr.args[1]) if is_read and is_alone and len(instr.args) > 1 else ""


def constant_key(code: list[Instr], value: int) -> str:
    """The text, if it is written out here. `constant_text` also looks into variables."""
    key = unwrap(code, value)
    return key.name if key.op is Op.CONST and key.number == Constant.STR else ""


def parts_of(code: list[Instr], value: int) -> list[int]:
    """The value, and those that went into it whole."""
    found = [origin(code, value)]
    for each in found:
        instr, inner = code[each], list[int]()
        if instr.op in (Op.PHI, Op.FORMAT, Op.DERIVE, Op.BUILD) or (
            instr.op is Op.OPERATOR and instr.name in ("add", "truediv")
        ):
            inner = list(instr.args)
        elif callee_of(code, instr) in KEEPING:
            inner = [receiver_of(code, instr), *instr.args[1:]]
        for part in inner:
            if len(found) < _MOST_PARTS and (source := origin(code, part)) not in found:
                found.append(source)
    return found


def is_normalised(code: list[Instr], value: int) -> bool:
    """Whether it is a path with no `..` left in it, perhaps as text or with something added."""
    return makers_of_path(code, value) <= NORMALISING


def is_only_joined(code: list[Instr], value: int) -> bool:
    """Whether it is a path that this body has put together, and has not normalised."""
    if callee_of(code, made := unwrap(code, value)) == "absolute":
        value = receiver_of(code, made)
    parts = [code[each] for each in parts_of(code, value)]
    called = {callee_of(code, each) for each in parts} - {"", "Path", "str", "get"}
    is_listed = callee_of(code, parts[0]) == "Path" and len(parts[0].args) > 2
    is_joined = is_listed or parts[0].name == "truediv" or bool(called)
    return is_joined and called <= {"join", "joinpath"}


def makers_of_path(code: list[Instr], value: int, methods: tuple[str, ...] = ()) -> set[str]:
    """What was called to make its start, on each way here. These methods are looked through."""
    found, makers = [origin(code, value)], set[str]()
    for each in found:
        instr, name = code[each], callee_of(code, code[each])
        inner = list[int]()
        if instr.op is Op.PHI:
            inner = list(instr.args)
        elif instr.op is Op.OPERATOR and instr.name == "add":
            inner = [instr.args[0]]
        elif name in ("str", "Path", "normcase") and len(instr.args) == 2:
            inner = [instr.args[1]]
        elif name in ("rstrip", "as_posix") or name in methods:
            inner = [receiver_of(code, instr)]
        if not inner or len(found) > _MOST_PARTS:
            makers.add(name)
        else:
            found += {origin(code, part) for part in inner}.difference(found)
    return makers


def defining(unit: Unit, value: int) -> tuple[Unit, int]:
    """What computes a value, looking through a variable that its module or class defines once."""
    value = origin(unit.body.code, value)
    variables = list(unit.variables.get(value, ()))
    for reading in unit.reads.get(value, ()):
        variables += [each for found in reading.lookups for each in found.variables]
    top = unit.module.unit
    found = [
        (home, origin(home.body.code, home.body.code[index].args[0]))
        for home in ((top, *top.class_units.values()) if top and variables else ())
        for index, defined in home.variables.items()
        if home.body.code[index].op is Op.DEFINE and defined[0] in variables
    ]
    return found[0] if len(found) == 1 else (unit, value)


def _definition(unit: Unit, value: int) -> tuple[Unit, Instr]:
    home, index = defining(unit, value)
    return home, home.body.code[index]


def constant_text(unit: Unit, value: int) -> str:
    home, index = defining(unit, value)
    instr, values = home.body.code[index], home.cells[index].values
    if (
        instr.op in (Op.GLOBAL, Op.ATTR, Op.IMPORT_NAME)
        and instr.name.isupper()
        and len(values) == 1
    ):
        only = values[0]
        return only.key if isinstance(only, Const) and isinstance(only.key, str) else ""
    return constant_key(home.body.code, index)


def compiled_pattern(unit: Unit, value: int) -> str:
    """The pattern, if the value is a compiled constant one."""
    home, instr = _definition(unit, value)
    is_compiled = callee_of(home.body.code, instr) == "compile" and len(instr.args) > 1
    return constant_text(home, instr.args[1]) if is_compiled else ""
