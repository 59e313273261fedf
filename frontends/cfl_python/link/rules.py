"""Which function links each instruction."""

from collections.abc import Callable
from functools import cache

from cfl_python.ir import Instr, Op
from cfl_python.link import attributes, calls, containers, control, operators, variables
from cfl_python.link.frames import Frame
from cfl_python.link.graph import Role

Rule = Callable[[Frame, int, Instr], object]


def _nothing(f: Frame, index: int, instr: Instr) -> None:
    pass


def _imported(f: Frame, index: int, instr: Instr) -> None:
    f.fresh(index, Role.INTERNAL)


@cache
def table() -> dict[Op, Rule]:
    """Made on first use, since the modules named here import this one."""
    return {
        **dict.fromkeys((Op.PARAM, Op.IMPORT_STAR, Op.SWALLOW, Op.GUARD, Op.MATCH_NAME), _nothing),
        **dict.fromkeys((Op.DECLARED, Op.TYPE_ALIAS, Op.ONLY_FUNCTIONS), variables.same_value),
        Op.NARROW: variables.narrowed,
        Op.CONST: variables.constant,
        Op.UNBOUND: variables.unbound,
        Op.COPY: variables.copy,
        Op.DEFINE: variables.define,
        Op.GLOBAL: variables.read_global,
        Op.SET_GLOBAL: variables.set_global,
        Op.CELL: variables.read_cell,
        Op.SET_CELL: variables.set_cell,
        Op.ARG: variables.argument,
        Op.CHECKED: variables.checked,
        Op.PASSED: variables.passed,
        Op.FUNCTION: variables.function,
        Op.CLASS: variables.klass,
        Op.IMPORT: _imported,
        Op.IMPORT_NAME: attributes.read,
        Op.ATTR: attributes.read,
        Op.NAMED_ATTR: attributes.read_named,
        **dict.fromkeys((Op.SET_ATTR, Op.DEL_ATTR, Op.SET_NAMED_ATTR), attributes.write),
        Op.SET_ATTRS: attributes.write_all,
        Op.ITEM: containers.item,
        Op.SET_ITEM: containers.set_item,
        Op.DEL_ITEM: containers.set_item,
        Op.SLICE: containers.sliced,
        Op.REST: containers.sliced,
        Op.SET_SLICE: containers.set_slice,
        Op.BUILD: containers.build,
        Op.PUT: containers.put,
        Op.TAKE: containers.take,
        Op.MERGE: containers.merge,
        Op.CLEAR: containers.clear,
        Op.CLONE: containers.clone,
        Op.ITERATE: containers.iterate,
        Op.UNPACK: containers.iterate,
        Op.SPECIAL: containers.explicit,
        Op.OPERATOR: operators.operator,
        Op.COMPARE: operators.compare,
        Op.TEST: operators.test,
        Op.FORMAT: operators.text,
        Op.CALL: calls.written,
        Op.DERIVE: control.derive,
        Op.EITHER: control.either,
        Op.IF_GIVEN: control.if_given,
        Op.RETURN: control.returned,
        Op.YIELD: control.yielded,
        Op.YIELD_FROM: control.yielded,
        Op.AWAIT: control.wait,
        Op.ENTER: control.enter,
        Op.EXIT: control.leave,
        Op.RAISE: control.raised,
        Op.PENDING: control.pending,
        Op.CATCH: control.filtered,
        Op.MISS: control.filtered,
        Op.EXCEPTION: control.exception,
        Op.RERAISE: control.reraise,
    }
