"""What a frontend hands over, and the protocol by which it does so.

A frontend is a class named in the entry-point group ``cfl_analysis.frontends``. It turns the files
of one language into a graph of values, with places and names. Nothing after it knows the language.
"""

from cfl_analysis.program.effects import Action, Effect, Field
from cfl_analysis.program.facts import (
    Argument,
    Call,
    CallSite,
    Function,
    Parameter,
    Place,
    Role,
    Signature,
    Skipped,
)
from cfl_analysis.program.protocol import CopiedCalls, Frontend, Request, Tree, ValueGraph

__all__ = [
    "Action",
    "Argument",
    "Call",
    "CallSite",
    "CopiedCalls",
    "Effect",
    "Field",
    "Frontend",
    "Function",
    "Parameter",
    "Place",
    "Request",
    "Role",
    "Signature",
    "Skipped",
    "Tree",
    "ValueGraph",
]
