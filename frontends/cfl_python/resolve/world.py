"""The state of one resolution, which the rules for each kind of operation share."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable
from typing import Any, Final

from cfl_python.ir import BodyKind
from cfl_python.models import Models
from cfl_python.resolve.cells import Cell, Network, Value, has
from cfl_python.resolve.units import Lookup, Site, Target, Unit
from cfl_python.resolve.values import (
    Class,
    Const,
    Func,
    Instance,
    Key,
    Module,
    Obj,
    Origin,
    Outside,
    Prefix,
    Type,
)

LONGEST_OUTSIDE_NAME: Final = 9
"""In dotted parts. Past it, and past the next bound, an outside value is unknown."""
MOST_OUTSIDE_CALLS: Final = 4


class World(Network):
    def __init__(self, models: Models) -> None:
        super().__init__()
        self.models = models
        self.modules: dict[str, list[Module]] = {}
        self.units: list[Unit] = []
        self.funcs: list[Func] = []
        self.defined: set[int] = set()
        """The ids of the bodies that have a function among `funcs`."""
        self.classes: list[Class] = []
        self.assigned_names: set[str] = set()
        """Those of all the attributes that the tree assigns."""
        self.assigned_keys: set[str] = set()
        """The same for entries, as held_entries.py spells their keys."""
        self.request_names: set[str] = set()
        """The attributes that middleware gives a request."""
        self.starts: list[Site] = []
        """The calls that start a thread or a task."""
        self.given_self: list[Site] = []
        """The calls by which a method constructs something, and gives it its own receiver."""
        self.class_tests: list[tuple[Unit, int]] = []
        """The instructions that narrow a value to some classes."""
        self.receivers: dict[Func, list[tuple[int, Class]]] = {}
        """For each receiver of a model's signals, its parameter for the instance, and the model."""
        self.definers: dict[str, list[Class]] = {}
        self.field_writers: dict[str, list[Instance | Type]] = {}
        self.field_readers: dict[str, list[tuple[Instance | Type, Lookup]]] = {}
        self.fresh_calls: list[tuple[Site, Value]] = []
        """Calls wait until values have settled, so that their arguments can pick a context."""
        self.call = self._call
        """Bound once, since a watcher for every call holds it."""
        self.ready_classes: deque[Callable[[], None]] = deque()
        self.waiting_classes: dict[Class, tuple[list[str], Callable[[], None]]] = {}
        self.guesses: deque[Callable[[], None]] = deque()
        self.declared: list[Cell] = []
        self.unmatched: list[tuple[Cell, Callable[[], None]]] = []
        """The results of `isinstance` tests, and how to fill one that nothing has passed."""
        self.last_steps: list[Callable[[], None]] = []
        """These wait until the functions that nothing calls have been analysed."""
        self.open_results: list[Cell] = []
        """Cells that become unknown if nothing at all has reached them in the end."""
        self.copied: Counter[int] = Counter()
        """How many instructions have been copied from each body, by its id."""
        self.spare_copies = self.spare_relays = 0
        self.bounds_hit: Counter[str] = Counter()
        self.fallbacks: dict[str, Unit] = {}
        """The models for methods of unknown objects, by name."""
        self.discard = Cell()
        """Takes the results that nothing reads."""
        self.memo: dict[Any, Any] = {}
        self._outside_targets: list[dict[str, Target]] = [{}, {}]
        self._opaque: dict[str, Obj] = {}

    def _call(self, site: Site, value: Value) -> None:
        if not has(site.seen, value):
            site.seen += value.alone
            self.fresh_calls.append((site, value))

    def disconnect(self) -> None:
        super().disconnect()
        for readers in self.field_readers.values():
            for _, found in readers:
                found.reads.clear()
        for cls in self.classes:
            cls.on_family.clear()
        self.field_readers.clear()

    def const(self, key: Key) -> Const:
        value: Const | None = self.memo.get(key)
        if value is None:
            value = self.memo[key] = Const(key)
            value.plain = True
        return value

    def prefix(self, text: str, ending: str = "") -> Value:
        """A string that starts so, if that can be the start of a name."""
        if not text.replace(".", "_").isidentifier():
            return self.opaque("builtins.str")
        ending = ending if ending.isidentifier() else ""
        value: Value = self.memo.setdefault((text, ending, Prefix), Prefix(text, ending))
        value.plain = True
        return value

    def outside(
        self, name: str, origin: Origin = Origin.NAMED, calls: int = 0, rows: Class | None = None
    ) -> Value:
        key = name, origin, rows
        value: Value | None = self.memo.get(key)
        if value is None:
            if calls > MOST_OUTSIDE_CALLS or name.count(".") >= LONGEST_OUTSIDE_NAME:
                self.bounds_hit["length of an outside name"] += 1
                return self.unknown
            value = self.memo[key] = Outside(name, origin, calls, rows)
        return value

    def outside_target(self, name: str, bound: bool) -> Target:
        known = self._outside_targets[bound]
        target = known.get(name)
        if target is None:
            target = known[name] = Target(name, None, bound)
        return target

    def new_obj(self, kind: str) -> Obj:
        return Obj(kind, self.models.root_type(kind) == "builtins.dict")

    def opaque(self, kind: str) -> Obj:
        """The one value for all objects of a type whose contents are not tracked, such as str."""
        value = self._opaque.get(kind)
        if value is None:
            value = self._opaque[kind] = self.new_obj(kind)
            value.opaque, value.kind = True, ""
            value.plain = kind.startswith("builtins.")
        return value

    def open_cell(self, unit: Unit) -> Cell:
        """A cell that becomes unknown if it stays empty. In a model, empty means left out."""
        cell = Cell()
        if unit.body.kind is not BodyKind.MODEL:
            self.open_results.append(cell)
        return cell
