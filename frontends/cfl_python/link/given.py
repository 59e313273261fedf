"""What a framework gives a function because of its decorator: Click's object, or an exception."""

from typing import Final

from cfl_analysis.program import Field
from cfl_python.ir import Op
from cfl_python.link import control, fields
from cfl_python.link.frames import Linker
from cfl_python.resolve import holders
from cfl_python.resolve.values import Func
from cfl_python.vetting.reading import callee_of

_OF_ERRORS: Final = ("errorhandler", "app_errorhandler", "exception_handler")


def link_given(linker: Linker) -> None:
    failures = -1
    for func in linker.w.funcs:
        ports = linker.ports.get(func.units[None]) if None in func.units else None
        if ports is None or func.home.cls is not None or not func.body.params:
            continue
        if holders.is_given_the_object(func):
            kept = linker.shared.variable(holders.command_object(linker.w))
            linker.graph.edge(kept.everything, ports.params[0])
        for wanted in _errors_handled(func):
            failures = _failures_of_views(linker) if failures < 0 else failures
            taken = linker.graph.through(failures, control.clause(linker, func.home, wanted))
            error = linker.graph.load((Field(fields.RAISED),))
            linker.graph.edge(taken, ports.params[len(func.body.params) - 1], error)


def _errors_handled(func: Func) -> list[int]:
    """The classes that its decorators name. One that names a status gets none of the tree's."""
    code = func.home.body.code
    calls = [each for each in func.decorators() if callee_of(code, each) in _OF_ERRORS]
    named = [each.args[1] for each in calls if len(each.args) == 2]
    return [each for each in named if code[code[each].args[0]].op is not Op.CONST]


def _failures_of_views(linker: Linker) -> int:
    node = linker.graph.node()
    for unit, ports in linker.ports.items():
        if unit.func is not None and unit.func.routed:
            linker.graph.publish(ports.raised, node, doubt=0)
    return node
