"""The operations of the IR, and the other small codes that it uses."""

from enum import IntEnum, auto
from typing import Final

OWN_MODULE: Final = -1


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
    IMPORT = auto()  # the module `name`; number: leading dots, or OWN_MODULE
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
    COMPARE = auto()  # left, right; name: "eq", "contains"...; number: 1 for `!=` or a `not`
    TEST = auto()  # value: its truth
    FORMAT = auto()  # value: its text, by the special method `name`
    # In a model, number is 1 if the first value is the start of the result.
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
    PASSED = (
        auto()
    )  # value, test: the value after a call or comparison about it; number: an Outcome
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


class Outcome:
    """How the test of a PASSED came out. `!=` and `not in` count as the opposite of their twins."""

    TRUE: Final = 0
    FALSE: Final = 1
    RETURNED: Final = 2
    AFTER_HOST: Final = 3
    """No test: the value is joined to text that would end the host of a URL."""
    NUMBER: Final = 4
    """No test: the value is formatted as a number."""
    BLANK: Final = 5
    """No call or comparison: a branch has shown that the value is None or empty."""


class Part:
    """The parts of a container."""

    ITEM: Final = "item"
    KEY: Final = "key"
    VALUE: Final = "value"
    WHOLE: Final = "whole"
    """Any attribute or element of it is computed from what is put there."""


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


class Route(IntEnum):
    """How an argument gets to a parameter. The comments give the meaning of `key`."""

    DIRECT = auto()
    FROM_SEQUENCE = auto()  # the position in the `*` argument, or None if it is unknown
    FROM_MAPPING = auto()  # the key in the `**` argument
    INTO_SEQUENCE = auto()  # the position in the `*` parameter, or None if it is unknown
    INTO_MAPPING = auto()  # the key in the `**` parameter
    SEQUENCE = auto()  # how far each item moves from `*` to `*`, or None if it is unknown
    MAPPING = auto()  # from `**` to `**`, without the keys that have parameters of their own
