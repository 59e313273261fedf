"""Which pieces of a text come too late in it to be the host of a URL."""

import re
from typing import Final

import libcst as cst

from cfl_python.lower.literals import dotted, literal_text

_HOST_END: Final = re.compile(r"(?<![:/])/(?!/)|\?|\w=")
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


def late_arguments(pieces: list[tuple[str, str, str]]) -> list[str]:
    """Of `format_pieces`, the positions and keywords that are used only after the host."""
    early: list[str] = []
    late: list[str] = []
    is_late = False
    for text, key, _ in pieces:
        is_late = is_late or ends_host(text)
        if key:
            (late if is_late else early).append(key)
    return [key for key in late if key not in early]


def listed_parts(call: cst.Call) -> list[cst.BaseExpression]:
    """Those of `urlunparse((scheme, host, path, ...))`, if they are written out and have a host."""
    if len(call.args) != 1 or not dotted(call.func).endswith(("urlunparse", "urlunsplit")):
        return []
    (given,) = call.args
    if given.star or given.keyword or not isinstance(given.value, cst.Tuple | cst.List):
        return []
    parts = [each.value for each in given.value.elements if type(each) is cst.Element]
    is_whole = len(parts) == len(given.value.elements) > 2
    if not is_whole or dotted(parts[1]) == "None":
        return []
    return [] if type(parts[1]) is cst.SimpleString and not literal_text(parts[1]) else parts


def first_late_item(node: cst.BinaryOperation) -> int:
    """For `%` on a literal, how many values are used before the host has ended, or -1."""
    text = literal_text(node.left).replace("%%", "")
    end = _HOST_END.search(text)
    elements = node.right.elements if type(node.right) is cst.Tuple else ()
    if end is None or any(type(each) is not cst.Element for each in elements):
        return -1
    return text.count("%", 0, end.start())
