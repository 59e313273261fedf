"""What lists, tuples, dicts and their kind hold, by constant key where there is one."""

from typing import Final

from cfl_python.ir import Part
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.values import (
    Const,
    Contents,
    Heap,
    Instance,
    Key,
    Obj,
    Origin,
    Outside,
    Prefix,
    as_key,
)
from cfl_python.resolve.world import World

_TEXT: Final = frozenset({"builtins.str", "io.IOBase", "io.StringIO", "io.BytesIO"})
_MUTABLE: Final = frozenset({"builtins.list", "builtins.set", "builtins.dict"})


def contents(w: World, heap: Heap) -> Contents:
    held = heap.contents
    if held is None:
        held = heap.contents = Contents()
        w.flow(held.loose, held.all)
        for entry in heap.initial:
            if isinstance(entry, Heap):
                absorb(w, heap, entry)
            elif isinstance(entry[0], int):
                w.flow(entry[1], slot(w, heap, entry[0]))
            else:
                store(w, heap, entry[0], entry[1])
    return held


def absorb(w: World, target: Heap, source: Heap, shift: int | None = 0) -> None:
    """Give the target the contents of the source, with integer keys moved by the shift."""
    _make_default(w, source, None)
    if target.contents is None and shift == 0:
        target.initial.append(source)
        return
    mine, theirs = contents(w, target), contents(w, source)
    w.flow(theirs.keys, mine.keys)
    if shift == 0 and source.mapping and target.mapping:
        # Mappings have many keys, of which few are read through any one copy.
        w.flow(theirs.loose, mine.loose)
        w.flow(theirs.all, mine.all)
        mine.origins.append(source)
        for key, cell in list(mine.slots.items()):
            w.flow(slot(w, source, key), cell)
        return
    if shift is None or source.mapping:
        w.flow(theirs.all, mine.loose)
        return
    w.flow(theirs.loose, mine.loose)

    def copy(key: Const) -> None:
        moved = key.key + shift if isinstance(key.key, int) else key.key
        # Items that move up are bounded, or `f(x, *args)` in a cycle would never settle.
        if isinstance(moved, int) and shift > 0 and moved > _FURTHEST_SHIFTED:
            w.bounds_hit["position of an item"] += 1
            w.flow(theirs.slots[key.key], mine.loose)
        elif not isinstance(moved, int) or moved >= 0 or not shift:
            w.flow(theirs.slots[key.key], slot(w, target, moved))

    theirs.on_slot.append(copy)
    for key in list(theirs.slots):
        copy(w.const(key))


_FURTHEST_SHIFTED: Final = 8


def slot(w: World, heap: Heap, key: Key) -> Cell:
    """What is stored under exactly this key."""
    held = contents(w, heap)
    cell = held.slots.get(key)
    if cell is None:
        cell = held.slots[key] = Cell()
        w.flow(cell, held.all)
        for watcher in held.on_slot[:]:
            watcher(w.const(key))
        for origin in held.origins[:]:
            w.flow(slot(w, origin, key), cell)
    return cell


def builtin_base(w: World, value: Value) -> str:
    """The list, set or dict whose operators an instance of the tree's inherits, if any."""
    if type(value) is not Instance:
        return ""
    return next((name for name in value.cls.outside if w.models.root_type(name) in _MUTABLE), "")


def is_writable(value: Value) -> bool:
    return type(value) is Instance or (type(value) is Obj and not (value.opaque or value.sealed))


def store(w: World, heap: Heap, keys: Cell, value: Cell) -> None:
    def under(key: Value) -> None:
        known = as_key(key)
        if known is not None and (heap.mapping or not str(known).startswith("-")):
            w.flow(value, slot(w, heap, known))
        else:
            w.flow(value, held.loose)

    held = contents(w, heap)
    if heap.mapping:
        w.flow(keys, held.keys)
    w.watch(keys, under)
    if keys is w.nothing:
        w.flow(value, held.loose)


def load(w: World, key: Key | None, result: Cell, value: Value) -> None:
    """Subscript a value that has no `__getitem__` in the tree."""
    if not isinstance(value, Heap) or (type(value) is Obj and value.opaque):
        w.add(result, _element_of_opaque(w, value))
        return
    held = contents(w, value)
    _make_default(w, value, key)
    if isinstance(key, int) and key < 0 and not value.mapping:
        length = getattr(value, "length", None)
        key = None if length is None else length + key
    if key is None:
        w.flow(held.all, result)
    else:
        w.flow(held.loose, result)
        w.flow(slot(w, value, key), result)


def _make_default(w: World, heap: Heap, key: Key | None) -> None:
    if type(heap) is Obj and heap.makes and (_make_default, heap, key) not in w.memo:
        made = w.memo[_make_default, heap, key] = w.new_obj(heap.makes)
        w.add(contents(w, heap).loose if key is None else slot(w, heap, key), made)


def take(w: World, part: str, result: Cell, value: Value) -> None:
    """Anything in one part of a value. Iteration takes the part that is named by ''."""
    if not isinstance(value, Heap) or (type(value) is Obj and value.opaque):
        w.add(result, _element_of_opaque(w, value))
    elif part == Part.KEY or (not part and value.mapping):
        w.flow(contents(w, value).keys, result)
    elif part != Part.ITEM or not value.mapping:
        w.flow(contents(w, value).all, result)


def put(w: World, heap: Heap, part: str, value: Cell) -> None:
    held = contents(w, heap)
    w.flow(value, held.keys if part == Part.KEY else held.loose)


def _element_of_opaque(w: World, value: Value) -> Value:
    if type(value) is Outside and value.rows is not None:
        return value.rows.instance
    if type(value) is Outside and (kind := w.models.elements.group_of(value.name)):
        return w.outside(kind, Origin.MADE, 1)
    is_text = (
        isinstance(value, Prefix)
        or (type(value) is Const and isinstance(value.key, str))
        or (type(value) is Obj and value.type in _TEXT)
    )
    return w.opaque("builtins.str") if is_text else w.unknown


def shifted(w: World, source: Cell, target: Heap, shift: int | None) -> None:
    """Give the target the items of every sequence in the cell."""

    def each(value: Value) -> None:
        if type(value) is Obj and not value.opaque and value.mapping == target.mapping:
            absorb(w, target, value, shift)
        else:
            take(w, Part.VALUE if target.mapping else "", contents(w, target).loose, value)
            if target.mapping:
                take(w, Part.KEY, contents(w, target).keys, value)

    w.watch(source, each)


def merge(w: World, target: Heap, sources: Cell) -> None:
    """Give the target the entries of every mapping in the cell."""

    def each(value: Value) -> None:
        if isinstance(value, Heap) and not (type(value) is Obj and value.opaque):
            if value.mapping:
                absorb(w, target, value)
        else:
            w.add(contents(w, target).loose, w.unknown)
            w.add(contents(w, target).keys, w.unknown)

    w.watch(sources, each)
