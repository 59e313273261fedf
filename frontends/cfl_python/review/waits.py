"""Finds the waits for a process, a thread and their kind that are over before they start."""

from cfl_python.ir import Body, Constant, Instr, Op, unwrap
from cfl_python.review.literals import Literal
from cfl_python.review.outline import Outline
from cfl_python.review.runs import Run
from cfl_python.vetting.reading import callee_of, is_same, origin, receiver_of

_ENDED_BY: dict[str, tuple[str, ...]] = {"subprocess.Popen.wait": ("kill", "wait", "communicate")}
_ENDED_BY["subprocess.Popen.communicate"] = _ENDED_BY["subprocess.Popen.wait"]
_ENDED_BY["multiprocessing.Process.join"] = ("kill", "terminate")
_RESULT, _SUBMITTING = "concurrent.futures.Future.result", ("submit", "run_coroutine_threadsafe")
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
    if (callee not in _ENDED_BY and callee not in _OVER_IF) or code[call].op is not Op.CALL:
        return False
    subject = receiver_of(code, code[call])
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
