"""Binds a call's arguments to a function's parameters, as Python does."""

from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from cfl_python.enums import members_of
from cfl_python.ir import Body, ParamKind

Signature = tuple[tuple[str, ParamKind, bool], ...]
"""Each parameter's name, its kind and whether it has a default."""


@members_of
class Route(Enum):
    """How an argument gets to a parameter. The comments give the meaning of `key`."""

    DIRECT = auto()
    FROM_SEQUENCE = auto()  # the position in the `*` argument, or None if it is unknown
    FROM_MAPPING = auto()  # the key in the `**` argument
    INTO_SEQUENCE = auto()  # the position in the `*` parameter, or None if it is unknown
    INTO_MAPPING = auto()  # the key in the `**` parameter
    SEQUENCE = auto()  # how far each item moves from `*` to `*`, or None if it is unknown
    MAPPING = auto()  # from `**` to `**`, without the keys that have parameters of their own


class Passing(NamedTuple):
    argument: int
    param: int
    route: Route
    key: int | str | None = None


class Binding(NamedTuple):
    passings: tuple[Passing, ...]
    defaulted: tuple[int, ...]
    """The parameters that may take their default."""
    possible: bool
    """False if Python would raise TypeError."""


def signature_of(body: Body) -> Signature:
    if body.signature is None:
        body.signature = tuple([(p.name, p.kind, p.default >= 0) for p in body.params])
    return body.signature


@cache
def bind(signature: Signature, arguments: tuple[str, ...]) -> Binding:
    """Each argument is a keyword, ``*``, ``**``, or empty if it is positional."""
    kinds = [kind for _, kind, _ in signature]
    slots = [i for i, kind in enumerate(kinds) if kind <= ParamKind.ORDINARY]
    named = {
        name: i
        for i, (name, kind, _) in enumerate(signature)
        if kind in (ParamKind.ORDINARY, ParamKind.KEYWORD_ONLY)
    }
    star = kinds.index(ParamKind.STAR) if ParamKind.STAR in kinds else None
    double = kinds.index(ParamKind.DOUBLE_STAR) if ParamKind.DOUBLE_STAR in kinds else None
    certain = {named[key] for key in arguments if key in named}
    passings: list[Passing] = []
    possible, exact, position = True, True, 0
    for index, key in enumerate(arguments):
        if key == "*":
            passings += [
                Passing(index, slot, Route.FROM_SEQUENCE, slot - position if exact else None)
                for slot in slots[position:]
                if slot not in certain
            ]
            if star is not None:
                shift = position - len(slots) if exact else None
                passings.append(Passing(index, star, Route.SEQUENCE, shift))
            exact = False
        elif not key and not exact:
            free = [slot for slot in slots[position:] if slot not in certain]
            passings += [Passing(index, slot, Route.DIRECT) for slot in free]
            if star is not None:
                passings.append(Passing(index, star, Route.INTO_SEQUENCE))
        elif not key:
            if position < len(slots):
                possible &= position not in certain
                certain.add(position)
                passings.append(Passing(index, position, Route.DIRECT))
            elif star is not None:
                passings.append(Passing(index, star, Route.INTO_SEQUENCE, position - len(slots)))
            else:
                possible = False
            position += 1
    for index, key in enumerate(arguments):
        if key == "**":
            passings += [
                Passing(index, slot, Route.FROM_MAPPING, name)
                for name, slot in named.items()
                if slot not in certain
            ]
            if double is not None:
                passings.append(Passing(index, double, Route.MAPPING))
        elif key in named:
            passings.append(Passing(index, named[key], Route.DIRECT))
        elif key not in ("", "*") and double is not None:
            passings.append(Passing(index, double, Route.INTO_MAPPING, key))
        elif key not in ("", "*"):
            possible = False
    given = {passing.param for passing in passings} | {star, double}
    possible &= all(i in given or default for i, (_, _, default) in enumerate(signature))
    defaulted = [i for i, (_, _, default) in enumerate(signature) if default and i not in certain]
    return Binding(tuple(passings), tuple(defaulted), possible)


def own_keywords(signature: Signature) -> list[str]:
    """The keywords that never end up in the `**` parameter."""
    return [n for n, kind, _ in signature if kind in (ParamKind.ORDINARY, ParamKind.KEYWORD_ONLY)]
