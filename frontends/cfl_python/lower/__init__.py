"""Lowers one file, alone, from its libcst tree to the IR.

This is the only code that imports libcst. It dispatches on node types by hand and keeps its own
scopes and positions, because libcst's visitors and metadata cost several times the parse. Each
family of syntax registers its rules when its module is imported.
"""

import libcst as cst

from cfl_python.ir import Body, BodyKind, ModuleIR
from cfl_python.lower import definitions, exceptions, patterns  # noqa: F401
from cfl_python.lower.builder import Builder, FileState
from cfl_python.lower.scopes import bind_names
from cfl_python.lower.spans import find_spans
from cfl_python.lower.ssa import finish
from cfl_python.lower.statements import Refused, lower_suite
from cfl_python.source import Unreadable, check_nesting, pythons_complaint


def lower_text(text: str) -> ModuleIR:
    """The IR of a module's text, whose lines end in ``\\n``. Needs room for deep recursion."""
    check_nesting(text)
    try:
        tree = cst.parse_module(text)
    except (cst.ParserSyntaxError, cst.CSTValidationError) as error:
        raise Unreadable(pythons_complaint(text, getattr(error, "raw_line", 1))) from None
    file = FileState(find_spans(tree, text))
    top = Builder(file, Body(BodyKind.MODULE, ""), None)
    try:
        lower_suite(top, tree)
    except Refused as error:
        line = text.count("\n", 0, error.offset) + 1
        raise Unreadable(f"line {line}: {error.reason}") from None
    top.fall_into(top.exit)
    bind_names(file.builders)
    for builder in file.builders:
        finish(builder)
    module = ModuleIR([builder.body for builder in file.builders], file.exported)
    file.builders.clear()
    return module
