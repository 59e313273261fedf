"""Finds the waits for a process, a thread and their kind that are over, or soon will be."""

import re

from cfl_python.binding import bind
from cfl_python.ir import Body, Constant, Instr, Op, Route, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.review.literals import Literal
from cfl_python.review.outline import Outline
from cfl_python.review.runs import Run
from cfl_python.vetting.reading import callee_of, is_same, origin, receiver_of

_ENDED_BY: dict[str, tuple[str, ...]] = {"subprocess.Popen.wait": ("kill", "wait", "communicate")}
_ENDED_BY["subprocess.Popen.communicate"] = _ENDED_BY["subprocess.Popen.wait"]
_ENDED_BY["multiprocessing.Process.join"] = ("kill", "terminate")
_RESULT, _SUBMITTING = "concurrent.futures.Future.result", ("submit", "run_coroutine_threadsafe")
_SIGNALLING = ("terminate", "send_signal")
_LAST_ITEM = re.compile(r"(?i)^None$|sentinel|stop")
_OVER_IF = {
    "threading.Thread.join": {"is_alive": False},
    "multiprocessing.Process.join": {"is_alive": False},
    "threading.Event.wait": {"is_set": True},
    "queue.Queue.get": {"empty": False, "qsize": True},
}
"""For each wait, the questions and the answers after which it has nothing to wait for."""


def is_over(body: Body, outline: Outline, call: int, callee: str) -> bool:
    """As in `process.kill(); process.wait()`, or `if not queue.empty(): queue.get()`."""
    code = body.code
    if callee == _RESULT and code[call].op is Op.CALL:
        return not _is_fresh(code, call)
    is_call = code[call].op is Op.CALL
    return is_call and _is_over_at(body, outline, call, receiver_of(code, code[call]), callee)


def _is_over_at(body: Body, outline: Outline, call: int, subject: int, callee: str) -> bool:
    if callee not in _ENDED_BY and callee not in _OVER_IF:
        return False
    code = body.code
    read = unwrap(code, subject)
    stores = [at for at, i in enumerate(code[:call]) if i.op is Op.SET_ATTR and i.name == read.name]
    since = max(stores, default=0)
    ways: set[tuple[int, int]] = set()  # After each of these, it is over.
    for at in range(since, call):
        if _method(code, code[at], subject) in _ENDED_BY.get(callee, ()):
            if (block := outline.block_of[at]) == outline.block_of[call]:
                return True
            handler = body.blocks[block].handler
            ways |= {(block, to) for to in outline.successors[block] if to != handler}
    for fork in outline.forks(call):
        answer = _answer_when_over(code, unwrap(code, fork.test), subject, callee)
        if answer is not None and fork.test >= since:
            ways.add((fork.block, fork.yes if answer else fork.no))
    return bool(ways) and not outline.reaches_without(outline.block_of[call], ways)


def is_told_to_stop(body: Body, call: int, callee: str) -> bool:
    """As in `self.stop.set(); self.thread.join()`, or `process.terminate(); process.wait()`."""
    code, subject = body.code, receiver_of(body.code, body.code[call])
    if callee in ("subprocess.Popen.wait", "subprocess.Popen.communicate"):
        # One that is waited for a second time has not heeded the signal.
        earlier = [name for each in code[:call] if (name := _method(code, each, subject))]
        return any(name in _SIGNALLING for name in earlier[-1:])
    if callee != "threading.Thread.join" or unwrap(code, subject).op is not Op.ATTR:
        return False
    is_started_here = any(_method(code, each, subject) == "start" for each in code)
    return not is_started_here and any(_tells_to_stop(code, each) for each in code[:call])


def _tells_to_stop(code: list[Instr], instr: Instr) -> bool:
    if instr.op is Op.SET_ATTR:
        flag = unwrap(code, instr.args[1])
        return flag.op is Op.CONST and flag.number == Constant.BOOL
    name = callee_of(code, instr)
    if name in ("put", "put_nowait") and len(instr.args) == 2:
        return bool(_LAST_ITEM.search(unwrap(code, instr.args[1]).name))
    return name == "set" and len(instr.args) == 1 and code[instr.args[0]].op is Op.ATTR


def has_ended(unit: Unit, wait: int, caller: Unit, outline: Outline, call: int, name: str) -> bool:
    """Whether it waits for a parameter, and what the caller passes there is over by then."""
    code, site = unit.body.code, caller.sites.get(call, {}).get("")
    param = origin(code, receiver_of(code, code[wait]))
    if site is None or code[param].op is not Op.PARAM:
        return False
    args = caller.body.code[call].args[1:]
    return any(
        _is_over_at(caller.body, outline, call, args[each.argument - target.bound], name)
        for target in site.targets
        if target.unit is not None and target.unit.body is unit.body
        for each in bind(unit.body, site.keys, target.bound).passings
        if each.param == param and each.route is Route.DIRECT and each.argument >= target.bound
    )


def _is_fresh(code: list[Instr], call: int) -> bool:
    """Whether the future was just submitted. Any other may be asyncio's, or be known to be done."""
    future = origin(code, receiver_of(code, code[call]))
    if callee_of(code, code[future]) not in _SUBMITTING:
        return False
    between = [each for each in code[future + 1 : code[call].args[0]] if each.op is not Op.COPY]
    return not any(
        each.op is Op.AWAIT or future in [origin(code, arg) for arg in each.args]
        for each in between
    )


def _method(code: list[Instr], call: Instr, subject: int) -> str:
    """Its name, if it is a call on the subject."""
    is_on_it = call.op is Op.CALL and is_same(code, receiver_of(code, call), subject)
    return callee_of(code, call) * is_on_it


def _answer_when_over(code: list[Instr], test: Instr, subject: int, callee: str) -> bool | None:
    if callee in _OVER_IF:
        return _OVER_IF[callee].get(_method(code, test, subject))
    if test.op is not Op.COMPARE or test.name != "is" or unwrap(code, test.args[1]).name != "None":
        return None
    asked = unwrap(code, test.args[0])
    is_read = asked.op is Op.ATTR and is_same(code, asked.args[0], subject)
    is_status = _method(code, asked, subject) == "poll" or (is_read and asked.name == "returncode")
    return bool(test.number) if is_status else None


def is_instant(run: Run, call: int, callee: str) -> bool:
    """Whether it is given no time to wait in this run, or an address that needs no lookup."""
    code, instr = run.unit.body.code, run.unit.body.code[call]
    if instr.op is not Op.CALL or len(instr.args) < 2:
        return False
    if callee == "socket.getaddrinfo":
        flags = unwrap(code, instr.args[-1])
        names = [flags.name, *(unwrap(code, each).name for each in flags.args)]
        return any("NUMERICHOST" in name or "NUMERIC_ONLY" in name for name in names)
    is_timed = len(instr.args) - 1 == {"time.sleep": 1, "select.select": 4}.get(callee)
    return is_timed and run.constant(instr.args[-1]) == Literal(Constant.INT, "0")
