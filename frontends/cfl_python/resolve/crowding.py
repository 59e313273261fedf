"""What a crowded cell passes on. Past a bound values are merged, and failing that unknown.

A helper that everyone calls would carry each caller's values to all the others. So a cell passes
on only its first few at once. The rest wait until all else has settled, and are then judged
together: a family of classes or a table of functions goes on, and a jumble does not.
"""

from typing import Final

from cfl_python.resolve import containers
from cfl_python.resolve.cells import EVERY_KIND, Cell, Value, has
from cfl_python.resolve.values import (
    OF_CLASS,
    Class,
    Const,
    Instance,
    Obj,
    Type,
)
from cfl_python.resolve.world import World

MOST_CONSTANTS: Final = 10
MOST_OUTSIDE: Final = 5
MOST_CONTAINERS: Final = 5
"""Then those of one type are merged into one."""
MOST_INSTANCES: Final = 8
"""Then those of one hierarchy become any instance of their nearest common class."""
MOST_FUNCTIONS: Final = 128
MOST_FAMILIES: Final = 12
MOST_IN_A_JUMBLE: Final = 10
"""In a cell that has three kinds or more, such as functions, containers and instances."""
DEEPEST_MERGE: Final = 2
_MIX_WITH_ALL: Final = frozenset({"", "constants"})


def release(w: World) -> None:
    """Judge what has been waiting in every crowded cell."""
    crowded, w.crowded = w.crowded, {}
    for cell, waiting in crowded.items():
        if len(cell.values) + len(waiting) <= MOST_CONTAINERS:
            w.admit(cell, list(waiting))
            continue
        fresh: dict[str, list[Value]] = {}
        for value in waiting:
            fresh.setdefault(value.kind, []).append(value)
        if len(cell.values) + len(waiting) > MOST_IN_A_JUMBLE and _is_jumble(cell, list(fresh)):
            cell.closed = EVERY_KIND
            w.bounds_hit["values of mixed kinds"] += 1
            _give_up(w, cell)
            continue
        admitted: list[Value] = []
        for kind, values in fresh.items():
            kept = values if not kind else None
            if kind:
                kept = _judge(w, cell, kind, values)
                if kept is None:
                    cell.closed += (kind,)
                    w.bounds_hit[f"{kind} for one value"] += 1
            admitted += _vaguely(w, kind, values) if kept is None else kept
        known = [value for value in admitted if value is not w.unknown]
        if len(known) < len(admitted):
            _give_up(w, cell)
        w.admit(cell, known)


def _is_jumble(cell: Cell, offered: list[str]) -> bool:
    kinds = set(offered)
    for value in cell.values:
        kinds.add(value.kind)
    return len(kinds - _MIX_WITH_ALL) >= 3


def _give_up(w: World, cell: Cell) -> None:
    """The cell is unknown, and also whatever its annotation says."""
    w.add(cell, w.unknown)
    w.add(cell, w.anything)


def _vaguely(w: World, kind: str, values: list[Value]) -> list[Value]:
    if kind != "constants":
        return [w.unknown]
    is_int = [type(value) is Const and isinstance(value.key, int) for value in values]
    return [w.opaque("builtins.int" if each else "builtins.str") for each in dict.fromkeys(is_int)]


def _judge(w: World, cell: Cell, kind: str, new: list[Value]) -> list[Value] | None:
    """What the cell takes for its new values of one kind, or None if they are too many."""
    old = sum(value.kind == kind for value in cell.values)
    count = old + len(new)
    if kind == "constants":
        return new if count <= MOST_CONSTANTS and not has(cell.values, w.unknown) else None
    if kind == "outside names":
        return new if count <= MOST_OUTSIDE else None
    if kind == "functions":
        return new if count <= MOST_FUNCTIONS else None
    if kind == "containers":
        return new if count <= MOST_CONTAINERS else _merge(w, cell, new)
    return _widen(cell, [v for v in new if isinstance(v, OF_CLASS)], old)


def _widen(cell: Cell, new: list[Instance | Type], old: int) -> list[Value] | None:
    def wide(value: Instance | Type, cls: Class) -> Value:
        return cls.any_instance if type(value) is Instance else cls.any_type

    kind = type(new[0])
    if covered := {v.cls for v in cell.values if type(v) is kind and v.open}:
        new = [v for v in new if covered.isdisjoint(v.cls.mro)]
    if old + len(new) <= MOST_INSTANCES:
        return list(new)
    families: dict[Class, list[Instance | Type]] = {}
    for value in new:
        families.setdefault(value.cls.mro[-1], []).append(value)
    if old + len(families) > MOST_FAMILIES:
        return None
    widened: list[Value] = []
    for first, *others in families.values():
        common = next(c for c in first.cls.mro if all(c in other.cls.mro for other in others))
        widened.append(wide(first, common) if others or old >= MOST_INSTANCES else first)
    return widened


def _merge(w: World, cell: Cell, new: list[Value]) -> list[Value] | None:
    memory = cell.memory()
    summaries: list[Value] = []
    for value in new:
        assert type(value) is Obj
        if value.generator is not None and len(cell.values) < 4 * MOST_CONTAINERS:
            summaries.append(value)
            continue
        if value.merged >= DEEPEST_MERGE:
            summaries.append(w.unknown)
            continue
        key = (Obj, value.type, value.merged)
        if key not in memory:
            w.bounds_hit["containers merged"] += 1
            summary = w.new_obj(value.type)
            summary.merged = value.merged + 1
            memory[key] = summary, set()
            summaries.append(summary)
        summary, members = memory[key]
        if value not in members:
            members.add(value)
            containers.absorb(w, summary, value)
    return summaries
