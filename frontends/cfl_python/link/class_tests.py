"""Keeps out of the branch of `isinstance`, or of a class pattern, what is sure to fail the test.

A constructor marks what it stores with the object's class, and the test refuses the marks of
the classes that fail it. What is stored later has no mark, and passes. Only a class that some test
refuses is marked, since each mark is one more access path.
"""

from typing import Final

from cfl_analysis.program import Action, Effect, Field
from cfl_python.ir import Op, unwrap
from cfl_python.link.graph import COPY, ITSELF, GraphBuilder
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import Bound, Class, Instance, Outside, Type
from cfl_python.resolve.world import World

MOST_REFUSED: Final = 24
"""A test that more classes than this would fail refuses none."""
_CLASS: Final = "class"
_SCALARS: Final = frozenset(f"builtins.{name}" for name in ("str", "bytes", "int", "float", "bool"))
_CONCRETE: Final = _SCALARS | {f"builtins.{name}" for name in ("list", "tuple", "dict", "set")}
"""Only a class that has a base outside the tree can be one of these."""


class ClassTests:
    def __init__(self, w: World, graph: GraphBuilder) -> None:
        self._graph = graph
        self._effects: dict[tuple[Unit, int], int] = {}
        self._marks: dict[Class, Field] = {}
        for unit, index in w.class_tests:
            value, classes = unit.body.code[index].args
            kinds, values = _kinds(unit, classes), unit.cells[value].values
            if kinds and all(type(k) is Outside and k.name in _SCALARS for k in kinds):
                if not all(each.plain for each in values) and not any(map(_may_be_text, values)):
                    self._effects[unit, index] = ITSELF
            elif len(failing := _failing(values, kinds)) > MOST_REFUSED:
                w.bounds_hit["classes that a test refuses"] += 1
            elif failing:
                marks = tuple([self._mark(cls) for cls in failing])
                self._effects[unit, index] = graph.effect(Effect(Action.REFUSE, marks))

    def _mark(self, cls: Class) -> Field:
        """By number, since two classes may have one name."""
        return self._marks.setdefault(cls, Field(_CLASS, len(self._marks)))

    def of_test(self, unit: Unit, index: int) -> int:
        return self._effects.get((unit, index), COPY)

    def of_construction(self, site: Site) -> int:
        """The effect of the edge from what the constructor has made to the call's result."""
        cls = site.classes[0]
        is_sure = len(site.seen) == 1 and site.seen[0] is cls.exact and len(site.inner) == 1
        if cls not in self._marks or not is_sure:
            return COPY
        return self._graph.effect(Effect(Action.MARK, (self._marks[cls],)))


def _kinds(unit: Unit, value: int) -> list[Value]:
    """The classes that are tested for, or none if any may be missing."""
    instr = unwrap(unit.body.code, value)
    if instr.op is Op.BUILD or (instr.op is Op.OPERATOR and instr.name == "or"):
        parts = [_kinds(unit, each) for each in instr.args]
        is_whole = all(parts) and not instr.number
        return [kind for part in parts for kind in part] if is_whole else []
    # Callers that were not seen may give a parameter any class.
    is_named = instr.op is Op.GLOBAL or instr.op is Op.ATTR
    return list(unit.cells[value].values) if is_named else []


def _may_be_text(value: Value) -> bool:
    """A subclass of `str` or `int` has attributes too."""
    return type(value) is Instance and any(each.outside for each in value.cls.family)


def _failing(values: tuple[Value, ...], kinds: list[Value]) -> list[Class]:
    # A bound method stands for its receiver, whose mark it so has.
    if not kinds or any(type(value) is Bound for value in values):
        return []
    classes = {
        cls: None
        for value in values
        if type(value) is Instance
        for cls in (value.cls.subclasses if value.open else [value.cls])
    }
    return [cls for cls in classes if all(_is_never(cls, kind) for kind in kinds)]


def _is_never(cls: Class, kind: Value) -> bool:
    if definer(cls.mro, "__class__") or "?" in cls.outside:
        return False
    if type(kind) is Outside:
        return kind.name in _CONCRETE and not cls.outside
    if type(kind) is not Type or kind.open:
        return False
    tested = kind.cls
    has_own_test = tested.protocol or tested.metaclass or definer(tested.mro, "__subclasshook__")
    if has_own_test or any("register" in each.exact.lookups for each in tested.subclasses):
        return False
    return all(each.name != tested.name for each in cls.mro)
