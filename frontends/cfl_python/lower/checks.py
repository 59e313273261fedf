"""The calls that decide whether the code goes on: tests of a variable, and ways to stop."""

from typing import Final

import libcst as cst

from cfl_python.lower.literals import dotted

_ABOUT_THE_TYPE: Final = frozenset(
    {"isinstance", "issubclass", "hasattr", "callable", "getattr", "len"}
)
_MOST_SUBJECTS: Final = 3
_EXITS: Final = frozenset({"sys.exit", "os._exit"})
_ABORTS: Final = frozenset(
    {"abort", *(f"{name}.abort" for name in ("flask", "quart", "bottle", "werkzeug.exceptions"))}
)


def subjects(call: cst.Call) -> list[str]:
    """The variables that a test is about: its receiver and its arguments, however wrapped."""
    if dotted(call.func) in _ABOUT_THE_TYPE:
        return []
    parts = [arg.value for arg in call.args[:_MOST_SUBJECTS]]
    if type(call.func) is cst.Attribute:
        parts.append(call.func.value)
    names = dict.fromkeys(map(_variable, parts))
    return [name for name in names if name not in ("", "self", "cls")]


def _variable(node: cst.BaseExpression) -> str:
    """The `name` of `Path(name).resolve()`, or of `abspath(name) + sep`."""
    if type(node) is cst.BinaryOperation and type(node.left) is cst.Call:
        node = node.left
    while type(node) is cst.Call:
        if len(node.args) == 1 and dotted(node.func):
            node = node.args[0].value
        elif not node.args and type(node.func) is cst.Attribute:
            node = node.func.value
        else:
            break
    return node.value if type(node) is cst.Name else ""


def stops(suite: cst.BaseSuite) -> bool:
    """Whether it ends in a call that never returns: of `sys.exit`, or of `abort` with a status."""
    last = suite.body[-1] if suite.body else None
    last = last.body[-1] if type(last) is cst.SimpleStatementLine and last.body else last
    if type(last) is not cst.Expr or type(call := last.value) is not cst.Call:
        return False
    name = dotted(call.func)
    status = call.args[0].value if call.args and name in _ABORTS else None
    is_status = type(status) is cst.Integer or (
        status is not None and "HTTPStatus." in dotted(status)
    )
    return name in _EXITS or is_status
