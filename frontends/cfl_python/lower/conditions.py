"""Lowers conditions to branches, noting what each side shows about a variable."""

import libcst as cst

from cfl_python.ir import Op, Outcome
from cfl_python.lower import blanks, checks
from cfl_python.lower.builder import Builder, Label
from cfl_python.lower.expressions import lower, rule
from cfl_python.lower.literals import dotted


def lower_condition(b: Builder, node: cst.BaseExpression, yes: Label, no: Label) -> None:
    """Branch on a condition. The caller places both labels."""
    if type(node) is cst.UnaryOperation and type(node.operator) is cst.Not:
        lower_condition(b, node.expression, no, yes)
    elif type(node) is cst.BooleanOperation:
        middle = Label()
        if type(node.operator) is cst.And:
            lower_condition(b, node.left, middle, no)
        else:
            lower_condition(b, node.left, yes, middle)
        b.place(middle)
        lower_condition(b, node.right, yes, no)
    else:
        value = lower(b, node)
        if type(node) is not cst.Comparison:
            b.emit(Op.TEST, (value,), span=b.spans[id(node)])
        _branch(b, node, value, yes, no)


def _optional_parameter(b: Builder, node: cst.BaseExpression) -> tuple[int, str, str] | None:
    """The parameter that a condition tests for presence, and what each outcome says of it."""
    words = ("given", "missing")
    if type(node) is cst.Call and dotted(node.func) == "callable" and len(node.args) == 1:
        node, words = node.args[0].value, ("callable", "not callable")
    elif type(node) is cst.Comparison and dotted(node.comparisons[0].comparator) == "None":
        is_none = type(node.comparisons[0].operator) in (cst.Is, cst.Equal)
        node, words = node.left, words[::-1] if is_none else words
    if type(node) is cst.Name:
        for index, param in enumerate(b.body.params[:3]):
            if param.name == node.value and (param.default >= 0 or words[0] == "callable"):
                return index, *words
    return None


def _branch(b: Builder, node: cst.BaseExpression, value: int, yes: Label, no: Label) -> None:
    fork = b.block
    _branch_and_refine(b, node, value, yes, no)
    b.note_fork(fork, value, yes, no)


def _branch_and_refine(
    b: Builder, node: cst.BaseExpression, value: int, yes: Label, no: Label
) -> None:
    """Branch, noting on one side what the condition shows about a variable."""
    if guard := _optional_parameter(b, node):
        fork = b.block
        for label, word in zip((yes, no), guard[1:], strict=True):
            b.place(Label([fork] if fork.live else []))
            b.emit(Op.GUARD, (), word, guard[0])
            b.branch(label)
        return
    if _branch_on_test(b, node, value, yes, no):
        return
    subject: cst.BaseExpression | None = None
    op = Op.NARROW
    if type(node) is cst.Call and type(node.func) is cst.Name and len(node.args) == 2:
        if node.func.value == "isinstance":
            subject = node.args[0].value
    elif type(node) is cst.Comparison and len(node.comparisons) == 1:
        operator = type(node.comparisons[0].operator)
        if operator in (cst.In, cst.NotIn, cst.Equal, cst.NotEqual):
            subject, op = checks.whatever_its_case(node.left), Op.CHECKED
        if operator in (cst.NotIn, cst.NotEqual):
            yes, no = no, yes
    b.branch(no)
    if type(subject) is cst.Name:
        b.fall_into(Label())
        b.refine(subject.value, op, b.code[value].args[-1], b.spans[id(node)])
        if type(node) is cst.Call and checks.names_numbers(node.args[1].value):
            b.refine(subject.value, Op.PASSED, value, b.spans[id(node)], Outcome.TRUE)
    b.branch(yes)


def _branch_on_test(
    b: Builder, node: cst.BaseExpression, value: int, yes: Label, no: Label
) -> bool:
    """Branch on `check(x)`, `check(x) is None` or a comparison of paths, if it is one."""
    names: list[str] = []
    outcomes = [Outcome.TRUE]
    if type(node) is cst.Comparison and len(node.comparisons) == 1:
        operator = type(node.comparisons[0].operator)
        if dotted(node.comparisons[0].comparator) == "None":
            yes, no = (no, yes) if operator in (cst.Is, cst.Equal) else (yes, no)
            node, value = node.left, b.code[value].args[0]
        else:
            yes, no = (no, yes) if operator in (cst.NotIn, cst.NotEqual) else (yes, no)
            names, holds = checks.compared(node)
            outcomes = [Outcome.TRUE if holds else Outcome.FALSE]
    if type(node) is cst.Call and b.code[value].op is Op.CALL:
        names = checks.subjects(node)
        outcomes += [Outcome.FALSE] * checks.may_object(node)
    if not names:
        return False
    fork, sides = b.block, {Outcome.FALSE: no, Outcome.TRUE: yes}
    for outcome, label in sides.items():
        if outcome not in outcomes:
            b.branch(label)
    for outcome in outcomes:
        b.place(Label([fork] if fork.live else []))
        for name in names:
            b.refine(name, Op.PASSED, value, b.spans[id(node)], outcome)
        b.branch(sides[outcome])
    return True


@rule("BooleanOperation")
def _boolean(b: Builder, node: cst.BooleanOperation) -> int:
    result, more, after = b.temporary(type(node.operator).__name__.lower()), Label(), Label()
    left = lower(b, node.left)
    b.emit(Op.TEST, (left,), span=b.spans[id(node.left)])
    is_blank = type(node.operator) is cst.And and type(node.left) is cst.Name
    b.write(result, blanks.marked(b, left, node.left) if is_blank else left)
    outcomes = (more, after) if type(node.operator) is cst.And else (after, more)
    _branch(b, node.left, left, *outcomes)
    b.place(more)
    b.write(result, lower(b, node.right))
    b.fall_into(after)
    return b.read(result)


@rule("IfExp")
def _conditional(b: Builder, node: cst.IfExp) -> int:
    result, yes, no, after = b.temporary(), Label(), Label(), Label()
    lower_condition(b, node.test, yes, no)
    name, if_blank = blanks.asked(node.test)
    for label, branch in ((yes, node.body), (no, node.orelse)):
        b.place(label)
        if name and (label is yes) == if_blank and dotted(branch) == name:
            blanks.note(b, name, node.test)
        b.write(result, lower(b, branch))
        b.branch(after)
    b.place(after)
    return b.read(result)
