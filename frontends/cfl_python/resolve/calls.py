"""Connects a call to each thing that it may call."""

from functools import partial
from types import MethodType
from typing import Final

from cfl_python.binding import bind
from cfl_python.ir import Body, BodyKind, CallKind, Op, ParamKind, Route
from cfl_python.resolve import (
    attributes,
    constructing,
    containers,
    contexts,
    entries,
    guards,
    holders,
    instructions,
    intrinsics,
    operators,
    records,
    rows,
    signals,
)
from cfl_python.resolve.cells import Cell, Value, has
from cfl_python.resolve.units import NOTHING_IMPOSSIBLE, Site, Target, Unit
from cfl_python.resolve.values import (
    OF_CLASS,
    Bound,
    Const,
    Func,
    Generated,
    Instance,
    Module,
    Obj,
    Origin,
    Outside,
    Partial,
    Prefix,
    Type,
    Wrapped,
)
from cfl_python.resolve.world import World

DEEPEST_MODEL: Final = 4
"""How many models may be nested, each called by the one before."""
MOST_RECEIVERS: Final = 3
"""Past this many classes of `self`, a method takes any instance of its own class."""
MOST_RESULTS: Final = 12
"""What a call returns is unknown if it picks from a table of more functions than this."""
MOST_PARTIAL_ARGUMENTS: Final = 16
MOST_NESTED_PARTIALS: Final = 64
"""For one call. Partials that may each hold the others could be applied in every order."""
LARGEST_REGISTRAR: Final = 80
"""In a metaclass's `__new__` of up to so many instructions, the new class is each that it makes."""
_RECASING: Final = {f"builtins.str.{each.__name__}": each for each in (str.lower, str.upper)}
"""These keep the start of a name known."""
_STARTING: Final = (
    ".Thread",
    ".Thread.__init__",
    ".Thread.start",
    ".create_task",
    ".ensure_future",
)


def implied_site(unit: Unit, index: int, role: str, args: list[Cell], result: Cell) -> Site:
    sites = unit.sites.setdefault(index, {})
    if role not in sites:
        sites[role] = Site(unit, args, result, ("",) * len(args), index=index)
    return sites[role]


def call_cell(w: World, site: Site, callee: Cell) -> None:
    if callee.fixed:
        for value in callee.values:
            w.call(site, value)
    else:
        w.watch(callee, MethodType(w.call, site))


def dispatch(w: World, site: Site, value: Value) -> None:
    receiver, guessed = None, False
    if type(value) is Bound:
        receiver, guessed, value = value.receiver, value.guessed, value.func
    if type(value) is Func:
        _call_function(w, site, value, receiver, guessed)
    elif type(value) is Outside:
        _call_outside(w, site, value, receiver)
    elif type(value) is Type:
        constructing.construct(w, site, value)
    elif type(value) is Generated:
        _call_model(w, site, "", records.constructor(w, value.cls), receiver)
    elif type(value) is Partial:
        _call_partial(w, site, value, receiver)
    elif type(value) is Wrapped:
        call_cell(w, site, value.roles.get("get", w.nothing))
    elif type(value) is Instance or (type(value) is Obj and not value.type.startswith("builtins.")):
        call_cell(w, site, attributes.lookup(w, value, "__call__").cell)
    elif value is w.unknown:
        site.unknown = True
        _result_from_outside(w, site, value)


def _passes_more_than_text(site: Site) -> bool:
    return any(not (cell.fixed and all(v.plain for v in cell.values)) for cell in site.args)


def _result_from_outside(w: World, site: Site, result: Value) -> None:
    """A decorator from outside is taken to keep the function's behaviour."""
    if site.kind == CallKind.DECORATOR:
        w.flow(site.args[0], site.result)
    else:
        w.add(site.result, result)


def _call_function(w: World, site: Site, func: Func, receiver: Value | None, guessed: bool) -> None:
    if guessed and not bind(func.body, site.keys, receiver is not None).possible:
        return
    if site.impossible:
        site.add_target(instructions.unit_of(w, func).target(receiver is not None, guessed))
        return
    is_special = type(receiver) is Instance and receiver.special
    key = contexts.context(w, site, func, receiver) if is_special or not guessed else None
    impossible = NOTHING_IMPOSSIBLE
    if key is not None and key is not receiver and key not in func.units:
        impossible = guards.impossible(site, func, receiver is not None, w.nothing)
    unit = func.units.get(key) or instructions.unit_of(
        w, func, key, site.unit.depth + 1, impossible
    )
    if key is not None and (
        site.kind == CallKind.DECORATOR or site.unit.decorating or site.makes_decorator
    ):
        unit.decorating = True
    if not guessed and site.unit.func is not func:
        func.called = unit.called = True
    target = unit.target(receiver is not None, guessed)
    if receiver is not None:
        func.bound = True
        _pass_receiver(w, unit, receiver)
        if 0 in unit.returned:
            w.add(site.result, receiver)
    is_factory = False
    if type(receiver) is Type and key is None and not unit.generator:
        is_factory = contexts.traits(func.body).factory
        if is_factory:
            w.watch(unit.result, partial(_made_by, w, site.result, receiver))
    if site.add_target(target):
        # A wrong guess would spread its arguments far, so it passes none.
        if not guessed:
            _pass_arguments(w, site, unit, receiver is not None)
        elif unit.returned:
            w.add(site.result, w.unknown)
        if receiver is None and len(site.seen) > MOST_RESULTS:
            w.bounds_hit["results of one call"] += 1
            w.add(site.result, w.unknown)
        elif not is_factory:
            w.flow(unit.generator.cell if unit.generator else unit.result, site.result)


def _made_by(w: World, result: Cell, maker: Type, value: Value) -> None:
    """Of all that a shared factory returns, a call gets only what its own class makes."""
    cls = maker.cls
    if type(value) is not Instance or cls.metaclass or attributes.definer(cls.mro, "__new__"):
        w.add(result, value)
    elif value.open and value.cls in cls.mro:
        w.add(result, cls.instance_of(maker.open))
    elif value.cls is cls or (maker.open and cls in value.cls.mro):
        w.add(result, value)


def _pass_receiver(w: World, unit: Unit, receiver: Value) -> None:
    if not unit.params:
        return
    cell = unit.params[0]
    if unit.body.params[0].kind is ParamKind.STAR:
        cell = containers.slot(w, instructions.collector(unit, 0), 0)
    owner = unit.func.home.cls if unit.func else None
    if owner and isinstance(receiver, OF_CLASS) and owner in receiver.cls.mro:
        wide = owner.any_instance if type(receiver) is Instance else owner.any_type
        if has(cell.values, wide):
            return
        if len(cell.values) >= MOST_RECEIVERS:
            w.bounds_hit["classes of self"] += 1
            receiver = wide
    w.add(cell, receiver)


def _pass_arguments(w: World, site: Site, unit: Unit, bound: bool) -> None:
    binding = bind(unit.body, site.keys, bound)
    if unit.func is None:
        unit.given = tuple([passing.param for passing in binding.passings])
    for argument, param, route, key in binding.passings:
        if bound and not argument:
            continue
        source, target = site.args[argument - bound], unit.params[param]
        if route is Route.DIRECT:
            if source.fixed and unit.func is not None:
                source = _passed_constant(w, source, unit)
            w.flow(source, target)
            if param in unit.returned:
                w.flow(source, site.result)
            continue
        if param in unit.returned:
            target = Cell()
            w.flow(target, unit.params[param])
            w.flow(target, site.result)
        if route is Route.FROM_SEQUENCE:
            w.flow(instructions.element(w, site.unit, source, key), target)
        elif route is Route.FROM_MAPPING:
            w.watch(source, partial(containers.load, w, key, target))
        else:
            collector = instructions.collector(unit, param)
            if route is Route.SEQUENCE or route is Route.MAPPING:
                assert not isinstance(key, str)
                containers.shifted(w, source, collector, 0 if route is Route.MAPPING else key)
            elif key is None:
                w.flow(source, containers.contents(w, collector).loose)
            else:
                w.flow(source, containers.slot(w, collector, key))
                if route is Route.INTO_MAPPING:
                    w.add(containers.contents(w, collector).keys, w.const(key))
    for param in binding.defaulted:
        assert unit.func is not None
        default = unit.func.defaults[unit.body.params[param].default]
        w.flow(default, unit.params[param])
        if param in unit.returned:
            w.flow(default, site.result)


def _passed_constant(w: World, source: Cell, callee: Unit) -> Cell:
    """A constant is worth following into a function only as a key or a name."""
    value = next(iter(source.values), None)
    if type(value) is not Const or contexts.traits(callee.body).keyed:
        return source
    if isinstance(value.key, int):
        return w.opaque("builtins.int").cell
    return source if value.key.replace(".", "_").isidentifier() else w.opaque("builtins.str").cell


def _call_outside(w: World, site: Site, value: Outside, receiver: Value | None) -> None:
    name = f"{value.name}.__call__" if value.origin is Origin.MADE else value.name
    if intrinsics.call(w, site, name, receiver):
        site.add_target(w.outside_target(name, receiver is not None))
        return
    if "sender" in site.keys:
        signals.note(w, site, name)
    # Its model must allow for `lru_cache(128)`, but a decorator is surely given a function.
    is_bare = site.kind == CallKind.DECORATOR and name == "functools.lru_cache"
    model = w.models.find("functools.cache" if is_bare else name)
    if name == "werkzeug.local.LocalProxy" and not contexts.passes_function(site):
        model = None
    if model is None and name.startswith("builtins.") and _passes_more_than_text(site):
        model = w.models.exception(name)
    if type(receiver) is Prefix and receiver.text and name in _RECASING:
        change = _RECASING[name]
        w.add(site.result, w.prefix(change(receiver.text), change(receiver.ending)))
    if model is not None and _call_model(w, site, name, model, receiver):
        return
    site.add_target(w.outside_target(name, receiver is not None))
    if rows.call(w, site, value, receiver):
        return
    entries.note_routes(w, site, name)
    if "lifespan" in site.keys:
        w.last_steps.append(partial(holders.share_lifespan, w, site))
    result = w.outside(value.name, Origin.MADE, value.calls + 1)
    if name.endswith(".__new__") and site.args:
        w.watch(site.args[0], partial(_allocate, w, site))
    elif value.origin is Origin.MADE and site.keys == ("",) and site.kind != CallKind.DECORATOR:
        # `decorator(options)(function)`, written out.
        w.watch(
            site.args[0], lambda f: w.add(site.result, f if type(f) in (Func, Bound) else result)
        )
    else:
        _result_from_outside(w, site, result)
        if site.keys == ("",) and name.rpartition(".")[2].islower():
            # `decorator(function)`, unless it only registers the function or calls it.
            for given in site.args[0].values:
                if type(given) is Func:
                    w.add(site.result, given)


def _allocate(w: World, site: Site, cls: Value) -> None:
    if type(cls) is Type and len(site.args) == 4 and len(site.unit.body.code) <= LARGEST_REGISTRAR:
        w.flow(cls.cls.made, site.result)
    w.add(site.result, cls.cls.instance_of(cls.open) if type(cls) is Type else w.unknown)


def _call_model(w: World, site: Site, name: str, model: Body, receiver: Value | None) -> bool:
    bound, hooks = receiver is not None, _hooks(w, model)
    target = next(
        (t for t in site.targets if t.unit and t.unit.body is model and t.bound == bound), None
    )
    if target is None:
        unit = (
            _copy_model(w, site, model, bound)
            if hooks is None
            else shared_model(w, model, site.unit.module)
        )
        if unit is None:
            return False
        target = Target(name, unit, bound)
        site.add_target(target)
        if name.endswith(_STARTING):
            w.starts.append(site)
        w.flow(unit.result, site.result)
        if hooks is None and site.unit.body.kind is not BodyKind.MODEL:
            w.open_results.append(site.result)
        for cell in site.args if hooks else ():
            w.watch(cell, partial(_use_own_copy, w, site, target, hooks or []))
    if receiver is not None and hooks is None and target.unit is not None:
        _pass_receiver(w, target.unit, receiver)
    return True


def _copy_model(w: World, site: Site, model: Body, bound: bool) -> Unit | None:
    depth, host = 0, site.unit
    while host.body.kind is BodyKind.MODEL and host.home:
        depth, host = depth + 1, host.home
    if depth >= DEEPEST_MODEL:
        w.bounds_hit["nested models"] += 1
        return None
    unit = Unit(model, site.unit.module, site.unit, site.unit.depth)
    _pass_arguments(w, site, unit, bound)
    instructions.evaluate(w, unit)
    return unit


def _use_own_copy(w: World, site: Site, shared: Target, hooks: list[str], value: Value) -> None:
    """Replace the shared copy of a model once an argument has a special method that it calls."""
    if type(value) is Instance:
        classes_ = value.cls.family if value.open else value.cls.mro
    else:
        classes_ = value.cls.metaclass.mro if type(value) is Type and value.cls.metaclass else []
    if (
        classes_
        and shared in site.targets
        and any(h in c.variables for c in classes_ for h in hooks)
    ):
        assert shared.unit is not None
        if unit := _copy_model(w, site, shared.unit.body, shared.bound):
            site.targets = tuple([each for each in site.targets if each is not shared])
            site.add_target(Target(shared.name, unit, shared.bound))


def _hooks(w: World, model: Body) -> list[str] | None:
    """The special methods that a model calls, if it does no more and its result has one type."""
    key = (_hooks, id(model))
    if key not in w.memo:
        code = model.code
        fixed = (Op.DERIVE, Op.FORMAT, Op.TEST)
        simple = all(
            code[i.args[0]].op in fixed
            if i.op is Op.RETURN
            else i.op in fixed or i.op in (Op.PARAM, Op.SPECIAL)
            for i in code
        )
        hooks = [i.name or "__bool__" for i in code if i.op in (Op.SPECIAL, Op.FORMAT, Op.TEST)]
        for hook in hooks:
            hooks += [operators.FALLBACKS[hook]] if hook in operators.FALLBACKS else []
        w.memo[key] = hooks if simple else None
    found: list[str] | None = w.memo[key]
    return found


def shared_model(w: World, model: Body, near: Module) -> Unit:
    """A copy of the model that knows nothing of its arguments."""
    key = (shared_model, id(model))
    unit: Unit | None = w.memo.get(key)
    if unit is None:
        unit = w.memo[key] = Unit(model, near, None, 0)
        unit.params = [w.unknown.cell for _ in model.params]
        instructions.evaluate(w, unit)
    return unit


def _call_partial(w: World, site: Site, value: Partial, receiver: Value | None) -> None:
    is_spent = False
    if site.through:
        count = w.memo[_call_partial, site.result] = w.memo.get((_call_partial, site.result), 0) + 1
        is_spent = count > MOST_NESTED_PARTIALS
    is_long = len(value.args) + len(site.args) > MOST_PARTIAL_ARGUMENTS
    if is_spent or is_long or value in site.through:
        w.bounds_hit["partial applications"] += 1
        w.call(site, w.unknown)
        return
    first = [] if receiver is None else [receiver.cell]
    keys = ("",) * len(first) + value.keys + site.keys
    inner = Site(site.unit, [*first, *value.args, *site.args], site.result, keys, site.kind)
    if inner.kind == CallKind.DECORATOR and value.args:
        inner.kind, inner.decorates = CallKind.WRITTEN, True
    inner.through, inner.nesting = (*site.through, value), site.nesting
    site.partials += ((value, inner),)
    call_cell(w, inner, value.func)
