"""Lowers one file, alone, from its libcst tree to the IR.

This is the only code that imports libcst. It dispatches on node types by hand and keeps its own
scopes and positions, because libcst's visitors and metadata cost several times the parse. Each
family of syntax registers its rules when its module is imported.
"""

from cfl_python.ir import Body, BodyKind, ModuleIR
from cfl_python.lower import definitions, exceptions, patterns  # noqa: F401
from cfl_python.lower.builder import Builder, FileState, Label
from cfl_python.lower.parsing import parse
from cfl_python.lower.scopes import bind_names
from cfl_python.lower.spans import find_spans
from cfl_python.lower.ssa import finish
from cfl_python.lower.statements import Refused, lower_statement
from cfl_python.source import CELL_BREAK, Unreadable, check_nesting


def lower_text(text: str) -> ModuleIR:
    """The IR of a module's text, whose lines end in ``\\n``. Needs room for deep recursion."""
    check_nesting(text)
    tree, parsed = parse(text)
    file = FileState(find_spans(tree, parsed))
    top = Builder(file, Body(BodyKind.MODULE, ""), None)
    try:
        for statement in tree.body:
            if not top.block.live and text.startswith(CELL_BREAK, file.spans[id(statement)] >> 32):
                # A cell that raises, or loops until it is interrupted, does not stop the next.
                top.place(Label([next(label for label in reversed(top.labels) if label.live)]))
            lower_statement(top, statement)
    except Refused as error:
        line = text.count("\n", 0, error.offset) + 1
        raise Unreadable(f"line {line}: {error.reason}") from None
    top.fall_into(top.exit)
    bind_names(file.builders)
    for builder in file.builders:
        finish(builder)
    module = ModuleIR(
        [builder.body for builder in file.builders], file.exported, file.joined_cleanups
    )
    file.builders.clear()
    return module
