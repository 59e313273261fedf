"""Instructions and their blocks."""

from typing import Final

from msgspec import Struct

from cfl_python.ir.kinds import CallKind, Op


class Instr(Struct, eq=False, gc=False):
    op: Op
    args: tuple[int, ...] = ()
    name: str = ""
    number: int = 0
    span: int = 0
    """Offsets into the module's text as ``start << 32 | end``, or 0 for no place."""


class Block(Struct, eq=False, gc=False):
    start: int
    end: int
    preds: list[int]
    handler: int = -1
    """The block that takes what is raised here, or -1 for the caller."""
    loop: int = -1
    """The header of the innermost loop around this block."""
    test: int = -1
    """The value on whose truth it branches at its end, if it does."""
    yes: int = -1
    no: int = -1
    """The blocks that it then goes on to."""


def unwrap(code: list[Instr], value: int) -> Instr:
    """The instruction that computes a value, looking through those that only pass it on."""
    instr = code[value]
    while instr.op in _PASS_ON:
        instr = code[instr.args[0]]
    return instr


def last_on_every_way_to(blocks: list[Block], number: int) -> int:
    """The block's immediate dominator."""
    ways = {each for each in blocks[number].preds if each < number}
    while len(ways) > 1:
        ways.remove(last := max(ways))
        ways.update(each for each in blocks[last].preds if each < last)
    return max(ways, default=0)


def decorators_after(code: list[Instr], definition: int) -> list[Instr]:
    """The expression after each `@` of a function or a class, innermost first."""
    found = []
    for index in range(definition + 2, len(code), 2):
        if code[index].op is not Op.CALL or code[index].number != CallKind.DECORATOR:
            break
        found.append(unwrap(code, code[index].args[0]))
    return found


def decorator_name(code: list[Instr], decorator: Instr) -> str:
    """The last part of its name, whether or not it is called with options."""
    return (unwrap(code, decorator.args[0]) if decorator.op is Op.CALL else decorator).name


def imported_names(code: list[Instr]) -> list[str]:
    """The dotted names that the code imports, other than by relative imports."""
    names = []
    for instr in code:
        if instr.op is Op.IMPORT and not instr.number:
            names.append(instr.name)
        elif instr.op is Op.IMPORT_NAME and not code[instr.args[0]].number:
            names.append(f"{code[instr.args[0]].name}.{instr.name}")
    return names


_PASS_ON: Final = frozenset({Op.COPY, Op.ARG, Op.NARROW, Op.CHECKED, Op.PASSED, Op.DECLARED})
