"""Which values a template formats as numbers, and so refuses if they are text."""

import re
from typing import Final

import libcst as cst

from cfl_python.lower.literals import literal_text

_NUMERIC: Final = tuple("bdeEfFgGnoxX%")
_CONVERSION: Final = re.compile(r"%(\([^()]*\))?[-#0 +]*[\d*]*(?:\.[\d*]+)?[hlL]?(.)", re.DOTALL)


def is_numeric(spec: str) -> bool:
    """Whether a format specification is such as `d` or `.2f`."""
    return spec.endswith(_NUMERIC)


def numeric_arguments(pieces: list[tuple[str, str, str]]) -> list[str]:
    """Of `format_pieces`, the positions and keywords that are used only as numbers."""
    if any("{" in spec for _, _, spec in pieces):
        return []
    others = {key for _, key, spec in pieces if not is_numeric(spec)}
    return [key for _, key, _ in pieces if key not in others]


def numeric_items(template: cst.BaseExpression) -> list[bool]:
    """For `%` on a literal, whether each value in turn is used as a number."""
    return [each in "diouxXeEfFgG" for each in conversions(template)]


def conversions(template: cst.BaseExpression) -> list[str]:
    """For `%` on a literal, the letter for each value in turn."""
    found = [each for each in _CONVERSION.finditer(literal_text(template)) if each[0] != "%%"]
    if any(each[1] or "*" in each[0] for each in found):
        return []
    return [each[2] for each in found]
