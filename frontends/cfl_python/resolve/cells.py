"""Sets of abstract values, and the worklist that carries values between them.

Every collection here is ordered, so a run does not depend on addresses or hash seeds. A set of
values is never changed, only replaced, so cells share them and they travel whole.
"""

from collections import deque
from collections.abc import Callable
from types import MappingProxyType
from typing import Any, cast

from msgspec import Struct

CROWDED = 3
"""From this many values on, the next ones wait to be judged (see crowding.py)."""
EVERY_KIND = ("", "constants", "functions", "instances", "classes", "containers", "outside names")
Values = dict["Value", None]
NO_VALUES = cast(Values, MappingProxyType({}))


class Value:
    """Something that an expression may be."""

    __slots__ = ("_cell", "alone", "inert", "kind", "lookups", "plain")

    def __init__(self, kind: str = "") -> None:
        self.kind = kind
        """What it counts as in a crowded cell."""
        self.alone: Values = {self: None}
        self._cell: Cell | None = None
        self.lookups: dict[str, Any] = {}
        self.inert = False
        """It cannot change, and holds nothing."""
        self.plain = False
        """A string, a number or the like, which adds nothing to a crowded unknown cell."""

    @property
    def cell(self) -> "Cell":
        """The cell that holds this value and never another."""
        if self._cell is None:
            self._cell = Cell(True, self.alone)
        return self._cell


Watcher = Callable[[Any], object]


class Cell(Struct, eq=False):
    fixed: bool = False
    values: Values = NO_VALUES
    outs: "list[Cell] | tuple[()]" = ()
    watchers: list[Watcher] | tuple[()] = ()
    closed: tuple[str, ...] = ()
    """The kinds of which it has had too many, and takes no more."""
    memo: dict[Any, Any] | None = None
    """What has been worked out from this cell, so that equal operations share the work."""
    declared: "Callable[[Cell], None] | None" = None
    """Supplies the values of an annotation in place of an unknown one."""

    __hash__ = object.__hash__

    def memory(self) -> dict[Any, Any]:
        if self.memo is None:
            self.memo = {}
        return self.memo


class Unknown(Value):
    """Stands for all that the analysis cannot name. Each resolution has its own."""

    __slots__ = ()


class Network:
    def __init__(self) -> None:
        self.crowded: dict[Cell, Values] = {}
        self._connected: list[Cell] = []
        self.unknown = Unknown()
        self.anything = Value()
        """Arrives as unknown without asking the cell's annotation, since it comes from there."""
        self.nothing = Cell(fixed=True)
        """`None`, and whatever else has no attribute worth following."""
        self.queue: deque[tuple[Cell, Values, Values | None, Values]] = deque()
        """A cell, the values for it, and what the cell that they come from had and now has."""

    def add(self, cell: Cell, value: Value) -> None:
        self.queue.append((cell, value.alone, None, NO_VALUES))

    def flow(self, source: Cell, target: Cell) -> None:
        if source.outs:
            source.outs.append(target)
        elif not source.fixed:
            source.outs = [target]
            self._connected.append(source)
        if source.values:
            self.queue.append((target, source.values, None, NO_VALUES))

    def flow_if(self, source: Cell, target: Cell, wanted: Callable[[Value], bool]) -> None:
        self.watch(source, lambda value: self.add(target, value) if wanted(value) else None)

    def watch(self, cell: Cell, watcher: Watcher) -> None:
        """Call the watcher once with each value that the cell has or gets."""
        if cell.watchers:
            cell.watchers.append(watcher)
        elif not cell.fixed:
            cell.watchers = [watcher]
            self._connected.append(cell)
        for value in cell.values:
            watcher(value)

    def disconnect(self) -> None:
        """Free all that only propagation needs, which is most of the memory."""
        for cell in self._connected:
            cell.outs = cell.watchers = ()
            cell.memo = cell.declared = None
        self._connected = []

    def admit(self, cell: Cell, values: list[Value]) -> None:
        """Add values that have been judged."""
        if fresh := {value: None for value in values if value not in cell.values}:
            before = cell.values
            cell.values = before | fresh
            for target in cell.outs:
                self.queue.append((target, fresh, before, cell.values))
            for watcher in cell.watchers[:]:
                for value in fresh:
                    watcher(value)

    def drain(self) -> None:
        queue, anything = self.queue, self.anything.alone
        pop, push = queue.popleft, queue.append
        while queue:
            cell, fresh, before, after = pop()
            values = cell.values
            if values is fresh and cell.declared is None:
                continue
            if values is before and cell.declared is None and not cell.closed:
                # It has had just what its source has, so the source's verdict holds for it too.
                cell.values = after
            elif values or len(fresh) > CROWDED or fresh is anything or cell.declared is not None:
                fresh = self._taken(cell, fresh)
                if not fresh:
                    continue
                cell.values = values | fresh if values else fresh
            else:
                cell.values = fresh
            for target in cell.outs:
                push((target, fresh, values, cell.values))
            if cell.watchers:
                for watcher in cell.watchers[:]:
                    for value in fresh:
                        watcher(value)

    def _taken(self, cell: Cell, offered: Values) -> Values:
        """Those that the cell takes now. The others wait to be judged, or are refused."""
        values, unknown = cell.values, self.unknown
        if offered is self.anything.alone:
            return NO_VALUES if unknown in values else unknown.alone
        if cell.closed is EVERY_KIND and unknown not in offered:
            return NO_VALUES
        if cell.declared is None and offered.keys() <= values.keys():
            return NO_VALUES
        room, closed, taken = CROWDED - len(values), cell.closed, []
        is_vague, waiting = unknown in values, None
        for value in offered:
            if value is unknown and cell.declared is not None:
                cell.declared(cell)
            elif value in values:
                continue
            elif room > 0 or value is unknown:
                room -= 1
                taken.append(value)
            elif not (value.kind in closed or (is_vague and value.plain)):
                if waiting is None:
                    waiting = self.crowded.setdefault(cell, {})
                waiting[value] = None
        if len(taken) == len(offered):
            return offered
        return taken[0].alone if len(taken) == 1 else dict.fromkeys(taken)
