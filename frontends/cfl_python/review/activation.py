"""Whether a call, in one run of its caller, goes somewhere else than to a given function."""

from __future__ import annotations

from collections.abc import Iterable

from cfl_python.ir import Op, unwrap
from cfl_python.link.dependencies import declared_values
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import Bound, Func, Instance, Outside, Type, Wrapped
from cfl_python.review.asking import (
    has_an_outside_decorator,
    is_for_another,
    is_for_other_functions,
)
from cfl_python.review.awaiting import (
    cannot_give,
    gives_a_future,
    is_awaited,
    is_returned,
    is_stepped,
    is_under_a_flag,
    may_give_a_future,
)
from cfl_python.review.branching import is_replaced
from cfl_python.review.handing import IN_A_THREAD
from cfl_python.review.instances import is_an_instance
from cfl_python.review.runs import Run, can_inherit
from cfl_python.review.tables import is_under_another_key
from cfl_python.vetting.functions import returns_nothing
from cfl_python.vetting.reading import callee_of, origin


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
        rivals = _callees(caller.unit.sites[self._call][""])
        if len({id(each.body) for each in rivals}) > 1 and self._is_unfit(caller, rivals):
            return True
        if self._is_taken_for_async(caller, rivals) or self._is_for_others(rivals):
            return True
        if caller._flags_another(self._call, self.unit):
            return True
        if is_for_another(self._outlines, caller.unit, self._call, func):
            return True
        if is_for_other_functions(self._outlines, func):
            return True
        value = caller._code[self._call].args[0]
        callee = unwrap(caller._code, value)
        if is_under_another_key(caller, callee, func):
            return True
        if callee.op is Op.ATTR:
            if caller._hook_withholds(origin(caller._code, value), func):
                return True
            if origin(caller._code, callee.args[0]) == 0 and _overrides_both(
                func, caller.unit.func
            ):
                return True
            receivers = caller.possible(callee.args[0])
            return bool(receivers) and all(_has_another(v, callee.name, func) for v in receivers)
        values = caller.possible(value)
        return bool(values) and all(_is_another(each, func) for each in values)

    def is_for_other_callers(self) -> bool:
        """Whether it is a method of a parameter, which in this run is not known to have it."""
        caller, func = self._caller, self.unit.func
        if caller is None or func is None or func.home.cls is None or self._call < 0:
            return False
        method = unwrap(caller._code, caller._code[self._call].args[0])
        owner = origin(caller._code, method.args[0]) if method.op is Op.ATTR else -1
        if (
            owner < 0
            or caller._code[owner].op is not Op.PARAM
            or declared_values(caller.unit, owner)
        ):
            return False

        def has_it(values: Iterable[Value]) -> bool:
            return any(isinstance(v, Instance | Type) and can_inherit(v, func) for v in values)

        return has_it(caller.unit.cells[owner].values) and not has_it(caller.possible(owner))

    def calls_another(self, span: int, name: str) -> bool:
        """Whether it calls a parameter there, which is outside code by other names in this run."""
        calls = [self._code[at] for at in self._outline.by_span.get(span, ())]
        called = [each.args[0] for each in calls if each.op is Op.CALL]
        if len(called) != 1 or unwrap(self._code, called[0]).op is not Op.PARAM:
            return False
        values = [v.func if type(v) is Bound else v for v in self.possible(called[0])]
        others = [type(each) is Outside and not name.startswith(each.name) for each in values]
        return bool(others) and all(others)

    def replaces(self, earlier: int, span: int) -> bool:
        """Whether a variable that is read at this place has the earlier value on no open way."""
        return is_replaced(self.unit.body, self._outline, lambda: self._edges, earlier, span)

    def _is_unfit(self, caller: Run, rivals: list[Unit]) -> bool:
        """Whether it cannot take the arguments, or cannot give what `async for` or `with` needs."""
        body = self.unit.body
        if not self._fits and self.unit.func and not self.unit.func.decorators():
            return True
        if body.is_async or not is_stepped(caller.unit, caller._outline, self._call):
            return False
        if _name(self.unit) in [_name(each) for each in rivals if each.body.is_async]:
            return not gives_a_future(self.unit)
        return not body.is_generator and returns_nothing(body)

    def _is_taken_for_async(self, caller: Run, rivals: list[Unit]) -> bool:
        """Whether it is one of several callees, or a wrapper's, and its result fits no such use."""
        func, called = self.unit.func, unwrap(caller._code, caller._code[self._call].args[0])
        is_handed = called.op in (Op.CELL, Op.PARAM) or caller.unit.decorating
        if func is None or not (is_handed or len(rivals) > 1) or has_an_outside_decorator(func):
            return False
        if func.name.endswith((".__init__", ".__new__")):
            return False
        return cannot_give(caller.unit, caller._outline, self._call, self.unit)

    def _is_for_others(self, rivals: list[Unit]) -> bool:
        """Whether it is one of several callees, and an annotation shows that another is meant."""
        caller, func = self._caller, self.unit.func
        assert caller is not None and func is not None
        called = unwrap(caller._code, caller._code[self._call].args[0])
        if len(rivals) < 2:
            return False
        if called.op is Op.ATTR and called.name == _name(self.unit):
            kinds = declared_values(caller.unit, origin(caller._code, called.args[0]))
            owners = [each.cls.any_instance for each in kinds if type(each) is Type]
            fitting = [r.func for r in rivals if r.func and _may_have(owners, r.func)]
            return len(owners) == len(kinds) and bool(fitting) and not _may_have(owners, func)
        return any(
            is_an_instance(self._passed(at), kinds) is False
            for at in range(len(self.unit.params))
            if (kinds := declared_values(self.unit, at))
        )

    def _hook_withholds(self, read: int, func: Func) -> bool:
        """Whether a `__getattr__` makes the function, but only for other names than this one."""
        sites = [site for each in self.unit.reads.get(read, ()) for site in each.sites.values()]
        units = [unit for site in sites for unit in _callees(site) if _name(unit) == "__getattr__"]
        made = []
        for hook in units if func.home.func else ():
            run = Run(self._outlines, hook, self, self._code[read].span)
            makers = [func.at] * (func.home is hook)
            makers += [
                at for at, by in hook.sites.items() if "" in by and func.home in _callees(by[""])
            ]
            made += [run._outline.block_of[at] in run._live for at in makers]
        return bool(made) and not any(made)

    def _flags_another(self, call: int, callee: Unit) -> bool:
        """As in `if self.is_async: result = self.function()`, where the callee is a plain one."""
        written = unwrap(self._code, self._code[call].args[0])
        is_stored = written.op in (Op.ATTR, Op.CELL, Op.PARAM) and written.name != _name(callee)
        if (
            not is_stored
            or callee.body.is_async
            or not is_under_a_flag(self.unit, self._outline, call)
        ):
            return False
        is_rival = len(self.unit.sites[call][""].targets) > 1 or self.unit.sites[call][""].unknown
        return is_rival and self._is_bare(callee) and not gives_a_future(callee)

    def awaits_outside(self, span: int) -> bool:
        """Whether a call with several callees must go to an asynchronous one, by its result's use.

        The use may be a caller's, to which plain functions return the result.
        """
        sites = [self.unit.sites.get(at, {}).get("") for at in self._outline.by_span.get(span, ())]
        site = next(filter(None, sites), None)
        if site is None or len(site.targets) + len(site.partials) + site.unknown < 2:
            return False
        run, call = self, site.index
        while run._caller is not None and run._call >= 0 and is_returned(run.unit, call):
            run, call = run._caller, run._call
        return any(test(run.unit, run._outline, call) for test in (is_awaited, is_stepped))

    def _is_returned_to_be_awaited(self) -> bool:
        """Whether a plain wrapper hands its result, which is no future, to an `await`."""
        wrapper = self._caller
        if wrapper is None or (outer := wrapper._caller) is None:
            return False
        calls = outer._outline.by_span.get(wrapper._span, ())
        awaited = [at for at in calls if outer._async_rivals(at, wrapper.unit) is not None]
        if not awaited or self.unit.body.is_async or may_give_a_future(self.unit):
            return False
        if callee_of(outer._code, outer._code[awaited[0]]) in IN_A_THREAD:
            # What is awaited is the thread, and not its function's result.
            return False
        code = wrapper._code
        hands_on = any(i.op is Op.RETURN and origin(code, i.args[0]) == self._call for i in code)
        sites = outer.unit.sites[awaited[0]][""], wrapper.unit.sites[self._call][""]
        return hands_on and any(len(site.targets) > 1 for site in sites)

    def _async_rivals(self, call: int, callee: Unit) -> list[str] | None:
        """The names of the coroutines that the call may go to, if it awaits this plain callee."""
        site = self.unit.sites.get(call, {}).get("")
        if callee.body.is_async or site is None or not is_awaited(self.unit, self._outline, call):
            return None
        units = _callees(site)
        return [_name(each) for each in units if each.body.is_async] if callee in units else []

    def _awaits_a_twin(self, call: int, callee: Unit) -> bool:
        return _name(callee) in (self._async_rivals(call, callee) or ())

    def _awaits_another(self, call: int, callee: Unit) -> bool:
        """Whether the result is awaited, though that of this callee cannot be."""
        if _name(callee) == "__init__" or (rivals := self._async_rivals(call, callee)) is None:
            return False
        is_twin = _name(callee) in rivals
        if is_twin or (rivals and not may_give_a_future(callee)):
            return True
        site = self.unit.sites[call][""]
        written = unwrap(self._code, self._code[call].args[0])
        given = [self.unit.cells[arg] for arg in written.args[1:]] * (written.op is Op.CALL)
        if any(type(value) in (Func, Bound) for cell in given for value in cell.values):
            return False  # A wrapper such as `sync_to_async` may have made it a coroutine.
        is_named = written.op in (Op.ATTR, Op.GLOBAL)
        is_stored = written.op is Op.ATTR and written.name != _name(callee)
        if is_stored and self._is_bare(callee) and not may_give_a_future(callee):
            return True
        is_vague = len(site.targets) > 1 or not is_named
        return is_vague and self._is_bare(callee) and returns_nothing(callee.body)

    def _is_bare(self, callee: Unit) -> bool:
        """An outside decorator may have made it a coroutine."""
        is_plain = callee.func is not None and not callee.func.decorators()
        return is_plain and not callee.body.is_generator


def _name(unit: Unit) -> str:
    return unit.body.name.rpartition(".")[2]


def _may_have(owners: list[Instance], method: Func) -> bool:
    return any(can_inherit(each, method) for each in owners)


def _callees(site: Site) -> list[Unit]:
    sites = [site, *(inner for _, inner in site.partials)]
    return [target.unit for each in sites for target in each.targets if target.unit]


def _overrides_both(method: Func, caller: Func | None) -> bool:
    """Whether the class of a method that is called on `self` has replaced the caller for good."""
    cls, base = method.home.cls, caller.home.cls if caller else None
    if caller is None or cls is None or base is None or base not in cls.mro[1:]:
        return False
    name = caller.name.rpartition(".")[2]
    order = cls.mro[: cls.mro.index(base)]
    for owner in (each for each in order if name in each.variables):
        members = owner.variables[name].cell.values
        bodies = [each.body for each in members if type(each) is Func]
        if not bodies or len(bodies) < len(members):
            return False
        names = {instr.name for body in bodies for instr in body.code}
        if "super" not in names:
            return name not in names
    return False


def _has_another(receiver: Value, name: str, method: Func) -> bool:
    """Whether its attribute of this name is a plain method, and not this one."""
    if not isinstance(receiver, Instance | Type) or can_inherit(receiver, method):
        return False
    mro = receiver.cls.mro
    owner = definer(mro, name)
    if owner is None or any(name in cls.stored for cls in mro):
        return False
    members = [f for each in owner.variables[name].cell.values for f in _unwrapped(each)]
    return bool(members) and all(type(m) is Func and m.body is not method.body for m in members)


def _unwrapped(member: Value) -> list[Value]:
    if type(member) is Wrapped and member.form in ("classmethod", "staticmethod"):
        return list(member.roles["get"].values) or [member]
    return [member]


def _is_another(value: Value, func: Func) -> bool:
    value = value.func if type(value) is Bound else value
    if type(value) is Type:
        is_constructor = func.name.endswith(".__init__")
        return is_constructor and not can_inherit(value, func)
    return type(value) is Func and value.body is not func.body
