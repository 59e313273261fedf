"""What a copy of a function cannot do, given the optional arguments of its one call.

A decorator that can be used with or without options tests whether it was given the function. If
both answers counted, every function that it decorates would also be the decorator itself.
"""

from cfl_python.binding import bind
from cfl_python.ir import Body, CallKind, Op, Route
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.units import Site
from cfl_python.resolve.values import Func


def impossible(site: Site, func: Func, bound: bool, nothing: Cell) -> frozenset[int]:
    """The instructions that this call cannot reach."""
    body = func.body
    if not body.has_guard:
        return frozenset()
    binding = bind(body, site.keys, bound)
    false: set[tuple[str, int]] = set()
    for argument, param, route, _ in binding.passings:
        cell = site.args[argument - bound] if argument >= bound else nothing
        is_function = site.kind == CallKind.DECORATOR or (
            cell.fixed and any(type(value) is Func for value in cell.values)
        )
        is_function |= site.decorates and cell is site.args[-1]
        if route is Route.DIRECT and is_function and cell is not nothing:
            false |= {("missing", param), ("not callable", param)}
        elif route is Route.DIRECT and cell.fixed and any(value.plain for value in cell.values):
            false.add(("callable", param))
    passed = {passing.param for passing in binding.passings}
    for param in binding.defaulted:
        if param not in passed and func.defaults[body.params[param].default] is nothing:
            false |= {("given", param), ("callable", param)}
    return _behind(body, false)


def _behind(body: Body, false: set[tuple[str, int]]) -> frozenset[int]:
    code = body.code
    assigned = {i.name for i in code if i.op in (Op.COPY, Op.SET_CELL) and i.span}
    dead: set[int] = set()
    found: list[int] = []
    for number, block in enumerate(body.blocks[1:], 1):
        inside = range(block.start, block.end)
        if all(pred in dead or pred >= number for pred in block.preds) or any(
            code[i].op is Op.GUARD
            and (code[i].name, code[i].number) in false
            and body.params[code[i].number].name not in assigned
            for i in inside
        ):
            dead.add(number)
            found += inside
    return frozenset(found)
