"""Lowers `match` statements."""

import libcst as cst

from cfl_python.ir import Constant, Op, Outcome
from cfl_python.lower.builder import Builder, Label
from cfl_python.lower.conditions import lower_condition
from cfl_python.lower.expressions import lower
from cfl_python.lower.literals import dotted
from cfl_python.lower.statements import lower_suite, rule
from cfl_python.lower.targets import assign, unpack


@rule("Match")
def _match(b: Builder, node: cst.Match) -> None:
    subject, after = lower(b, node.subject), Label()
    for case in node.cases:
        following = Label()
        if not _irrefutable(case.pattern):
            b.branch(following)
        b.fall_into(Label())
        matched = _pattern(b, case.pattern, subject)
        if type(node.subject) is cst.Name and b.code[matched].op is Op.NARROW:
            b.refine(node.subject.value, Op.NARROW, b.code[matched].args[1], 0)
        if type(node.subject) is cst.Name and _is_literal(case.pattern):
            literal = b.emit(Op.CONST, (), "", Constant.STR)
            b.refine(node.subject.value, Op.CHECKED, literal, b.spans[id(case.pattern)])
        if case.guard:
            passed = Label()
            lower_condition(b, case.guard, passed, following)
            b.place(passed)
        lower_suite(b, case.body)
        b.branch(after)
        b.place(following)
    b.fall_into(after)


def _is_literal(pattern: cst.MatchPattern) -> bool:
    if isinstance(pattern, cst.MatchOr):
        return all(_is_literal(choice.pattern) for choice in pattern.patterns)
    is_value = isinstance(pattern, cst.MatchValue)
    return is_value and type(getattr(pattern, "value", None)) in (cst.SimpleString, cst.Integer)


def _irrefutable(pattern: cst.MatchPattern) -> bool:
    if isinstance(pattern, cst.MatchOr):
        return any(_irrefutable(choice.pattern) for choice in pattern.patterns)
    return isinstance(pattern, cst.MatchAs) and (
        pattern.pattern is None or _irrefutable(pattern.pattern)
    )


def _pattern(b: Builder, node: cst.MatchPattern, subject: int) -> int:
    """Bind the pattern's names, and return the subject as the pattern shows it to be."""
    span = b.spans[id(node)]
    if isinstance(node, cst.MatchValue):
        b.emit(Op.COMPARE, (subject, lower(b, node.value)), "eq", 0, span)
    elif isinstance(node, cst.MatchAs):
        if node.pattern is not None:
            subject = _pattern(b, node.pattern, subject)
            if _is_literal(node.pattern):
                subject = b.emit(
                    Op.CHECKED, (subject, b.emit(Op.CONST, (), "", Constant.STR)), span=span
                )
        if node.name is not None:
            assign(b, node.name, subject)
    elif isinstance(node, cst.MatchOr):
        fork, after = b.block, Label()
        for choice in node.patterns:
            b.place(Label([fork] if fork.live else []))
            _pattern(b, choice.pattern, subject)
            b.branch(after)
        b.place(after)
    elif isinstance(node, cst.MatchList | cst.MatchTuple):
        starred = [isinstance(element, cst.MatchStar) for element in node.patterns]
        parts = unpack(b, subject, starred, [b.spans[id(element)] for element in node.patterns])
        for element, part in zip(node.patterns, parts, strict=True):
            if isinstance(element, cst.MatchSequenceElement):
                _pattern(b, element.value, part)
            elif element.name is not None:
                assign(b, element.name, part)
    elif isinstance(node, cst.MatchMapping):
        _mapping(b, node, subject)
    elif isinstance(node, cst.MatchClass):
        return _instance(b, node, subject)
    elif not isinstance(node, cst.MatchSingleton):
        raise SyntaxError(f"{type(node).__name__} is not supported")
    return subject


def _mapping(b: Builder, node: cst.MatchMapping, subject: int) -> None:
    keys = [lower(b, element.key) for element in node.elements]
    for element, key in zip(node.elements, keys, strict=True):
        _pattern(b, element.pattern, b.emit(Op.ITEM, (subject, key), span=b.spans[id(element)]))
    if node.rest is not None:
        span = b.spans[id(node.rest)]
        rest = b.emit(Op.BUILD, (), "builtins.dict", span=span)
        b.emit(Op.MERGE, (rest, subject), span=span)
        for key in keys:
            b.emit(Op.DEL_ITEM, (rest, key))
        assign(b, node.rest, rest)


def _instance(b: Builder, node: cst.MatchClass, subject: int) -> int:
    cls = lower(b, node.cls)
    subject = b.emit(Op.NARROW, (subject, cls))
    is_number = dotted(node.cls) in ("int", "float", "bool")
    if is_number:
        subject = b.emit(Op.PASSED, (subject, subject), "", Outcome.NUMBER, b.spans[id(node)])
    for index, element in enumerate(node.patterns):
        part = subject
        if not is_number:
            name = b.emit(Op.MATCH_NAME, (cls,), "", index)
            part = b.emit(Op.NAMED_ATTR, (subject, name), span=b.spans[id(element)])
        _pattern(b, element.value, part)
    for keyword in node.kwds:
        part = b.emit(Op.ATTR, (subject,), keyword.key.value, 0, b.spans[id(keyword)])
        _pattern(b, keyword.pattern, part)
    return subject
