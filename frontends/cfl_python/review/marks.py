"""What the decorators and the signature of a function say about who calls it."""

import re
from collections.abc import Iterator

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.ir.code import decorators_after
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Class, Func

_ADMIN = re.compile(r"(?i)(?<!non)(?<!non_)(admin|super_?user|staff)")
_GUARD = re.compile(
    r"(?i)requir|only|check|ensure|verify|permission|role|scope|current|^is|^depends$"
)
_LENIENT = re.compile(r"(?i:optional|_or_|maybe)|[a-z]Or[A-Z]")
_LISTS_OF_GUARDS = ("permission_classes", "decorators", "method_decorators")


def admin_guard(func: Func) -> int:
    """The span of what seems to let only administrators call it, or 0."""
    code = func.home.body.code
    defaults = [unwrap(code, arg) for arg in code[func.at].args]
    for written in (*func.decorators(), *defaults):
        if written.op is not Op.CONST and any(_guards(code, written, False)):
            return written.span or func.body.span
    types = [param.annotation.name for param in func.body.params if param.annotation]
    return func.body.span * any(_names_a_guard(name, False) for name in types)


def is_admin_view(cls: Class) -> bool:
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
