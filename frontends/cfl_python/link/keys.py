"""What is known of the keys and names under which values are stored."""

from typing import Final

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.link.fields import constant_keys
from cfl_python.link.frames import Frame
from cfl_python.link.versions import Operand
from cfl_python.resolve.values import Heap, Instance, Key, Type

_PLAIN_ENUM: Final = ["enum.Enum"]


def keys_in(f: Frame, container: int, key: int) -> list[Key] | None:
    """The constants that a key of the container may be, or None if it may be anything."""
    keys = constant_keys(f.unit.cells[key])
    if keys is None and f.is_model and (passed := f.refs[key].cell) is not None:
        # The models for unknown receivers are resolved once, for no arguments in particular.
        keys = constant_keys(passed)
    if keys is None and (literal := _literal(f, key)) is not None:
        values = f.unit.cells[container].values
        if values and all(isinstance(value, Heap) and value.mapping for value in values):
            return [literal]
    return keys


def _literal(f: Frame, value: int) -> Key | None:
    """A key for the constants that the resolver does not follow. Equal ones get the same."""
    instr = unwrap(f.code, value)
    if instr.op is Op.CONST and instr.number == Constant.BOOL:
        return int(instr.name == "True")
    if instr.op is Op.CONST and instr.number == Constant.INT and len(instr.name) < 20:
        return int(instr.name)
    if instr.op is Op.CONST and instr.number == Constant.NONE:
        return "<None>"
    if instr.op is Op.BUILD and instr.name == "builtins.tuple" and not instr.number:
        parts = [constant_keys(f.unit.cells[arg]) or [] for arg in instr.args]
        return f"<{parts}>" if all(len(part) == 1 for part in parts) else None
    if instr.op is Op.ATTR and instr.name.isupper():
        owners = list(f.unit.cells[instr.args[0]].values)
        if len(owners) == 1 and type(owners[0]) is Type and owners[0].cls.outside == _PLAIN_ENUM:
            return f"<{owners[0].cls.name}.{instr.name}>"
    return None


def mapping_copied(f: Frame, key: int, value: int) -> Operand | None:
    """The mapping, if the key and the value are of one entry of it, as in a loop over `items()`."""
    code = f.code
    key, value = _source(code, key), _source(code, value)
    first, second = code[key], code[value]
    if f.refs[value].changed or f.is_model:
        return None
    is_item = second.op is Op.ITEM and value not in f.unit.sites
    owner = second.args[0] if is_item else _receiver(code, second, "get", 1)
    if owner >= 0 and first.op is Op.ITERATE:
        mapping, looped = _source(code, owner), _source(code, first.args[0])
        if (keyed := _receiver(code, code[looped], "keys", 0)) >= 0:
            looped = _source(code, keyed)
        is_same = _source(code, second.args[1]) == key and looped == mapping
        values = f.unit.cells[mapping].values
        if is_same and values and all(isinstance(v, Heap) and v.mapping for v in values):
            is_plain = not any(type(v) is Instance for v in values)
            if is_plain or (is_item and keyed < 0):
                return f.operand(owner)
    if not (first.op is second.op is Op.UNPACK and first.args == second.args):
        return None
    pair = code[first.args[0]]
    if (first.number, second.number) != (0, 1) or pair.op is not Op.ITERATE:
        return None
    call = code[pair.args[0]]
    method = code[call.args[0]] if call.op is Op.CALL else call
    if method is call or method.op is not Op.ATTR or method.name != "items":
        return None
    if any(target.unit and target.unit.func for target in f.unit.sites[pair.args[0]][""].targets):
        return None
    return f.operand(method.args[0])


def _receiver(code: list[Instr], call: Instr, name: str, count: int) -> int:
    """The object, if this calls its method of that name with so many arguments, or else -1."""
    if call.op is not Op.CALL or len(call.args) != count + 1:
        return -1
    method = code[call.args[0]]
    return method.args[0] if method.op is Op.ATTR and method.name == name else -1


def _source(code: list[Instr], value: int) -> int:
    while code[value].op is Op.COPY or code[value].op is Op.ARG:
        value = code[value].args[0]
    return value
