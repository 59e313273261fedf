"""One way in to many callees, which all the calls that have those callees share.

An operator on a large hierarchy may reach a hundred methods from each of thousands of places. With
a dispatcher between them, the edges number the sum of the two and not their product.
"""

from cfl_python.ir import Block, Body, BodyKind, Instr, Op, Param, ParamKind
from cfl_python.link import control, passing
from cfl_python.link.frames import Frame, Scope
from cfl_python.link.heap import Heap
from cfl_python.link.versions import Ref
from cfl_python.resolve.units import Site, Target, Unit


def dispatcher(f: Frame, site: Site, targets: list[Target]) -> Unit:
    """A function that takes the callee and then the arguments, and calls the targets with them."""
    linker = f.scope.linker
    key = (frozenset(targets), site.keys, site.hook)
    unit = linker.dispatchers.get(key)
    if unit is None:
        names = [f"_{number}" for number in range(len(site.keys) + 1)]
        body = Body(
            BodyKind.FUNCTION,
            "<dispatcher>",
            params=[Param(name, ParamKind.POSITIONAL_ONLY) for name in names],
            code=[Instr(Op.PARAM, (), name, number) for number, name in enumerate(names)],
            blocks=[Block(0, len(names), [])],
        )
        unit = linker.dispatchers[key] = Unit(body, f.scope.unit.module, f.scope.unit, 0)
        _link(f, unit, site, targets)
    return unit


def _link(caller: Frame, unit: Unit, site: Site, targets: list[Target]) -> None:
    linker = caller.scope.linker
    ports = linker.ports_of(unit)
    ports.started = True
    heap = Heap(linker.graph, linker.shared, unit, linker.w.bounds_hit)
    f = Frame(Scope(linker, unit, ports, heap), unit)
    for param, node in ports.params.items():
        f.scope.receive(param, node, None)
    callee, *args = map(f.now, f.scope.params.values())
    passing.call_each(f, site, targets, callee, args, Ref(ports.result, 0, inert=True), 0)
    control.give_back_changes(f)
    ports.finished, ports.deep = True, heap.deep
    heap.untangle()
