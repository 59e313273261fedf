"""What a function's decorators, signature, first tests and callers say about who runs it."""

import re
from collections.abc import Iterator

from cfl_python.ir import Body, Instr, Op, unwrap
from cfl_python.ir.code import decorators_after
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Class, Func, Module
from cfl_python.review.outline import Outlines
from cfl_python.vetting.reading import callee_of, origin

_ADMIN = re.compile(r"(?i)(?<!non)(?<!non_)(admin|super_?user|staff)")
_GUARD = re.compile(
    r"(?i)requir|only|check|ensure|verify|permission|role|scope|current|^is|^depends$"
)
_LENIENT = re.compile(r"(?i:optional|_or_|maybe)|[a-z]Or[A-Z]")
_LISTS_OF_GUARDS = ("permission_classes", "decorators", "method_decorators")
_INSISTING = re.compile(r"(^|_)(require|check|ensure|verify|assert)_")
_PROVIDING = re.compile(r"(?i)creat|exist|account|password|email")
_IS_ADMIN = re.compile(r"is_?(admin|superuser|staff)|has_admin_\w+")
_MOST_CALLERS = 3
"""How many calls above a helper that reads the request its views may be."""
_Guard = tuple[Body, int] | None
"""Where it is written."""


class Guards:
    def __init__(self, outlines: Outlines, units: list[Unit]) -> None:
        self._outlines, self._units = outlines, units
        self._callers: dict[Module, dict[Func, list[tuple[Unit, int]]]] = {}

    def of_function(self, unit: Unit, index: int) -> _Guard:
        """What seems to let only administrators get to this instruction."""
        if unit.func and (span := _admin_guard(unit.func)):
            return unit.func.home.body, span
        return (unit.body, span) if (span := self._in_body(unit, index)) else None

    def of_view(self, unit: Unit, index: int, above: int = _MOST_CALLERS) -> _Guard:
        """Also that of its class, or those of all its callers in its module, up to `above`."""
        if (found := self.of_function(unit, index)) or (func := unit.func) is None:
            return found
        if func.home.cls and _is_admin_view(func.home.cls):
            return func.home.body, func.body.span
        is_helper = above > 0 and not (func.routed or func.decorators())
        callers = self._callers_in(unit.module).get(func, []) if is_helper else []
        guards = [self.of_view(*each, above - 1) for each in callers]
        return guards[0] if guards and all(guards) else None

    def _callers_in(self, module: Module) -> dict[Func, list[tuple[Unit, int]]]:
        if module not in self._callers:
            found = self._callers[module] = {}
            for unit in (each for each in self._units if each.module is module):
                for index, sites in unit.sites.items():
                    for target in sites[""].targets if "" in sites else ():
                        if target.unit and target.unit.func:
                            found.setdefault(target.unit.func, []).append((unit, index))
        return self._callers[module]

    def _in_body(self, unit: Unit, index: int) -> int:
        """The span of `require_admin()`, or of a test of `user.is_admin`, on every way there."""
        body, code, outline = unit.body, unit.body.code, self._outlines[unit]
        end = outline.block_of[index]
        for number, block in enumerate(body.blocks[: end + 1]):
            for at in range(block.start, min(block.end, index)) if block.handler < 0 else ():
                result = at + (code[at + 1].op is Op.AWAIT)
                if result not in outline.used and _insists_on_an_admin(callee_of(code, code[at])):
                    ways = [(pred, number) for pred in block.preds]
                    if not ways or not all(outline.reaches_without(end, {each}) for each in ways):
                        return code[at].span
            if block.test >= 0:
                test = code[origin(code, block.test)]
                is_asked = _IS_ADMIN.fullmatch(callee_of(code, test) or test.name)
                is_asked = is_asked if test.op in (Op.ATTR, Op.CALL) else None
                if is_asked and not outline.reaches_without(end, {(number, block.yes)}):
                    return test.span
        return 0


def _insists_on_an_admin(name: str) -> bool:
    is_guard = _INSISTING.search(name) and not _PROVIDING.search(name)
    return bool(is_guard) and _names_a_guard(name, True)


def _admin_guard(func: Func) -> int:
    """The span of what seems to let only administrators call it, or 0."""
    code = func.home.body.code
    defaults = [unwrap(code, arg) for arg in code[func.at].args]
    for written in (*func.decorators(), *defaults):
        if written.op is not Op.CONST and any(_guards(code, written, False)):
            return written.span or func.body.span
    types = [param.annotation.name for param in func.body.params if param.annotation]
    return func.body.span * any(_names_a_guard(name, False) for name in types)


def _is_admin_view(cls: Class) -> bool:
    """Whether a base, a decorator or a list of permissions seems to guard it and its subclasses."""
    return all(_has_a_guard(each) for each in cls.subclasses)


def _has_a_guard(cls: Class) -> bool:
    bases = (name.rpartition(".")[2] for name in (*cls.outside, *(c.name for c in cls.mro[1:])))
    if any(name.endswith("Mixin") and _names_a_guard(name, False) for name in bases):
        return True
    if any(_is_decorated_with_a_guard(each) for each in cls.mro):
        return True
    for name in _LISTS_OF_GUARDS:
        owner = definer(cls.mro, name)
        code = owner.body.code if owner and owner.body else []
        lists = [unwrap(code, i.args[0]) for i in code if i.op is Op.DEFINE and i.name == name]
        if lists and any(_guards(code, lists[-1], False)):
            return True
    return False


def _is_decorated_with_a_guard(cls: Class) -> bool:
    top = cls.unit.module.unit if cls.unit else None
    if top is None:
        return False
    code = top.body.code
    made = [at for at, each in enumerate(code) if each.op is Op.CLASS and _makes(top, at, cls)]
    written = [each for at in made for each in decorators_after(code, at)]
    return any(any(_guards(code, each, False)) for each in written)


def _makes(unit: Unit, index: int, cls: Class) -> bool:
    return cls.exact in unit.cells[index].values


def _names_a_guard(name: str, is_in_guard: bool) -> bool:
    is_guard = is_in_guard or _GUARD.search(name)
    return bool(is_guard and _ADMIN.search(name)) and not _LENIENT.search(name)


def _guards(code: list[Instr], instr: Instr, is_in_guard: bool, depth: int = 0) -> Iterator[bool]:
    """As `admin_required`, `roles_required("admin")` and `Permissions.ADMIN.require()` are.

    A blueprint or a URL that is merely named for administrators keeps nobody out.
    """
    if instr.op is Op.CONST:
        yield is_in_guard and _names_a_guard(instr.name, True)
    elif instr.op in (Op.GLOBAL, Op.CELL, Op.ATTR):
        yield _names_a_guard(instr.name, is_in_guard)
    if instr.op in (Op.CALL, Op.ATTR, Op.BUILD, Op.EITHER) and depth < 6:
        name = unwrap(code, instr.args[0]).name if instr.op is Op.CALL else instr.name
        is_in_guard |= instr.op is not Op.BUILD and bool(_GUARD.search(name))
        for arg in instr.args:
            if code[arg].op is Op.ARG and unwrap(code, arg).name == "True":
                yield _names_a_guard(code[arg].name, True)
            yield from _guards(code, unwrap(code, arg), is_in_guard, depth + 1)
