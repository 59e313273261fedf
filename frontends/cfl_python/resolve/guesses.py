"""The last resort: a method or property that few classes define is taken to be one of theirs."""

import collections
import io
import re
from functools import partial
from typing import Final

from cfl_python.resolve import attributes
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Lookup, Read
from cfl_python.resolve.values import Bound, Class, Func, Instance, Outside, Wrapped
from cfl_python.resolve.world import World

MOST_UNRELATED: Final = 8
"""A name is guessed if no more than this many classes define it without inheriting it."""
MOST_FOR_A_PROTOCOL: Final = 64
"""The same for a library's own special name, such as `__html__`, which means one thing."""
_COMMON: Final = frozenset(
    name
    for kind in (
        str,
        bytes,
        list,
        dict,
        set,
        int,
        collections.deque,
        io.StringIO,
        re.Match,
        re.Pattern,
    )
    for name in dir(kind)
)
"""An unknown object with one of these is far more likely to be Python's own."""
_PYTHONS_OWN: Final = (
    "__call__",
    "__get__",
    "__set__",
    "__getattr__",
    "__deepcopy__",
    "__post_init__",
)


def may_be_own(w: World, value: Outside, name: str) -> bool:
    """Whether outside code may have fetched one of the tree's objects, for which this is asked."""
    table = w.models.handed_back
    if name not in w.definers or table.group_of(name) or w.models.queries.group_of(name):
        return False
    return table.group_of(value.name) == "own"


def guess_attribute(w: World, reading: Read) -> None:
    key = (guess_attribute, reading.name)
    if key not in w.memo:
        w.memo[key] = _by_name(w, reading.name)
    if w.memo[key] is not None:
        attributes.join(w, reading, w.memo[key])


def _by_name(w: World, name: str) -> Lookup | None:
    definers = [] if name in _COMMON else w.definers.get(name, [])
    roots = {cls.name for cls in definers if not attributes.definer(cls.mro[1:], name)}
    is_protocol = name.startswith("__") and name.endswith("__") and name not in _PYTHONS_OWN
    if not roots or len(roots) > (MOST_FOR_A_PROTOCOL if is_protocol else MOST_UNRELATED):
        w.bounds_hit["classes for one guess"] += bool(roots)
        return None
    found = Lookup(Cell(), binds=True)

    def offer(cls: Class, member: Value) -> None:
        if type(member) is Func:
            w.add(found.cell, Bound(member, cls.any_instance, guessed=True))
        elif type(member) is Wrapped:
            w.watch(member.roles.get("get", w.nothing), lambda f: unwrap(cls, member.form, f))
        elif type(member) is Instance and attributes.definer(member.cls.mro, "__get__"):
            getter = attributes.lookup(w, member, "__get__").cell
            w.watch(getter, lambda method: describe(cls, method))

    def describe(cls: Class, method: Value) -> None:
        if type(method) is Bound:
            guess = Bound(method.func, method.receiver, guessed=True)
            attributes.add_getter(w, found, "__get__", guess, cls.any_instance)

    def unwrap(cls: Class, kind: str, function: Value) -> None:
        if kind.endswith("property"):
            getter = Bound(function, cls.any_instance, guessed=True)
            attributes.add_getter(w, found, "get", getter, cls.any_instance)
        else:
            receiver = {"staticmethod": None, "classmethod": cls.any_type}.get(
                kind, cls.any_instance
            )
            w.add(found.cell, Bound(function, receiver, guessed=True))

    for cls in definers:
        w.watch(cls.variables[name].cell, partial(offer, cls))
    return found
