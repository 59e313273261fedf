"""Code that runs later than its call: coroutines, generators, threads and scheduled callbacks.

Such a call is linked where it is written. Whatever the caller adds to an argument between there
and the place where it waits for the end also goes in, by the same parenthesis.
"""

from typing import Final

from cfl_analysis.engine.graph import CLOSE, OPEN
from cfl_python.ir import Instr, Op
from cfl_python.link.frames import Frame, Ports
from cfl_python.link.graph import Role
from cfl_python.link.heap import Change
from cfl_python.link.versions import Operand, Ref

FURTHEST_WAIT: Final = 400
"""How many instructions are searched for the end. Past that, it may run as long as its caller."""
_CARRY: Final = frozenset(
    {Op.COPY, Op.DEFINE, Op.GLOBAL, Op.DECLARED, Op.ARG, Op.ATTR, Op.BUILD, Op.CALL, Op.REST}
)
_WAIT: Final = frozenset({"run", "run_until_complete", "join", "result"})
_STEP: Final = frozenset(
    {"next", "anext", "send", "asend", "iter", "enumerate", "zip", "map", "filter"}
)
"""The calls that leave a generator unfinished."""


def started(
    f: Frame, ports: Ports, passed: list[tuple[int, Operand]], site: int, result: Ref, raised: int
) -> None:
    scope = f.scope
    is_generator = ports.sent >= 0
    if is_generator and (ports.handed_out >= 0 or ports.deep):
        scope.managers.setdefault(result, []).append((ports, site))
    end = _end(scope.unit.body.code, scope.index, is_generator)
    if end <= scope.index + 1:
        return
    for param, operand in passed:
        _watch(f, operand.ref, ports.params[param], site, end)
    for block in scope.unit.body.blocks if raised >= 0 and not is_generator else ():
        if block.start <= end < block.end and block.handler >= 0:
            f.graph.edge(raised, scope.pending_at(block.handler))


def _end(code: list[Instr], start: int, is_generator: bool) -> int:
    """The instruction by which what was started has surely run."""
    handles = {start}
    for index in range(start + 1, min(len(code), start + FURTHEST_WAIT)):
        instr = code[index]
        if handles.isdisjoint(instr.args):
            continue
        if instr.op is Op.CALL:
            name = code[instr.args[0]].name
            if name not in _STEP if is_generator else name in _WAIT:
                return index
            if name in ("next", "anext", "send", "asend"):
                continue
        if instr.op in _CARRY and not (is_generator and instr.op is Op.REST):
            handles.add(index)
        elif is_generator or instr.op is Op.AWAIT:
            return index
    is_dropped = is_generator and all(code[i].op is not Op.COPY for i in handles)
    return start if is_dropped else len(code)


def _watch(f: Frame, ref: Ref, port: int, site: int, end: int) -> None:
    if not ref.inert:
        scope, added = f.scope, f.graph.node()
        f.graph.parenthesis(added, port, OPEN, site)
        f.heap.watch(ref, added, lambda: scope.index <= end)


def handed_out(f: Frame, value: Operand) -> None:
    """A generator that yields once, as a context manager does, sees what is added to the value."""
    ports = f.scope.ports
    if f.heap.versions.loop < 0 and not value.ref.inert:
        if ports.handed_out < 0:
            ports.handed_out, ports.handed_back = f.graph.node(), f.graph.node()
        f.heap.change(value, Change(ports.handed_out, (), None))
        f.heap.watch(value.ref, ports.handed_back, _always)


def _always() -> bool:
    return True


def entered(f: Frame, manager: Ref, result: Ref) -> None:
    """Hand the generator what the body of the `with` statement adds to its target."""
    code, start = f.scope.unit.body.code, f.scope.index
    for ports, site in f.scope.managers.get(manager, ()):
        if ports.handed_out < 0:
            continue
        f.scope.targets[manager] = result
        exits = [
            i
            for i in range(start, len(code))
            if code[i].op is Op.EXIT and code[i].args[0] == code[start].args[0]
        ]
        _watch(f, result, ports.handed_out, site, max(exits, default=len(code)))


def left(f: Frame, manager: Ref) -> None:
    """Give the target of the `with` statement what the generator adds to it after its `yield`."""
    target = f.scope.targets.get(manager)
    for ports, site in f.scope.managers[manager] if target is not None else ():
        if target is not None and ports.handed_back >= 0:
            added = f.node(Role.INTERNAL, f.code[f.scope.index].span)
            f.graph.parenthesis(ports.handed_back, added, CLOSE, site)
            f.heap.change(f.now(target), Change(added, (), None))


def resumed(f: Frame, generator: Ref, given: int, is_thrown: bool) -> None:
    """What it does with a sent or thrown value reaches the arguments that it was started with."""
    for ports, site in f.scope.managers.get(generator, ()):
        if ports.deep:
            f.graph.parenthesis(given, ports.thrown if is_thrown else ports.sent, OPEN, site)
