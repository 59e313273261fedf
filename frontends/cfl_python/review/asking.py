"""The calls that run only after a question about their callee, such as `hasattr`, has an answer."""

import re
from collections.abc import Callable

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Func
from cfl_python.review.outline import Outlines
from cfl_python.vetting.reading import callee_of, is_same, receiver_of

_IS_ASYNC = ("iscoroutinefunction", "is_async_callable")
_KINDS = dict.fromkeys(_IS_ASYNC, (True, False)) | {
    "isgeneratorfunction": (False, True),
    "isasyncgenfunction": (True, True),
}
"""For each question, whether a function that passes is async, and whether it is a generator."""
_OF_ASYNC = re.compile(r"Async|Aio|AIO|Motor")
_TRANSPARENT = ("wraps", "staticmethod", "classmethod")


def is_for_another(outlines: Outlines, unit: Unit, call: int, callee: Func) -> bool:
    """Whether the call is in a branch that the test before it does not take for this callee.

    The branch may also be around the making of a wrapper, which calls what was tested.
    """
    code, func = unit.body.code, unit.func
    block = outlines[unit].block_of[call]
    if _is_shut(outlines, unit, block, lambda asked: _answer(code, asked, code[call], callee)):
        return True
    called = unwrap(code, code[call].args[0])
    if func is None or called.op is not Op.CELL:
        return False
    outer = func.home.body.code
    if sum(each.op is Op.SET_CELL and each.name == called.name for each in (*outer, *code)) > 1:
        return False

    def answer(question: Instr) -> bool | None:
        subject = unwrap(outer, question.args[1])
        is_about_it = subject.op in (Op.PARAM, Op.CELL) and subject.name == called.name
        return _is_of_kind(callee_of(outer, question), callee) if is_about_it else None

    return _is_left_out(outlines, func, answer)


def is_for_other_functions(outlines: Outlines, wrapper: Func) -> bool:
    """Whether its decorator uses it only for another kind of function than it was given."""
    home = wrapper.home

    def answer(question: Instr) -> bool | None:
        name, given = callee_of(home.body.code, question), home.cells[question.args[1]].values
        answers = {_is_of_kind(name, each) if type(each) is Func else None for each in given}
        return answers.pop() if len(answers) == 1 else None

    return home.func is not None and _is_left_out(outlines, wrapper, answer)


def _is_left_out(outlines: Outlines, func: Func, answer: Callable[[Instr], bool | None]) -> bool:
    """Whether its definition, or else each use of that, is in a branch for another answer."""
    outline = outlines[func.home]
    if _is_shut(outlines, func.home, outline.block_of[func.at], answer):
        return True
    uses = list(outline.blocks_using(func.decorated(len(func.decorators()))))
    return bool(uses) and all(_is_shut(outlines, func.home, each, answer) for each in uses)


def is_for_coroutines(outlines: Outlines, unit: Unit, call: int) -> bool:
    """Whether it runs only if its callee is a coroutine function, or of an `Async` class."""
    code = unit.body.code

    def answer(question: Instr) -> bool | None:
        name, subject = callee_of(code, question), question.args[1]
        if name == "isinstance" and _OF_ASYNC.match(unwrap(code, question.args[-1]).name):
            return False if is_same(code, subject, receiver_of(code, code[call])) else None
        return False if name in _IS_ASYNC and is_same(code, subject, code[call].args[0]) else None

    return code[call].op is Op.CALL and _is_shut(
        outlines, unit, outlines[unit].block_of[call], answer
    )


def _is_shut(
    outlines: Outlines, unit: Unit, block: int, answer: Callable[[Instr], bool | None]
) -> bool:
    """Whether the block runs only if some call before it has the other answer."""
    outline = outlines[unit]
    for fork in outline.forks_above(block):
        question = unwrap(unit.body.code, fork.test)
        known = answer(question) if question.op is Op.CALL and len(question.args) > 1 else None
        if known is not None and outline.block_needs(block, fork, not known):
            return True
    return False


def _is_of_kind(question: str, callee: Func) -> bool | None:
    """What a function such as `inspect.isgeneratorfunction` says of it."""
    if question not in _KINDS or has_an_outside_decorator(callee):
        return None
    # A wrapper may be marked as async.
    if question in _IS_ASYNC and not callee.body.is_async and callee.home.func is not None:
        return None
    return (callee.body.is_async, callee.body.is_generator) == _KINDS[question]


def has_an_outside_decorator(func: Func) -> bool:
    """Such a one may make any kind of function of it."""
    for number, name in enumerate(func.decorator_names(), 1):
        site = func.home.sites.get(func.decorated(number), {}).get("")
        targets = site.targets if site and not site.unknown else ()
        is_own = bool(targets) and all(each.unit and each.unit.func for each in targets)
        if not is_own and name not in _TRANSPARENT:
            return True
    return False


def _answer(code: list[Instr], question: Instr, call: Instr, callee: Func) -> bool | None:
    name, subject = callee_of(code, question), question.args[1]
    if name in _KINDS and is_same(code, subject, call.args[0]):
        return _is_of_kind(name, callee)
    if name != "hasattr" or len(question.args) != 3 or (cls := callee.home.cls) is None:
        return None
    asked = unwrap(code, question.args[2])
    is_method = callee_of(code, call) == callee.name.rpartition(".")[2]
    if asked.op is not Op.CONST or asked.number != Constant.STR or not is_method:
        return None
    owner = definer(cls.mro, asked.name)
    members = owner.variables[asked.name].cell.values if owner else ()
    has_it = bool(members) and all(type(each) is Func for each in members)
    return True if has_it and is_same(code, subject, receiver_of(code, call)) else None
