"""Numbers, strings and their constant values."""

import ast
import re
import warnings
from string import Formatter
from typing import Final

import libcst as cst

from cfl_python.ir import Constant

LONGEST_KEPT: Final = 120
"""Longer strings are prose or data, never a key or a name, so only their start is kept."""
_NAMES: Final = re.compile(r"[\w\s,]+", re.ASCII)
_LONGEST_LISTING: Final = 2_000
"""But a list of names may be the fields of a named tuple."""


def string_value(node: cst.SimpleString) -> str | None:
    """The value of a string literal, or None for bytes."""
    source = node.value
    if source[0] in "'\"" and "\\" not in source:
        width = 3 if source[:3] in ('"""', "'''") else 1
        return source[width:-width]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        value = ast.literal_eval(source)
    return value if isinstance(value, str) else None


def string_constant(value: str | None) -> tuple[str, Constant]:
    if value is None:
        return "", Constant.BYTES
    if LONGEST_KEPT < len(value) <= _LONGEST_LISTING and _NAMES.fullmatch(value):
        return value, Constant.STR
    # Lone surrogates cannot be written as UTF-8, which the cache and the reports need.
    kept = value[:LONGEST_KEPT]
    if not kept.isascii():
        kept = kept.encode("utf-8", "backslashreplace").decode()
    return kept, Constant.STR if len(value) <= LONGEST_KEPT else Constant.LONG_STR


def integer_constant(source: str) -> str:
    return str(int(source, 0)) if len(source) < 20 else source


def identifier(name: str) -> str:
    """A name as Python compares it."""
    if name.isascii():
        return name
    import unicodedata

    return unicodedata.normalize("NFKC", name)


def dotted(node: cst.BaseExpression) -> str:
    """The text of a name or a chain of attributes, or nothing for any other expression."""
    names = []
    while type(node) is cst.Attribute:
        names.append(node.attr.value)
        node = node.value
    if type(node) is not cst.Name:
        return ""
    return identifier(".".join([node.value, *reversed(names)]))


def literal_text(node: cst.BaseExpression) -> str:
    """Its text, if it is one plain string."""
    return (string_value(node) or "") if type(node) is cst.SimpleString else ""


def format_pieces(call: cst.Call) -> list[tuple[str, str, str]]:
    """For `format` on a literal: each text, and the argument and the specification after it.

    An argument is its position or its keyword. There is none if `*` leaves the positions unknown.
    """
    method = call.func
    if type(method) is not cst.Attribute or method.attr.value != "format":
        return []
    if any(arg.star == "*" for arg in call.args):
        return []
    try:
        pieces = list(Formatter().parse(literal_text(method.value)))
    except ValueError:
        return []
    return [
        (text, "" if field is None else re.split(r"[.[]", field)[0] or str(position), spec or "")
        for position, (text, field, spec, _) in enumerate(pieces)
    ]
