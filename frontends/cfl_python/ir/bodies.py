"""Bodies, and the modules that they make up."""

from typing import Any

from msgspec import Struct

from cfl_python.ir.code import Block, Instr
from cfl_python.ir.declarations import Field, TypeExpr
from cfl_python.ir.kinds import BodyKind, ParamKind


class Param(Struct, eq=False):
    name: str
    kind: ParamKind
    default: int = -1
    """Which operand of the FUNCTION instruction is the default."""
    annotation: TypeExpr | None = None


class Body(Struct, eq=False):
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
    bindings: Any = None
    """Filled in when a call is first bound to it."""
    traits: Any = None
    """The same, when it is first asked whether a call needs a copy of it."""


class ModuleIR(Struct, eq=False):
    bodies: list[Body]
    exported: list[str] | None = None
    """The names in ``__all__``, if it is made of literals."""
    joined_cleanups: int = 0
    """How many `finally` clauses are nested so deeply that their ways in share one copy."""
