"""Binds a call's arguments to a function's parameters, as Python does."""

from functools import cache
from typing import NamedTuple

from cfl_python.ir import Body, ParamKind, Route

Signature = tuple[tuple[str, ParamKind, bool], ...]
"""Each parameter's name, its kind and whether it has a default."""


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


class _Bindings:
    """What has been worked out for one signature, by the arguments of the call."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.plain: dict[tuple[str, ...], Binding] = {}
        self.bound: dict[tuple[str, ...], Binding] = {}


@cache
def _bindings_of(signature: Signature) -> _Bindings:
    return _Bindings(signature)


def bind(body: Body, arguments: tuple[str, ...], bound: bool) -> Binding:
    """Each argument is a keyword, ``*``, ``**``, or empty if it is positional.

    In a bound call the receiver comes before them, as argument 0.
    """
    bindings: _Bindings | None = body.bindings
    if bindings is None:
        signature = tuple([(p.name, p.kind, p.default >= 0) for p in body.params])
        bindings = body.bindings = _bindings_of(signature)
    known = bindings.bound if bound else bindings.plain
    binding = known.get(arguments)
    if binding is None:
        binding = known[arguments] = _bind(bindings.signature, ("",) * bound + arguments)
    return binding


def _bind(signature: Signature, arguments: tuple[str, ...]) -> Binding:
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


def own_keywords(body: Body) -> list[str]:
    """The keywords that never end up in the `**` parameter."""
    return [p.name for p in body.params if p.kind in (ParamKind.ORDINARY, ParamKind.KEYWORD_ONLY)]
