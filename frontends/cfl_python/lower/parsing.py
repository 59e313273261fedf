"""Text to a libcst tree."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FunctionType

import libcst as cst
from libcst import native  # type: ignore[attr-defined]

from cfl_python.lower import nodes
from cfl_python.lower.repair import repaired
from cfl_python.source import Unreadable, pythons_complaint

_REFUSALS = (cst.ParserSyntaxError, cst.CSTValidationError, AttributeError)
"""libcst raises the last for a line break between `async` and `for`."""


def parse(text: str) -> tuple[cst.Module, str]:
    """The tree, and the text that it is of, which has the same offsets as the one given."""
    with _unchecked():
        try:
            return _parse_module(text), text
        except _REFUSALS as error:
            line = getattr(error, "raw_line", 1)
        if (respelt := repaired(text)) != text:
            with suppress(*_REFUSALS):
                return cst.parse_module(respelt), respelt
    raise Unreadable(pythons_complaint(text, line))


def _call(parser: Callable[[str], cst.Module], text: str) -> cst.Module:
    return parser(text)


_call_without_imports = FunctionType(_call.__code__, {"__builtins__": {"__import__": "".format}})


def _parse_module(text: str) -> cst.Module:
    """The parser imports libcst anew for each node, by the `__import__` that its caller sees.

    It then takes the module from `sys.modules`, so one that does nothing serves as well.
    """
    try:
        tree: cst.Module = _call_without_imports(native.parse_module, text)
    except KeyError:
        return cst.parse_module(text)
    return tree


@contextmanager
def _unchecked() -> Iterator[None]:
    """Only for a while, since a linter in this process may build trees of its own."""
    if nodes.thaw.cache_info().currsize:
        yield
        return
    nodes.set_checks(False)
    try:
        yield
    finally:
        nodes.set_checks(True)
