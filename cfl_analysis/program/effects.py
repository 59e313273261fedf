"""What an edge does to a value, and to the values held inside it."""

from enum import IntEnum, auto
from typing import NamedTuple


class Field(NamedTuple):
    """A place inside an object. A key of None stands for any key of the family."""

    family: str
    key: str | int | None = None

    def overlaps(self, other: "Field") -> bool:
        return self.family == other.family and (
            self.key == other.key or self.key is None or other.key is None
        )


class Action(IntEnum):
    COPY = 0
    """The very same object."""
    DERIVE = auto()
    """Something computed from the object and all that it holds."""
    STORE = auto()
    """An object that holds it in the one field."""
    LOAD = auto()
    """What it holds in any of the fields."""
    LOAD_INSIDE = auto()
    """Like LOAD, but only what is held inside that in turn."""
    KEEP = auto()
    """The same object, with only the fields."""
    WITHOUT = auto()
    """The same object, without what it held at the ends of the paths."""
    MOVE = auto()
    """A new object that has in the last field's family what this one has in the other fields.

    Integer keys move by the offset, and are forgotten if that is None.
    """
    CLONE = auto()
    """A new object with the same contents."""
    ITSELF = auto()
    """The same object, without its contents."""
    CONTENTS = auto()
    """Only what the object holds, each in its place."""
    UNDERIVED = auto()
    """The same object, unless it is only something computed from the value that is followed."""
    RECEIVE = auto()
    """The same object, where it is unlikely to be only something so computed."""
    MARK = auto()
    """The same object, whose attributes are now known to be those of the class in the one key."""
    REFUSE = auto()
    """The same object, without the attributes that are marked with the key of one of the fields."""


class Effect(NamedTuple):
    action: Action
    fields: tuple[Field, ...] = ()
    paths: tuple[tuple[Field, ...], ...] = ()
    offset: int | None = 0
    doubt: int = 0
    """0 if runs surely have this edge, 1 if it is a fair assumption, and more if it is a poor one.

    No likely path has 5 in all.
    """
    is_declared: bool = False
    """It loads a field that the object's class declares, and fills from the data it is given.

    So does each further step of a chain of attributes on such data.
    """
