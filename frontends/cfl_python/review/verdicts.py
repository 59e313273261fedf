"""The forms in which a test gives its verdict: alone, in a pair, a record or a mapping."""

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.vetting.reading import maker, origin

Part = int | str
"""A position or a name in what a function returns."""
WHOLE = -1


def asked_of(code: list[Instr], value: int) -> tuple[int, Part] | None:
    """The call of whose result the value is a part, and which part."""
    instr = code[value]
    if instr.op not in (Op.UNPACK, Op.ATTR, Op.ITEM):
        return None
    part: Part = instr.number if instr.op is Op.UNPACK else instr.name
    if instr.op is Op.ITEM:
        if (key := unwrap(code, instr.args[1])).op is not Op.CONST:
            return None
        part = int(key.name) if key.number == Constant.INT and key.name.isdecimal() else key.name
    call = maker(code, instr.args[0])
    is_known = isinstance(part, str) or part >= 0
    return (call, part) if is_known and code[call].op is Op.CALL else None


def given_as(unit: Unit, result: int, part: Part) -> int:
    """The value that is written for this part of the result, or -1."""
    if part == WHOLE:
        return result
    code, made = unit.body.code, origin(unit.body.code, result)
    instr, parts = code[made], dict[Part, int]()
    if instr.op is Op.BUILD and instr.name == "builtins.dict":
        keys = [unwrap(code, each) for each in instr.args[::2]]
        parts = {k.name: v for k, v in zip(keys, instr.args[1::2], strict=True) if k.op is Op.CONST}
    elif instr.op is Op.BUILD:
        parts = dict(enumerate(instr.args))
    elif (site := unit.sites.get(made, {}).get("")) and len(site.classes) == 1:
        fields = [name for cls in reversed(site.classes[0].mro) for name, _ in cls.record_fields]
        for position, (key, arg) in enumerate(zip(site.keys, instr.args[1:], strict=True)):
            parts[key or "".join(fields[position : position + 1])] = arg
            parts[-1 if key else position] = arg
    return parts.get(part, -1)
