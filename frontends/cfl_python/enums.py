"""Quick access to the members of an enum."""

from enum import Enum
from typing import TYPE_CHECKING, TypeVar, cast

from cfl_analysis.program import Role as Role

_Enum = TypeVar("_Enum", bound=type[Enum])


def members_of(enum: _Enum) -> _Enum:
    """A plain class with the same members, which cannot be called or iterated.

    On Python 3.11, reading a member from an enum's own class is four times slower, and the
    analysis does so tens of millions of times.
    """
    return cast(_Enum, type(enum.__name__, (), dict(enum.__members__)))


if not TYPE_CHECKING:
    Role = members_of(Role)
