"""What a caller takes a result for, and whether a plain function can give that."""

from cfl_python.ir import Op
from cfl_python.resolve.units import Site, Target, Unit
from cfl_python.review.outline import Outline
from cfl_python.vetting.reading import origin

_AWAITING = {
    f"asyncio.{name}" for name in ("gather", "wait_for", "shield", "create_task", "ensure_future")
}
_ENTERING = (Op.ITERATE, Op.ENTER)
_STEPPING = ("__anext__", "__aiter__", "__aenter__", "asend", "athrow")


def is_awaited(unit: Unit, outline: Outline, call: int) -> bool:
    """Whether its result is, at once or by a function such as `asyncio.gather`."""
    return any(outline.sure_uses(call, lambda use: _awaits(unit, use, call)))


def _awaits(unit: Unit, use: int, value: int) -> bool:
    code, site = unit.body.code, unit.sites.get(use, {}).get("")
    if code[use].op is not Op.CALL or site is None:
        return code[use].op is Op.AWAIT
    names = {target.name for target in site.targets}
    given = code[use].args[1 : None if names == {"asyncio.gather"} else 2]
    is_given = any(origin(code, each) == value and not code[each].name for each in given)
    return is_given and bool(names) and names <= _AWAITING


def is_stepped(unit: Unit, outline: Outline, call: int) -> bool:
    """Whether its result is given to `async for` or `async with`, or is driven as they would."""
    return any(
        use.name in _STEPPING if use.op is Op.ATTR else use.op in _ENTERING and use.number
        for use in (unit.body.code[each] for each in outline.sure_uses(call))
    )


def may_give_a_future(unit: Unit) -> bool:
    """Whether it returns what a coroutine, or a callee that is not known, gave it."""
    return any(
        site.unknown or any(each.unit is None or _is_async(each) for each in site.targets)
        for site in _returned_calls(unit)
    )


def gives_a_future(unit: Unit) -> bool:
    """Whether it returns what a coroutine of the tree, or asyncio, is known to give it."""
    return any(
        site.targets and all(_is_async(each) and not each.guessed for each in site.targets)
        for site in _returned_calls(unit)
    )


def _is_async(target: Target) -> bool:
    return target.name.startswith("asyncio.") or bool(target.unit and target.unit.body.is_async)


def _returned_calls(unit: Unit) -> list[Site]:
    code = [] if unit.body.is_generator else unit.body.code
    results = [origin(code, each.args[0]) for each in code if each.op is Op.RETURN]
    return [site for value in results for site in unit.sites.get(value, {}).values()]
