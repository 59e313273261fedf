"""What a framework gives a function because of its decorator: Click's object, or an exception."""

from typing import Final

from cfl_analysis.program import Field
from cfl_python.ir import Op, unwrap
from cfl_python.link import control, fields
from cfl_python.link.frames import Linker
from cfl_python.resolve import holders
from cfl_python.resolve.values import Func
from cfl_python.vetting.reading import callee_of

_OF_ERRORS: Final = {"errorhandler": 0, "app_errorhandler": 0, "exception_handler": 1}
"""Each with the position of the parameter that gets the exception."""


def link_given(linker: Linker) -> None:
    failures = -1
    for func in linker.w.funcs:
        ports = linker.ports.get(func.units[None]) if None in func.units else None
        if ports is None or func.home.cls is not None or not func.body.params:
            continue
        if holders.is_given_the_object(func):
            kept = linker.shared.variable(holders.command_object(linker.w))
            linker.graph.edge(kept.everything, ports.params[0])
        for wanted, position in _errors_handled(func):
            failures = _failures_of_views(linker) if failures < 0 else failures
            taken = linker.graph.through(failures, control.clause(linker, func.home, wanted))
            error = linker.graph.load((Field(fields.RAISED),))
            linker.graph.edge(taken, ports.params[position], error)


def _errors_handled(func: Func) -> list[tuple[int, int]]:
    """The classes that its decorators name. One that names a status gets none of the tree's."""
    code = func.home.body.code
    calls = [(each, _OF_ERRORS.get(callee_of(code, each), -1)) for each in func.decorators()]
    return [
        (call.args[1], position)
        for call, position in calls
        if 0 <= position < len(func.body.params)
        and len(call.args) == 2
        and unwrap(code, call.args[1]).op is not Op.CONST
    ]


def _failures_of_views(linker: Linker) -> int:
    node = linker.graph.node()
    for unit, ports in linker.ports.items():
        if unit.func is not None and unit.func.routed:
            linker.graph.publish(ports.raised, node, doubt=0)
    return node
