"""Parts that point back at their owner, as after `self.menu = Menu(self)`.

An access path cannot say that `window.menu.parent` is `window`. So each read of such a part gets
the owner as it is now, and a change through the pointer comes back to the owner.
"""

from typing import Final

from cfl_python.binding import bind
from cfl_python.ir import Op, Route
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import Class, Instance
from cfl_python.resolve.world import World
from cfl_python.vetting.reading import origin

_DEEPEST_BASE: Final = 3
"""Through how many constructors of bases the owner is followed."""


class Parents:
    def __init__(self, w: World) -> None:
        self._pointers: dict[str, dict[tuple[Class, str], None]] = {}
        """By the part's attribute: the owner's class, and the attribute that points back."""
        for site in w.given_self:
            func, code = site.unit.func, site.unit.body.code
            after = code[site.index + 1 : site.index + 3]
            stores = [each for each in after if each.op is Op.SET_ATTR]
            if func is None or func.home.cls is None or not stores:
                continue
            if [origin(code, arg) for arg in stores[0].args] == [0, site.index]:
                for name in _kept_as(site.inner_call("__init__"), site.unit.params[0], 0):
                    self._pointers.setdefault(stores[0].name, {})[func.home.cls, name] = None

    def pointers(self, owners: Cell, part: str) -> list[str]:
        """The attributes by which this part of the objects points back at them."""
        known = self._pointers.get(part)
        if known is None:
            return []
        classes = [value.cls for value in owners.values if type(value) is Instance]
        return sorted({name for cls, name in known if any(cls in each.mro for each in classes)})


def _kept_as(site: Site | None, given: Cell, depth: int) -> list[str]:
    """The attributes in which the constructors that a call reaches keep one of its arguments."""
    names: list[str] = []
    if site is None or depth > _DEEPEST_BASE:
        return names
    for target in site.targets:
        unit = target.unit
        if unit is not None:
            for each in bind(unit.body, site.keys, target.bound).passings:
                at = each.argument - target.bound
                if each.route is Route.DIRECT and at >= 0 and site.args[at] is given:
                    names += _stored(unit, each.param, depth)
    return names


def _stored(unit: Unit, param: int, depth: int) -> list[str]:
    code, names = unit.body.code, []
    for index, instr in enumerate(code):
        if instr.op is Op.SET_ATTR and [origin(code, arg) for arg in instr.args] == [0, param]:
            names.append(instr.name)
        elif instr.op is Op.CALL and code[instr.args[0]].name == "__init__" and index in unit.sites:
            names += _kept_as(unit.sites[index].get(""), unit.params[param], depth + 1)
    return names
