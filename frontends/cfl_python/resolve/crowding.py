"""Bounds on how many values a cell keeps. Past one, values are merged and never just dropped."""

from cfl_python.resolve import containers
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.values import Const, Instance, Obj, Outside, Prefix, Type
from cfl_python.resolve.world import World

MOST_CONSTANTS = 8
MOST_OUTSIDE = 6
MOST_CONTAINERS = 8
MOST_INSTANCES = 16
"""Then an instance or class stands for its whole hierarchy, up to as many again."""
MOST_FUNCTIONS = 256
DEEPEST_MERGE = 2


def admit(w: World, cell: Cell, value: Value) -> Value | None:
    """What a crowded cell takes in place of the value."""
    kind = type(value)
    if kind is Instance or kind is Type:
        assert isinstance(value, Instance | Type)
        if not getattr(value, "special", False):
            for cls in value.cls.mro:
                if (cls.any_instance if kind is Instance else cls.any_type) in cell.values:
                    return None
    elif value is w.unknown or value is w.anything or (type(value) is Obj and value.opaque):
        return value
    counts = cell.memory()
    count = counts[kind] = counts.get(kind, 0) + 1
    if isinstance(value, Const | Prefix):
        if count <= MOST_CONSTANTS:
            return value
        is_text = isinstance(value, Prefix) or isinstance(value.key, str)
        return w.opaque("builtins.str" if is_text else "builtins.int")
    if isinstance(value, Outside):
        return value if count <= MOST_OUTSIDE else _overflow(w, count - MOST_OUTSIDE, "outside names")
    if isinstance(value, Obj):
        return value if count <= MOST_CONTAINERS else _merge(w, cell, value)
    if isinstance(value, Instance | Type):
        if count <= MOST_INSTANCES:
            return value
        root = value.cls.mro[-1]
        wide = root.any_instance if kind is Instance else root.any_type
        if count <= 2 * MOST_INSTANCES or wide in cell.values:
            return wide
        return _overflow(w, count - 2 * MOST_INSTANCES, "classes")
    return value if count <= MOST_FUNCTIONS else _overflow(w, count - MOST_FUNCTIONS, "functions")


def _overflow(w: World, excess: int, what: str) -> Value:
    w.bounds_hit[f"{what} for one value"] += excess == 1
    return w.unknown


def _merge(w: World, cell: Cell, value: Obj) -> Value | None:
    if value.merged >= DEEPEST_MERGE:
        return w.unknown
    memory = cell.memory()
    key = (Obj, value.type, value.merged)
    if key not in memory:
        w.bounds_hit["containers for one value"] += 1
        summary = w.new_obj(value.type)
        summary.merged = value.merged + 1
        memory[key] = summary, set()
    summary, members = memory[key]
    if value not in members and value is not summary:
        members.add(value)
        containers.absorb(w, summary, value)
    return summary
