"""What is known of the keys and names under which values are stored."""

from typing import Final

from cfl_python.ir import Constant, Op, unwrap
from cfl_python.link.fields import constant_keys
from cfl_python.link.frames import Frame
from cfl_python.resolve.values import Heap, Key, Type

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
