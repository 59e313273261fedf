"""The members that `dir` and `inspect.getmembers` list, as far as their caller picks among them.

Code that lists members to call them tests their names, a mark that a decorator leaves, or that
they are functions. Other code takes them for data, and gets no methods here.
"""

from typing import Final

from cfl_python.ir import BodyKind, Constant, Instr, Op, unwrap
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Func, Prefix, Variable
from cfl_python.resolve.world import World

MOST_MEMBERS: Final = 40
"""How many functions a computed name may stand for."""
_FOR_FUNCTIONS: Final = ("ismethod", "isfunction", "isroutine", "iscoroutinefunction")
_FOR_MARKS: Final = ("hasattr", "getattr")


def listed_name(w: World, model: Unit) -> Value:
    """Any name that the caller of the model goes on with."""
    host = model
    while host.body.kind is BodyKind.MODEL and host.home is not None:
        host = host.home
    code = host.body.code
    starts = {each for each in _texts_given(code, ("startswith",), 1) if each.strip("_")}
    if len(starts) == 1:
        return w.prefix(starts.pop())
    is_marked = any(not each.startswith("__") for each in _texts_given(code, _FOR_MARKS, 2))
    if not is_marked and not any(each.name in _FOR_FUNCTIONS for each in code):
        return w.opaque("builtins.str")
    name: Prefix = w.memo.setdefault((listed_name, is_marked), Prefix("", "", is_marked))
    name.plain = True
    return name


def _texts_given(code: list[Instr], callees: tuple[str, ...], position: int) -> list[str]:
    calls = [i for i in code if i.op is Op.CALL and code[i.args[0]].name in callees]
    given = [unwrap(code, each.args[position]) for each in calls if len(each.args) > position]
    return [each.name for each in given if each.op is Op.CONST and each.number == Constant.STR]


def picks(listed: Prefix, name: str, variable: Variable) -> bool:
    if listed.text:
        return listed.fits(name)
    funcs = [each for each in variable.cell.values if type(each) is Func]
    if listed.is_decorated:
        return any(each.home.func is not None or each.decorators() for each in funcs)
    return bool(funcs) and not name.startswith("_")
