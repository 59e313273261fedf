"""What resolution records about each copy of a body: its cells and where its calls go."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from cfl_python.ir import Body, CallKind
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.values import Class, Func, Module, Obj, Partial, Variable

_NONE = frozenset[int]()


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
        self.impossible: frozenset[int] = _NONE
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


class Target(NamedTuple):
    """Where a call goes: to a function or a model, or else just to an outside name."""

    name: str
    unit: Unit | None
    bound: bool
    """The callee's value is passed as the first argument."""
    guessed: bool = False


class Site:
    """A call, written or implied."""

    __slots__ = (
        "args",
        "classes",
        "handled",
        "hook",
        "impossible",
        "inner",
        "intrinsic",
        "keys",
        "kind",
        "makes_decorator",
        "partials",
        "result",
        "resumed",
        "seen",
        "targets",
        "through",
        "unit",
        "unknown",
    )

    def __init__(
        self,
        unit: Unit,
        args: list[Cell],
        result: Cell,
        keys: tuple[str, ...] | None = None,
        kind: int = CallKind.WRITTEN,
    ) -> None:
        self.unit = unit
        self.args = args
        self.keys = ("",) * len(args) if keys is None else keys
        self.result = result
        self.kind = kind
        self.seen: dict[Value, None] = {}
        self.targets: dict[Target, None] = {}
        self.classes: tuple[Class, ...] = ()
        """The classes that it constructs."""
        self.inner: dict[str, Site] = {}
        """The calls that constructing makes: `__new__`, `__init__` and the metaclass's."""
        self.partials: tuple[tuple[Partial, Site], ...] = ()
        self.through: tuple[Partial, ...] = ()
        """The partial applications that led to this call."""
        self.intrinsic = ""
        self.resumed: tuple[Unit, ...] = ()
        """The generators that it sends to."""
        self.makes_decorator = False
        """It is the call in `@name(options)`, or of a metaclass that replaces members."""
        self.impossible = False
        """It cannot run in this copy. It is an edge of the call graph, but passes nothing."""
        self.unknown = False
        self.hook = False
        """It calls `__getattr__` or its kind, which serve every name."""
        self.handled: dict[Value, None] = {}
        """For a special method, the receivers that are sure to have it."""


@dataclass(slots=True, eq=False)
class Lookup:
    """An attribute of one value."""

    cell: Cell
    variables: list[Variable] = field(default_factory=list)
    getters: list[tuple[str, Value, Value]] = field(default_factory=list)
    """Calls that reading it makes: a role, the method and the object it is read from."""
    reads: list[Read] = field(default_factory=list)
    binds: bool = False
    """It may be a method, bound to the value."""
    stored: bool = False
    """It may have been assigned on the value itself."""
    inherited: bool = False
    """It comes from a base class outside the tree."""


@dataclass(slots=True, eq=False)
class Read:
    """An attribute of every value in a cell."""

    name: str
    unit: Unit
    result: Cell
    lookups: list[Lookup] = field(default_factory=list)
    sites: dict[str, Site] = field(default_factory=dict)
