"""The arguments that a wrapper supplies itself, as `view(user, *args)` and `partial` do."""

from collections.abc import Iterator

from cfl_python.binding import bind
from cfl_python.ir import Body, Instr, Op, Route, unwrap
from cfl_python.link.dependencies import declared_rows
from cfl_python.link.frames import LinkedCall
from cfl_python.resolve.entries import receiver_of
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Func
from cfl_python.vetting.reading import callee_of

_WHOLE_REQUEST = ("request", "req", "self")


def supplied_by_wrapper(call: LinkedCall) -> Iterator[tuple[Func, int]]:
    """The parameters of the wrapped function that get nothing of the wrapper's own."""
    body = call.unit.body
    instr = body.code[call.instr]
    if unwrap(body.code, instr.args[0]).op is not Op.CELL:
        return
    for target in call.site.targets:
        if target.unit is not None and target.unit.func is not None and not target.bound:
            for each in bind(target.unit.body, call.site.keys, False).passings:
                given = instr.args[each.argument + 1]
                if each.route is Route.DIRECT and (
                    _is_own(body, given) or _is_a_row(call.unit, given, target.unit, each.param)
                ):
                    yield target.unit.func, each.param


def supplied_by_partial(code: list[Instr], route: Instr, view: Func) -> Iterator[tuple[Func, int]]:
    """The parameters that are filled already if a route is given `partial(view, ...)`."""
    for made in [unwrap(code, each) for each in route.args[1:]]:
        if callee_of(code, made) == "partial":
            keys = tuple([code[each].name for each in made.args[2:]])
            for each in bind(view.body, keys, receiver_of(view) is not None).passings:
                if each.route is Route.DIRECT:
                    yield view, each.param


def _is_a_row(wrapper: Unit, value: int, view: Unit, param: int) -> bool:
    """Whether a call has made it, and the view declares it as a model of a database."""
    return unwrap(wrapper.body.code, value).op is Op.CALL and bool(declared_rows(view, param))


def _is_own(wrapper: Body, value: int) -> bool:
    """Whether it is neither a request, nor made from the wrapper's other parameters."""
    code = wrapper.code
    if unwrap(code, value).op is Op.PARAM or unwrap(code, value).name in _WHOLE_REQUEST:
        return False
    found = [value]
    for index in found:
        instr = code[index]
        is_captured = instr.op is Op.CELL and any(p.name == instr.name for p in wrapper.params)
        if (instr.op is Op.PARAM or is_captured) and instr.name not in _WHOLE_REQUEST:
            return False
        found += [arg for arg in instr.args if arg not in found]
    return True
