"""Finds the functions that run once, and so keep nothing waiting for long."""

import re
from functools import cached_property

from msgspec import Struct

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.ir.code import imported_names
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import Bound, Func, Module, Obj
from cfl_python.review.outline import Outlines
from cfl_python.vetting.reading import callee_of, is_followed_by, receiver_of

_NAMED = re.compile(r"(^|_)(lifespan|startup|shutdown|teardown|migrate|migrations?)(_|$)")
_MIGRATING = re.compile(r"_*migrate_(from|to|legacy|old|schema|db|database)(_|$)")
_HOOK = re.compile(r"on_event|on_s(tartup|hutdown)|(before|after)_serv(ing|er_\w+)|fixture")
_EVENTS = ("startup", "shutdown")
_FOR_HOOKS = frozenset({"lifespan", "on_startup", "on_shutdown", "on_cleanup", "cleanup_ctx"})
_HARMLESS = frozenset({"staticmethod", "classmethod", "asynccontextmanager", "override", "final"})
_RUNNERS = ("run", "run_until_complete")
COMMAND_LINES = ("click", "asyncclick", "typer", "cyclopts")
_SETTING_UP = re.compile(r"_*(a|async_)?(init|initiali[sz]e|set_?up|bootstrap)(_async)?")


class Use(Struct, eq=False):
    unit: Unit
    at: int


class Occasions:
    def __init__(self, units: list[Unit], outlines: Outlines) -> None:
        self._units, self._outlines = units, outlines
        self._known: dict[int, bool] = {}
        self._uses: dict[int, list[Use]] | None = None

    def runs_once(self, func: Func) -> bool:
        """Whether it keeps its one result, migrates data, or only starts or ends a program."""
        if not func.body.is_async:
            return func.keeps_its_result() or bool(_MIGRATING.match(_name(func)))
        return self._is_at_the_edge(func)

    def uses_of(self, func: Func) -> list[Use]:
        if self._uses is None:
            self._uses = self._all_uses()
        return self._uses.get(id(func.body), [])

    def _all_uses(self) -> dict[int, list[Use]]:
        """The calls of each function, by the id of its body."""
        found: dict[int, list[Use]] = {}
        for unit in self._units:
            for index, sites in unit.sites.items():
                for site in sites.values():
                    for target in site.targets:
                        if target.unit is not None and target.unit.func is not None:
                            found.setdefault(id(target.unit.body), []).append(Use(unit, index))
        return found

    @cached_property
    def _handed_hooks(self) -> set[int]:
        """The ids of the bodies that are given as in `App(lifespan=function)`."""
        return {
            id(value.body)
            for unit in self._units
            for index, sites in unit.sites.items()
            if "" in sites
            for cell in _hooks_given(unit.body.code, index, sites[""])
            for value in _with_items(cell)
            if type(value) is Func
        }

    def _repeats(self, use: Use) -> bool:
        return self._outlines[use.unit].is_in_a_loop(use.at)

    def _is_at_the_edge(self, func: Func) -> bool:
        if id(func.body) not in self._known:
            self._known[id(func.body)] = False  # while its callers are looked at
            self._known[id(func.body)] = self._judge(func)
        return self._known[id(func.body)]

    def _judge(self, func: Func) -> bool:
        if _is_a_hook(func):
            return True
        is_handed = id(func.body) in self._handed_hooks and not func.routed
        if (is_handed or _sets_up(func)) and not self._is_called_often(func):
            return True
        if may_be_a_route(func):
            return False
        uses = self.uses_of(func)
        for use in uses:
            caller = use.unit.func
            is_waited_for = runner_of(use) in _RUNNERS or is_awaited(use)
            if caller is None or self._repeats(use) or not is_waited_for:
                return False
            if not self._is_at_the_edge(caller):
                return False
        return bool(uses)

    def _is_called_often(self, func: Func) -> bool:
        """Whether a route or a loop leads to it, other than through a program's start."""
        pending, seen = [func], {id(func.body)}
        while pending:
            for use in self.uses_of(pending.pop()):
                caller = use.unit.func
                if caller is None or _is_a_hook(caller):
                    continue
                if self._repeats(use) or (caller.body.is_async and may_be_a_route(caller)):
                    return True
                if id(caller.body) not in seen:
                    seen.add(id(caller.body))
                    pending.append(caller)
        return False


def _name(func: Func) -> str:
    return func.name.rpartition(".")[2]


def is_awaited(use: Use) -> bool:
    return is_followed_by(use.unit.body.code, use.at, Op.AWAIT)


def runner_of(use: Use) -> str:
    """The name of the call that takes the result as its last argument, as `asyncio.run` does."""
    code = use.unit.body.code
    return callee_of(code, code[use.at + 2]) if use.at + 2 < len(code) else ""


def _is_a_hook(func: Func) -> bool:
    """Whether it shows by itself that it starts or ends a program."""
    if any(map(_HOOK.fullmatch, func.decorator_names())) or _is_command(func):
        return True
    return not may_be_a_route(func) and (
        bool(_NAMED.search(_name(func))) or _ends_the_process(func)
    )


def _hooks_given(code: list[Instr], index: int, site: Site) -> list[Cell]:
    """Also by `app.on_startup.append(function)` and `add_event_handler("startup", function)`."""
    call = code[index]
    name = callee_of(code, call)
    if name in ("append", "extend") and code[receiver_of(code, call)].name in _FOR_HOOKS:
        return site.args
    if name == "add_event_handler" and site.args and unwrap(code, call.args[1]).name in _EVENTS:
        return site.args
    return [cell for key, cell in zip(site.keys, site.args, strict=True) if key in _FOR_HOOKS]


def _with_items(cell: Cell) -> list[Value]:
    """Its methods as plain functions, also those in a list that is written out."""
    lists = [each for each in cell.values if type(each) is Obj]
    cells = [entry[1] for each in lists for entry in each.initial if type(entry) is tuple]
    return [v.func if type(v) is Bound else v for each in (cell, *cells) for v in each.values]


def _sets_up(func: Func) -> bool:
    """A bare decorator of a method with such a name, as `@catch_errors`, registers no route."""
    is_bare = func.home.cls is not None and all(i.op is Op.GLOBAL for i in func.decorators())
    return bool(_SETTING_UP.fullmatch(_name(func))) and (is_bare or not may_be_a_route(func))


def may_be_a_route(func: Func) -> bool:
    return func.routed or not _HARMLESS.issuperset(func.decorator_names())


def _is_command(func: Func) -> bool:
    """Whether it is one of a command line. A chat bot's commands share one loop."""
    return "command" in func.decorator_names() and imports_any(func.home.module, COMMAND_LINES)


def imports_any(module: Module, packages: tuple[str, ...]) -> bool:
    imported = imported_names(module.unit.body.code) if module.unit else []
    return any(name.partition(".")[0] in packages for name in imported)


def _ends_the_process(func: Func) -> bool:
    """Whether its only way out is by `os._exit`, and it has no loop to stay in before that."""
    code, blocks = func.body.code, func.body.blocks
    if any(each.op is Op.RETURN and each.span for each in code) or any(b.loop >= 0 for b in blocks):
        return False
    calls = [at for at, each in enumerate(code) if each.op is Op.CALL]
    if not calls or callee_of(code, code[calls[-1]]) != "_exit":
        return False
    return all(block.test < 0 for block in blocks if block.start <= calls[-1])
