"""Finds the functions that run once, and so keep nothing waiting for long."""

import re
from functools import cached_property

from cfl_python.ir import Op
from cfl_python.ir.code import imported_names
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Func
from cfl_python.review.outline import Outlines
from cfl_python.vetting.reading import callee_of

_NAMED = re.compile(r"(^|_)(lifespan|startup|shutdown|teardown|migrate|migrations?)(_|$)")
_HOOK = re.compile(r"on_event|on_s(tartup|hutdown)|(before|after)_serv(ing|er_\w+)|fixture")
_HARMLESS = frozenset({"staticmethod", "classmethod", "asynccontextmanager"})
_RUNNERS = ("run", "run_until_complete")
_COMMAND_LINES = ("click", "asyncclick", "typer", "cyclopts")


class Occasions:
    def __init__(self, units: list[Unit], outlines: Outlines) -> None:
        self._units, self._outlines = units, outlines
        self._known: dict[int, bool] = {}

    def runs_once(self, func: Func) -> bool:
        """Whether it keeps its one result, or is a coroutine only of a program's start or end."""
        if func.body.is_async:
            return self._is_at_the_edge(func)
        return func.keeps_its_result()

    @cached_property
    def _callers(self) -> dict[int, list[Func | None]]:
        """By the id of a coroutine's body. None is one that may run it often, or beside others."""
        found: dict[int, list[Func | None]] = {}
        for unit in self._units:
            for index, sites in unit.sites.items():
                for target in [each for site in sites.values() for each in site.targets]:
                    if target.unit is not None and target.unit.body.is_async:
                        caller = unit.func if self._waits_once(unit, index) else None
                        found.setdefault(id(target.unit.body), []).append(caller)
        return found

    def _waits_once(self, unit: Unit, index: int) -> bool:
        code, after = unit.body.code, unit.body.code[index + 1 : index + 3]
        is_run = len(after) == 2 and callee_of(code, after[1]) in _RUNNERS
        block = unit.body.blocks[self._outlines[unit.body].block_of[index]]
        return block.loop < 0 and (is_run or [each.op for each in after[:1]] == [Op.AWAIT])

    def _is_at_the_edge(self, func: Func) -> bool:
        if id(func.body) not in self._known:
            self._known[id(func.body)] = False  # while its callers are looked at
            self._known[id(func.body)] = self._judge(func)
        return self._known[id(func.body)]

    def _judge(self, func: Func) -> bool:
        names = func.decorator_names()
        if any(map(_HOOK.fullmatch, names)) or ("command" in names and _has_commands(func)):
            return True
        # Any other decorator may be a route.
        if not _HARMLESS.issuperset(names):
            return False
        if _NAMED.search(func.name.rpartition(".")[2]) or _ends_the_process(func):
            return True
        callers = self._callers.get(id(func.body), [None])
        return all(each is not None and self._is_at_the_edge(each) for each in callers)


def _has_commands(func: Func) -> bool:
    """Whether `command` is that of a command line. A chat bot's commands share one loop."""
    top = func.home.module.unit
    imported = imported_names(top.body.code) if top else []
    return any(name.partition(".")[0] in _COMMAND_LINES for name in imported)


def _ends_the_process(func: Func) -> bool:
    """Whether its only way out is by `os._exit`, and it has no loop to stay in before that."""
    code, blocks = func.body.code, func.body.blocks
    if any(each.op is Op.RETURN and each.span for each in code) or any(b.loop >= 0 for b in blocks):
        return False
    calls = [at for at, each in enumerate(code) if each.op is Op.CALL]
    if not calls or callee_of(code, code[calls[-1]]) != "_exit":
        return False
    return all(block.test < 0 for block in blocks if block.start <= calls[-1])
