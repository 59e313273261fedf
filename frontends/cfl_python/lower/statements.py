"""Lowers simple statements, conditions and loops."""

from collections.abc import Callable
from typing import Any, Final

import libcst as cst

from cfl_python.ir import BodyKind, Field, Op, Outcome, TypeExpr
from cfl_python.ir.declarations import converter_of
from cfl_python.lower import blanks, checks
from cfl_python.lower.annotations import (
    ANY,
    PATTERN_KEYWORDS,
    alias_of,
    lower_annotation,
    option_of,
    type_of,
)
from cfl_python.lower.builder import Builder, Label, Loop
from cfl_python.lower.conditions import lower_condition
from cfl_python.lower.coroutines import result_given
from cfl_python.lower.expressions import OPERATORS, lower, lower_key, slice_of
from cfl_python.lower.literals import dotted, identifier, string_value
from cfl_python.lower.targets import assign, delete

_Rule = Callable[[Builder, Any], None]
_RULES: Final[dict[str, _Rule]] = {}


class Refused(Exception):
    """libcst took the statement at this offset, but Python would not."""

    def __init__(self, reason: str, offset: int) -> None:
        self.reason = reason
        self.offset = offset


def rule(*node_types: str) -> Callable[[_Rule], _Rule]:
    def register(function: _Rule) -> _Rule:
        _RULES.update(dict.fromkeys(node_types, function))
        return function

    return register


@rule("IndentedBlock", "SimpleStatementSuite", "SimpleStatementLine")
def lower_suite(b: Builder, suite: Any) -> None:
    for node in suite.body:
        lower_statement(b, node)


def lower_statement(b: Builder, node: cst.CSTNode) -> None:
    function = _RULES.get(type(node).__name__)
    if function is None:
        raise SyntaxError(f"{type(node).__name__} is not supported")
    try:
        function(b, node)
    except SyntaxError as error:
        raise Refused(error.msg, b.spans[id(node)] >> 32) from None


@rule("Pass")
def _pass(b: Builder, node: cst.Pass) -> None:
    pass


@rule("Expr")
def _expression(b: Builder, node: cst.Expr) -> None:
    value = node.value
    if type(value) is cst.SimpleString:
        return
    if b.awaits_by_yield and (given := result_given(value, "returnValue")) is not None:
        b.leave("return", lower(b, given), b.spans[id(given)])
        return
    result = lower(b, value)
    call = value.expression if type(value) is cst.Await else value
    if type(call) is cst.Call and checks.may_insist(call):
        result = result if call is value else b.code[result].args[0]
        if b.block.may_raise:
            b.fall_into(Label())
        for name in checks.subjects(call) if b.code[result].op is Op.CALL else ():
            b.refine(name, Op.PASSED, result, b.spans[id(call)], Outcome.RETURNED)
    if type(value) is cst.Call and value.args and b.body.kind is BodyKind.MODULE:
        method = dotted(value.func)
        if method in ("__all__.append", "__all__.extend"):
            _export(b, value.args[0].value, extend=True)


def _export(b: Builder, value: cst.BaseExpression, extend: bool) -> None:
    """Keep track of ``__all__`` for as long as it is made of literals."""
    nodes = (
        [e.value for e in value.elements] if isinstance(value, cst.List | cst.Tuple) else [value]
    )
    names = [string_value(node) or "" for node in nodes if type(node) is cst.SimpleString]
    before = b.file.exported if extend else []
    b.file.exported = before + names if before is not None and len(names) == len(nodes) else None


def _typed(b: Builder, op: Op, args: tuple[int, ...], annotation: TypeExpr) -> int:
    b.body.types.append(annotation)
    return b.emit(op, args, "", len(b.body.types) - 1)


def _assigned_value(b: Builder, target: cst.BaseExpression, node: cst.BaseExpression) -> int:
    value = lower(b, node)
    if b.body.kind is BodyKind.MODULE and type(target) is cst.Name:
        if target.value == "__all__":
            _export(b, node, extend=False)
        elif alias := alias_of(node):
            return _typed(b, Op.TYPE_ALIAS, (value,), alias)
    return value


@rule("Assign")
def _assign(b: Builder, node: cst.Assign) -> None:
    first = node.targets[0].target
    if len(node.targets) == 1 and (pairs := _side_by_side(first, node.value)):
        values = [lower(b, source) for _, source in pairs]
        for (target, _), value in zip(pairs, values, strict=True):
            assign(b, target, value)
        return
    call = node.value if b.body.kind is BodyKind.CLASS else None
    if type(first) is cst.Name and type(call) is cst.Call and dotted(call.func) in _OF_ATTRS:
        b.body.fields.append(Field(b.mangle(first.value), ANY))
    value = _assigned_value(b, first, node.value)
    _keep_converter(b, first, value)
    for each in node.targets:
        assign(b, each.target, value)


def _keep_converter(b: Builder, target: cst.BaseExpression, value: int) -> None:
    """The constructor that attrs writes calls it, and finds it in a variable of the class.

    One that is put together, as by `optional(int)` or a list, is taken to keep the value.
    """
    if b.body.kind is not BodyKind.CLASS or type(target) is not cst.Name:
        return
    call = b.code[value]
    if call.op is Op.CALL and b.code[call.args[0]].name in ("field", "ib", "attrib"):
        for arg in [b.code[each] for each in call.args[1:] if b.code[each].name == "converter"]:
            if b.code[arg.args[0]].op in (Op.READ, Op.ATTR, Op.FUNCTION):
                b.write(converter_of(b.mangle(target.value)), arg.args[0], arg.span)


def _side_by_side(
    targets: cst.BaseExpression, values: cst.BaseExpression
) -> list[tuple[cst.BaseExpression, cst.BaseExpression]]:
    """The pairs of ``a, b = x, y``, which needs no tuple."""
    if type(targets) is not cst.Tuple or type(values) is not cst.Tuple:
        return []
    if len(targets.elements) != len(values.elements):
        return []
    if any(type(e) is not cst.Element for e in (*targets.elements, *values.elements)):
        return []
    return [(t.value, v.value) for t, v in zip(targets.elements, values.elements, strict=True)]


@rule("AnnAssign")
def _annotated(b: Builder, node: cst.AnnAssign) -> None:
    annotation = lower_annotation(b, node.annotation)
    assert annotation is not None
    target = node.target
    if type(target) is cst.Name:
        if b.body.kind is BodyKind.CLASS:
            b.body.fields.append(_field(b.mangle(target.value), annotation, node))
        elif b.body.kind is BodyKind.FUNCTION:
            b.assigned.add(b.mangle(target.value))
    if node.value is None:
        return
    value = _assigned_value(b, target, node.value)
    _keep_converter(b, target, value)
    if annotation.name.endswith("TypeAlias"):
        value = _typed(b, Op.TYPE_ALIAS, (value,), type_of(node.value))
    else:
        value = _typed(b, Op.DECLARED, (value,), annotation)
    assign(b, target, value)


def _field(name: str, annotation: TypeExpr, node: cst.AnnAssign) -> Field:
    default = node.value
    options = {
        arg.keyword.value: dotted(arg.value)
        for arg in (default.args if type(default) is cst.Call else ())
        if arg.keyword
    }
    in_init = options.get("init") != "False" and not annotation.name.endswith("ClassVar")
    pattern, alias = option_of(node, PATTERN_KEYWORDS), option_of(node, _ALIASES)
    keyword_only, hidden = options.get("kw_only") == "True", options.get("repr") == "False"
    return Field(name, annotation, in_init, keyword_only, pattern, alias, hidden)


_ALIASES: Final = ("alias", "validation_alias")
_OF_ATTRS: Final = ("attr.ib", "attr.attrib", "attrib", "attr.field", "attrs.field")


@rule("TypeAlias")
def _type_alias(b: Builder, node: cst.TypeAlias) -> None:
    calls: list[int] = []
    meant = lower_annotation(b, cst.Annotation(node.value), calls)
    assert meant is not None
    assign(b, node.name, _typed(b, Op.TYPE_ALIAS, tuple(calls[-1:] or [b.none()]), meant))


@rule("AugAssign")
def _augmented(b: Builder, node: cst.AugAssign) -> None:
    target, span = node.target, b.spans[id(node.target)]
    name = "i" + OPERATORS[type(node.operator).__name__.removesuffix("Assign")]

    def combined(old: int) -> int:
        return b.emit(Op.OPERATOR, (old, lower(b, node.value)), name, 0, b.spans[id(node)])

    if type(target) is cst.Attribute:
        owner, attribute = lower(b, target.value), b.mangle(target.attr.value)
        new = combined(b.emit(Op.ATTR, (owner,), attribute, 0, span))
        b.emit(Op.SET_ATTR, (owner, new), attribute, 0, span)
    elif type(target) is cst.Subscript and not slice_of(target):
        owner, key = lower(b, target.value), lower_key(b, target)
        new = combined(b.emit(Op.ITEM, (owner, key), span=span))
        b.emit(Op.SET_ITEM, (owner, key, new), span=span)
    else:
        assign(b, target, combined(lower(b, target)))
        if dotted(target) == "__all__" and b.body.kind is BodyKind.MODULE:
            _export(b, node.value, extend=True)


@rule("Del")
def _del(b: Builder, node: cst.Del) -> None:
    delete(b, node.target)


@rule("Global", "Nonlocal")
def _declaration(b: Builder, node: cst.Global | cst.Nonlocal) -> None:
    names = b.globals if type(node) is cst.Global else b.nonlocals
    names.update(b.mangle(item.name.value) for item in node.names)


@rule("Import", "LazyImport")
def _import(b: Builder, node: cst.Import) -> None:
    for alias in node.names:
        name, span = dotted(alias.name), b.spans[id(alias)]
        module = b.emit(Op.IMPORT, (), name, 0, span)
        if alias.asname:
            assign(b, alias.asname.name, module)
        else:
            top = name.partition(".")[0]
            b.write(top, module if top == name else b.emit(Op.IMPORT, (), top, 0, span), span)


@rule("ImportFrom", "LazyImportFrom")
def _import_from(b: Builder, node: cst.ImportFrom) -> None:
    name = dotted(node.module) if node.module else ""
    module = b.emit(Op.IMPORT, (), name, len(node.relative), b.spans[id(node)])
    if isinstance(node.names, cst.ImportStar):
        b.emit(Op.IMPORT_STAR, (module,), span=b.spans[id(node)])
        return
    for alias in node.names:
        member = identifier(dotted(alias.name))
        value = b.emit(Op.IMPORT_NAME, (module,), member, 0, b.spans[id(alias.name)])
        assign(b, alias.asname.name if alias.asname else alias.name, value)


@rule("Return")
def _return(b: Builder, node: cst.Return) -> None:
    if b.body.kind is not BodyKind.FUNCTION:
        raise SyntaxError("'return' outside a function")
    if node.value is None:
        b.leave("return", b.none())
    else:
        b.leave("return", lower(b, node.value), b.spans[id(node.value)])


@rule("Break", "Continue")
def _jump(b: Builder, node: cst.Break | cst.Continue) -> None:
    b.leave(type(node).__name__.lower())


@rule("Raise")
def _raise(b: Builder, node: cst.Raise) -> None:
    if b.awaits_by_yield and (given := result_given(node.exc, "Return")) is not None:
        b.leave("return", lower(b, given), b.spans[id(given)])
        return
    if node.exc is not None:
        cause = [node.cause.item] if node.cause else []
        operands = tuple([lower(b, each) for each in (node.exc, *cause)])
        b.emit(Op.RAISE, operands, span=b.spans[id(node)])
    elif b.handling:
        b.emit(Op.RERAISE, (b.handling[-1],), span=b.spans[id(node)])
    else:
        b.emit(Op.RAISE, (b.none(),), span=b.spans[id(node)])
    b.place(Label())


@rule("Assert")
def _assert(b: Builder, node: cst.Assert) -> None:
    holds, fails = Label(), Label()
    lower_condition(b, node.test, holds, fails)
    b.place(fails)
    message = (lower(b, node.msg),) if node.msg else ()
    span = b.spans[id(node)] if message else 0
    error = b.emit(Op.DERIVE, message, "builtins.AssertionError", span=span)
    b.emit(Op.RAISE, (error,), span=span)
    b.place(holds)


@rule("If")
def _if(b: Builder, node: cst.If) -> None:
    after = Label()
    clause: cst.If | cst.Else | None = node
    while isinstance(clause, cst.If):
        yes, no = Label(), Label()
        lower_condition(b, clause.test, yes, no)
        name, if_blank = blanks.asked(clause.test)
        b.place(yes)
        if if_blank and name and blanks.assigns(clause.orelse, name):
            blanks.note(b, name, clause.test)
        lower_suite(b, clause.body)
        if not checks.stops(clause.body):
            b.branch(after)
        b.place(no)
        if not if_blank and name and blanks.assigns(clause.body, name):
            blanks.note(b, name, clause.test)
        clause = clause.orelse
    if clause is not None:
        lower_suite(b, clause.body)
        if checks.stops(clause.body):
            b.place(Label())
    b.fall_into(after)


@rule("While", "For")
def _loop(b: Builder, node: cst.While | cst.For) -> None:
    outer, body, done, after = b.loop, Label(), Label(), Label()
    if isinstance(node, cst.For):
        iterable = lower(b, node.iter)
        header = b.open_loop()
        b.branch(done)
        b.fall_into(body)
        is_async = node.asynchronous is not None
        element = b.emit(Op.ITERATE, (iterable,), "", is_async, b.spans[id(node.iter)])
        assign(b, node.target, element)
    else:
        header = b.open_loop()
        if getattr(node.test, "value", None) in ("True", "1"):
            b.branch(body)
        else:
            lower_condition(b, node.test, body, done)
        b.place(body)
    b.enclosing.append(Loop(header, after))
    lower_suite(b, node.body)
    b.enclosing.pop()
    b.branch(header)
    b.loop = outer
    b.place(done)
    if node.orelse:
        lower_suite(b, node.orelse.body)
    b.fall_into(after)
