"""Which pieces of a text come too late in it to be the host of a URL."""

import re
from string import Formatter
from typing import Final

import libcst as cst

from cfl_python.lower.literals import literal_text

_HOST_END: Final = re.compile(r"(?<![:/])/(?!/)|\?")
_MOST_TERMS: Final = 6


def ends_host(text: str) -> bool:
    """Whether what comes after this piece of a URL cannot be its host."""
    return bool(_HOST_END.search(text))


def sum_ends_host(node: cst.BaseExpression) -> bool:
    """The same for the last few terms of a sum."""
    for _ in range(_MOST_TERMS):
        is_sum = type(node) is cst.BinaryOperation and type(node.operator) is cst.Add
        term = node.right if type(node) is cst.BinaryOperation and is_sum else node
        if ends_host(literal_text(term)):
            return True
        if type(node) is not cst.BinaryOperation or not is_sum:
            break
        node = node.left
    return False


def late_arguments(call: cst.Call) -> tuple[str, ...]:
    """For `format` on a literal, the positions and keywords that are used only after the host."""
    method = call.func
    if type(method) is not cst.Attribute or method.attr.value != "format":
        return ()
    try:
        pieces = list(Formatter().parse(literal_text(method.value)))
    except ValueError:
        return ()
    early: list[str] = []
    late: list[str] = []
    is_late = False
    for position, (text, field, _, _) in enumerate(pieces):
        is_late = is_late or ends_host(text)
        if field is not None:
            (late if is_late else early).append(re.split(r"[.[]", field)[0] or str(position))
    has_star = any(arg.star == "*" for arg in call.args)
    return () if has_star else tuple([key for key in late if key not in early])


def first_late_item(node: cst.BinaryOperation) -> int:
    """For `%` on a literal, how many values are used before the host has ended, or -1."""
    text = literal_text(node.left).replace("%%", "")
    end = _HOST_END.search(text)
    elements = node.right.elements if type(node.right) is cst.Tuple else ()
    if end is None or any(type(each) is not cst.Element for each in elements):
        return -1
    return text.count("%", 0, end.start())
