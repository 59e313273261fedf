"""Works out what each value may be, and so where each call goes.

This is an inclusion-based points-to analysis over functions, classes, instances, modules,
containers and outside names. It is flow-sensitive for locals, through SSA, and copies callees for
the calls that need it (see contexts.py). It uses evidence in order of strength: what the tree's
own calls pass; then `self` with its subclasses, and annotations, for what no caller supplies; and
last a guess by name, which is marked. It is unsound for `eval`, for attributes under computed
names, and for what unmodelled outside code does with the objects it is handed.
"""

from cfl_python.discover import SourceModule
from cfl_python.models import ANY_RECEIVER, Models
from cfl_python.resolve import calls, classes, contexts, crowding, entries, instructions, modules
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import Func
from cfl_python.resolve.world import World


def resolve(sources: list[SourceModule], models: Models) -> World:
    w = World(models)
    w.spare_copies, w.spare_relays = contexts.COPIED_IN_ALL, contexts.COPIED_FOR_RELAYS
    declared = modules.declare_modules(w, sources)
    for module, source in zip(declared, sources, strict=True):
        module.unit = Unit(source.ir.bodies[0], module, None, 0)
    for module in declared:
        assert module.unit is not None
        instructions.evaluate(w, module.unit)
    for name in models.names() if declared else ():
        if name.startswith(ANY_RECEIVER) and (model := models.find(name)):
            w.fallbacks[name.rpartition(".")[2]] = calls.shared_model(w, model, declared[0])
    _settle(w)
    mentioned = entries.mentioned_names(w)
    done = 0
    while done < len(w.funcs) or w.declared or w.unmatched or w.open_results or w.last_steps:
        funcs, done = w.funcs[done:], len(w.funcs)
        _open_entries(w, funcs, mentioned)
        if done == len(w.funcs):
            _fill_gaps(w)
    return w


def _settle(w: World) -> None:
    """Propagate until nothing changes. Calls are made depth first, much as they would run."""
    stack: list[tuple[Site, Value]] = []
    fresh = w.fresh_calls
    while True:
        if w.queue:
            w.drain()
        if w.ready_classes:
            w.ready_classes.popleft()()
        elif fresh:
            stack += _last_first(fresh)
            fresh.clear()
        elif stack:
            site, value = stack.pop()
            calls.dispatch(w, site, value)
        elif w.crowded:
            crowding.release(w)
        elif w.waiting_classes:
            classes.force_waiting(w)
        elif w.guesses:
            while w.guesses:
                w.guesses.popleft()()
        else:
            return


def _last_first(calls: list[tuple[Site, Value]]) -> list[tuple[Site, Value]]:
    """The calls of one unit go by their place in it, whichever callee was found sooner."""
    if len(calls) == 1:
        return calls
    if _is_in_order(calls):
        return calls[::-1]
    by_unit: dict[Unit, list[tuple[Site, Value]]] = {}
    for call in calls:
        by_unit.setdefault(call[0].unit, []).append(call)
    found: list[tuple[Site, Value]] = []
    for own in by_unit.values():
        found += sorted(own, key=_place) if len(own) > 1 else own
    return found[::-1]


def _is_in_order(calls: list[tuple[Site, Value]]) -> bool:
    unit, index = calls[0][0].unit, 0
    for site, _ in calls:
        if site.unit is not unit or site.index < index:
            return False
        index = site.index
    return True


def _place(call: tuple[Site, Value]) -> int:
    return call[0].index


def _open_entries(w: World, funcs: list[Func], mentioned: set[str]) -> None:
    """Analyse the functions that nothing calls, the surest entry points first."""
    for func in funcs:
        name = func.body.name.rpartition(".")[2]
        is_top = func.home.func is None and not name.startswith(("__", "<"))
        if func.routed or (is_top and not func.called and name not in mentioned):
            entries.open_parameters(w, func)
    _settle(w)
    for func in funcs:
        if not func.units:
            entries.open_receiver(w, func)
    _settle(w)
    for func in funcs:
        if not func.called:
            entries.open_parameters(w, func)
        elif func.home.cls and not func.home.depth and entries.made_elsewhere(func.home.cls):
            if None in func.units:
                entries.open_receiver(w, func)
            else:
                entries.open_parameters(w, func)
    _settle(w)


def _fill_gaps(w: World) -> None:
    """Where nothing has arrived, use the annotation, and failing that admit ignorance."""
    while w.last_steps:
        w.last_steps.pop()()
        _settle(w)
    # One annotation leads to the next, as that of a parameter does to those of its fields.
    while w.declared or w.unmatched:
        declared, w.declared = w.declared, []
        for cell in declared:
            if not cell.values and cell.declared is not None:
                cell.declared(cell)
        unmatched, w.unmatched = w.unmatched, []
        for cell, seed in unmatched:
            if not cell.values:
                seed()
        _settle(w)
    results, w.open_results = w.open_results, []
    for cell in results:
        if not cell.values and not cell.fixed:
            w.add(cell, w.unknown)
    _settle(w)
