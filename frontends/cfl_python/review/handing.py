"""The arguments that a pool, an event loop or a queue of tasks passes on to a function."""

from typing import Final

from cfl_python.ir import Op
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Bound, Func
from cfl_python.vetting.reading import callee_of, receiver_of

IN_A_THREAD: Final = {"to_thread": 1, "run_in_threadpool": 1, "run_sync": 1, "run_in_executor": 2}
"""Each with how many arguments it takes up to the function."""
_HANDING: Final = {
    **IN_A_THREAD,
    **dict.fromkeys(("submit", "add_task", "spawn", "delay", "call_soon", "start_soon"), 1),
    "call_later": 2,
}
_WITH_KEYWORDS: Final = ("submit", "to_thread", "add_task", "run_in_threadpool", "spawn", "delay")
"""The keywords of the others are their own."""


def handed_with(caller: Unit, call: int, callee: Unit) -> tuple[bool, list[tuple[str, int]]] | None:
    """Whether the callee is bound, and its arguments with their keys, if the call hands it over."""
    code = caller.body.code
    name, site = callee_of(code, code[call]), caller.sites.get(call, {}).get("")
    if site is None or code[call].op is not Op.CALL or name not in _HANDING:
        return None
    passed = list(zip(site.keys, code[call].args[1:], strict=True))
    if name == "delay":
        passed.insert(0, ("", receiver_of(code, code[call])))
    at = _HANDING[name] - 1
    if len(passed) <= at or any(key for key, _ in passed[: at + 1]):
        return None
    values = list(caller.cells[passed[at][1]].values) if passed[at][1] >= 0 else []
    if len(values) != 1:
        return None
    func = values[0].func if type(values[0]) is Bound else values[0]
    if type(func) is not Func or func.body is not callee.body:
        return None
    is_bound = type(values[0]) is Bound and values[0].receiver is not None
    if name == "delay" and callee.body.params and callee.body.params[0].name == "self":
        is_bound = True  # Celery's `bind=True`.
    rest = passed[at + 1 :]
    return is_bound, [each for each in rest if name in _WITH_KEYWORDS or each[0] in ("", "*")]
