"""Which values a template formats as numbers, and so refuses if they are text."""

import re
from string import Formatter
from typing import Final

import libcst as cst

from cfl_python.lower.literals import literal_text

_NUMERIC: Final = tuple("bdeEfFgGnoxX%")
_CONVERSION: Final = re.compile(r"%(\([^()]*\))?[-#0 +]*[\d*]*(?:\.[\d*]+)?[hlL]?(.)", re.DOTALL)


def is_numeric(spec: str) -> bool:
    """Whether a format specification is such as `d` or `.2f`."""
    return spec.endswith(_NUMERIC)


def numeric_arguments(call: cst.Call) -> list[str]:
    """For `format` on a literal, the positions and keywords that are used only as numbers."""
    method = call.func
    if type(method) is not cst.Attribute or method.attr.value != "format":
        return []
    try:
        pieces = list(Formatter().parse(literal_text(method.value)))
    except ValueError:
        return []
    if any(arg.star == "*" or "{" in (piece[2] or "") for arg in call.args for piece in pieces):
        return []
    uses: dict[str, bool] = {}
    for position, (_, field, spec, _) in enumerate(pieces):
        if field is not None:
            key = re.split(r"[.[]", field)[0] or str(position)
            uses[key] = uses.get(key, True) and is_numeric(spec or "")
    return [key for key, is_number in uses.items() if is_number]


def numeric_items(template: cst.BaseExpression) -> list[bool]:
    """For `%` on a literal, whether each value in turn is used as a number."""
    found = [each for each in _CONVERSION.finditer(literal_text(template)) if each[0] != "%%"]
    if any(each[1] or "*" in each[0] for each in found):
        return []
    return [each[2] in "diouxXeEfFgG" for each in found]
