"""Annotations, and the fields that they declare."""

from typing import Final

from msgspec import Struct


class TypeExpr(Struct, array_like=True, frozen=True):
    """An annotation: a dotted name and its subscripts. The name of a union is ``|``."""

    name: str
    args: tuple["TypeExpr", ...] = ()


LITERAL: Final = TypeExpr("str", (TypeExpr("..."),))
"""Stands for any `Literal[...]`."""
PATTERN: Final = "<pattern>"
"""Names the metadata of `Annotated` that says what a string must match. That is its argument."""
NAMED_PATTERN: Final = "*"
"""Comes before the name of a variable that has the pattern. No pattern can start with it."""
VALIDATOR: Final = "<validator>"
"""The same for a function that Pydantic gives the value to."""


class Field(Struct, array_like=True):
    """An annotated name in a class body, from which a dataclass makes a parameter."""

    name: str
    annotation: TypeExpr
    in_init: bool = True
    keyword_only: bool = False
    pattern: str = ""
    """What a call in its annotation or its default says that it must match."""
    alias: str = ""
    """The same for its name in the constructor."""
    hidden: bool = False
    """The text of an instance leaves it out."""


def converter_of(field: str) -> str:
    """The variable of a class that has the `converter` of one of its attrs fields."""
    return f"_{field.lstrip('_')}_converter_"
