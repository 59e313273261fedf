"""The calls that run only after a question about their callee, such as `hasattr`, has an answer."""

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Func
from cfl_python.review.outline import Outline
from cfl_python.vetting.reading import callee_of, is_same, receiver_of

_IS_ASYNC = ("iscoroutinefunction", "is_async_callable")


def is_for_another(unit: Unit, outline: Outline, call: int, callee: Func) -> bool:
    """Whether the call is in a branch that the test before it does not take for this callee."""
    code = unit.body.code
    for fork in outline.forks(call):
        question = unwrap(code, fork.test)
        if question.op is Op.CALL and len(question.args) > 1:
            answer = _answer(code, question, code[call], callee)
            if answer is not None and outline.needs(call, fork, not answer):
                return True
    return False


def _answer(code: list[Instr], question: Instr, call: Instr, callee: Func) -> bool | None:
    name, subject = callee_of(code, question), question.args[1]
    if name in _IS_ASYNC and is_same(code, subject, call.args[0]):
        # A decorator may make either kind of the other, and a wrapper may be marked as async.
        is_itself = not callee.decorators() and callee.home.func is None
        return callee.body.is_async if is_itself else None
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
