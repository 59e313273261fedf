"""Decides which calls get a copy of their callee.

One shared copy of a decorator or a higher-order helper would join all its users. So a call gets its
own when it passes a function or a class, or when the callee depends on what exactly it is given.
"""

from typing import Final, NamedTuple

from cfl_python.ir import Body, CallKind, Op, ParamKind, unwrap
from cfl_python.resolve import attributes
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Site
from cfl_python.resolve.values import (
    OF_CLASS,
    Bound,
    Class,
    Const,
    Func,
    Instance,
    Module,
    Obj,
    Partial,
    Type,
)
from cfl_python.resolve.world import World

DEEPEST_COPY: Final = 6
"""How many copies may be nested, each made for a call in the one before."""
COPIED_FOR_FUNCTIONS: Final = 2_000
"""How many instructions may be copied from one body for calls that pass it a function."""
COPIED_FOR_DECORATORS: Final = 60_000
COPIED_FOR_OTHERS: Final = 600
LARGEST_COPIED: Final = 120
COPIED_IN_ALL: Final = 30_000
"""For the whole tree, for the calls that pass no function. These copies only add precision."""
COPIED_FOR_RELAYS: Final = 4_000
"""Of those, for short functions that only hand an object or a key on."""
LARGEST_RELAY: Final = 30
MOST_CALLEES: Final = 4
"""A call that may reach more functions than this has already joined them, and copies none."""
MOST_SPECIAL_INSTANCES: Final = 24
SMALL_CLASS: Final = 200
"""A class with no more instructions than this is also kept apart by the objects it is given."""

_CALLABLE: Final = (Func, Bound, Partial)
_KEYED: Final = frozenset(
    {"getattr", "setattr", "get", "__setattr__", "__getattribute__", "__getitem__", "__setitem__"}
)
_TAKING: Final = (Op.ITERATE, Op.ITEM, Op.UNPACK)


class Traits(NamedTuple):
    generic: bool
    """It calls a parameter or returns a closure, so its result is whatever the caller decides."""
    keyed: bool
    """It uses a parameter as a key or as an attribute's name."""
    dispatches: frozenset[int]
    """The parameters whose methods it calls, or whose class it tests."""
    factory: bool
    """All that it returns is made by calling `cls`."""
    wraps: bool
    """It makes a closure, or may return a parameter."""


def traits(body: Body) -> Traits:
    found: Traits | None = body.traits
    if found is None:
        code = body.code
        generic = keyed = False
        dispatches = set()
        makes = hands_back = False
        results = set()
        for instr in code:
            op = instr.op
            if op is Op.CALL:
                callee = unwrap(code, instr.args[0])
                generic |= callee.op is Op.PARAM and callee.name != "cls"
                if callee.op is Op.ATTR and (owner := unwrap(code, callee.args[0])).op is Op.PARAM:
                    dispatches.add(owner.number)
                elif callee.op is Op.ATTR and unwrap(code, callee.args[0]).op is Op.CALL:
                    dispatches.add(0)
                elif callee.name == "type" and unwrap(code, instr.args[-1]).op is Op.PARAM:
                    dispatches.add(unwrap(code, instr.args[-1]).number)
                if callee.name in _KEYED and len(instr.args) > 1:
                    keyed |= any(_is_parameter(body, a) for a in instr.args[1:3])
                if callee.op is Op.ATTR and len(instr.args) > 1 and body.name.endswith(callee.name):
                    # As in `Base.run(self)`.
                    dispatches.update([0] * (unwrap(code, instr.args[1]) is code[0]))
            elif op is Op.NARROW:
                if (tested := unwrap(code, instr.args[0])).op is Op.PARAM:
                    dispatches.add(tested.number)
            elif op is Op.FUNCTION:
                makes = True
            elif op is Op.RETURN:
                returned = unwrap(code, instr.args[0])
                ways = returned.args if returned.op is Op.PHI else instr.args
                hands_back |= any(unwrap(code, way).op is Op.PARAM for way in ways)
                generic |= makes and returned.op in (Op.FUNCTION, Op.CALL, Op.CELL)
                if returned.op is not Op.CONST:
                    maker = unwrap(code, returned.args[0]) if returned.op is Op.CALL else instr
                    results.add(maker is code[0] and maker.name == "cls")
            elif op is Op.ITEM or op is Op.SET_ITEM:
                keyed |= _is_parameter(body, instr.args[1])
        found = body.traits = Traits(
            generic, keyed, frozenset(dispatches), results == {True}, makes or hands_back
        )
    return found


def _is_parameter(body: Body, value: int) -> bool:
    instr = unwrap(body.code, value)
    if instr.op is Op.CELL:
        return any(param.name == instr.name for param in body.params)
    return instr.op is Op.PARAM


def _passes(site: Site, kinds: tuple[type, ...]) -> bool:
    """An argument that may be many things says nothing worth a copy."""
    for cell in site.args:
        if len(cell.values) <= 3:
            for value in cell.values:
                if type(value) in kinds:
                    return True
    return False


def passes_function(site: Site) -> bool:
    """Also inside a list or dict written in the call."""
    for cell in site.args:
        if len(cell.values) <= 3:
            for value in cell.values:
                if type(value) in _CALLABLE or (cell.fixed and _holds_function(value)):
                    return True
    return False


def _may_wrap(site: Site, func: Func) -> bool:
    """Whether a decorator gives its function to a helper that returns that, or a closure.

    What the decorators below it make may not be known yet, or may be any of several wrappers.
    """
    if not (site.unit.decorating and func.home.cls is None and site.keys == ("",)):
        return False
    is_given = all(type(value) in _CALLABLE for value in site.args[0].values)
    return is_given and len(func.body.code) <= LARGEST_COPIED and traits(func.body).wraps


def _holds_function(value: Value) -> bool:
    return type(value) is Obj and any(
        type(entry) is tuple and any(type(item) in _CALLABLE for item in entry[1].values)
        for entry in value.initial
    )


def passes_object(site: Site) -> bool:
    return any(
        value.kind in ("instances", "classes", "containers", "functions")
        for cell in site.args
        if len(cell.values) <= 3
        for value in cell.values
    )


def _only_instance(cell: Cell) -> bool:
    return len(cell.values) == 1 and type(cell.values[0]) in (Instance, Module)


def context(w: World, site: Site, func: Func, receiver: Value | None) -> object:
    """The key of the copy of the function that this call uses, or None for the shared one."""
    key: object = site if receiver is None else (site, receiver)
    size, is_few = len(func.body.code), len(site.seen) <= MOST_CALLEES
    if site.kind == CallKind.DECORATOR:
        budget = COPIED_FOR_DECORATORS
    elif type(receiver) is Instance and receiver.special:
        is_registry = not site.hook and _calls_its_items(w, receiver.cls)
        is_keyed = is_registry and _picks_by_argument(site, func, 1)
        is_apart = is_keyed or site.makes_decorator or passes_function(site)
        key = key if is_few and is_apart else receiver
        budget = COPIED_FOR_DECORATORS if receiver.decorator else COPIED_FOR_OTHERS
    elif not is_few:
        return None
    elif site.makes_decorator or _may_wrap(site, func):
        budget = COPIED_FOR_DECORATORS
    elif passes_function(site):
        budget = COPIED_FOR_DECORATORS if site.unit.decorating else COPIED_FOR_FUNCTIONS
    elif size > LARGEST_COPIED:
        return None
    else:
        budget = COPIED_FOR_OTHERS
        key = _plain_context(w, site, func, receiver, key)
    if key is None or key in func.units:
        return key
    is_spent = budget == COPIED_FOR_OTHERS and w.spare_copies <= 0
    if is_spent or site.unit.depth >= DEEPEST_COPY or w.copied[id(func.body)] >= budget:
        w.bounds_hit["copies of a function"] += 1
        return None
    w.copied[id(func.body)] += size
    w.spare_copies -= size * (budget == COPIED_FOR_OTHERS)
    return key


def _picks_by_argument(site: Site, func: Func, offset: int) -> bool:
    """Whether the call passes a key or a class that decides what the function goes on to."""
    _, keyed, dispatches, _, _ = traits(func.body)
    if (keyed and _passes(site, (Const,))) or _passes(site, (Type,)):
        return True
    return any(i + offset in dispatches and _only_instance(c) for i, c in enumerate(site.args))


def _plain_context(w: World, site: Site, func: Func, receiver: Value | None, own: object) -> object:
    """The context of a call that passes no function."""
    generic, _, dispatches, _, _ = traits(func.body)
    if generic or _picks_by_argument(site, func, int(receiver is not None)):
        return own
    if w.spare_relays > 0 and (_relays(w, site, func, receiver) or _is_handed_all(site)):
        w.spare_relays -= len(func.body.code)
        return own
    # An inherited method may call others that the receiver's class overrides.
    if isinstance(receiver, OF_CLASS) and not receiver.open:
        inherited = receiver.cls is not func.home.cls
        return receiver if inherited and (0 in dispatches or type(receiver) is Type) else None
    return None


def _relays(w: World, site: Site, func: Func, receiver: Value | None) -> bool:
    """Whether a short function hands on something that may decide what its callee does."""
    code = func.body.code
    if len(code) > LARGEST_RELAY:
        return False
    is_wrapper = bool(func.body.params) and func.body.params[0].kind is ParamKind.STAR
    given = [receiver.cell, *site.args] if is_wrapper and receiver is not None else site.args
    if not any(_may_decide(w, cell) for cell in given):
        return False
    return any(i.op is Op.ARG and unwrap(code, i.args[0]).op is Op.PARAM for i in code)


def _is_handed_all(site: Site) -> bool:
    """Whether a copy of a wrapper passes on its `*args`, which were worth that copy."""
    wrapper = site.unit.func
    return "*" in site.keys and wrapper is not None and wrapper.units.get(None) is not site.unit


def _may_decide(w: World, argument: Cell) -> bool:
    """Whether it is a key, or an object with a method that other classes have too."""
    value = argument.values[0] if len(argument.values) == 1 else None
    if type(value) is Const:
        return str(value.key).isidentifier()
    names = value.cls.variables if type(value) is Instance and not value.open else {}
    return any(len(w.definers.get(name, [])) > 1 and not name.startswith("__") for name in names)


def _calls_its_items(w: World, cls: Class) -> bool:
    """Whether it is small and calls what it finds in a container, as a signal does."""
    key = (_calls_its_items, cls)
    if key not in w.memo:
        classes = cls.mro if cls.size <= SMALL_CLASS else []
        members = [v for each in classes for m in each.variables.values() for v in m.cell.values]
        w.memo[key] = any(
            instr.op is Op.CALL and unwrap(each.body.code, instr.args[0]).op in _TAKING
            for each in members
            if type(each) is Func
            for instr in each.body.code
        )
    found: bool = w.memo[key]
    return found


def needs_own_instance(w: World, site: Site, cls: Class) -> bool:
    """Whether what this call constructs is kept apart from the class's other instances."""
    if site.kind == CallKind.DECORATOR:
        return True
    if site.unit.depth >= DEEPEST_COPY - 1 or len(site.seen) > MOST_CALLEES:
        return False
    if (
        site.unit.cls is not None
        and attributes.definer(cls.mro, "__set_name__")
        and cls.size <= SMALL_CLASS
    ):
        return True
    is_small = cls.size <= SMALL_CLASS and w.spare_copies > 0
    if passes_function(site) or (is_small and (passes_object(site) or _calls_its_items(w, cls))):
        w.copied[id(cls)] += 1
        spent = w.copied[id(cls)] * max(cls.size, SMALL_CLASS)
        is_affordable = spent <= MOST_SPECIAL_INSTANCES * SMALL_CLASS
        w.bounds_hit["instances kept apart"] += not is_affordable
        return is_affordable
    return False
