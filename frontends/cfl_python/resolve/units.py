"""What resolution records about each copy of a body: its cells and where its calls go."""

from __future__ import annotations

from typing import Final

from msgspec import Struct

from cfl_python.ir import Body, CallKind
from cfl_python.resolve.cells import Cell, Value, Values, has
from cfl_python.resolve.values import Class, Func, Module, Obj, Partial, Variable

NOTHING_IMPOSSIBLE: Final = frozenset[int]()


class Unit:
    """One copy of a body. Most have one; decorators, helpers and models have one for each use."""

    __slots__ = (
        "body",
        "called",
        "captured",
        "cells",
        "class_units",
        "cls",
        "decorating",
        "depth",
        "descriptors",
        "func",
        "generator",
        "given",
        "home",
        "impossible",
        "module",
        "params",
        "reads",
        "result",
        "returned",
        "sent",
        "sites",
        "variables",
        "ways_in",
    )

    def __init__(self, body: Body, module: Module, home: Unit | None, depth: int) -> None:
        self.body = body
        self.module = module
        self.home = home
        """The unit that it is written in, or, for a model, the one that calls it."""
        self.depth = depth
        self.decorating: bool = home is not None and home.decorating
        """It was copied for one use of a decorator, or for a call in such a copy."""
        self.func: Func | None = None
        self.cls: Class | None = None
        self.params = [Cell() for _ in body.params]
        self.given: tuple[int, ...] = ()
        """For a model, the parameters that the call passes."""
        self.cells: list[Cell] = []
        self.result = Cell()
        self.returned: tuple[int, ...] = ()
        """The parameters that it may return. Each call gets back its own argument for those."""
        self.impossible: frozenset[int] = NOTHING_IMPOSSIBLE
        """The instructions that its one call cannot reach."""
        self.captured: dict[str, Cell] = {}
        self.generator: Obj | None = None
        self.sent: Cell | None = None
        self.sites: dict[int, dict[str, Site]] = {}
        """The calls that each instruction makes, by role. A written call has the empty role."""
        self.variables: dict[int, list[Variable]] = {}
        """The variables of modules and classes that each instruction names."""
        self.class_units: dict[int, Unit] = {}
        self.descriptors: dict[int, list[Variable]] = {}
        """The class variables that may hold a descriptor for each assignment to an attribute."""
        self.reads: dict[int, list[Read]] = {}
        """The attributes that each instruction reads. `getattr` may have several."""
        self.called = False
        self.ways_in: list[Target] = []

    def target(self, bound: bool, guessed: bool) -> Target:
        """The same object each time, since targets compare by identity."""
        for target in self.ways_in:
            if target.bound == bound and target.guessed == guessed:
                return target
        assert self.func is not None
        self.ways_in.append(Target(self.func.name, self, bound, guessed))
        return self.ways_in[-1]


class Target(Struct, eq=False):
    """Where a call goes: to a function or a model, or else just to an outside name."""

    name: str
    unit: Unit | None
    bound: bool
    """The callee's value is passed as the first argument."""
    guessed: bool = False

    __hash__ = object.__hash__


class Site(Struct, eq=False):
    """A call, written or implied."""

    unit: Unit
    args: list[Cell]
    result: Cell
    keys: tuple[str, ...]
    kind: int = CallKind.WRITTEN
    index: int = 0
    """Of its instruction, if it has one."""
    seen: Values = ()
    targets: tuple[Target, ...] = ()
    classes: tuple[Class, ...] = ()
    """The classes that it constructs."""
    inner: tuple[tuple[str, Site], ...] = ()
    """The calls that constructing makes: `__new__`, `__init__` and the metaclass's `__call__`."""
    partials: tuple[tuple[Partial, Site], ...] = ()
    through: tuple[Partial, ...] = ()
    """The partial applications that led to this call."""
    nesting: int = 0
    """How many constructions led to it."""
    intrinsic: str = ""
    resumed: tuple[Unit, ...] = ()
    """The generators that it sends to."""
    makes_decorator: bool = False
    """It is the call in `@name(options)`, or of a metaclass that replaces members."""
    decorates: bool = False
    """A partial application makes it, and its last argument is the function under an `@`."""
    impossible: bool = False
    """It cannot run in this copy. It is an edge of the call graph, but passes nothing."""
    unknown: bool = False
    hook: bool = False
    """It calls `__getattr__` or its kind, which serve every name."""
    handled: Values = ()
    """For a special method, the receivers that are sure to have it."""

    __hash__ = object.__hash__

    def add_target(self, target: Target) -> bool:
        """Return whether it is new."""
        for known in self.targets:
            if known is target:
                return False
        self.targets += (target,)
        return True

    def handle(self, receiver: Value) -> None:
        if not has(self.handled, receiver):
            self.handled += receiver.alone

    def inner_call(self, role: str) -> Site | None:
        for name, site in self.inner:
            if name == role:
                return site
        return None


class Lookup(Struct, eq=False):
    """An attribute of one value."""

    cell: Cell
    variables: list[Variable] = []
    getters: tuple[tuple[str, Value, Value], ...] = ()
    """Calls that reading it makes: a role, the method and the object it is read from."""
    reads: list[Read] = []
    binds: bool = False
    """It may be a method, bound to the value."""
    stored: bool = False
    """It may have been assigned on the value itself."""
    inherited: bool = False
    """It comes from a base class outside the tree."""


class Read(Struct, eq=False):
    """An attribute of every value in a cell."""

    name: str
    unit: Unit
    result: Cell
    lookups: list[Lookup] = []
    sites: dict[str, Site] = {}

    __hash__ = object.__hash__
