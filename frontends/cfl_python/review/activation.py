"""Whether a call, in one run of its caller, goes somewhere else than to a given function."""

from __future__ import annotations

from cfl_python.ir import Op, unwrap
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Target, Unit
from cfl_python.resolve.values import Bound, Func, Instance, Type
from cfl_python.review.asking import is_for_another
from cfl_python.review.runs import Run, can_inherit
from cfl_python.vetting.functions import returns_nothing
from cfl_python.vetting.reading import origin


class Activation(Run):
    def is_astray(self) -> bool:
        """Whether this call of it is sure to go somewhere else."""
        caller, func = self._caller, self.unit.func
        if caller is None or func is None:
            return False
        if self._call < 0:
            calls = caller._outline.by_span.get(self._span, ())
            return any(caller._awaits_a_twin(each, self.unit) for each in calls)
        if caller._awaits_another(self._call, self.unit) or self._is_returned_to_be_awaited():
            return True
        if is_for_another(caller.unit, caller._outline, self._call, func):
            return True
        value = caller._code[self._call].args[0]
        callee = unwrap(caller._code, value)
        if callee.op is Op.ATTR:
            if origin(caller._code, callee.args[0]) == 0 and _overrides_both(
                func, caller.unit.func
            ):
                return True
            receivers = caller.possible(callee.args[0])
            return bool(receivers) and all(_has_another(v, callee.name, func) for v in receivers)
        values = caller.possible(value)
        return bool(values) and all(_is_another(each, func) for each in values)

    def _is_returned_to_be_awaited(self) -> bool:
        """Whether a plain wrapper hands its result, which is no future, to an `await`."""
        wrapper = self._caller
        if wrapper is None or (outer := wrapper._caller) is None:
            return False
        calls = outer._outline.by_span.get(wrapper._span, ())
        awaited = [at for at in calls if outer._async_rivals(at, wrapper.unit) is not None]
        if not awaited or self.unit.body.is_async or may_give_a_future(self.unit):
            return False
        code = wrapper._code
        is_returned = any(i.op is Op.RETURN and origin(code, i.args[0]) == self._call for i in code)
        sites = outer.unit.sites[awaited[0]][""], wrapper.unit.sites[self._call][""]
        return is_returned and any(len(site.targets) > 1 for site in sites)

    def _async_rivals(self, call: int, callee: Unit) -> list[str] | None:
        """The names of the coroutines that the call may go to, if it awaits this plain callee."""
        after, site = self._code[call + 1 : call + 2], self.unit.sites.get(call, {}).get("")
        is_awaited = any(each.op is Op.AWAIT and each.args == (call,) for each in after)
        if callee.body.is_async or site is None or not is_awaited:
            return None
        sites = [site, *(inner for _, inner in site.partials)]
        units = [target.unit for each in sites for target in each.targets if target.unit]
        names = [each.body.name.rpartition(".")[2] for each in units if each.body.is_async]
        return names if callee in units else []

    def _awaits_a_twin(self, call: int, callee: Unit) -> bool:
        return callee.body.name.rpartition(".")[2] in (self._async_rivals(call, callee) or ())

    def _awaits_another(self, call: int, callee: Unit) -> bool:
        """Whether the result is awaited, though that of this callee cannot be."""
        if (rivals := self._async_rivals(call, callee)) is None:
            return False
        is_twin = callee.body.name.rpartition(".")[2] in rivals
        if is_twin or (rivals and not may_give_a_future(callee)):
            return True
        site = self.unit.sites[call][""]
        written = unwrap(self._code, self._code[call].args[0])
        given = [self.unit.cells[arg] for arg in written.args[1:]] * (written.op is Op.CALL)
        if any(type(value) in (Func, Bound) for cell in given for value in cell.values):
            return False  # A wrapper such as `sync_to_async` may have made it a coroutine.
        is_named = written.op in (Op.ATTR, Op.GLOBAL)
        is_stored = written.op is Op.ATTR and written.name != callee.body.name.rpartition(".")[2]
        if is_stored and self._is_bare(callee) and not may_give_a_future(callee):
            return True
        is_vague = len(site.targets) > 1 or not is_named
        return is_vague and self._is_bare(callee) and returns_nothing(callee.body)

    def _is_bare(self, callee: Unit) -> bool:
        """An outside decorator may have made it a coroutine."""
        is_plain = callee.func is not None and not callee.func.decorators()
        return is_plain and not callee.body.is_generator


def may_give_a_future(unit: Unit) -> bool:
    """Whether it returns what a coroutine, or a callee that is not known, gave it."""
    code = unit.body.code
    results = [origin(code, each.args[0]) for each in code if each.op is Op.RETURN]
    return not unit.body.is_generator and any(
        site.unknown or any(_is_async_or_outside(target) for target in site.targets)
        for value in results
        for site in unit.sites.get(value, {}).values()
    )


def _is_async_or_outside(target: Target) -> bool:
    is_asyncio = target.name.startswith("asyncio.")
    return is_asyncio or target.unit is None or target.unit.body.is_async


def _overrides_both(method: Func, caller: Func | None) -> bool:
    """Whether the class of a method that is called on `self` has replaced the caller for good."""
    cls, base = method.home.cls, caller.home.cls if caller else None
    if caller is None or cls is None or base is None or base not in cls.mro[1:]:
        return False
    name = caller.name.rpartition(".")[2]
    owner = definer(cls.mro, name)
    if owner is None or owner is base or name not in owner.variables:
        return False
    members = owner.variables[name].cell.values
    bodies = [each.body for each in members if type(each) is Func]
    calls_up = any(instr.name in (name, "super") for body in bodies for instr in body.code)
    return bool(bodies) and len(bodies) == len(members) and not calls_up


def _has_another(receiver: Value, name: str, method: Func) -> bool:
    """Whether its attribute of this name is a plain method, and not this one."""
    if not isinstance(receiver, Instance | Type) or can_inherit(receiver, method):
        return False
    mro = receiver.cls.mro
    owner = definer(mro, name)
    if owner is None or any(name in cls.stored for cls in mro):
        return False
    members = owner.variables[name].cell.values
    return bool(members) and all(type(m) is Func and m.body is not method.body for m in members)


def _is_another(value: Value, func: Func) -> bool:
    value = value.func if type(value) is Bound else value
    if type(value) is Type:
        is_constructor = func.name.endswith(".__init__")
        return is_constructor and not can_inherit(value, func)
    return type(value) is Func and value.body is not func.body
