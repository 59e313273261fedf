"""Whether the object that a path reads an attribute of can be the one that it was stored in."""

from collections.abc import Sequence

from cfl_analysis.program import Action, Field
from cfl_python.ir import Op
from cfl_python.link.fields import ATTRIBUTE
from cfl_python.resolve.entries import receiver_of
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Class, Instance
from cfl_python.review.kinds import Made
from cfl_python.review.visits import Graph, stretch
from cfl_python.vetting.reading import origin


def another_class(graph: Graph, made: Made, edges: Sequence[int]) -> tuple[int, ...]:
    """Where a method sets an attribute of `self`, and one of an unrelated class reads it."""
    held: list[tuple[Class, int] | None] = []
    for position, edge in enumerate(edges):
        effect = graph.effect_table[graph.effects[edge]]
        if effect.action is Action.DERIVE:
            held.clear()
        elif effect.action is Action.MOVE:
            held[-1:] = [None]
        elif effect.action in (Action.STORE, Action.LOAD, Action.LOAD_INSIDE):
            steps = made(int(graph.heads[edge])) if len(effect.fields) == 1 else []
            classes = (_class_of_self(unit, at, effect.fields[0]) for unit, at in steps)
            cls = next(filter(None, classes), None)
            if effect.action is Action.STORE:
                held += [(cls, position) if cls else None] * len(effect.fields)
            elif held and (stored := held.pop()) and cls and cls not in stored[0].family:
                return stretch(stored[1], position)
    return ()


def _class_of_self(unit: Unit, index: int, field: Field) -> Class | None:
    """That of the method, if the instruction is on this attribute of `self`.

    A mixin may be joined with any class by code outside the tree.
    """
    code, instr = unit.body.code, unit.body.code[index]
    is_on_it = instr.op in (Op.ATTR, Op.SET_ATTR) and field == (ATTRIBUTE, instr.name)
    if not is_on_it or unit.func is None or origin(code, instr.args[0]) != 0:
        return None
    cls = unit.func.home.cls if type(receiver_of(unit.func)) is Instance else None
    return None if cls is None or cls.protocol or "Mixin" in cls.name else cls
