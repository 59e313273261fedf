"""Makes libcst's nodes cheap to build, in a process that does nothing but lower files.

Half of a parse goes into the constructors of frozen dataclasses, which set each field through
`object.__setattr__`, and into checks that are meant for trees built by hand.
"""

from dataclasses import field, fields, make_dataclass
from functools import cache
from typing import Any

import libcst as cst
from msgspec import defstruct

STILL_CHECKED = (cst.Try, cst.TryStar, cst.ExceptHandler, cst.ConcatenatedString, cst.Parameters)
"""The nodes whose checks refuse what the grammar lets through."""
_LAYOUT = (
    *("SimpleWhitespace", "ParenthesizedWhitespace", "TrailingWhitespace"),
    *("Newline", "EmptyLine", "Comment", "Dot", "Comma", "Colon", "AssignEqual"),
)
"""Three nodes in five are of these kinds, whose type and content lowering never asks for."""


@cache
def thaw() -> None:
    """Give the other nodes plain constructors. It cannot be undone."""
    for kind in vars(cst).values():
        is_node = isinstance(kind, type) and issubclass(kind, cst.CSTNode)
        if is_node and "__setattr__" in vars(kind) and kind not in STILL_CHECKED:
            _thaw(kind)
    is_empty = property(lambda space: getattr(space, "value", None) == "")
    for name in _LAYOUT:
        # The parser looks each class up here, and a struct is built with no Python frame.
        names = [(each.name, object, None) for each in fields(getattr(cst, name))]
        setattr(cst, name, defstruct(name, names, namespace={"empty": is_empty}, gc=False))


def _thaw(kind: Any) -> None:
    declared: list[Any] = list(fields(kind))
    same = [
        (each.name, object, field(default=each.default, default_factory=each.default_factory))
        for each in declared
    ]
    plain: Any = make_dataclass(kind.__name__, same, eq=False, repr=False)
    kind.__init__ = plain.__init__
    kind.__setattr__, kind.__delattr__ = object.__setattr__, object.__delattr__
