"""The intermediate representation: plain data in static single assignment form.

A module is a list of bodies: its own top level first, then each function, lambda and class. A
body is a flat list of instructions cut into blocks, and a value is the index of the instruction
that computes it. Every operand comes before its use, except in a phi, and every predecessor of a
block comes before it, except along the back edge of a loop, so one pass in order sees definitions
first. There are no branch instructions: a block only notes the value that it branches on.
"""

from typing import TYPE_CHECKING, Any, Final

from msgspec import Struct

from cfl_python.enums import members_of
from cfl_python.ir import kinds
from cfl_python.ir.code import Block as Block
from cfl_python.ir.code import Instr as Instr
from cfl_python.ir.code import unwrap as unwrap
from cfl_python.ir.kinds import BodyKind as BodyKind
from cfl_python.ir.kinds import CallKind as CallKind
from cfl_python.ir.kinds import Constant as Constant
from cfl_python.ir.kinds import Op as Op
from cfl_python.ir.kinds import Outcome as Outcome
from cfl_python.ir.kinds import ParamKind as ParamKind
from cfl_python.ir.kinds import Part as Part
from cfl_python.ir.kinds import Route as Route


class TypeExpr(Struct, array_like=True, frozen=True):
    """An annotation: a dotted name and its subscripts. The name of a union is ``|``."""

    name: str
    args: tuple["TypeExpr", ...] = ()


LITERAL: Final = TypeExpr("str", (TypeExpr("..."),))
"""Stands for any `Literal[...]`."""
PATTERN: Final = "<pattern>"
"""Names the metadata of `Annotated` that says what a string must match. That is its argument."""
VALIDATOR: Final = "<validator>"
"""The same for a function that Pydantic gives the value to."""


class Param(Struct, array_like=True):
    name: str
    kind: kinds.ParamKind
    default: int = -1
    """Which operand of the FUNCTION instruction is the default."""
    annotation: TypeExpr | None = None


class Field(Struct, array_like=True):
    """An annotated name in a class body, from which a dataclass makes a parameter."""

    name: str
    annotation: TypeExpr
    in_init: bool = True
    keyword_only: bool = False
    pattern: str = ""
    """What a call in its annotation or its default says that it must match."""
    alias: str = ""
    """The same for its name in the constructor."""
    hidden: bool = False
    """The text of an instance leaves it out."""


class Body(Struct, array_like=True):
    kind: kinds.BodyKind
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
    bindings: Any = None
    """Filled in when a call is first bound to it."""


class ModuleIR(Struct, array_like=True):
    bodies: list[Body]
    exported: list[str] | None = None
    """The names in ``__all__``, if it is made of literals."""
    joined_cleanups: int = 0
    """How many `finally` clauses are nested so deeply that their ways in share one copy."""


if not TYPE_CHECKING:
    # The structs above are decoded by the real enums, so they name those in `kinds`: since Python
    # 3.14 an annotation is evaluated only when it is needed.
    Op, BodyKind, CallKind, ParamKind = map(members_of, (Op, BodyKind, CallKind, ParamKind))
    Route = members_of(Route)
