"""Links a call that the code does not spell out, as a guess."""

from collections.abc import Sequence
from typing import Final

from cfl_python.link import passing
from cfl_python.link.frames import Frame
from cfl_python.link.versions import Operand, Ref
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.reflection import MOST_MEMBERS
from cfl_python.resolve.units import Site, Target
from cfl_python.resolve.values import Bound, Func

MOST_CALLBACKS: Final = 4
PACKED: Final = {"args": "*", "kwargs": "**"}
"""The keywords under which outside code takes the arguments of the function that it will call."""
Passed = list[tuple[str, Operand]]
"""Each argument with its keyword, which is empty for a position, or with `*` or `**`."""


def are_functions(values: tuple[Value, ...]) -> bool:
    for value in values:
        if type(value.func if type(value) is Bound and not value.guessed else value) is not Func:
            return False
    return 0 < len(values) <= MOST_CALLBACKS


def are_too_many(f: Frame, count: int) -> bool:
    """Whether one name stands for more functions than are followed, which is counted."""
    f.scope.linker.w.bounds_hit["functions for one computed name"] += count > MOST_MEMBERS
    return count > MOST_MEMBERS


def targets_of(value: Value, bound: bool = False) -> list[Target]:
    if type(value) is Bound:
        return targets_of(value.func, value.receiver is not None)
    unit = value.any_unit() if type(value) is Func else None
    return [] if unit is None else [unit.target(bound, True)]


def paired(site: Site, args: Sequence[Operand]) -> Passed:
    return list(zip(site.keys, args, strict=True))


def call(
    f: Frame, targets: list[Target], callee: Operand, passed: Passed, result: Ref, span: int
) -> None:
    site = Site(f.unit, [], Cell(), tuple([key for key, _ in passed]))
    site, targets = passing.directly_or_dispatched(f, site, targets)
    f.heap.uncertain += 1
    passing.call_each(f, site, targets, callee, [each for _, each in passed], result, span)
    f.heap.uncertain -= 1
