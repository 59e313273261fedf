"""Finds reads by the object that they read from, or by their key."""

from collections.abc import Callable, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from cfl_analysis.engine.arrays import row_bounds, stable_order
from cfl_analysis.engine.graph import OPEN, PLAIN, Ints
from cfl_analysis.program import Action, Role, ValueGraph

_SAME_OBJECT = (Action.COPY, Action.RECEIVE, Action.KEEP, Action.WITHOUT, Action.ITSELF)
_BY_TAIL: WeakKeyDictionary[ValueGraph, tuple[Ints, Ints]] = WeakKeyDictionary()


def members_of(values: ValueGraph, objects: Sequence[int]) -> set[int]:
    """What is loaded or computed straight from the objects, here or in a function they go to.

    Returns are not followed, since without a call to match they would lead to every caller.
    """
    if not objects:
        return set()
    if values not in _BY_TAIL:
        _BY_TAIL[values] = stable_order(values.tails), row_bounds(values.tails, values.size)
    order, starts = _BY_TAIL[values]
    seen, pending, members = set(objects), list(objects), set()
    while pending:
        node = pending.pop()
        for edge in order[starts[node] : starts[node + 1]].tolist():
            head, action = int(values.heads[edge]), values.effect_table[values.effects[edge]].action
            if action in (Action.LOAD, Action.DERIVE):
                members.add(head)
                # What a model computes is copied to the result of its call.
                onward = order[starts[head] : starts[head + 1]]
                if values.role(head) is Role.INTERNAL:
                    members.update(values.heads[onward[values.labels[onward] == PLAIN]].tolist())
            elif action in _SAME_OBJECT and values.labels[edge] in (PLAIN, OPEN):
                pending += [head] * (head not in seen)
                seen.add(head)
    return members


def items(values: ValueGraph, wanted: Callable[[str], bool]) -> list[int]:
    """The reads from a mapping under a constant key that is wanted."""
    loads = [
        number
        for number, effect in enumerate(values.effect_table)
        if effect.action is Action.LOAD
        and any(
            field.family in ("value", "entry") and isinstance(field.key, str) and wanted(field.key)
            for field in effect.fields
        )
    ]
    heads: list[int] = np.unique(values.heads[np.isin(values.effects, loads)]).tolist()
    return [node for node in heads if values.role(node)]
