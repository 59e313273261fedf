"""Finds the calls that a wrapper such as `sync_to_async` runs in another thread."""

from typing import Final

from cfl_python.ir import CallKind, Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Bound, Func, Outside
from cfl_python.resolve.world import World

_WRAPPERS: Final = frozenset(
    {"sync_to_async", "database_sync_to_async", "asyncify", "run_on_executor"}
)


class Threads:
    def __init__(self, w: World) -> None:
        self.wrapped: dict[int | str, bool] = {}
        """By a wrapped body's id, or an outside name, whether the wrapper is its decorator."""
        for unit in w.units:
            code = unit.body.code
            for index in unit.sites:
                call = code[index]
                if call.op is Op.CALL and len(call.args) > 1 and _wraps(code, call):
                    self._note(unit, call)

    def _note(self, unit: Unit, call: Instr) -> None:
        for value in unit.cells[call.args[1]].values:
            inner = value.func if isinstance(value, Bound) else value
            if isinstance(inner, Func):
                is_always = call.number == CallKind.DECORATOR or self.wrapped.get(
                    id(inner.body), False
                )
                self.wrapped[id(inner.body)] = is_always
            elif isinstance(inner, Outside):
                self.wrapped[inner.name] = False

    def moves(self, unit: Unit, index: int, name: str, callee: Unit | None) -> bool:
        """Whether this call of the callee, or else of the outside name, goes through a wrapper."""
        code = unit.body.code
        is_always = self.wrapped.get(name if callee is None else id(callee.body))
        if is_always is None or code[index].op is not Op.CALL:
            return False
        is_awaited = index + 1 < len(code) and code[index + 1].op is Op.AWAIT
        return is_always or is_awaited or _is_wrapper_call(code, unwrap(code, code[index].args[0]))


def _is_wrapper_call(code: list[Instr], instr: Instr) -> bool:
    return instr.op is Op.CALL and code[instr.args[0]].name in _WRAPPERS


def _wraps(code: list[Instr], call: Instr) -> bool:
    """`wrapper(function)`, or a decorator `wrapper(options)`."""
    is_decorator = call.number == CallKind.DECORATOR
    return _is_wrapper_call(code, call) or (
        is_decorator and _is_wrapper_call(code, code[call.args[0]])
    )
