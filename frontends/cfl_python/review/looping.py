"""A run inside a coroutine, where an event loop is sure to be running."""

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.review.activation import Activation
from cfl_python.review.literals import Literal, boolean
from cfl_python.vetting.reading import callee_of, origin, receiver_of

_GETTERS = ("get_running_loop", "_get_running_loop", "get_event_loop")
_ASKING = (*_GETTERS, "current_task", "current_async_library", "is_running")
_A_LOOP = boolean(True)
"""It is true, and is not None."""
_INERT = (Op.GLOBAL, Op.ATTR, Op.COPY, Op.CONST, Op.TEST, Op.PASSED, Op.PHI, Op.RETURN)


class OnTheLoop(Activation):
    def constant(self, value: int, depth: int = 0) -> Literal | None:
        instr = unwrap(self._code, value)
        name = callee_of(self._code, instr)
        if name in _GETTERS and self._asks_outside(value):
            return _A_LOOP
        if name == "is_running" and depth < 2:
            return self.constant(receiver_of(self._code, instr), depth + 1)
        return self._result(origin(self._code, value)) or super().constant(value, depth)

    def _asks_outside(self, call: int) -> bool:
        """Whether it goes to asyncio or its kind, and not to a method of the same name."""
        site = self.unit.sites.get(origin(self._code, call), {}).get("")
        names = [each.name for each in site.targets] if site else []
        return bool(names) and all(each.startswith(("asyncio.", "sniffio.")) for each in names)

    def _result(self, call: int) -> Literal | None:
        """That of a function with no arguments which only finds out whether a loop is running."""
        site = self.unit.sites.get(call, {}).get("")
        if self._code[call].op is not Op.CALL or not site or site.args or site.unknown:
            return None
        unit = site.targets[0].unit if len(site.targets) == 1 else None
        if unit is None or unit.func is None or unit.body.is_async or unit.body.is_generator:
            return None
        code = unit.body.code
        called = [callee_of(code, each) for each in code if each.op is Op.CALL]
        if not called or not set(called) <= set(_ASKING):
            return None
        run = OnTheLoop(self._outlines, unit)
        if not all(run._is_safe(at, each) for at, each in enumerate(code) if each.op is Op.CALL):
            return None
        returns = [at for at, each in enumerate(code) if each.op is Op.RETURN]
        live = [at for at in returns if run._outline.block_of[at] in run._live]
        results = {run.constant(code[at].args[0]) for at in live}
        return results.pop() if len(results) == 1 else None

    def _onward(self, number: int) -> list[int]:
        block = self.unit.body.blocks[number]
        code = list(enumerate(self._code[block.start : block.end], block.start))
        asks = any(each.op is Op.CALL for _, each in code)
        cannot_fail = block.handler >= 0 and asks and all(self._is_safe(*each) for each in code)
        return [e for e in super()._onward(number) if not (cannot_fail and e == block.handler)]

    def _is_safe(self, index: int, instr: Instr) -> bool:
        if instr.op is not Op.CALL:
            return instr.op in _INERT
        name = callee_of(self._code, instr)
        if name == "is_running":
            loop = origin(self._code, receiver_of(self._code, instr))
            return self._code[loop].op is Op.CALL and self._is_safe(loop, self._code[loop])
        return name in _ASKING and self._asks_outside(index)
