"""The intermediate representation: plain data in static single assignment form.

A module is a list of bodies: its own top level first, then each function, lambda and class. A
body is a flat list of instructions cut into blocks, and a value is the index of the instruction
that computes it. Every operand comes before its use, except in a phi, and every predecessor of a
block comes before it, except along the back edge of a loop, so one pass in order sees definitions
first. There are no branch instructions: a block only notes the value that it branches on.
"""

from typing import TYPE_CHECKING

from cfl_python.enums import members_of
from cfl_python.ir.bodies import Body as Body
from cfl_python.ir.bodies import ModuleIR as ModuleIR
from cfl_python.ir.bodies import Param as Param
from cfl_python.ir.code import Block as Block
from cfl_python.ir.code import Instr as Instr
from cfl_python.ir.code import unwrap as unwrap
from cfl_python.ir.declarations import LITERAL as LITERAL
from cfl_python.ir.declarations import NAMED_PATTERN as NAMED_PATTERN
from cfl_python.ir.declarations import PATTERN as PATTERN
from cfl_python.ir.declarations import VALIDATOR as VALIDATOR
from cfl_python.ir.declarations import Field as Field
from cfl_python.ir.declarations import TypeExpr as TypeExpr
from cfl_python.ir.kinds import BodyKind as BodyKind
from cfl_python.ir.kinds import CallKind as CallKind
from cfl_python.ir.kinds import Constant as Constant
from cfl_python.ir.kinds import Op as Op
from cfl_python.ir.kinds import Outcome as Outcome
from cfl_python.ir.kinds import ParamKind as ParamKind
from cfl_python.ir.kinds import Part as Part
from cfl_python.ir.kinds import Route as Route

if not TYPE_CHECKING:
    Op, BodyKind, CallKind, ParamKind = map(members_of, (Op, BodyKind, CallKind, ParamKind))
    Route = members_of(Route)
