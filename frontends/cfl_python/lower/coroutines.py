"""The coroutines that Twisted and Tornado write as generators, in which `yield` awaits."""

from typing import Final

import libcst as cst

from cfl_python.lower.literals import dotted

_DECORATORS: Final = ("gen.coroutine", "asyncio.coroutine", "inlineCallbacks")


def awaits_by_yield(node: cst.FunctionDef) -> bool:
    names = [f".{dotted(each.decorator)}" for each in node.decorators]
    return any(name.endswith(f".{known}") for name in names for known in _DECORATORS)


def result_given(node: cst.BaseExpression | None, by: str) -> cst.BaseExpression | None:
    """The `x` of `gen.Return(x)` or `defer.returnValue(x)`, which stand for `return x`."""
    if type(node) is not cst.Call or len(node.args) != 1 or node.args[0].star:
        return None
    return node.args[0].value if dotted(node.func).rpartition(".")[2] == by else None
