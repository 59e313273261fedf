"""Finds reads by the object that they read from, or by their key."""

from collections.abc import Callable, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from cfl_analysis.engine.arrays import row_bounds, stable_order
from cfl_analysis.engine.graph import OPEN, PLAIN, Ints
from cfl_analysis.program import Action, Role, ValueGraph

_SAME_OBJECT = (Action.COPY, Action.RECEIVE, Action.KEEP, Action.WITHOUT, Action.ITSELF)
_BY_TAIL: WeakKeyDictionary[ValueGraph, tuple[Ints, Ints]] = WeakKeyDictionary()
_LOADS: WeakKeyDictionary[ValueGraph, list[tuple[int, str]]] = WeakKeyDictionary()
"""The effects that load a constant key, each with the key."""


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
    if values not in _LOADS:
        _LOADS[values] = [
            (number, field.key)
            for number, effect in enumerate(values.effect_table)
            if effect.action is Action.LOAD
            for field in effect.fields
            if field.family in ("value", "entry") and isinstance(field.key, str)
        ]
    is_wanted = np.zeros(len(values.effect_table), dtype=np.bool_)
    is_wanted[[number for number, key in _LOADS[values] if wanted(key)]] = True
    heads: list[int] = np.unique(values.heads[is_wanted[values.effects]]).tolist()
    return [node for node in heads if values.role(node)]
