"""Sets of abstract values, and the worklist that carries values between them.

Every collection here is ordered, so a run does not depend on addresses or hash seeds. A set of
values is never changed, only replaced, so cells share them and they travel whole.
"""

from collections.abc import Callable
from typing import Any, Final

from msgspec import Struct

CROWDED: Final = 3
"""From this many values on, the next ones wait to be judged (see crowding.py)."""
EVERY_KIND: Final = (
    "",
    "constants",
    "functions",
    "instances",
    "classes",
    "containers",
    "outside names",
)
Values = tuple["Value", ...]
"""No value is in it twice. Nearly all are so short that a search is quicker than a hash."""


class Value:
    """Something that an expression may be."""

    __slots__ = ("_cell", "alone", "inert", "kind", "lookups", "plain")

    def __init__(self, kind: str = "") -> None:
        self.kind = kind
        """What it counts as in a crowded cell."""
        self.alone: Values = (self,)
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
    values: Values = ()
    outs: "list[Cell] | None" = None
    watchers: list[Watcher] | None = None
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


class Delivery(Struct, eq=False, gc=False):
    """Values on their way to a cell."""

    cell: Cell
    values: Values
    before: Values | None = None
    """What the cell that they come from had without them, if they are new to it."""
    after: Values = ()


def has(values: tuple[object, ...], wanted: Value) -> bool:
    """Once it is compiled, this is several times quicker than `in`."""
    for value in values:  # noqa: SIM110
        if value is wanted:
            return True
    return False


class Network:
    def __init__(self) -> None:
        self.crowded: dict[Cell, dict[Value, None]] = {}
        self._connected: list[Cell] = []
        self.unknown = Unknown()
        self.anything = Value()
        """Arrives as unknown without asking the cell's annotation, since it comes from there."""
        self.nothing = Cell(fixed=True)
        """`None`, and whatever else has no attribute worth following."""
        self.queue: list[Delivery] = []

    def add(self, cell: Cell, value: Value) -> None:
        self.queue.append(Delivery(cell, value.alone))

    def flow(self, source: Cell, target: Cell) -> None:
        if source.outs is not None:
            source.outs.append(target)
        elif not source.fixed:
            source.outs = [target]
            self._connected.append(source)
        if source.values:
            self.queue.append(Delivery(target, source.values))

    def flow_if(self, source: Cell, target: Cell, wanted: Callable[[Value], bool]) -> None:
        self.watch(source, lambda value: self.add(target, value) if wanted(value) else None)

    def watch(self, cell: Cell, watcher: Watcher) -> None:
        """Call the watcher once with each value that the cell has or gets."""
        if cell.watchers is not None:
            cell.watchers.append(watcher)
        elif not cell.fixed:
            cell.watchers = [watcher]
            self._connected.append(cell)
        for value in cell.values:
            watcher(value)

    def disconnect(self) -> None:
        """Free all that only propagation needs, which is most of the memory."""
        for cell in self._connected:
            cell.outs = cell.watchers = None
            cell.memo = cell.declared = None
        self._connected = []

    def admit(self, cell: Cell, values: list[Value]) -> None:
        """Add values that have been judged."""
        before = after = cell.values
        for value in values:
            if not has(after, value):
                after += value.alone
        if after is not before:
            cell.values = after
            self._pass_on(cell, after[len(before) :], before)

    def _pass_on(self, cell: Cell, fresh: Values, before: Values) -> None:
        if cell.outs is not None:
            for target in cell.outs:
                self.queue.append(Delivery(target, fresh, before, cell.values))
        watchers = cell.watchers
        if watchers is not None:
            # One that is added meanwhile has already been given these values.
            for index in range(len(watchers)):
                for value in fresh:
                    watchers[index](value)

    def drain(self) -> None:
        while self.queue:
            waiting, self.queue = self.queue, []
            for delivery in waiting:
                self._deliver(delivery)

    def _deliver(self, delivery: Delivery) -> None:
        cell, fresh = delivery.cell, delivery.values
        values, is_declared = cell.values, cell.declared is not None
        if values is fresh and not is_declared:
            return
        if values is delivery.before and not is_declared and not cell.closed:
            # It has had just what its source has, so the source's verdict holds for it too.
            cell.values = delivery.after
        elif values or len(fresh) > CROWDED or fresh is self.anything.alone or is_declared:
            fresh = self._taken(cell, fresh)
            if not fresh:
                return
            cell.values = values + fresh if values else fresh
        else:
            cell.values = fresh
        self._pass_on(cell, fresh, values)

    def _taken(self, cell: Cell, offered: Values) -> Values:
        """Those that the cell takes now. The others wait to be judged, or are refused."""
        values, unknown = cell.values, self.unknown
        is_vague = has(values, unknown)
        if offered is self.anything.alone:
            return () if is_vague else unknown.alone
        if cell.closed is EVERY_KIND and not has(offered, unknown):
            return ()
        room, taken = CROWDED - len(values), []
        waiting: dict[Value, None] | None = None
        for value in offered:
            if value is unknown and cell.declared is not None:
                cell.declared(cell)
            elif has(values, value):
                continue
            elif room > 0 or value is unknown:
                room -= 1
                taken.append(value)
            elif not ((is_vague and value.plain) or (cell.closed and value.kind in cell.closed)):
                if waiting is None:
                    waiting = self.crowded.setdefault(cell, {})
                waiting[value] = None
        if len(taken) == len(offered):
            return offered
        return taken[0].alone if len(taken) == 1 else tuple(taken)
