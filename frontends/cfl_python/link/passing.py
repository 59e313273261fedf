"""Links a call to functions of the tree: arguments in, and results, changes and aliases out."""

from collections.abc import Sequence
from typing import Final

from cfl_analysis.engine.graph import CLOSE, OPEN
from cfl_analysis.program import Action, Effect, Field
from cfl_python.binding import bind, own_keywords
from cfl_python.ir import CallKind, ParamKind, Part, Route
from cfl_python.link import deferred, dispatch, fields, files, variables
from cfl_python.link.frames import ENVIRONMENT, LOCAL, RESULT, Frame, Ports, is_inert
from cfl_python.link.graph import COPY, FAIR, NO_NODE, POOR, RECEIVE, WILD, Role
from cfl_python.link.heap import SHALLOW, Change, Deep
from cfl_python.link.versions import ABSENT, Operand, Path, Ref
from cfl_python.resolve.units import Site, Target, Unit

MOST_DIRECT: Final = 8
"""A call that may reach more functions than this goes through a dispatcher."""
FEW_CALLEES: Final = 2
MANY_CALLEES: Final = 24
MOST_RELATED: Final = 4
"""A call that may reach more functions than this takes no aliases from them."""


def arrange(
    f: Frame, unit: Unit, keys: tuple[str, ...], args: Sequence[Operand], span: int
) -> tuple[list[tuple[int, Operand]], list[tuple[int, Operand, int | None]], tuple[int, ...]]:
    """What each parameter gets, the `*` and `**` arguments passed on whole, and the defaults."""
    binding, graph, heap = bind(unit.body, keys, False), f.graph, f.heap
    passed: list[tuple[int, Operand]] = []
    spread: list[tuple[int, Operand, int | None]] = []
    collectors: dict[int, Ref] = {}
    for argument, param, route, key in binding.passings:
        arg = args[argument]
        if route is Route.DIRECT:
            passed.append((param, arg))
        elif arg.node < 0:
            continue
        elif route is Route.FROM_SEQUENCE or route is Route.FROM_MAPPING:
            part = f.temporary(span)
            field = Field(Part.ITEM if route is Route.FROM_SEQUENCE else Part.VALUE, key)
            others = (fields.ANY_KEY,) if route is Route.FROM_SEQUENCE else ()
            heap.load(arg, (field, Field(fields.ENTRY, key), *others), part, field)
            passed.append((param, f.now(part)))
        else:
            if param not in collectors:
                collectors[param] = f.temporary(span)
                passed.append((param, f.now(collectors[param])))
            collector = collectors[param]
            if route is Route.SEQUENCE:
                assert not isinstance(key, str)
                graph.edge(arg.node, collector.node, graph.effect(fields.shift(key)))
                spread.append((param, arg, key))
            elif route is Route.MAPPING:
                taken = tuple((Field(Part.VALUE, name),) for name in own_keywords(unit.body))
                rest = graph.through(arg.node, graph.without(taken))
                graph.edge(rest, collector.node, graph.effect(Effect(Action.CLONE)))
                spread.append((param, arg, 0))
                own = own_keywords(unit.body)
                for link in heap.members(arg.ref) if f.is_model else []:
                    heap.hold(collector, link.field, link.member, loaded=False, certain=False)
                collector.keys += tuple(key for key in arg.ref.sure_keys() if key not in own)
            else:
                field = Field(Part.ITEM if route is Route.INTO_SEQUENCE else Part.VALUE, key)
                graph.edge(arg.node, collector.node, graph.store(field))
                heap.hold(collector, field, arg.ref, loaded=False, certain=False)
                if route is Route.INTO_MAPPING and key is not None:
                    collector.keys += (key,)
    return passed, spread, binding.defaulted


def directly_or_dispatched(
    f: Frame, site: Site, targets: list[Target]
) -> tuple[Site, list[Target]]:
    """The call and its targets as they are to be linked."""
    if len(targets) <= MOST_DIRECT:
        return site, targets
    target = Target("", dispatch.dispatcher(f, site, targets), bound=True)
    return Site(site.unit, site.args, site.result, ("",) * len(site.keys)), [target]


def call_each(
    f: Frame,
    site: Site,
    targets: list[Target],
    callee: Operand,
    args: Sequence[Operand],
    result: Ref,
    span: int,
) -> None:
    linker, graph, heap = f.scope.linker, f.graph, f.heap
    number = f.site(span)
    changes: dict[Ref, _Outcome] = {}
    related: list[tuple[Ports, list[tuple[int, Operand]]]] = []
    later: tuple[tuple[Ports, list[tuple[int, Operand]]], ...] = ()
    raised = NO_NODE
    f.heap.assigned.clear()
    doubt = _doubt(site, targets)
    for target in targets:
        copy = graph.doubted(COPY, doubt + target.guessed) if doubt or target.guessed else COPY
        unit = target.unit
        assert unit is not None
        ports = enter(f, unit)
        keys = ("", *site.keys) if target.bound else site.keys
        passed, spread, defaulted = arrange(
            f, unit, keys, [callee, *args] if target.bound else args, span
        )
        for param in defaulted:
            if (default := _default(f, unit, param, callee, target.bound)) is not ABSENT:
                passed.append((param, default))
        if ENVIRONMENT in ports.params:
            passed.append(
                (ENVIRONMENT, variables.enclosing_cells(f, unit) if target.bound else callee)
            )
            if unit.func is f.scope.unit.func:
                passed.append((ENVIRONMENT, f.now(f.scope.params[ENVIRONMENT])))
        for param, operand in passed:
            is_self = not param and target.bound and _only_tree_makes(unit)
            entering = graph.doubted(RECEIVE, doubt + target.guessed) if is_self else copy
            graph.parenthesis(operand.node, ports.params[param], OPEN, number, entering)
            if not operand.ref.inert and (param in ports.deep or not ports.finished):
                if operand.ref not in changes:
                    changes[operand.ref] = _Outcome(operand, f.node(Role.INTERNAL, span))
                sole = param in ports.kills and sum(other == param for other, _ in passed) == 1
                changes[operand.ref].add(ports, param, sole)
                graph.parenthesis(
                    linker.out(ports, param), changes[operand.ref].delta, CLOSE, number, copy
                )
        is_twice = changes and len({operand.ref for _, operand in passed}) < len(passed)
        for param, operand in passed if is_twice else ():
            # One object passed twice: what is added through one name is seen through the other.
            if operand.ref in changes and sum(o.ref is operand.ref for _, o in passed) > 1:
                graph.parenthesis(changes[operand.ref].delta, ports.params[param], OPEN, number)
        for param, operand, offset in spread:
            if ports.deep.get(param, SHALLOW) != SHALLOW:
                back = f.node(Role.INTERNAL, span)
                graph.parenthesis(linker.out(ports, param), back, CLOSE, number)
                if offset != 0:
                    back = graph.through(back, graph.effect(fields.shift(offset and -offset)))
                heap.change(operand, Change(back, (), None))
        graph.parenthesis(ports.result, result.node, CLOSE, number, copy)
        if (ports.files_read or ports.files_written) and not (doubt or target.guessed):
            files.passed(f, ports, passed, args, number)
        if ports.may_raise or not ports.finished:
            if raised < 0:
                raised = f.node(Role.INTERNAL, span)
                graph.edge(raised, f.scope.raised_to())
            graph.parenthesis(
                ports.raised, raised, CLOSE, number, graph.doubted(COPY, doubt + FAIR)
            )
        if ports.is_deferred or site.kind == CallKind.LATER:
            later += ((ports, passed),)
        is_related = ports.makes_aliases()
        if is_related and not target.guessed and len(targets) <= MOST_RELATED:
            related.append((ports, passed))
        elif is_related:
            linker.w.bounds_hit["aliases that a function passes back"] += 1
    for outcome in changes.values():
        kills = tuple(outcome.kills) if outcome.count >= len(targets) else ()
        others = _entangled(f, outcome, passed) if len(targets) == 1 and len(passed) > 1 else ()
        heap.change(outcome.operand, Change(outcome.delta, kills, outcome.deep))
        for param, other, before in others:
            # The callee sees its own change through an argument that holds, or is in, that one.
            if (after := heap.versions.current(other)) != before:
                graph.parenthesis(after, ports.params[param], OPEN, number)
    for ports, passed in related:
        _relate(f, ports, passed, result, len(targets) == 1 and not heap.uncertain)
    for ports, passed in later[:MOST_RELATED] if len(targets) <= MOST_DIRECT else ():
        deferred.started(f, ports, passed, number, result, raised)


def _doubt(site: Site, targets: list[Target]) -> int:
    """How unsure it is that a value goes to any one of these functions."""
    if site.hook and any(
        t.unit and t.unit.func and t.unit.func.units.get(None) is t.unit for t in targets
    ):
        return WILD
    count = len(targets)
    if count > FEW_CALLEES:
        count = len({target.name for target in targets})
    return 0 if count <= FEW_CALLEES else FAIR if count <= MANY_CALLEES else POOR


def _only_tree_makes(method: Unit) -> bool:
    """Whether its `self` is of a class that outside code would not make from data."""
    if method.body.params[0].kind is ParamKind.STAR:
        return False
    cls = method.home.cls if method.home else None
    return method.func is not None and (cls is None or not (cls.outside or cls.record))


def enter(f: Frame, unit: Unit) -> Ports:
    """Note that the unit runs here, and link it first, unless this call is recursive."""
    linker, caller = f.scope.linker, f.scope.unit
    ports = linker.ports_of(unit)
    if not ports.started:
        linker.link_unit(linker, unit)
    callers = linker.shared.callers.setdefault(unit, [])
    if not callers or callers[-1] is not caller:
        callers.append(caller)
    if caller.home is None:
        linker.shared.top_calls.setdefault(caller, []).append((f.scope.index, unit))
    return ports


class _Outcome:
    """What the functions that one call may reach do to one argument."""

    def __init__(self, operand: Operand, delta: int) -> None:
        self.operand = operand
        self.delta = delta
        self.count = 0
        self.kills: list[Path] = []
        self.deep: Deep = SHALLOW

    def add(self, ports: Ports, param: int, sole: bool) -> None:
        kills = ports.kills.get(param, ()) if sole else ()
        self.kills = [k for k in self.kills if k in kills] if self.count else list(kills)
        self.count += 1
        deep = ports.deep.get(param, SHALLOW)
        self.deep = None if deep is None or self.deep is None else self.deep | deep


def _entangled(
    f: Frame, outcome: _Outcome, passed: list[tuple[int, Operand]]
) -> list[tuple[int, Ref, int]]:
    """The other arguments that a change may reach, each with its parameter and its version."""
    ref, deep, found = outcome.operand.ref, outcome.deep, []
    for param, operand in passed:
        other = operand.ref
        if other is ref or not (other.origins or other.copies or other.holders or other.members):
            continue
        is_inside = any(
            link.holder is ref and (deep is None or link.field in deep) for link in other.holders
        )
        if is_inside or any(link.holder is other for link in ref.holders):
            f.heap.name(other)
        found.append((param, other, f.heap.versions.current(other)))
    return found


def _default(f: Frame, unit: Unit, param: int, callee: Operand, bound: bool) -> Operand:
    assert unit.func is not None
    number = unit.body.params[param].default
    cell = unit.func.defaults[number]
    if cell is f.scope.linker.w.nothing:
        return ABSENT
    ref = Ref(NO_NODE, f.heap.versions.block, None, is_inert(cell))
    if unit.home is not None and unit.home.func is not None and not bound:
        ref.node, field = f.graph.node(), Field("default", number)
        f.heap.load(callee, (field,), ref, field)
    else:
        ref.node = f.scope.linker.shared.node((unit.func, number))
        ref.shared = ((ref.node, ()),)
    return Operand(ref, ref.node)


def _relate(
    f: Frame, ports: Ports, passed: list[tuple[int, Operand]], result: Ref, alone: bool
) -> None:
    """Record the aliases that the callee made between its result and its arguments."""
    heap = f.heap
    refs = {param: operand.ref for param, operand in passed} | {RESULT: result}
    alone &= len(refs) > len(passed)

    def descend(ref: Ref, path: Path) -> Ref:
        for field in path:
            inner = heap.phantom()
            heap.loaded(ref, (field,), inner, field)
            inner.holders[-1].certain = False
            ref = inner
        return ref

    if not result.inert:
        result.shared = (*result.shared, *ports.result_shared)[:8]
        for param, path in ports.result_is:
            if param in refs and not refs[param].inert:
                heap.same(
                    result,
                    descend(refs[param], path),
                    alone and not path and param == ports.always_returns,
                )
        for inside, param, path in ports.result_has:
            if param in refs and not refs[param].inert:
                holder_ = result
                for field in inside[:-1]:
                    holder_, outer = heap.phantom(), holder_
                    heap.name(holder_)
                    heap.hold(outer, field, holder_, loaded=False, certain=False)
                part = descend(refs[param], path)
                heap.hold(holder_, inside[-1], part, loaded=False, certain=False)
    for param, home, path in ports.kept_in:
        if param in refs and not refs[param].inert and (home, path) not in refs[param].shared:
            refs[param].shared = (*refs[param].shared, (home, path))[:8]
    for holder, path, home in ports.holds_shared:
        if holder in refs and not refs[holder].inert:
            kept = heap.phantom()
            kept.shared = ((home, ()),)
            heap.hold(descend(refs[holder], path[:-1]), path[-1], kept, loaded=False, certain=False)
    for twins in ports.twins:
        common = heap.phantom()
        common.named = True
        for field in twins:
            heap.hold(result, field, common, loaded=False, certain=False)
    for holder, path, param in ports.holds:
        if param <= LOCAL and param not in refs:
            refs[param] = heap.phantom()
            refs[param].named = True
        if holder in refs and param in refs and not (refs[holder].inert or refs[param].inert):
            inner = descend(refs[holder], path[:-1])
            rivals = sum(other[:2] == (holder, path) for other in ports.holds)
            sure = alone and rivals == 1 and (holder, path, param) in ports.surely_holds
            if inner.node < 0:
                heap.name(inner)
            heap.hold(inner, path[-1], refs[param], loaded=False, certain=sure)
