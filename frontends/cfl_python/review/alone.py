"""Finds the calls in a command's coroutine that keep no other task waiting."""

import re
from collections.abc import Collection

from cfl_python.ir import Op
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Module
from cfl_python.review.occasions import (
    COMMAND_LINES,
    Occasions,
    Use,
    imports_any,
    is_awaited,
    may_be_a_route,
    runner_of,
)
from cfl_python.review.outline import Outlines
from cfl_python.vetting.reading import callee_of, is_followed_by

_PARSERS = (*COMMAND_LINES, "argparse", "optparse", "docopt", "fire", "rich_click")
_OF_COMMANDS = frozenset({"cli", "commands", "scripts", "__main__"})
_RUNNING = re.compile(r"run(_until_complete|_a?sync|_coro(utine)?)?|asyncio_run")
_STARTING = re.compile(
    r"start(_\w+)?|serve|listen|create_\w*(server|endpoint)|spawn"
    r"|call_(soon|later|at)|add_reader"
)
_MAKING_TASKS = ("create_task", "ensure_future")
_DEEPEST = 2
"""How many calls deep an earlier call is looked into."""


class Solitude:
    def __init__(self, occasions: Occasions, outlines: Outlines) -> None:
        self._occasions, self._outlines = occasions, outlines
        self._known: dict[int, bool] = {}

    def is_alone(self, unit: Unit, index: int) -> bool:
        """Whether a loop is made just for it, and no task is started before this."""
        return self._is_the_only_task(unit) and not self._has_started_any(unit, index)

    def _is_the_only_task(self, unit: Unit) -> bool:
        func, key = unit.func, id(unit.body)
        if func is None or not func.body.is_async or may_be_a_route(func):
            return False
        if key not in self._known:
            self._known[key] = False  # while its callers are looked at
            uses = self._occasions.uses_of(func)
            self._known[key] = bool(uses) and all(map(self._keeps_it_alone, uses))
        return self._known[key]

    def _keeps_it_alone(self, use: Use) -> bool:
        if is_awaited(use):
            return self.is_alone(use.unit, use.at)
        if use.unit.body.is_async or not _RUNNING.fullmatch(runner_of(use)):
            return False
        is_a_job_or_a_view = use.unit.func is not None and may_be_a_route(use.unit.func)
        has_own_loop = is_a_job_or_a_view or _is_a_command_line(use.unit.module)
        return has_own_loop and not self._has_started_any(use.unit, use.at)

    def _has_started_any(self, unit: Unit, index: int) -> bool:
        """In a loop, what comes later may have run too."""
        body = unit.body
        is_repeated = self._outlines[unit].is_in_a_loop(index)
        earlier = [at for at in unit.sites if at < index or (is_repeated and at != index)]
        names = [callee_of(body.code, body.code[at]) for at in earlier]
        awaited = [at for at in earlier if is_followed_by(body.code, at, Op.AWAIT)]
        if any(callee_of(body.code, body.code[at]) == "connect" for at in awaited):
            return True
        return any(map(_STARTING.fullmatch, names)) or _leads_to_a_task(unit, earlier, _DEEPEST)


def _leads_to_a_task(unit: Unit, calls: Collection[int], depth: int) -> bool:
    code = unit.body.code
    if any(callee_of(code, code[at]) in _MAKING_TASKS for at in calls):
        return True
    targets = [t for at in calls for site in unit.sites[at].values() for t in site.targets]
    callees = {t.unit: None for t in targets if t.unit and t.unit.func and not t.guessed}
    return depth > 0 and any(_leads_to_a_task(each, each.sites, depth - 1) for each in callees)


def _is_a_command_line(module: Module) -> bool:
    is_named = not _OF_COMMANDS.isdisjoint(module.name.split(".")[1:] or [module.name])
    return is_named or imports_any(module, _PARSERS)
