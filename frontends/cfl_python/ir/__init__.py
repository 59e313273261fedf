"""The intermediate representation: plain data in static single assignment form.

A module is a list of bodies: its own top level first, then each function, lambda and class. A
body is a flat list of instructions cut into blocks, and a value is the index of the instruction
that computes it. Every operand comes before its use, except in a phi, and every predecessor of a
block comes before it, except along the back edge of a loop, so one pass in order sees definitions
first. There are no branch instructions because conditions are not evaluated.
"""

from enum import IntEnum, auto
from typing import TYPE_CHECKING

from msgspec import Struct

from cfl_python.enums import members_of


class Op(IntEnum):
    """What an instruction does. The comments give its operands."""

    PARAM = auto()  # number: its index in Body.params
    CONST = auto()  # name: the value as text; number: a Constant
    UNBOUND = auto()  # the variable `name` before it is assigned, or after it is deleted
    PHI = auto()  # one operand for each predecessor of the block
    COPY = auto()  # value, assigned to the local variable `name`
    DEFINE = auto()  # value, assigned to `name` of a module or class; number: 1 if it lasts
    GLOBAL = auto()  # reads `name`; at the top level, the operand is the definition in force
    SET_GLOBAL = auto()  # value
    CELL = auto()  # reads the captured variable `name` of the body `number`
    SET_CELL = auto()  # value
    IMPORT = auto()  # the module `name`; number: leading dots
    IMPORT_NAME = auto()  # module
    IMPORT_STAR = auto()  # module

    ATTR = auto()  # object
    SET_ATTR = auto()  # object, value
    DEL_ATTR = auto()  # object
    NAMED_ATTR = auto()  # object, name
    SET_NAMED_ATTR = auto()  # object, name, value
    SET_ATTRS = auto()  # object, mapping: an attribute for each entry
    ITEM = auto()  # object, key
    SET_ITEM = auto()  # object, key, value
    DEL_ITEM = auto()  # object, key
    SLICE = auto()  # object, lower, upper, step
    SET_SLICE = auto()  # object, value

    # A new object of type `name` from items, or from keys and values in turn for a dict.
    BUILD = auto()  # number: 1 if more items follow, so that its length is unknown
    PUT = auto()  # container, value: adds it to the Part `name`, at no known position
    TAKE = auto()  # container: anything in the Part `name`
    MERGE = auto()  # target, source: the target mapping gets the entries of the source
    CLEAR = auto()  # container
    CLONE = auto()  # object: a new one with the same contents
    ITERATE = auto()  # iterable: any element; number: 1 for `async for`
    UNPACK = auto()  # iterable: the element at `number`, negative from the end
    REST = auto()  # iterable: a list from `number` on, without the last int(`name`)

    ARG = auto()  # value; name: the keyword, "*", "**", or empty
    CALL = auto()  # callee, ARGs; number: a CallKind
    # Calls the special method `name` if the object has it.
    SPECIAL = auto()  # object, arguments; number: 1 if the result is otherwise the object
    OPERATOR = auto()  # one or two operands; name: "add", "iadd", "neg"...
    COMPARE = auto()  # left, right; name: "eq", "contains"...
    TEST = auto()  # value: its truth
    FORMAT = auto()  # value: its text, by the special method `name`
    DERIVE = auto()  # values: something of type `name` computed from them
    EITHER = auto()  # values: one of them
    ONLY_FUNCTIONS = auto()  # value: the value, if it is a function and not a class
    IF_GIVEN = auto()  # parameter, value: the value, "when" or "unless" the call passes that

    FUNCTION = auto()  # defaults; number: the body
    CLASS = auto()  # ARGs of the bases and keywords; number: the body
    RETURN = auto()  # value
    YIELD = auto()  # value
    YIELD_FROM = auto()  # iterable
    AWAIT = auto()  # value
    ENTER = auto()  # context manager; number: 1 for `async with`
    EXIT = auto()  # context manager, and the exception if there is one; number as for ENTER
    SWALLOW = auto()  # context manager, EXIT: the block runs only if that can stop an exception

    RAISE = auto()  # exception, and its cause if there is one
    PENDING = auto()  # opens a handler's block: whatever was raised to it
    CATCH = auto()  # pending, classes: the part that the clause takes; number: 1 for `except*`
    MISS = auto()  # pending, classes: the part that it leaves; number as for CATCH
    EXCEPTION = auto()  # pending: the exception object itself
    RERAISE = auto()  # pending

    NARROW = auto()  # value, classes: the value where it is known to be an instance of them
    CHECKED = auto()  # value, collection: the value where it is known to be one of those
    PASSED = auto()  # value, call: the value where that call about it has been true
    GUARD = auto()  # opens a block that runs only if the parameter `number` is as `name` says
    DECLARED = auto()  # value; number: its annotation in Body.types
    TYPE_ALIAS = auto()  # value; number: the type it stands for, in Body.types
    MATCH_NAME = auto()  # class: the attribute that its positional pattern `number` reads

    READ = auto()  # only before SSA construction: reads the variable `name`
    WRITE = auto()  # only before SSA construction: value; number: 1 if it is not in the source


class Constant(IntEnum):
    NONE = 0
    STR = auto()
    INT = auto()
    BOOL = auto()
    LONG_STR = auto()
    BYTES = auto()
    FLOAT = auto()


class CallKind(IntEnum):
    WRITTEN = 0
    DECORATOR = auto()
    LATER = auto()
    """Scheduled to run elsewhere. Only models make such calls."""


class Part:
    """The parts of a container."""

    ITEM = "item"
    KEY = "key"
    VALUE = "value"


class ParamKind(IntEnum):
    POSITIONAL_ONLY = 0
    ORDINARY = auto()
    STAR = auto()
    KEYWORD_ONLY = auto()
    DOUBLE_STAR = auto()


class BodyKind(IntEnum):
    MODULE = 0
    CLASS = auto()
    FUNCTION = auto()
    MODEL = auto()


class Instr(Struct, array_like=True, gc=False):
    op: Op
    args: tuple[int, ...] = ()
    name: str = ""
    number: int = 0
    span: int = 0
    """Offsets into the module's text as ``start << 32 | end``, or 0 for no place."""


class Block(Struct, array_like=True, gc=False):
    start: int
    end: int
    preds: list[int]
    handler: int = -1
    """The block that takes what is raised here, or -1 for the caller."""
    loop: int = -1
    """The header of the innermost loop around this block."""


class TypeExpr(Struct, array_like=True, frozen=True):
    """An annotation: a dotted name and its subscripts. The name of a union is ``|``."""

    name: str
    args: tuple["TypeExpr", ...] = ()


class Param(Struct, array_like=True):
    name: str
    kind: ParamKind
    default: int = -1
    """Which operand of the FUNCTION instruction is the default."""
    annotation: TypeExpr | None = None


class Field(Struct, array_like=True):
    """An annotated name in a class body, from which a dataclass makes a parameter."""

    name: str
    annotation: TypeExpr
    in_init: bool = True
    keyword_only: bool = False


class Body(Struct, array_like=True):
    kind: BodyKind
    name: str
    """Dotted from the module, and empty for the module itself."""
    parent: int = -1
    span: int = 0
    params: list[Param] = []
    code: list[Instr] = []
    blocks: list[Block] = []
    free: list[tuple[int, str]] = []
    """The variables of enclosing functions that it or its inner bodies use, by owner and name."""
    types: list[TypeExpr] = []
    fields: list[Field] = []
    returns: TypeExpr | None = None
    is_async: bool = False
    is_generator: bool = False
    exit: int = -1
    """The block in which every return ends, or -1 if it never returns."""
    has_guard: bool = False
    sets_items: bool = False
    signature: tuple[tuple[str, ParamKind, bool], ...] | None = None
    """Filled in when a call is first bound to it."""


class ModuleIR(Struct, array_like=True):
    bodies: list[Body]
    exported: list[str] | None = None
    """The names in ``__all__``, if it is made of literals."""
    joined_cleanups: int = 0
    """How many `finally` clauses are nested so deeply that their ways in share one copy."""


if not TYPE_CHECKING:
    # The structs above keep the real enums, by which they are decoded.
    Op, BodyKind, CallKind, ParamKind = map(members_of, (Op, BodyKind, CallKind, ParamKind))


def unwrap(code: list[Instr], value: int) -> Instr:
    """The instruction that computes a value, looking through those that only pass it on."""
    instr = code[value]
    while instr.op in _PASS_ON:
        instr = code[instr.args[0]]
    return instr


_PASS_ON = frozenset({Op.COPY, Op.ARG, Op.NARROW, Op.CHECKED, Op.PASSED, Op.DECLARED})
