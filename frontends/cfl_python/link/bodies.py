"""Links one unit, block by block, and sums up what it does to its arguments."""

from typing import Final, TypeVar

from cfl_python.ir import BodyKind, Instr, Op
from cfl_python.limits import heed_interrupt
from cfl_python.link import control, fields, rules, variables
from cfl_python.link.frames import ENVIRONMENT, LOCAL, RESULT, Frame, Linker, Scope
from cfl_python.link.graph import Role
from cfl_python.link.heap import Heap
from cfl_python.link.versions import Path, Ref, View
from cfl_python.resolve.entries import receiver_of
from cfl_python.resolve.swallowing import is_never_resumed
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Instance, Obj, Variable

MOST_RELATIONS: Final = 10
"""How many aliases between its arguments and its result a function tells its callers of."""
_MOST_WITH_GLOBALS: Final = 4
_MOST_PARTS: Final = 4
_PASSED_BACK: Final = "aliases that a function passes back"
_Relation = TypeVar("_Relation")
_Inside = list[tuple[Path, Ref]]
_Killed = frozenset[tuple[int, Path]]


def link_unit(linker: Linker, unit: Unit) -> None:
    ports, body = linker.ports_of(unit), unit.body
    ports.started = True
    heed_interrupt()
    heap = Heap(linker.graph, linker.shared, unit, linker.w.bounds_hit)
    scope = Scope(linker, unit, ports, heap)
    scope.callees = {instr.args[0] for instr in body.code if instr.op is Op.CALL}
    f, versions, table, code = Frame(scope, unit), heap.versions, rules.table(), body.code
    _receive(f)
    killed: dict[int, _Killed] = {}
    unfinished: list[tuple[int, int]] = []
    for number, block in enumerate(body.blocks):
        earlier = [killed[pred] for pred in block.preds if pred in killed]
        if number and (not earlier or (block.end > block.start and block.start in unit.impossible)):
            continue
        if is_never_resumed(unit, block):
            continue
        versions.live[number] = True
        versions.enter(number)
        if len(block.preds) != 1 or block.preds[0] != number - 1:
            heap.assigned.clear()
        heap.killed = earlier[0] if earlier else frozenset()
        if heap.killed and len(earlier) > 1:
            heap.killed = heap.killed.intersection(*earlier)
        for index in range(block.start, block.end):
            instr = code[index]
            scope.index = index
            if instr.op is not Op.PHI:
                table[instr.op](f, index, instr)
            elif _phi(f, index, instr, number):
                unfinished.append((index, number))
        killed[number] = heap.killed
        if unfinished and any(number == body.blocks[header].preds[-1] for _, header in unfinished):
            unfinished = [each for each in unfinished if not _close_phi(f, *each, number)]
    for index, header in unfinished:
        _close_phi(f, index, header, len(body.blocks))
    if body.exit in killed:
        versions.enter(body.exit)
        control.give_back_changes(f)
    elif heap.deep:
        # It loops for ever, and others may look at its arguments meanwhile.
        for number in killed:
            versions.enter(number)
            control.give_back_changes(f)
    versions.finish()
    _summarise(f, killed.get(body.exit, frozenset()))
    linker.graph.flush_if_due()
    heap.untangle()


def _receive(f: Frame) -> None:
    scope, unit, graph = f.scope, f.unit, f.graph
    linker, func = scope.linker, unit.func
    for param, node in scope.ports.params.items():
        ref = scope.receive(param, node, unit.params[param] if param >= 0 else None)
        if param >= 0:
            f.refs[param] = ref
    for param, cls in linker.w.receivers.get(func, ()) if func is not None else ():
        graph.edge(linker.shared.state_seen_by(cls), scope.ports.params[param])
    if func is not None and func.called and not func.routed:
        if func in linker.shared.workers and func.home.cls and unit.params:
            graph.edge(linker.shared.state_seen_by(func.home.cls), scope.ports.params[0])
        return
    if ENVIRONMENT in scope.params:
        cells = variables.enclosing_cells(f, unit)
        graph.edge(cells.node, scope.ports.params[ENVIRONMENT])
        scope.params[ENVIRONMENT].shared = cells.ref.shared
    if func is None:
        return
    for param, declared in enumerate(unit.body.params):
        if declared.default >= 0 and func.defaults[declared.default] is not linker.w.nothing:
            home = linker.shared.node((func, declared.default))
            graph.edge(home, scope.ports.params[param])
    receiver = receiver_of(func)
    if type(receiver) is Instance and not unit.body.name.endswith(".__init__"):
        graph.edge(linker.shared.state_seen_by(receiver.cls), scope.ports.params[0])


def _phi(f: Frame, index: int, instr: Instr, number: int) -> bool:
    """Link the operands that are known, and say whether a loop has more to come."""
    preds, live = f.unit.body.blocks[number].preds, f.heap.versions.live
    known = [(a, p) for a, p in zip(instr.args, preds, strict=True) if p < number and live[p]]
    is_loop = any(pred >= number for pred in preds)
    if not is_loop and len({f.refs[arg] for arg, _ in known}) == 1:
        ref = f.refs[index] = f.refs[known[0][0]]
        if any(f.views[arg] is not None for arg, _ in known):
            node = f.graph.node()
            for arg, pred in known:
                f.graph.edge(f.operand(arg, pred).node, node)
            f.views[index] = View(node, f.heap.versions.current(ref))
        return False
    result = f.fresh(index, Role.HIDDEN)
    for arg, pred in known:
        f.include(result, f.operand(arg, pred))
    f.heap.name(result)
    if is_loop and not result.inert:
        result.deltas = []
    return is_loop


def _close_phi(f: Frame, index: int, header: int, reached: int) -> bool:
    preds = f.unit.body.blocks[header].preds
    if max(preds) > reached:
        return False
    result = f.refs[index]
    latest = [
        f.operand(arg, pred)
        for arg, pred in zip(f.code[index].args, preds, strict=True)
        if pred >= header and f.heap.versions.live[pred]
    ]
    if reached == f.heap.versions.block:
        f.heap.carry_over(result, [each.ref for each in latest])
    for each in latest:
        f.include(result, each)
    return True


def _stored_in_results(f: Frame) -> list[tuple[int, Path, int]]:
    """The parameters that went into a part of another which a call gave, as `setdefault` does."""
    return [
        (root.param, path, param)
        for param, ref in f.scope.params.items()
        for link in ref.holders[:4]
        if link.holder.origins and not link.loaded
        for root, path in f.heap.roots(link.holder, (link.field,))
        if root.param is not None
    ]


def _held(f: Frame, holder: int, ref: Ref, inside: _Inside) -> list[tuple[int, Path, int]]:
    """The parameters that are stored in it, and the instances that two of its parts share.

    The globals that are stored in it are noted too.
    """
    found: list[tuple[int, Path, int]] = []
    places: dict[Ref, list[Path]] = {}
    for path, member in inside:
        for home, outer in member.shared[:1]:
            if isinstance(home, Variable) and not outer and _is_state(home):
                f.scope.ports.holds_shared.append((holder, path, home))
        if member.param is not None:
            found.append((holder, path, member.param))
        elif _is_an_object(member):
            # As in `self.rows.append(self.row)`, it may also be where it was read from.
            homes = [(link.field,) for link in member.holders if link.loaded and link.holder is ref]
            places.setdefault(member, [*homes[:1]]).append(path)
    for member, paths in places.items():
        if len({path[0] for path in paths}) > 1:
            found += [(holder, path, LOCAL - member.node) for path in paths]
    return found


def _is_an_object(ref: Ref) -> bool:
    return ref.cell is not None and any(
        type(v) is Instance or type(v) is Obj for v in ref.cell.values
    )


def _parts_in(f: Frame, inside: _Inside) -> list[tuple[Path, int, Path]]:
    """The parts of parameters that have been stored in the result.

    One that may as well be text counts only as an element, at no known position.
    """
    found = {
        (inner, root.param, path): None
        for inner, member in inside[:MOST_RELATIONS]
        if any(link.loaded for link in member.holders)
        and (_is_an_object(member) or all(field.key is None for field in inner))
        for root, path in f.heap.roots(member)
        if path and root.param is not None
    }
    return list(found)[:_MOST_PARTS]


def _is_state(variable: Variable) -> bool:
    return any(type(value) in (Instance, Obj) for value in variable.cell.values)


def _kept_in_globals(f: Frame) -> list[tuple[int, Variable, Path]]:
    """As a constructor keeps each instance in a registry."""
    return [
        (param, home, (*outer, link.field))
        for param, ref in f.scope.params.items()
        for link in ref.holders[:4]
        if not link.loaded
        for home, outer in link.holder.shared[:1]
        if isinstance(home, Variable) and param >= 0
    ]


def _first_globals(f: Frame, relations: list[_Relation]) -> list[_Relation]:
    if len(relations) <= _MOST_WITH_GLOBALS:
        return relations
    f.scope.linker.w.bounds_hit[_PASSED_BACK] += 1
    return relations[:_MOST_WITH_GLOBALS]


def _order(kill: tuple[int, Path]) -> list[str]:
    return [f"{field[0]} {field[1]!r}" for field in kill[1]]


def _summarise(f: Frame, killed: _Killed) -> None:
    scope, heap, ports = f.scope, f.heap, f.scope.ports
    ports.finished, ports.deep = True, heap.deep
    if f.unit.body.kind is not BodyKind.FUNCTION:
        return
    # A generator has not yet run when its call returns.
    for param, path in sorted(killed, key=_order) if killed and not f.unit.generator else ():
        ports.kills[param] = (*ports.kills.get(param, ()), path)
    if f.unit.generator is not None and ports.may_raise:
        f.graph.edge(ports.raised, ports.result, f.graph.store(fields.RAISES))
    elif len(set(scope.returned)) == 1:
        ports.always_returns = scope.returned[0].param
    ports.kept_in = _first_globals(f, _kept_in_globals(f))
    if not heap.deep and all(ref.inert for ref in scope.returned):
        return
    result_is: dict[tuple[int, Path], None] = {}
    holds: dict[tuple[int, Path, int], None] = {}
    for ref in dict.fromkeys(scope.returned):
        if ref.inert:
            continue
        for root, path in heap.roots(ref):
            if root.param is not None:
                result_is[root.param, path] = None
            ports.result_shared += [(home, (*outer, *path)) for home, outer in root.shared]
        ports.twins += heap.twins(ref)
        if ref.param is None:
            inside = heap.inside(ref)
            ports.result_has += _parts_in(f, inside)
            holds |= dict.fromkeys(_held(f, RESULT, ref, inside))
    for param in heap.deep:
        ports.surely_holds |= {
            (param, (link.field,), link.member.param)
            for link in scope.params[param].members
            if link.certain and link.member.param is not None and (param, (link.field,)) in killed
        }
        given = scope.params[param]
        holds |= dict.fromkeys(_held(f, param, given, heap.inside(given)))
    if heap.deep:
        holds |= dict.fromkeys(_stored_in_results(f))
    if max(len(result_is), len(holds)) > MOST_RELATIONS:
        scope.linker.w.bounds_hit[_PASSED_BACK] += 1
    is_constructor = f.unit.body.name.endswith(".__init__")
    ports.result_is = list(result_is)[:MOST_RELATIONS]
    ports.result_shared = _first_globals(f, list(dict.fromkeys(ports.result_shared)))
    ports.holds_shared = _first_globals(f, list(dict.fromkeys(ports.holds_shared)))
    ports.holds = [each for each in holds if each[0] != each[2] or is_constructor][:MOST_RELATIONS]
    if f.unit.func is not None and not f.unit.func.called:
        for param in heap.deep:
            for state in scope.linker.shared.states(f.unit.params[param]) if param >= 0 else ():
                f.graph.publish(scope.linker.out(ports, param), state)
