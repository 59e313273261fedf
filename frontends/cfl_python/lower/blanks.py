"""Finds a variable that is given a new value only if it has one, as in `if n: n = int(n)`.

On the other side it keeps its old value, but that is None or empty.
"""

import libcst as cst

from cfl_python.ir import Constant, Op, Outcome
from cfl_python.lower.builder import Builder
from cfl_python.lower.literals import dotted, string_value


def asked(test: cst.BaseExpression) -> tuple[str, bool]:
    """The variable of which it only asks whether it is blank, and its answer if that is so."""
    if name := _subject(test):
        return name, False
    if type(test) is cst.UnaryOperation and type(test.operator) is cst.Not:
        name, answer = asked(test.expression)
        return name, not answer
    if type(test) is cst.BooleanOperation:
        left = asked(test.left)
        if left[0] and left[1] == (type(test.operator) is cst.Or) and left == asked(test.right):
            return left
    elif type(test) is cst.Comparison and len(test.comparisons) == 1:
        other, operator = test.comparisons[0].comparator, type(test.comparisons[0].operator)
        is_same = operator in (cst.Is, cst.Equal)
        is_plain = is_same or operator in (cst.IsNot, cst.NotEqual)
        if type(test.left) is cst.Call and dotted(test.left.func) == "len":
            is_zero = type(other) is cst.Integer and other.value == "0"
            is_asked = is_zero and (is_plain or operator is cst.GreaterThan)
        else:
            is_empty = type(other) is cst.SimpleString and string_value(other) == ""
            is_asked = is_plain and (is_empty or dotted(other) == "None")
        return _subject(test.left) if is_asked else "", is_same
    return "", False


def _subject(node: cst.BaseExpression) -> str:
    """The `name` of itself, of `name := ...`, of `len(name)` and of `name.strip()`."""
    if type(node) is cst.NamedExpr:
        node = node.target
    elif type(node) is cst.Call and len(node.args) == 1 and dotted(node.func) == "len":
        node = node.args[0].value
    elif type(node) is cst.Call and not node.args and type(method := node.func) is cst.Attribute:
        node = method.value if method.attr.value == "strip" else node
    return node.value if type(node) is cst.Name else ""


def assigns(node: cst.CSTNode | None, name: str) -> bool:
    """Whether the variable is assigned in this clause, or in an `if` or a `try` there."""
    if type(node) is cst.Assign:
        target = node.targets[0].target
        parts = [each.value for each in target.elements] if type(target) is cst.Tuple else [target]
        return any(dotted(each) == name for each in parts)
    if type(node) is cst.AnnAssign:
        return dotted(node.target) == name
    if isinstance(node, cst.If | cst.Else | cst.Try):
        return assigns(node.body, name)
    if isinstance(node, cst.IndentedBlock | cst.SimpleStatementSuite | cst.SimpleStatementLine):
        return any(assigns(each, name) for each in node.body)
    return False


def note(b: Builder, name: str, test: cst.BaseExpression) -> None:
    """From here on, the variable is blank."""
    nothing = b.emit(Op.CONST, (), "None", Constant.NONE)
    b.refine(name, Op.PASSED, nothing, b.spans[id(test)], Outcome.BLANK)


def marked(b: Builder, value: int, node: cst.BaseExpression) -> int:
    """The value, for a use that it only has while it is blank."""
    nothing = b.emit(Op.CONST, (), "None", Constant.NONE)
    return b.emit(Op.PASSED, (value, nothing), "", Outcome.BLANK, b.spans[id(node)])
