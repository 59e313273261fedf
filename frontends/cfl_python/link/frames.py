"""The state of linking: for the whole tree, for one unit, and for one model inside it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Final

from msgspec import Struct

from cfl_analysis.program import Field
from cfl_python import ir
from cfl_python.ir import Instr, Op
from cfl_python.link.class_tests import ClassTests
from cfl_python.link.graph import ITSELF, NO_NODE, GraphBuilder, Role
from cfl_python.link.heap import Deep, Heap
from cfl_python.link.parents import Parents
from cfl_python.link.registered import Registered
from cfl_python.link.shared import Shared
from cfl_python.link.versions import ABSENT, Operand, Path, Ref, View
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.units import Read, Site, Unit
from cfl_python.resolve.values import Class, Key, Obj, Variable
from cfl_python.resolve.world import World

ENVIRONMENT: Final = -1
"""The hidden parameter by which a closure gets its captured variables."""
RESULT: Final = -2
LOCAL: Final = -10
"""Numbers from here down stand for objects that the unit made."""


@dataclass(slots=True, eq=False)
class Ports:
    """The ways in and out of a unit, and, once it is linked, what it does to its arguments."""

    number: int
    params: dict[int, int]
    result: int
    raised: int
    sent: int = NO_NODE
    thrown: int = NO_NODE
    handed_out: int = NO_NODE
    """For a generator, what its caller adds to the value that it yielded."""
    handed_back: int = NO_NODE
    """What it adds to that value itself, once it is resumed."""
    is_deferred: bool = False
    """It is a generator or a coroutine, so its call does not run it."""
    outs: dict[int, int] = field(default_factory=dict)
    """For each parameter, the node of what the unit adds to it."""
    returns: list[int] = field(default_factory=list)
    started: bool = False
    finished: bool = False
    may_raise: bool = False
    deep: dict[int, Deep] = field(default_factory=dict)
    kills: dict[int, tuple[Path, ...]] = field(default_factory=dict)
    result_is: list[tuple[int, Path]] = field(default_factory=list)
    result_has: list[tuple[Path, int, Path]] = field(default_factory=list)
    """A path in the result, and the parameter and the path at which what is there was found."""
    always_returns: int | None = None
    """The parameter that is the result on every way out, if there is one."""
    result_shared: list[tuple[Variable | int, Path]] = field(default_factory=list)
    holds_shared: list[tuple[int, Path, Variable]] = field(default_factory=list)
    """The result or a parameter, a path in it, and the global whose object is stored there."""
    kept_in: list[tuple[int, Variable, Path]] = field(default_factory=list)
    """A parameter, and the global and the path at which it is stored."""
    holds: list[tuple[int, Path, int]] = field(default_factory=list)
    """The result or a parameter, a path in it, and the parameter that is stored there."""
    surely_holds: set[tuple[int, Path, int]] = field(default_factory=set)
    twins: list[list[Field]] = field(default_factory=list)
    """Fields of the result that share an object, as two closures share their cells."""
    files_read: dict[int, int] = field(default_factory=dict)
    """For each parameter that is a file's path, the node of what is in the file."""
    files_written: dict[int, int] = field(default_factory=dict)
    """The same on the way out, also for the result."""

    def makes_aliases(self) -> bool:
        if self.holds or self.holds_shared or self.kept_in or self.twins:
            return True
        return bool(self.result_has or self.result_is or self.result_shared)


class LinkedCall(Struct, eq=False):
    site: Site
    unit: Unit
    instr: int
    """Its index in the unit's code, or -1 for the call that a partial application makes."""
    result: int
    args: list[int]


class FieldRead(Struct, eq=False):
    """A read that the code does not spell out, such as `repr` makes of a record's field."""

    classes: list[Class]
    field: ir.Field
    node: int


@dataclass(slots=True, eq=False)
class Linker:
    w: World
    graph: GraphBuilder
    shared: Shared
    parents: Parents
    class_tests: ClassTests
    link_unit: Callable[[Linker, Unit], None]
    ports: dict[Unit, Ports] = field(default_factory=dict)
    units: list[Unit] = field(default_factory=list)
    calls: list[LinkedCall] = field(default_factory=list)
    reads: list[tuple[Unit, int, int]] = field(default_factory=list)
    field_reads: list[FieldRead] = field(default_factory=list)
    keyed_by_callers: list[int] = field(default_factory=list)
    """The reads under a key that is a parameter, for which callers pass several constants."""
    passed: dict[tuple[Unit, int], list[tuple[int, int]]] = field(default_factory=dict)
    """For each test, its PASSED instructions with their nodes."""
    raised: dict[str, tuple[frozenset[str], bool]] = field(default_factory=dict)
    """For each key of a raised exception: its classes, and whether it may be of a subclass."""
    handlers: dict[tuple[Op, tuple[tuple[frozenset[str], str, bool], ...]], int] = field(
        default_factory=dict
    )
    dispatchers: dict[object, Unit] = field(default_factory=dict)
    plans: dict[Read, Any] = field(default_factory=dict)
    known_names: Registered | None = None

    def written(self, numbers: Iterable[int]) -> list[LinkedCall]:
        """Those of the calls that the code spells out."""
        return [self.calls[number] for number in numbers if self.calls[number].instr >= 0]

    def registered(self) -> Registered:
        if self.known_names is None:
            self.known_names = Registered(self.w.funcs)
        return self.known_names

    def ports_of(self, unit: Unit) -> Ports:
        ports = self.ports.get(unit)
        if ports is None:
            graph, number, code = self.graph, len(self.units), unit.body.code
            self.units.append(unit)
            params = {
                i: graph.node(Role.PARAMETER, code[i].span, number) for i in range(len(unit.params))
            }
            if unit.body.free or (
                unit.home and unit.home.func and unit.func and unit.func.defaults
            ):
                params[ENVIRONMENT] = graph.node()
            ports = self.ports[unit] = Ports(number, params, graph.node(), graph.node())
            ports.is_deferred = unit.body.is_async or unit.generator is not None
            if unit.generator is not None:
                ports.sent, ports.thrown = graph.node(), graph.node()
        return ports

    def out(self, ports: Ports, param: int) -> int:
        if param not in ports.outs:
            ports.outs[param] = self.graph.node()
        return ports.outs[param]


def is_inert(cell: Cell) -> bool:
    for value in cell.values:
        if not value.inert:
            return False
    return len(cell.values) > 0


@dataclass(slots=True, eq=False)
class Scope:
    """The unit being linked."""

    linker: Linker
    unit: Unit
    ports: Ports
    heap: Heap
    params: dict[int, Ref] = field(default_factory=dict)
    cells: dict[str, Ref] = field(default_factory=dict)
    pending: dict[int, int] = field(default_factory=dict)
    """For each handler's block, the node of what is raised to it."""
    returned: list[Ref] = field(default_factory=list)
    yields: Ref | None = None
    """The generator, as the holder of what it yields."""
    managers: dict[Ref, list[tuple[Ports, int]]] = field(default_factory=dict)
    """The generators made here that may share an object with it, each with its call's site."""
    targets: dict[Ref, Ref] = field(default_factory=dict)
    """For such a generator, what its `with` statement binds."""
    stores: dict[Ref, tuple[int, dict[Key, int]]] = field(default_factory=dict)
    """For a mapping, a version of it and the nodes of the stores that led straight to that."""
    callees: set[int] = field(default_factory=set)
    """The values that are only called, which no selector picks."""
    index: int = 0
    caught: dict[int, int] = field(default_factory=dict)
    """For a block that only an exception leads to, the node of those that do."""
    errors: dict[int, Ref] = field(default_factory=dict)
    """By what a clause took, the object that it names with `as`."""
    files: dict[object, int] = field(default_factory=dict)
    """By path, the node of what has been written to a file."""

    def receive(self, param: int, node: int, cell: Cell | None) -> Ref:
        ref = self.params[param] = Ref(node, 0, cell, cell is not None and is_inert(cell))
        ref.param, ref.added, ref.named = param, Ref(NO_NODE, 0), True
        return ref

    def handler(self) -> int:
        return self.unit.body.blocks[self.heap.versions.block].handler

    def raised_to(self) -> int:
        handler = self.handler()
        if handler < 0:
            self.ports.may_raise = True
            return self.ports.raised
        return self.pending_at(handler)

    def pending_at(self, handler: int) -> int:
        if handler not in self.pending:
            self.pending[handler] = self.linker.graph.node()
        return self.pending[handler]


class Frame:
    """The values of the unit's own code, or of a model that is linked in place of a call."""

    __slots__ = (
        "code",
        "graph",
        "heap",
        "is_model",
        "number",
        "refs",
        "results",
        "scope",
        "span",
        "unit",
        "views",
    )

    def __init__(self, scope: Scope, unit: Unit, span: int = 0) -> None:
        self.scope = scope
        self.unit = unit
        self.is_model = unit is not scope.unit
        self.code = unit.body.code
        self.graph = scope.linker.graph
        self.heap = scope.heap
        self.number = scope.ports.number
        self.span = span
        """For a model, the place of the call."""
        self.refs: list[Ref] = [ABSENT.ref] * len(self.code)
        self.views: list[View | None] = [None] * len(self.code)
        self.results: list[Operand] = []

    def operand(self, value: int, block: int | None = None) -> Operand:
        ref, versions = self.refs[value], self.heap.versions
        if block is not None:
            node = versions.at_end(ref, block)
        elif ref.inert or not (ref.changed or versions.loop > ref.block):
            node = ref.node
        else:
            node = versions.at_end(ref, versions.block)
        view = self.views[value]
        if view is None:
            return Operand(ref, node)
        if view.version == node:
            return Operand(ref, view.node)
        # The object has changed since, so only its identity can still come through the view.
        merged = self.graph.node()
        self.graph.edge(node, merged)
        self.graph.edge(view.node, merged, ITSELF)
        return Operand(ref, merged)

    def operands(self, instr: Instr) -> list[Operand]:
        return [self.operand(arg) for arg in instr.args]

    def node(self, role: Role, span: int) -> int:
        if self.is_model:
            return self.graph.node(Role.INTERNAL, self.span, self.number)
        return self.graph.node(role, span, self.number)

    def site(self, span: int) -> int:
        return self.graph.site(self.span or span, self.number)

    def fresh(self, index: int, role: Role = Role.VALUE) -> Ref:
        """Make the instruction's result an object of its own."""
        cell = self.unit.cells[index]
        if self.is_model:
            node = self.graph.node(Role.INTERNAL, self.span, self.number)
        else:
            node = self.graph.node(role, self.code[index].span, self.number)
        ref = self.refs[index] = Ref(node, self.heap.versions.block, cell, is_inert(cell))
        return ref

    def temporary(self, span: int = 0) -> Ref:
        return Ref(self.node(Role.INTERNAL, span), self.heap.versions.block)

    def length(self, value: int) -> int | None:
        """How many items a sequence has, if that is sure."""
        ref = self.refs[value]
        if ref.length is not None:
            length, version = ref.length
            return length if self.heap.versions.current(ref) == version else None
        lengths = {
            v.length if type(v) is Obj and v.type == "builtins.tuple" else None
            for v in self.unit.cells[value].values
        }
        return lengths.pop() if len(lengths) == 1 else None

    def now(self, ref: Ref) -> Operand:
        return Operand(ref, self.heap.versions.current(ref))

    def alias(self, index: int, operand: Operand) -> None:
        """Make the instruction's result the operand's object."""
        self.refs[index] = operand.ref
        version = self.heap.versions.current(operand.ref)
        if operand.node != version:
            self.views[index] = View(operand.node, version)

    def show(self, operand: Operand, role: Role, span: int) -> Operand:
        """The same object, at a node that has a place of its own."""
        node = self.node(role, span)
        self.graph.edge(operand.node, node)
        return Operand(operand.ref, node)

    def include(self, result: Ref, operand: Operand, certain: bool = False) -> None:
        """Let the result be the operand."""
        self.graph.edge(operand.node, result.node)
        self.heap.same(result, operand.ref, certain)
