"""Lowers whatever binds a target: assignments, `del` and comprehensions."""

from collections.abc import Iterator
from typing import Any, Final

import libcst as cst

from cfl_python.ir import Op
from cfl_python.lower.builder import Builder, Label
from cfl_python.lower.conditions import lower_condition
from cfl_python.lower.expressions import (
    add_element,
    lower,
    lower_bounds,
    lower_key,
    rule,
    slice_of,
)

_COMPREHENSIONS: Final = {
    "GeneratorExp": "types.GeneratorType",
    "ListComp": "builtins.list",
    "SetComp": "builtins.set",
    "DictComp": "builtins.dict",
    "StarredDictComp": "builtins.dict",
}


def assign(b: Builder, target: cst.BaseExpression, value: int) -> None:
    span = b.spans[id(target)]
    if type(target) is cst.Name:
        b.write(target.value, value, span)
    elif type(target) is cst.Attribute:
        b.emit(Op.SET_ATTR, (lower(b, target.value), value), b.mangle(target.attr.value), 0, span)
    elif type(target) is cst.Subscript:
        owner = lower(b, target.value)
        if bounds := slice_of(target):
            lower_bounds(b, bounds)
            b.emit(Op.SET_SLICE, (owner, value), span=span)
        else:
            b.emit(Op.SET_ITEM, (owner, lower_key(b, target), value), span=span)
    elif isinstance(target, cst.Tuple | cst.List):
        starred = [type(element) is cst.StarredElement for element in target.elements]
        spans = [b.spans[id(element.value)] for element in target.elements]
        for element, part in zip(target.elements, unpack(b, value, starred, spans), strict=True):
            assign(b, element.value, part)
    else:
        raise SyntaxError(f"cannot assign to {type(target).__name__}")


def unpack(b: Builder, value: int, starred: list[bool], spans: list[int]) -> list[int]:
    """The parts of a sequence, for targets of which at most one is starred."""
    count = len(starred)
    star = starred.index(True) if any(starred) else count
    return [
        b.emit(Op.REST, (value,), str(count - star - 1), star, span)
        if index == star
        else b.emit(Op.UNPACK, (value,), "", index if index < star else index - count, span)
        for index, span in enumerate(spans)
    ]


def delete(b: Builder, target: cst.BaseExpression) -> None:
    span = b.spans[id(target)]
    if type(target) is cst.Name:
        b.delete(target.value)
    elif type(target) is cst.Attribute:
        b.emit(Op.DEL_ATTR, (lower(b, target.value),), b.mangle(target.attr.value), 0, span)
    elif type(target) is cst.Subscript:
        owner = lower(b, target.value)
        bounds = slice_of(target)
        if bounds and not (bounds.lower or bounds.upper or bounds.step):
            b.emit(Op.CLEAR, (owner,), span=span)
        b.emit(Op.DEL_ITEM, (owner, lower_key(b, target)), span=span)
    elif isinstance(target, cst.Tuple | cst.List):
        for element in target.elements:
            delete(b, element.value)
    else:
        raise SyntaxError(f"cannot delete {type(target).__name__}")


def _bound_names(target: cst.BaseExpression) -> Iterator[str]:
    if type(target) is cst.Name:
        yield target.value
    elif isinstance(target, cst.Tuple | cst.List):
        for element in target.elements:
            yield from _bound_names(element.value)


@rule(*_COMPREHENSIONS)
def _comprehension(b: Builder, node: Any) -> int:
    """A comprehension is a loop in the body around it, with variables of its own."""
    span = b.spans[id(node)]
    kind = type(node).__name__
    result = b.emit(Op.BUILD, (), _COMPREHENSIONS[kind], 1, span)
    if kind == "DictComp" and (pairs := _listed_pairs(node)):
        return _unrolled(b, node, pairs, result)
    outer_loop, outer_renames = b.loop, b.renames
    after = Label()
    again = after
    clause = node.for_in
    while clause is not None:
        iterable = lower(b, clause.iter)
        own = {b.mangle(name): b.temporary(name) for name in _bound_names(clause.target)}
        b.renames = b.renames | own
        header = b.open_loop()
        b.branch(again)
        again = header
        b.fall_into(Label())
        is_async = clause.asynchronous is not None
        element = b.emit(Op.ITERATE, (iterable,), "", is_async, b.spans[id(clause.iter)])
        assign(b, clause.target, element)
        for condition in clause.ifs:
            passed = Label()
            lower_condition(b, condition.test, passed, header)
            b.place(passed)
        clause = clause.inner_for_in
    if kind == "DictComp":
        b.emit(Op.SET_ITEM, (result, lower(b, node.key), lower(b, node.value)), span=span)
    elif kind == "StarredDictComp":
        b.emit(Op.MERGE, (result, lower(b, node.value)), span=span)
    else:
        add_element(b, result, node.elt, span)
    b.branch(again)
    b.loop, b.renames = outer_loop, outer_renames
    b.place(after)
    return result


def _listed_pairs(node: cst.DictComp) -> list[cst.Tuple]:
    """The pairs in `{key: value for key, value in [("a", a), ("b", b)] if value}`."""
    clause = node.for_in
    if clause.inner_for_in or not isinstance(clause.iter, cst.List | cst.Tuple):
        return []
    tests = [each.test for each in clause.ifs]
    compared = [[c.comparator for c in t.comparisons] for t in tests if type(t) is cst.Comparison]
    parts = [test.left if type(test) is cst.Comparison else test for test in tests]
    parts += [node.key, node.value, *[each for several in compared for each in several]]
    if type(clause.target) is not cst.Tuple or any(type(each) is not cst.Name for each in parts):
        return []
    elements, pairs = clause.iter.elements, []
    for element in elements:
        if type(element) is cst.Element and type(element.value) is cst.Tuple:
            pairs.append(element.value)
    return pairs if len(pairs) == len(elements) else []


def _unrolled(b: Builder, node: cst.DictComp, pairs: list[cst.Tuple], result: int) -> int:
    """Without the loop, each value stays under its own key."""
    clause, outer = node.for_in, b.renames
    for pair in [lower(b, each) for each in pairs]:
        own = {b.mangle(name): b.temporary(name) for name in _bound_names(clause.target)}
        b.renames, following = outer | own, Label()
        assign(b, clause.target, pair)
        for condition in clause.ifs:
            passed = Label()
            lower_condition(b, condition.test, passed, following)
            b.place(passed)
        entry = lower(b, node.key), lower(b, node.value)
        b.emit(Op.SET_ITEM, (result, *entry), span=b.spans[id(node)])
        b.fall_into(following)
    b.renames = outer
    return result
