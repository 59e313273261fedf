"""Reads annotations as names of types, whether they are quoted or not."""

from functools import lru_cache
from typing import Final

import libcst as cst

from cfl_python.ir import LITERAL, NAMED_PATTERN, PATTERN, VALIDATOR, Op, TypeExpr
from cfl_python.lower.builder import Builder
from cfl_python.lower.expressions import lower
from cfl_python.lower.literals import dotted, string_value

ANY: Final = TypeExpr("")
PATTERN_KEYWORDS: Final = ("pattern", "regex")
_LONGEST_QUOTED: Final = 400
_VALIDATING: Final = ("AfterValidator", "BeforeValidator", "PlainValidator")
_CONSTRAINED: Final = {f"con{name}": TypeExpr(name) for name in ("int", "float")}
"""Pydantic's functions that make a type."""


def type_of(node: cst.BaseExpression) -> TypeExpr:
    if type(node) is cst.SimpleString:
        return _quoted(string_value(node) or "")
    if type(node) is cst.BinaryOperation and type(node.operator) is cst.BitOr:
        return TypeExpr("|", (type_of(node.left), type_of(node.right)))
    if type(node) is cst.Ellipsis:
        return TypeExpr("...")
    if type(node) is cst.Subscript:
        name = dotted(node.value)
        if name.endswith("Literal"):
            return LITERAL
        args = (e.slice.value for e in node.slice if isinstance(e.slice, cst.Index))
        return TypeExpr(name, tuple(map(type_of, args)))
    if type(node) is cst.Call:
        if pattern := _option(node, PATTERN_KEYWORDS):
            matched = TypeExpr(PATTERN, (TypeExpr(pattern),))
            is_type = dotted(node.func).endswith("constr")
            return TypeExpr("str", (matched,)) if is_type else matched
        name = dotted(node.func).rpartition(".")[2]
        if name in _VALIDATING and node.args:
            return TypeExpr(VALIDATOR, (TypeExpr(dotted(node.args[0].value)),))
        return _CONSTRAINED.get(name, ANY)
    return TypeExpr(dotted(node))


def option_of(node: cst.AnnAssign, keywords: tuple[str, ...]) -> str:
    """A constant such as `Field(pattern=...)` has, in the default or the annotation's metadata."""
    written = node.annotation.annotation
    parts = [written, node.value]
    if type(written) is cst.Subscript and dotted(written.value).endswith("Annotated"):
        parts += [e.slice.value for e in written.slice if isinstance(e.slice, cst.Index)]
    found = [_option(part, keywords) for part in parts if type(part) is cst.Call]
    return next(filter(None, found), "")


def _option(call: cst.Call, keywords: tuple[str, ...]) -> str:
    for arg in call.args:
        if arg.keyword and arg.keyword.value in keywords:
            if type(arg.value) is cst.SimpleString:
                return string_value(arg.value) or ""
            if keywords == PATTERN_KEYWORDS and (name := dotted(arg.value)):
                return NAMED_PATTERN + name
    return ""


@lru_cache(maxsize=4096)
def _quoted(text: str) -> TypeExpr:
    if text.isidentifier():
        return TypeExpr(text)
    if len(text) > _LONGEST_QUOTED:
        return ANY
    try:
        return type_of(cst.parse_expression(f"({text})"))
    except (cst.ParserSyntaxError, cst.CSTValidationError, SyntaxError, ValueError):
        return ANY


def lower_annotation(
    b: Builder, annotation: cst.Annotation | None, calls: list[int] | None = None
) -> TypeExpr | None:
    """The type, after lowering the calls in it, as in ``Annotated[User, Depends(login)]``."""
    if annotation is None:
        return None
    pending = [annotation.annotation]
    while pending:
        node = pending.pop()
        if type(node) is cst.Call:
            value = lower_marker(b, node, annotation)
            if calls is not None:
                calls.append(value)
        elif type(node) is cst.Subscript:
            pending += [e.slice.value for e in node.slice if isinstance(e.slice, cst.Index)]
    return type_of(annotation.annotation)


def lower_marker(b: Builder, node: cst.BaseExpression, annotation: cst.Annotation | None) -> int:
    """A parameter's default or metadata. To FastAPI, an empty `Depends()` names the annotation."""
    if type(node) is not cst.Call or node.args or annotation is None:
        return lower(b, node)
    kind = annotation.annotation
    if type(kind) is cst.Subscript and dotted(kind.value).endswith("Annotated"):
        first = kind.slice[0].slice
        kind = first.value if isinstance(first, cst.Index) else kind
    if dotted(node.func).rpartition(".")[2] != "Depends" or not dotted(kind):
        return lower(b, node)
    callee = lower(b, node.func)
    implied = b.emit(Op.ARG, (lower(b, kind),))
    return b.emit(Op.CALL, (callee, implied), span=b.spans[id(node)])


def alias_of(node: cst.BaseExpression) -> TypeExpr | None:
    """The type that the value of a module's variable would mean in an annotation, if any."""
    if type(node) is cst.Call and dotted(node.func).endswith("TypeVar"):
        bounds = [a for a in node.args[1:] if not a.keyword or a.keyword.value == "bound"]
        return TypeExpr("|", tuple(type_of(a.value) for a in bounds)) if bounds else ANY
    if type(node) is cst.Call and dotted(node.func).endswith("NewType") and len(node.args) == 2:
        return type_of(node.args[1].value)
    first = node
    while type(first) is cst.BinaryOperation and type(first.operator) is cst.BitOr:
        first = first.left
    if type(first) is cst.Subscript:
        first = first.value
    if first is node:
        return None
    name = dotted(first).rpartition(".")[2]
    looks_like_class = name[:1].isupper() and not name.isupper()
    return type_of(node) if looks_like_class or name in _BUILTIN_TYPES else None


_BUILTIN_TYPES: Final = {"str", "bytes", "int", "float", "list", "dict", "set", "tuple", "type"}
