"""Finds reads by the object that they read from, or by their key."""

from collections.abc import Callable, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from cfl_analysis.program import Action, Role, ValueGraph
from cfl_analysis.queries.walking import Walker

_WALKS: WeakKeyDictionary[ValueGraph, Walker] = WeakKeyDictionary()
_LOADS: WeakKeyDictionary[ValueGraph, list[tuple[int, str]]] = WeakKeyDictionary()
"""The effects that load a constant key, each with the key."""


def members_of(values: ValueGraph, objects: Sequence[int]) -> set[int]:
    """What is loaded or computed straight from the objects, wherever they are handed on to."""
    if not objects:
        return set()
    if values not in _WALKS:
        _WALKS[values] = Walker(values)
    walker, members = _WALKS[values], set[int]()
    for head in walker.parts(objects):
        members.add(head)
        # What a model computes is copied to the result of its call.
        if values.role(head) is Role.INTERNAL:
            members.update(walker.copies(head))
    return members


def finish_picking(values: ValueGraph) -> dict[str, float]:
    """Free what only picking needs, before a search takes its memory, and give the bounds hit."""
    count = _WALKS.pop(values).cut_short if values in _WALKS else 0
    return {"bound hit: holders of an object": count} if count else {}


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
