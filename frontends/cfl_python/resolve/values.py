"""The kinds of abstract value."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum, auto
from typing import TYPE_CHECKING, Final

from cfl_python.ir import Body, Instr, TypeExpr
from cfl_python.ir.code import decorator_name, decorators_after
from cfl_python.resolve.cells import Cell, Value

if TYPE_CHECKING:
    from cfl_python.discover import SourceModule
    from cfl_python.resolve.units import Unit

Key = int | str
_CACHES: Final = frozenset({"cache", "lru_cache", "cached_property"})
_IMMUTABLE: Final = frozenset(
    f"builtins.{name}" for name in ("str", "bytes", "int", "float", "bool", "object")
)


@dataclass(slots=True, eq=False)
class Variable:
    """A variable of a module or a class."""

    name: str
    cell: Cell = field(default_factory=Cell)
    foreign: Cell = field(default_factory=Cell)
    """What code other than its own module's or class's body assigns to it."""


class Const(Value):
    __slots__ = ("key",)

    def __init__(self, key: Key) -> None:
        super().__init__("constants")
        self.inert = True
        self.key = key


class Prefix(Value):
    """A string of which only the start is known, and perhaps the end."""

    __slots__ = ("ending", "is_decorated", "text")

    def __init__(self, text: str, ending: str, is_decorated: bool = False) -> None:
        super().__init__("constants")
        self.inert = True
        self.text = text
        self.ending = ending
        self.is_decorated = is_decorated
        """With no text it is the name of a function (see reflection.py), and of a decorated one."""

    def fits(self, name: str) -> bool:
        return name.startswith(self.text) and name[len(self.text) :].endswith(self.ending)


class Origin(IntEnum):
    MODULE = auto()
    NAMED = auto()
    MADE = auto()


class Outside(Value):
    """Something outside the tree, or what calling it made, known by its dotted name."""

    __slots__ = ("calls", "name", "origin", "rows")

    def __init__(self, name: str, origin: Origin, calls: int, rows: Class | None) -> None:
        super().__init__("outside names")
        self.name = name
        self.origin = origin
        self.calls = calls
        self.rows = rows
        """For a query of a database, the class of what it finds."""


class Module(Value):
    """A module of the tree, or a package with no file."""

    __slots__ = ("name", "shared", "source", "stars", "unit", "variables")

    def __init__(self, name: str, source: SourceModule | None) -> None:
        super().__init__()
        self.name = name
        self.source = source
        self.variables: dict[str, Variable] = {}
        self.shared: set[str] = set()
        """The variables that its functions assign."""
        self.stars: list[Module | Outside] = []
        self.unit: Unit | None = None


class Func(Value):
    """A function, as defined by one copy of the body around it."""

    __slots__ = (
        "at",
        "body",
        "bound",
        "called",
        "defaults",
        "fields",
        "home",
        "name",
        "routed",
        "units",
    )

    def __init__(self, name: str, body: Body, home: Unit, at: int, defaults: list[Cell]) -> None:
        super().__init__("functions")
        self.name = name
        self.body = body
        self.home = home
        self.at = at
        """The instruction of its home that defines it."""
        self.defaults = defaults
        self.units: dict[object, Unit] = {}
        """Its copies by context. The one that callers share is under None."""
        self.fields: dict[str, Cell] = {}
        self.called = False
        self.bound = False
        """Some call reaches it as a method."""
        self.routed = False
        """A web framework is given it, and so calls it even if the tree does too."""

    def decorators(self) -> list[Instr]:
        return decorators_after(self.home.body.code, self.at)

    def decorated(self, count: int) -> int:
        """The instruction of its home that has it once so many of its decorators are applied."""
        return self.at + 2 * count

    def decorator_names(self) -> list[str]:
        return [decorator_name(self.home.body.code, each) for each in self.decorators()]

    def keeps_its_result(self) -> bool:
        """Whether it is cached and takes no arguments, so that it gives one object for good."""
        is_plain = len(self.body.params) <= (self.home.cls is not None)
        return is_plain and not _CACHES.isdisjoint(self.decorator_names())

    def any_unit(self) -> Unit | None:
        """The copy that callers share, or else another."""
        return self.units.get(None) or next(iter(self.units.values()), None)


class Bound(Value):
    """A method with its receiver, which only a guessed static method lacks."""

    __slots__ = ("func", "guessed", "receiver")

    def __init__(self, func: Value, receiver: Value | None, guessed: bool = False) -> None:
        super().__init__("functions")
        self.func = func
        self.receiver = receiver
        self.guessed = guessed


class Generated(Value):
    """The constructor that Python writes for a dataclass or a named tuple."""

    __slots__ = ("cls",)

    def __init__(self, cls: Class) -> None:
        super().__init__()
        self.cls = cls


class Partial(Value):
    __slots__ = ("args", "func", "keys")

    def __init__(self, func: Cell, args: list[Cell], keys: tuple[str, ...]) -> None:
        super().__init__("functions")
        self.func = func
        self.args = args
        self.keys = keys


class Wrapped(Value):
    """A `property`, `staticmethod` or `classmethod`, with its functions by role."""

    __slots__ = ("form", "roles")

    def __init__(self, form: str, roles: dict[str, Cell]) -> None:
        super().__init__("functions")
        self.form = form
        self.roles = roles


class Alias(Value):
    """A type alias or a type variable."""

    __slots__ = ("module", "type")

    def __init__(self, annotation: TypeExpr, module: Module) -> None:
        super().__init__()
        self.type = annotation
        self.module = module


class Contents:
    """What a container holds."""

    __slots__ = ("all", "keys", "loose", "on_slot", "origins", "slots")

    def __init__(self) -> None:
        self.slots: dict[Key, Cell] = {}
        self.loose = Cell()
        """Stored under no known key, so any read may find it."""
        self.all = Cell()
        self.keys = Cell()
        self.on_slot: list[Callable[[Const], None]] = []
        self.origins: list[Heap] = []
        """The mappings whose entries it has too. Each entry is fetched when it is first needed."""


class Heap(Value):
    """An object that can hold others."""

    __slots__ = ("contents", "fields", "initial", "mapping")

    def __init__(self, kind: str, mapping: bool) -> None:
        super().__init__(kind)
        self.mapping = mapping
        self.contents: Contents | None = None
        self.initial: list[tuple[Cell | int, Cell] | Heap] = []
        """Entries, and objects merged into it, that wait until its contents are first needed."""
        self.fields: dict[str, Cell] = {}


class Obj(Heap):
    """An object of an outside type that has models."""

    __slots__ = ("generator", "length", "makes", "merged", "opaque", "sealed", "type")

    def __init__(self, kind: str, mapping: bool = False) -> None:
        super().__init__("containers", mapping)
        self.type = kind
        self.inert = kind in _IMMUTABLE
        self.length: int | None = None
        self.opaque = False
        """It stands for every object of its type, and its contents are not tracked."""
        self.sealed = False
        """It comes from an annotation, so stores into it are not kept."""
        self.makes = ""
        """For a `defaultdict` of lists or sets, their type. Each key has its own."""
        self.merged = 0
        """How many times over it stands for other containers."""
        self.generator: Unit | None = None


class Instance(Heap):
    """An instance of a class in the tree: of exactly that class, or, if open, of any subclass."""

    __slots__ = ("cls", "decorator", "open", "special")

    def __init__(self, cls: Class, is_open: bool = False, special: bool = False) -> None:
        super().__init__("instances", False)
        self.cls = cls
        self.open = is_open
        self.decorator = False
        self.special = special
        """Made at one call and kept apart from the others, with its own copies of methods."""


class Type(Value):
    """A class in the tree: exactly that one, or, if open, any subclass."""

    __slots__ = ("cls", "fields", "open")

    def __init__(self, cls: Class, is_open: bool) -> None:
        super().__init__("classes")
        self.cls = cls
        self.open = is_open
        self.fields: dict[str, Cell] = {}


OF_CLASS: Final = (Instance, Type)


def as_key(value: Value) -> Key | None:
    """The one entry of a mapping that the value finds, if it is a constant or a class."""
    if type(value) is Const:
        return value.key
    return f"<{value.cls.name}>" if type(value) is Type and not value.open else None


class Super(Value):
    __slots__ = ("after", "receiver")

    def __init__(self, after: Class, receiver: Instance | Type) -> None:
        super().__init__()
        self.after = after
        self.receiver = receiver


class Class:
    """What is known of a class. It is complete, and becomes a value, once its bases are known."""

    def __init__(self, name: str, body: Body | None) -> None:
        self.name = name
        self.body = body
        self.unit: Unit | None = None
        self.variables: dict[str, Variable] = {}
        self.mro: list[Class] = [self]
        self.outside: list[str] = []
        """Its bases outside the tree, nearest first. An unknown base is `?`."""
        self.subclasses: list[Class] = [self]
        self.family: dict[Class, None] = {self: None}
        """Every class whose members an instance of it or of a subclass may have."""
        self.on_family: list[Callable[[Class], None]] = []
        self.metaclass: Class | None = None
        self.made = Cell()
        """The classes that have it for their metaclass."""
        self.stored: set[str] = set()
        """The attributes that its own methods assign on `self`."""
        self.record: str = ""
        """`dataclass`, `model` or `tuple` if its constructor is made from its fields."""
        self.record_fields: list[tuple[str, bool]] = []
        """Its own fields, each with whether it is keyword-only."""
        self.annotations = {field.name: field.annotation for field in body.fields} if body else {}
        self.manages: list[Class] = []
        """For a manager or a query set of Django's, the models that declare one."""
        self.protocol = False
        self.constructed = False
        self.given_values = False
        """Some call in the tree constructs it with arguments."""
        self.own_size = self.size = 0
        """The instructions in its own methods, and in all that it has."""
        self.exact = Type(self, False)
        self.any_type = Type(self, True)
        self.instance = Instance(self)
        self.any_instance = Instance(self, is_open=True)

    def mixed_with(self) -> list[str]:
        """Its bases outside the tree. A mixin that has none has those of its subclasses."""
        return self.outside or list({name: 0 for cls in self.subclasses for name in cls.outside})

    def is_left_at_run_time(self) -> bool:
        """Whether its instances assign to their `__class__`, and so may become any subclass."""
        return any("__class__" in each.stored for each in self.mro)

    def instance_of(self, is_open: bool) -> Instance:
        return self.any_instance if is_open else self.instance

    def type_of(self, is_open: bool) -> Type:
        return self.any_type if is_open else self.exact
