"""The functions that a call hands a value to, as the code's author sees it."""

from collections.abc import Collection
from functools import cached_property

from cfl_python.binding import bind
from cfl_python.ir import Body, Op, ParamKind, Route
from cfl_python.names import Names
from cfl_python.resolve.units import Site, Target, Unit
from cfl_python.resolve.values import Bound, Func
from cfl_python.review.handing import IN_A_THREAD
from cfl_python.vetting.reading import callee_of, origin

_MOST_CALLEES = 4
_WHOLE = (Route.DIRECT, Route.INTO_SEQUENCE, Route.SEQUENCE)
ABOUT_ADDRESSES = frozenset({"is_private", "is_global", "is_loopback", "is_link_local"})
_RESOLVING = frozenset({"getaddrinfo", "gethostbyname", "ip_network"})


class Callees:
    def __init__(self, names: Names) -> None:
        self._names = names

    def given(
        self, unit: Unit, call: int, values: Collection[int]
    ) -> list[tuple[Unit, frozenset[int]]]:
        """Each function of the tree, with its parameters that get one of the values."""
        code, site = unit.body.code, unit.sites.get(call, {}).get("")
        args = code[call].args[1:]
        carried = {at for at, each in enumerate(args) if origin(code, each) in values}
        method = code[code[call].args[0]]
        carried.update([-1] * (method.op is Op.ATTR and origin(code, method.args[0]) in values))
        if site is None or not carried or len(site.targets) > _MOST_CALLEES:
            return []
        skipped = IN_A_THREAD.get(callee_of(code, code[call]), 0)
        if 0 < skipped < len(args) and code[call + 1].op is Op.AWAIT:
            targets = _targets_in(unit, args[skipped - 1])
        else:
            targets, skipped = self._as_written(unit, call, site), 0
        return [
            (
                target.unit,
                frozenset(
                    each.param
                    for each in bind(target.unit.body, site.keys[skipped:], target.bound).passings
                    if each.argument - target.bound + skipped in carried and each.route in _WHOLE
                ),
            )
            for target in targets
            if target.unit is not None and target.unit.func is not None
        ]

    def predicates(self, unit: Unit, value: int) -> list[tuple[Unit, frozenset[int]]]:
        """Each function that the value may be, with the parameter that gets a sole argument."""
        targets = _targets_in(unit, value)
        return [(t.unit, frozenset({int(t.bound)})) for t in targets if t.unit and t.unit.params]

    @cached_property
    def _funcs(self) -> dict[str, Func]:
        return {func.name: func for func in self._names.w.funcs}

    def _as_written(self, unit: Unit, call: int, site: Site) -> list[Target]:
        """Where a call goes, past the wrapper that a decorator has put around the function."""
        if len(site.targets) == 1 and (target := site.targets[0]).unit and target.unit.func:
            for name in self._names.of_call(site, unit, call):
                func = self._funcs.get(name) if name != target.name else None
                if func and func.decorators() and _only_passes_on(target.unit.body):
                    return [Target(name, func.any_unit(), target.bound)]
        return list(site.targets)


def _only_passes_on(wrapper: Body) -> bool:
    return bool(wrapper.params) and wrapper.params[0].kind is ParamKind.STAR


def _targets_in(unit: Unit, value: int) -> list[Target]:
    found = [(v.func, True) if type(v) is Bound else (v, False) for v in unit.cells[value].values]
    return [Target(f.name, f.any_unit(), is_bound) for f, is_bound in found if type(f) is Func]


def _called_by(unit: Unit) -> list[Unit]:
    """The functions of its own module."""
    targets = (t for sites in unit.sites.values() for s in sites.values() for t in s.targets)
    return [t.unit for t in targets if t.unit and t.unit.func and t.unit.module is unit.module]


def is_recursive(unit: Unit) -> bool:
    """Whether it calls itself, or a function that calls it."""
    callees = dict.fromkeys(_called_by(unit))
    return any(e.body is unit.body for each in callees for e in (each, *_called_by(each)))


def asks_about_addresses(unit: Unit, depth: int) -> bool:
    names = {each.name for each in unit.body.code}
    is_asked = names & ABOUT_ADDRESSES or ("ip_address" in names and names & _RESOLVING)
    callees = _called_by(unit) if depth else []
    return bool(is_asked) or any(asks_about_addresses(each, depth - 1) for each in callees)
