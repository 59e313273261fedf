"""The methods that go on running, in a thread or a task, after the code that started them."""

from typing import Final

from cfl_python.ir import Body, CallKind, Op, unwrap
from cfl_python.resolve.units import Site, Target
from cfl_python.resolve.values import Func
from cfl_python.resolve.world import World
from cfl_python.vetting.reading import callee_of

_WAITING: Final = frozenset({"gather", "wait", "wait_for", "as_completed"})
_TASKS: Final = ("create_task", "ensure_future")
_RECEIVING: Final = frozenset({"get", "pop", "popleft", "wait"})


def workers(w: World) -> set[Func]:
    """What is stored in their instance later may reach them, though no call passes it."""
    found = set()
    for site in w.starts:
        for target in () if _waits(site.unit.body) else _started(site):
            func = target.unit.func if target.unit and target.bound else None
            if func is not None and func.home.cls and _keeps_going(func.body):
                found.add(func)
    return found


def _started(start: Site) -> list[Target]:
    """By a thread's model, or as the coroutine that is given to a task."""
    models = [target.unit for target in start.targets if target.unit is not None]
    inner = [site for model in models for each in model.sites.values() for site in each.values()]
    sites = [site for site in inner if site.kind == CallKind.LATER]
    for each in start.unit.sites.values() if start.args and not sites else ():
        sites += [site for site in each.values() if site.result is start.args[0]]
    return [target for site in sites for target in site.targets]


def _waits(body: Body) -> bool:
    """Whether it seems to wait for the end of what it starts."""
    for instr in body.code:
        name = callee_of(body.code, instr)
        if name in _WAITING or (name == "join" and len(instr.args) == 1):
            return True
        is_named = instr.op is Op.AWAIT and body.code[instr.args[0]].op is Op.COPY
        if is_named and callee_of(body.code, unwrap(body.code, instr.args[0])) in _TASKS:
            return True
    return False


def _keeps_going(body: Body) -> bool:
    has_loop = any(block.loop >= 0 for block in body.blocks)
    return has_loop or any(i.op is Op.ATTR and i.name in _RECEIVING for i in body.code)
