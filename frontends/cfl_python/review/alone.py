"""Finds the calls in a command's coroutine that keep no other task waiting."""

import re

from cfl_python.ir import Op
from cfl_python.ir.code import imported_names
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Module
from cfl_python.review.occasions import COMMAND_LINES, Occasions, Use, may_be_a_route
from cfl_python.review.outline import Outlines
from cfl_python.vetting.reading import callee_of, is_followed_by

_PARSERS = (*COMMAND_LINES, "argparse", "optparse", "docopt", "fire", "rich_click")
_OF_COMMANDS = frozenset({"cli", "commands", "scripts", "__main__"})
_RUNNING = re.compile(r"run(_until_complete|_a?sync|_coro(utine)?)?|asyncio_run")
_STARTING = re.compile(
    r"create_task|ensure_future|start(_\w+)?|serve|listen|create_\w*(server|endpoint)|spawn"
    r"|call_(soon|later|at)|add_reader|connect"
)


class Solitude:
    def __init__(self, occasions: Occasions, outlines: Outlines) -> None:
        self._occasions, self._outlines = occasions, outlines
        self._known: dict[int, bool] = {}

    def is_alone(self, unit: Unit, index: int) -> bool:
        """Whether only a command line runs the coroutine, and no task is started before this."""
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
        code = use.unit.body.code
        if is_followed_by(code, use.at, Op.AWAIT):
            return self.is_alone(use.unit, use.at)
        runner = callee_of(code, code[use.at + 2]) if use.at + 2 < len(code) else ""
        if use.unit.body.is_async or not _RUNNING.fullmatch(runner):
            return False
        return _is_a_command_line(use.unit.module) and not self._has_started_any(use.unit, use.at)

    def _has_started_any(self, unit: Unit, index: int) -> bool:
        """In a loop, what comes later may have run too."""
        body = unit.body
        is_repeated = body.blocks[self._outlines[body].block_of[index]].loop >= 0
        earlier = body.code if is_repeated else body.code[:index]
        return any(_STARTING.fullmatch(callee_of(body.code, each)) for each in earlier)


def _is_a_command_line(module: Module) -> bool:
    imported = imported_names(module.unit.body.code) if module.unit else []
    is_named = not _OF_COMMANDS.isdisjoint(module.name.split(".")[1:])
    return is_named or any(name.partition(".")[0] in _PARSERS for name in imported)
