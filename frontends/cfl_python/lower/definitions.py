"""Lowers functions, lambdas and classes, each into a body of its own."""

from collections.abc import Iterator

import libcst as cst

from cfl_python.ir import Body, BodyKind, CallKind, Op, Param, ParamKind
from cfl_python.lower import expressions, statements
from cfl_python.lower.annotations import lower_annotation, lower_marker
from cfl_python.lower.builder import Builder
from cfl_python.lower.coroutines import awaits_by_yield
from cfl_python.lower.expressions import lower, lower_arguments
from cfl_python.lower.literals import dotted, identifier
from cfl_python.lower.statements import lower_suite
from cfl_python.lower.targets import assign


def _parameters(node: cst.Parameters) -> Iterator[tuple[cst.Param, ParamKind]]:
    yield from ((param, ParamKind.POSITIONAL_ONLY) for param in node.posonly_params)
    yield from ((param, ParamKind.ORDINARY) for param in node.params)
    if isinstance(node.star_arg, cst.Param):
        yield node.star_arg, ParamKind.STAR
    yield from ((param, ParamKind.KEYWORD_ONLY) for param in node.kwonly_params)
    if node.star_kwarg is not None:
        yield node.star_kwarg, ParamKind.DOUBLE_STAR


def _open_body(b: Builder, node: cst.CSTNode, kind: BodyKind, name: str, span: int) -> Builder:
    qualified = f"{b.body.name}.{name}" if b.body.name else name
    inner = Builder(b.file, Body(kind, qualified, b.index, span), b)
    b.file.body_of_node[id(node)] = inner.index
    return inner


def _function(b: Builder, node: cst.FunctionDef | cst.Lambda, span: int) -> int:
    defaults: list[int] = []
    params = []
    for param, kind in _parameters(node.params):
        default = -1
        if param.default is not None:
            default = len(defaults)
            defaults.append(lower_marker(b, param.default, param.annotation))
        markers: list[int] = []
        annotation = lower_annotation(b, param.annotation, markers)
        if markers and default < 0 and kind not in (ParamKind.STAR, ParamKind.DOUBLE_STAR):
            # To a framework, `x: Annotated[T, Depends(f)]` is `x: T = Depends(f)`.
            default = len(defaults)
            defaults.append(b.emit(Op.EITHER, tuple(markers)))
        params.append(Param(b.mangle(param.name.value), kind, default, annotation))
    returns = lower_annotation(b, getattr(node, "returns", None))
    # A `finally` clause is lowered more than once, but what it defines is one function.
    if id(node) not in b.file.body_of_node:
        if isinstance(node, cst.Lambda):
            b.lambdas += 1
        name = f"<lambda{b.lambdas}>" if isinstance(node, cst.Lambda) else node.name.value
        inner = _open_body(b, node, BodyKind.FUNCTION, identifier(name), span)
        inner.body.params, inner.body.returns = params, returns
        _function_body(inner, node)
    return b.emit(Op.FUNCTION, tuple(defaults), "", b.file.body_of_node[id(node)], span)


def _function_body(b: Builder, node: cst.FunctionDef | cst.Lambda) -> None:
    for index, (param, _) in enumerate(_parameters(node.params)):
        b.emit(Op.PARAM, (), b.body.params[index].name, index, b.spans[id(param.name)])
    for index, declared in enumerate(b.body.params):
        b.write(declared.name, index)
    if isinstance(node, cst.Lambda):
        b.leave("return", lower(b, node.body), b.spans[id(node.body)])
    else:
        b.body.is_async = node.asynchronous is not None
        b.awaits_by_yield = awaits_by_yield(node)
        lower_suite(b, node.body)
    b.fall_into(b.exit)


@expressions.rule("Lambda")
def _lambda(b: Builder, node: cst.Lambda) -> int:
    return _function(b, node, b.spans[id(node)])


@statements.rule("FunctionDef", "ClassDef")
def _definition(b: Builder, node: cst.FunctionDef | cst.ClassDef) -> None:
    written = [decorator.decorator for decorator in node.decorators]
    if any(dotted(each).rpartition(".")[2] == "overload" for each in written):
        return  # Only a signature for type checkers: the definition that follows replaces it.
    decorators = [(lower(b, each), b.spans[id(each)]) for each in written]
    span = b.spans[id(node.name)]
    value = _function(b, node, span) if isinstance(node, cst.FunctionDef) else _class(b, node, span)
    for decorator, place in reversed(decorators):
        argument = b.emit(Op.ARG, (value,), span=span)
        value = b.emit(Op.CALL, (decorator, argument), "", CallKind.DECORATOR, place)
    assign(b, node.name, value)


def _class(b: Builder, node: cst.ClassDef, span: int) -> int:
    arguments = lower_arguments(b, [*node.bases, *node.keywords])
    if id(node) not in b.file.body_of_node:
        inner = _open_body(b, node, BodyKind.CLASS, identifier(node.name.value), span)
        lower_suite(inner, node.body)
        inner.fall_into(inner.exit)
    return b.emit(Op.CLASS, tuple(arguments), "", b.file.body_of_node[id(node)], span)
