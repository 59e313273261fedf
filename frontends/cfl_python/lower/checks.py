"""What decides whether the code goes on: tests of a variable, and calls that stop."""

import re
from typing import Final

import libcst as cst

from cfl_python.lower.literals import dotted, string_value

_ABOUT_THE_TYPE: Final = frozenset(
    {"isinstance", "issubclass", "hasattr", "callable", "getattr", "len"}
)
_MOST_SUBJECTS: Final = 3
_RESPELLING: Final = ("lower", "upper", "casefold", "strip")
_EXITS: Final = frozenset({"sys.exit", "os._exit"})
_ABORTS: Final = frozenset(
    {"abort", *(f"{name}.abort" for name in ("flask", "quart", "bottle", "werkzeug.exceptions"))}
)

# These only spare the IR the tests that cannot matter. What a test shows is read from its code.
_MAY_INSIST: Final = re.compile(
    r"valid|check|verif|ensure|assert(?![A-Z])|require|safe|guard|saniti|reject|allow|confine"
    r"|traversal|prevent|must|^(relative_to|UUID|int|float|strptime|fromisoformat|ip_address|IPv4Address)$"
)
_MAY_OBJECT: Final = re.compile(
    r"unsafe|invalid|illegal|bad|traversal|contains|has_|not_|escape|outside|forbid|malicious"
    r"|danger|suspicious|^(isabs|is_absolute|startswith|search)$"
)
_OF_A_PATH: Final = frozenset(
    {"commonpath", "commonprefix", "dirname", "basename", "secure_filename", "parent", "name"}
)


def _last_name(node: cst.BaseExpression) -> str:
    if type(node) is cst.Call:
        node = node.func
    return node.attr.value if type(node) is cst.Attribute else dotted(node)


def may_insist(call: cst.Call) -> bool:
    """Whether, as a statement, it may be there to raise for a bad value."""
    return bool(_MAY_INSIST.search(_last_name(call)))


def may_object(call: cst.Call) -> bool:
    """Whether it may be true of a bad value."""
    return bool(_MAY_OBJECT.search(_last_name(call)))


def names_numbers(classes: cst.BaseExpression) -> bool:
    """Whether it is such as `int`, `(int, float)` or `int | float`, judged by the first."""
    if type(classes) is cst.Tuple and classes.elements:
        classes = classes.elements[0].value
    elif type(classes) is cst.BinaryOperation:
        classes = classes.left
    return _last_name(classes) in ("int", "float", "bool", "Decimal", "Number", "Real", "Integral")


def whatever_its_case(node: cst.BaseExpression) -> cst.BaseExpression:
    """The `name` of `name.lower()`, and of `name.strip().lower()`."""
    method = node.func if type(node) is cst.Call and not node.args else None
    if type(method) is cst.Attribute and method.attr.value in _RESPELLING:
        return whatever_its_case(method.value)
    return node


def compared(node: cst.Comparison) -> tuple[list[str], bool]:
    """For a test of a path: its variables, and whether they are safe if `in` or `==` holds."""
    left, right = node.left, node.comparisons[0].comparator
    operator = type(node.comparisons[0].operator)
    parts: list[cst.BaseExpression] = []
    if operator in (cst.In, cst.NotIn):
        text = string_value(left) if type(left) is cst.SimpleString else dotted(left)
        if text in ("..", "../", "/", "os.sep", "os.path.sep", "os.pardir"):
            return _variables([_owner(right)]), False
        parts = [_owner(right)] if _last_name(right) == "parents" else []
    for side in (left, right) if operator in (cst.Equal, cst.NotEqual) else ():
        if type(side) is cst.Call and side.args and _last_name(side) in _OF_A_PATH:
            first = side.args[0].value
            is_list = isinstance(first, cst.List | cst.Tuple)
            parts += [each.value for each in getattr(first, "elements", ())] if is_list else [first]
        elif type(side) is cst.Attribute and _last_name(side) in _OF_A_PATH:
            is_name = side.attr.value == "name"
            parts += [side.value] if not is_name or type(side.value) is cst.Call else []
    return _variables(parts), True


def _owner(node: cst.BaseExpression) -> cst.BaseExpression:
    """The `path` of `path.split("/")` and of `path.parts`."""
    method = node.func if type(node) is cst.Call else node
    if type(method) is cst.Attribute and method.attr.value in ("split", "parts", "parents"):
        return method.value
    return node


def subjects(call: cst.Call) -> list[str]:
    """The variables that a test is about: its receiver and its arguments, however wrapped."""
    if dotted(call.func) in _ABOUT_THE_TYPE:
        return []
    parts = [arg.value for arg in call.args[:_MOST_SUBJECTS]]
    if type(call.func) is cst.Attribute:
        parts.append(call.func.value)
    return _variables(parts)


def _variables(parts: list[cst.BaseExpression]) -> list[str]:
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
