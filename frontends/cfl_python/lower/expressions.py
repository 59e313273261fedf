"""Lowers expressions. Each function returns the value of its expression."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Final

import libcst as cst

from cfl_python.ir import Constant, Op, Outcome, ParamKind, Part
from cfl_python.ir.kinds import OWN_MODULE
from cfl_python.lower import numbers, urls
from cfl_python.lower.builder import Builder
from cfl_python.lower.literals import format_pieces, integer_constant, string_constant, string_value

RULES: Final[dict[str, Callable[[Builder, Any], int]]] = {}
"""By the name of the node's type, since older releases of libcst lack the newest types."""

OPERATORS: Final = {
    "Add": "add",
    "Subtract": "sub",
    "Multiply": "mul",
    "MatrixMultiply": "matmul",
    "Divide": "truediv",
    "FloorDivide": "floordiv",
    "Modulo": "mod",
    "Power": "pow",
    "LeftShift": "lshift",
    "RightShift": "rshift",
    "BitAnd": "and",
    "BitOr": "or",
    "BitXor": "xor",
    "Minus": "neg",
    "Plus": "pos",
    "BitInvert": "invert",
}
_COMPARISONS: Final = {
    "Equal": "eq",
    "NotEqual": "ne",
    "LessThan": "lt",
    "LessThanEqual": "le",
    "GreaterThan": "gt",
    "GreaterThanEqual": "ge",
    "In": "contains",
    "NotIn": "contains",
    "Is": "is",
    "IsNot": "is",
}
_KEYWORDS: Final = {"None": Constant.NONE, "True": Constant.BOOL, "False": Constant.BOOL}
_CONVERSIONS: Final = {None: "__format__", "s": "__str__", "r": "__repr__", "a": "__repr__"}
_Rule = Callable[[Builder, Any], int]


def rule(*node_types: str) -> Callable[[_Rule], _Rule]:
    def register(function: _Rule) -> _Rule:
        RULES.update(dict.fromkeys(node_types, function))
        return function

    return register


def lower(b: Builder, node: cst.CSTNode) -> int:
    function = RULES.get(type(node).__name__)
    if function is None:
        raise SyntaxError(f"{type(node).__name__} is not allowed here")
    return function(b, node)


@rule("Name")
def _name(b: Builder, node: cst.Name) -> int:
    if node.value in _KEYWORDS:
        return b.emit(Op.CONST, (), node.value, _KEYWORDS[node.value], b.spans[id(node)])
    return b.read(node.value, b.spans[id(node)])


@rule("Integer")
def _integer(b: Builder, node: cst.Integer) -> int:
    return b.emit(Op.CONST, (), integer_constant(node.value), Constant.INT, b.spans[id(node)])


@rule("Float", "Imaginary")
def _float(b: Builder, node: cst.Float) -> int:
    return b.emit(Op.CONST, (), node.value, Constant.FLOAT, b.spans[id(node)])


@rule("Ellipsis")
def _ellipsis(b: Builder, node: cst.Ellipsis) -> int:
    return b.emit(Op.CONST, (), "...", Constant.NONE, b.spans[id(node)])


@rule("SimpleString")
def _string(b: Builder, node: cst.SimpleString) -> int:
    return b.emit(Op.CONST, (), *string_constant(string_value(node)), b.spans[id(node)])


@rule("ConcatenatedString", "FormattedString", "TemplatedString")
def _joined_string(b: Builder, node: Any) -> int:
    span = b.spans[id(node)]
    pieces: list[Any] = []
    while type(node) is cst.ConcatenatedString:
        pieces.append(node.left)
        node = node.right
    pieces.append(node)
    if all(type(piece) is cst.SimpleString for piece in pieces):
        texts = [string_value(piece) for piece in pieces]
        whole = None if texts[0] is None else "".join(text or "" for text in texts)
        return b.emit(Op.CONST, (), *string_constant(whole), span)
    template = type(node).__name__ == "TemplatedString"
    parts: list[int] = []
    for piece in pieces:
        if type(piece) is cst.SimpleString:
            parts.append(_string(b, piece))
        else:
            parts.extend(_string_parts(b, piece.parts, template))
    kind = "string.templatelib.Template" if template else "builtins.str"
    return b.emit(Op.DERIVE, tuple(parts), kind, span=span)


def _string_parts(b: Builder, parts: Sequence[Any], template: bool) -> Iterator[int]:
    is_after_host = False
    for part in parts:
        if type(part).__name__.endswith("Text"):
            is_after_host |= urls.ends_host(part.value)
            yield b.emit(Op.CONST, (), *string_constant(part.value))
            continue
        value = lower(b, part.expression)
        conversion = "r" if part.equal and not part.format_spec else None
        method = _CONVERSIONS[part.conversion or conversion]
        span = b.spans[id(part.expression)]
        value = value if template else b.emit(Op.FORMAT, (value,), method, span=span)
        spec = part.format_spec or ()
        if spec and not template and numbers.is_numeric(getattr(spec[-1], "value", "")):
            value = _used_as(b, value, Outcome.NUMBER, span)
        elif is_after_host:
            value = _used_as(b, value, Outcome.AFTER_HOST, span)
        yield value
        yield from _string_parts(b, spec, False)


def _used_as(b: Builder, value: int, use: int, span: int) -> int:
    """Marks how a template uses the value, unless that is 0."""
    return b.emit(Op.PASSED, (value, value), "", use, span) if use else value


@rule("Attribute")
def _attribute(b: Builder, node: cst.Attribute) -> int:
    owner = lower(b, node.value)
    return b.emit(Op.ATTR, (owner,), b.mangle(node.attr.value), 0, b.spans[id(node)])


def _spread(b: Builder, node: cst.BaseExpression) -> int:
    """The elements of a starred expression, as a sequence."""
    value = lower(b, node)
    own = [param.name for param in b.body.params if param.kind is ParamKind.STAR]
    if type(node) is cst.Name and node.value in own:
        return value
    return b.emit(Op.REST, (value,), "0", 0, b.spans[id(node)])


def lower_arguments(
    b: Builder, args: Sequence[cst.Arg], uses: Mapping[str, int] | None = None
) -> list[int]:
    """`uses` says, by position or keyword, how a template uses them."""
    found = []
    for position, arg in enumerate(args):
        key, span = arg.keyword.value if arg.keyword else arg.star, b.spans[id(arg.value)]
        value = _spread(b, arg.value) if key == "*" else lower(b, arg.value)
        if uses:
            value = _used_as(b, value, uses.get(key or str(position), 0), span)
        found.append(b.emit(Op.ARG, (value,), key, 0, span))
    return found


@rule("Call")
def _call(b: Builder, node: cst.Call) -> int:
    callee = lower(b, node.func)
    span = b.spans[id(node)]
    uses = None
    if pieces := format_pieces(node):
        uses = dict.fromkeys(urls.late_arguments(pieces), Outcome.AFTER_HOST)
        uses |= dict.fromkeys(numbers.numeric_arguments(pieces), Outcome.NUMBER)
    parts = urls.listed_parts(node)
    arguments = _url_parts(b, node, parts) if parts else lower_arguments(b, node.args, uses)
    result = b.emit(Op.CALL, (callee, *arguments), "", 0, span)
    func = node.func
    if type(func) is cst.Attribute and func.attr.value == "get" and _is_globals(func.value):
        found = [_global_named(b, name, span) for name in arguments[:1]]
        return b.emit(Op.EITHER, (*found, *arguments[1:]), span=span)
    if node.args or getattr(node.func, "value", "") not in ("locals", "vars"):
        return result
    names = sorted(name for name in b.assigned if "%" not in name)
    entries: list[int] = []
    for name in names:
        entries += b.emit(Op.CONST, (), name, Constant.STR), b.read(name)
    table = b.emit(Op.BUILD, tuple(entries), "builtins.dict", span=span)
    return b.emit(Op.EITHER, (result, table), span=span)


def _url_parts(b: Builder, call: cst.Call, parts: list[cst.BaseExpression]) -> list[int]:
    """The argument of `urlunparse`, in which only the first two can pick the host."""
    items = [
        _used_as(b, lower(b, part), Outcome.AFTER_HOST * (at > 1), b.spans[id(part)])
        for at, part in enumerate(parts)
    ]
    span = b.spans[id(call.args[0].value)]
    listed = b.emit(Op.BUILD, tuple(items), "builtins.tuple", 0, span)
    return [b.emit(Op.ARG, (listed,), "", 0, span)]


def slice_of(node: cst.Subscript) -> cst.Slice | None:
    """The subscript, if it is one slice and nothing else."""
    only = node.slice[0]
    if type(only.slice) is cst.Slice and only.comma is cst.MaybeSentinel.DEFAULT:
        return only.slice
    return None


def lower_bounds(b: Builder, node: cst.Slice) -> tuple[int, ...]:
    return tuple(lower(b, x) if x else b.none() for x in (node.lower, node.upper, node.step))


def lower_key(b: Builder, node: cst.Subscript) -> int:
    keys = [
        lower(b, element.slice.value)
        if isinstance(element.slice, cst.Index)
        else b.emit(Op.DERIVE, lower_bounds(b, cst.ensure_type(element.slice, cst.Slice)), _SLICE)
        for element in node.slice
    ]
    if len(keys) == 1 and node.slice[0].comma is cst.MaybeSentinel.DEFAULT:
        return keys[0]
    return b.emit(Op.BUILD, tuple(keys), "builtins.tuple")


_SLICE: Final = "builtins.slice"


@rule("Subscript")
def _subscript(b: Builder, node: cst.Subscript) -> int:
    owner = lower(b, node.value)
    if bounds := slice_of(node):
        return b.emit(Op.SLICE, (owner, *lower_bounds(b, bounds)), span=b.spans[id(node)])
    if _is_globals(node.value):
        return _global_named(b, lower_key(b, node), b.spans[id(node)])
    return b.emit(Op.ITEM, (owner, lower_key(b, node)), span=b.spans[id(node)])


def _is_globals(node: cst.BaseExpression) -> bool:
    return type(node) is cst.Call and type(node.func) is cst.Name and node.func.value == "globals"


def _global_named(b: Builder, name: int, span: int) -> int:
    return b.emit(Op.NAMED_ATTR, (b.emit(Op.IMPORT, (), "", OWN_MODULE), name), span=span)


@rule("BinaryOperation")
def _binary(b: Builder, node: cst.BinaryOperation) -> int:
    left, name = lower(b, node.left), OPERATORS[type(node.operator).__name__]
    right = _formatted(b, node) if name == "mod" else lower(b, node.right)
    if name == "add" and type(node.right) is not cst.SimpleString and urls.sum_ends_host(node.left):
        right = _used_as(b, right, Outcome.AFTER_HOST, b.spans[id(node.right)])
    return b.emit(Op.OPERATOR, (left, right), name, 0, b.spans[id(node)])


def _formatted(b: Builder, node: cst.BinaryOperation) -> int:
    """The right side of `%`, with each value marked by how a literal on the left uses it."""
    right, span = node.right, b.spans[id(node.right)]
    first, numeric = urls.first_late_item(node), numbers.numeric_items(node.left)
    elements = right.elements if type(right) is cst.Tuple else ()
    if not elements or any(type(each) is not cst.Element for each in elements):
        use = Outcome.NUMBER if numeric and all(numeric) else Outcome.AFTER_HOST * (first == 0)
        return _used_as(b, lower(b, right), use, span)
    items, letters = [], numbers.conversions(node.left)
    for at, element in enumerate(elements):
        value, is_number = lower(b, element.value), at < len(numeric) and numeric[at]
        if at < len(letters) and letters[at] in _CONVERSIONS:
            method, place = _CONVERSIONS[letters[at]], b.spans[id(element.value)]
            value = b.emit(Op.FORMAT, (value,), method, span=place)
        use = Outcome.NUMBER if is_number else Outcome.AFTER_HOST * (0 <= first <= at)
        items.append(_used_as(b, value, use, span))
    return b.emit(Op.BUILD, tuple(items), "builtins.tuple", 0, span)


@rule("UnaryOperation")
def _unary(b: Builder, node: cst.UnaryOperation) -> int:
    span = b.spans[id(node)]
    if type(node.operator) is cst.Minus and type(node.expression) is cst.Integer:
        value = "-" + integer_constant(node.expression.value)
        return b.emit(Op.CONST, (), "0" if value == "-0" else value, Constant.INT, span)
    operand = lower(b, node.expression)
    if type(node.operator) is cst.Not:
        return b.emit(Op.TEST, (operand,), span=span)
    return b.emit(Op.OPERATOR, (operand,), OPERATORS[type(node.operator).__name__], 0, span)


@rule("Comparison")
def _comparison(b: Builder, node: cst.Comparison) -> int:
    left = lower(b, node.left)
    for link in node.comparisons:
        right = lower(b, link.comparator)
        name = _COMPARISONS[type(link.operator).__name__]
        is_negated = type(link.operator) in (cst.NotEqual, cst.NotIn, cst.IsNot)
        result = b.emit(Op.COMPARE, (left, right), name, is_negated, b.spans[id(node)])
        left = right
    return result


@rule("NamedExpr")
def _walrus(b: Builder, node: cst.NamedExpr) -> int:
    name = cst.ensure_type(node.target, cst.Name).value
    b.write(name, lower(b, node.value), b.spans[id(node.target)])
    return b.read(name)


@rule("Await")
def _await(b: Builder, node: cst.Await) -> int:
    return b.emit(Op.AWAIT, (lower(b, node.expression),), span=b.spans[id(node)])


@rule("Yield")
def _yield(b: Builder, node: cst.Yield) -> int:
    if b.awaits_by_yield:
        given = node.value.item if isinstance(node.value, cst.From) else node.value
        return b.emit(Op.AWAIT, (lower(b, given) if given else b.none(),), span=b.spans[id(node)])
    b.body.is_generator = True
    if isinstance(node.value, cst.From):
        return b.emit(Op.YIELD_FROM, (lower(b, node.value.item),), span=b.spans[id(node)])
    value = lower(b, node.value) if node.value else b.none()
    return b.emit(Op.YIELD, (value,), span=b.spans[id(node)])


def add_element(b: Builder, container: int, node: cst.CSTNode, span: int) -> None:
    """Add an element of a display, or all those of a starred one, at no known position."""
    if type(node) is cst.StarredElement:
        value = b.emit(Op.ITERATE, (lower(b, node.value),), span=b.spans[id(node)])
    else:
        value = lower(b, node.value if type(node) is cst.Element else node)
    b.emit(Op.PUT, (container, value), Part.ITEM, span=span)


@rule("Tuple", "List", "Set")
def _sequence(b: Builder, node: cst.List) -> int:
    span = b.spans[id(node)]
    elements = node.elements
    fixed = next((i for i, e in enumerate(elements) if type(e) is not cst.Element), len(elements))
    items = tuple([lower(b, element.value) for element in elements[:fixed]])
    kind = f"builtins.{type(node).__name__.lower()}"
    if fixed == len(elements) or kind == "builtins.set":
        result = b.emit(Op.BUILD, items, kind, 0, span)
    else:
        first = b.emit(Op.BUILD, items, kind)
        result = b.emit(Op.OPERATOR, (first, _spread(b, elements[fixed].value)), "add", 0, span)
        fixed += 1
    for element in elements[fixed:]:
        add_element(b, result, element, span)
    return result


@rule("Dict")
def _dict(b: Builder, node: cst.Dict) -> int:
    span = b.spans[id(node)]
    result = -1
    entries: list[int] = []
    for element in node.elements:
        if isinstance(element, cst.DictElement):
            entry = lower(b, element.key), lower(b, element.value)
            if result < 0:
                entries += entry
            else:
                b.emit(Op.SET_ITEM, (result, *entry), span=span)
            continue
        if result < 0:
            result = b.emit(Op.BUILD, tuple(entries), "builtins.dict", span=span)
        b.emit(Op.MERGE, (result, lower(b, element.value)), span=span)
    return result if result >= 0 else b.emit(Op.BUILD, tuple(entries), "builtins.dict", span=span)
