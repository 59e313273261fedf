"""What a caller takes a result for, and whether a plain function can give that."""

import re
from functools import partial

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.resolve.units import Site, Target, Unit
from cfl_python.resolve.values import Instance
from cfl_python.review.outline import Outline
from cfl_python.vetting.reading import callee_of, origin

_AWAITING = {
    f"asyncio.{name}" for name in ("gather", "wait_for", "shield", "create_task", "ensure_future")
}
_ENTERING = (Op.ITERATE, Op.ENTER)
_NEEDED = {Op.AWAIT: "__await__", Op.ITERATE: "__aiter__", Op.ENTER: "__aenter__"}
_BARE_BASES = ("builtins.object", "abc.ABC", "typing.Generic")
_STEPPING = ("__anext__", "__aiter__", "__aenter__", "asend", "athrow")
_DRIVING = ("anext", "aiter", "aclosing", "enter_async_context")
_SAYS_ASYNC = re.compile(r"(^|_)is_(async|coro|coroutine)(_(fn|func|function|gen|generator))?$")


def is_awaited(unit: Unit, outline: Outline, call: int) -> bool:
    """Whether its result is, at once or by a function such as `asyncio.gather`."""
    return any(
        any(outline.sure_uses(value, partial(_awaits, unit, value)))
        for value in _carriers(unit, outline, call)
    )


def _carriers(unit: Unit, outline: Outline, call: int) -> list[int]:
    """The call, and the `cast` or the conditional expression that its result goes straight into."""
    code, blocks, found = unit.body.code, unit.body.blocks, [call]
    for value in found:
        after, number = code[value + 1 : value + 3], outline.block_of[value]
        if len(after) == 2 and callee_of(code, after[1]) == "cast" and after[0].args == (value,):
            found.append(value + 2)
        elif value + 1 == blocks[number].end:
            for block in (blocks[each] for each in outline.successors[number]):
                phis = [at for at in range(block.start, block.end) if code[at].op is Op.PHI]
                found += [at for at in phis if at > value and value in code[at].args]
    return found


def _awaits(unit: Unit, value: int, use: int) -> bool:
    code, site = unit.body.code, unit.sites.get(use, {}).get("")
    if code[use].op is not Op.CALL or site is None:
        return code[use].op is Op.AWAIT
    names = {target.name for target in site.targets}
    given = code[use].args[1 : None if names == {"asyncio.gather"} else 2]
    is_given = any(origin(code, each) == value and not code[each].name for each in given)
    return is_given and bool(names) and names <= _AWAITING


def is_stepped(unit: Unit, outline: Outline, call: int) -> bool:
    """Whether its result is given to `async for` or `async with`, or is driven as they would."""
    code = unit.body.code
    uses = (at for value in _carriers(unit, outline, call) for at in outline.sure_uses(value))
    return any(_steps(code, code[each]) for each in uses)


def _steps(code: list[Instr], use: Instr) -> bool:
    if use.op is Op.CALL:
        return callee_of(code, use) in _DRIVING
    return use.name in _STEPPING if use.op is Op.ATTR else use.op in _ENTERING and bool(use.number)


def cannot_give(unit: Unit, outline: Outline, call: int, callee: Unit) -> bool:
    """Whether the result needs a special method such as `__aiter__`, which the callee's lacks."""
    code, needed = unit.body.code, set[str]()
    for value in _carriers(unit, outline, call):
        for use in (code[at] for at in outline.sure_uses(value)):
            if use.op is Op.AWAIT or (use.op in _ENTERING and use.number):
                needed.add(_NEEDED[use.op])
    if not needed or callee.body.is_async or callee.func is None:
        return False
    if callee.body.is_generator:
        # A decorator may make a coroutine or a context manager of it.
        return "__aiter__" in needed
    results = callee.result.values
    return bool(results and not callee.returned) and all(
        type(each) is Instance and _lacks(each, needed) for each in results
    )


def _lacks(instance: Instance, methods: set[str]) -> bool:
    cls = instance.cls
    classes = cls.family if instance.open else cls.mro
    is_whole = all(base in _BARE_BASES for each in classes for base in each.outside)
    return is_whole and any(all(name not in each.variables for each in classes) for name in methods)


def is_returned(unit: Unit, call: int) -> bool:
    """Whether a plain function does nothing with its result but return it."""
    code = unit.body.code
    if unit.body.is_async or unit.body.is_generator:
        return False
    uses = [i for i in code if call in [origin(code, arg) for arg in i.args]]
    return {each.op for each in uses} - {Op.COPY, Op.DECLARED} == {Op.RETURN}


def is_under_a_flag(unit: Unit, outline: Outline, call: int) -> bool:
    """Whether its result is used, and it runs only if a flag such as `is_async` is true."""
    code = unit.body.code
    return call in outline.used and any(
        flag.op in (Op.ATTR, Op.CELL, Op.PARAM)
        and _SAYS_ASYNC.search(flag.name)
        and outline.needs(call, fork, True)
        for fork in outline.forks(call)
        for flag in [unwrap(code, fork.test)]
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
