"""Python's attributes, items, entries and captured variables, all as fields."""

from typing import Final

from cfl_analysis.program import Action, Effect, Field
from cfl_python.ir import Part
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.values import Heap, Instance, Key, Obj, as_key

ATTRIBUTE: Final = "attribute"
ENTRY: Final = "entry"
"""Stored by subscript in something that may be a sequence or a mapping."""
CAPTURED: Final = "captured variable"
RAISED: Final = "exception"

ANY_ITEM: Final = Field(Part.ITEM)
ANY_KEY: Final = Field(Part.KEY)
ANY_VALUE: Final = Field(Part.VALUE)
ANY_ENTRY: Final = Field(ENTRY)
ANY_ATTRIBUTE: Final = Field(ATTRIBUTE)
CAUSE: Final = Field(ATTRIBUTE, "__cause__")
RETURNED: Final = Field("generator's result", "")
RAISES: Final = Field(RAISED, "when resumed")
"""Of a generator: what resuming it may raise."""
STATE: Final = Field("outside state", "")
"""What an instance gave to a base class that is outside the tree and has no model."""
DICT: Final = Field("__dict__", "")
"""Not a field but a view: the object's attributes as the entries of a mapping."""

PARTS: Final = {
    Part.ITEM: (ANY_ITEM, ANY_ENTRY),
    Part.KEY: (ANY_KEY,),
    Part.VALUE: (ANY_VALUE, ANY_ENTRY),
}
ELEMENTS: Final = (ANY_ITEM, ANY_ENTRY, ANY_KEY)
"""What iteration gives."""
SUBSCRIPTS: Final = (ANY_ITEM, ANY_ENTRY, ANY_VALUE)
MAPPING: Final = (ANY_KEY, ANY_VALUE, ANY_ENTRY)
AS_MAPPING: Final = Effect(Action.MOVE, (ANY_ATTRIBUTE, ANY_VALUE))
AS_ATTRIBUTES: Final = Effect(Action.MOVE, (ANY_VALUE, ANY_ENTRY, ANY_ATTRIBUTE))


_ATTRIBUTES: Final[dict[str, Field]] = {}


def attribute(name: str) -> Field:
    """Making a named tuple costs several times this lookup."""
    field = _ATTRIBUTES.get(name)
    if field is None:
        field = _ATTRIBUTES[name] = Field(ATTRIBUTE, name)
    return field


def constant_keys(cell: Cell) -> list[Key] | None:
    """The constants that a key may be, or None if it may be anything."""
    keys = [key for value in cell.values if (key := as_key(value)) is not None]
    return keys if keys and len(keys) == len(cell.values) else None


def each_key(keys: list[Key] | None) -> list[Key | None]:
    return [None] if keys is None else list(keys)


def position(length: int | None, index: int) -> int | None:
    """An index from the start, if one from the end can be turned into that."""
    if index >= 0:
        return index
    return None if length is None or length + index < 0 else length + index


def subscript(length: int | None, keys: list[Key] | None) -> tuple[Field, ...]:
    """The fields that a subscript may read."""
    if keys is None:
        return SUBSCRIPTS
    found = []
    for key in keys:
        found += [Field(Part.VALUE, key), Field(ENTRY, key)]
        if isinstance(key, int):
            found.append(Field(Part.ITEM, position(length, key)))
            found += [ANY_ENTRY] * (key < 0)
    return tuple(found)


def family(container: Cell, keys: list[Key] | None) -> str:
    """The family in which an assignment by subscript stores."""
    if keys is not None and all(isinstance(key, str) for key in keys):
        return Part.VALUE
    kinds = {
        Part.VALUE
        if isinstance(value, Heap) and value.mapping
        else Part.ITEM
        if type(value) is Obj or (type(value) is Instance and value.cls.record == "tuple")
        else ENTRY
        for value in container.values
    }
    return kinds.pop() if len(kinds) == 1 else ENTRY


def shift(offset: int | None) -> Effect:
    return Effect(Action.MOVE, (*ELEMENTS, ANY_ITEM), offset=offset)
