"""Sets of abstract values, and the worklist that carries values between them.

Every collection here is ordered, so a run does not depend on addresses or hash seeds.
"""

from collections import deque
from collections.abc import Callable
from typing import Any

CROWDED = 3
"""From this many values on, the next ones wait to be judged (see crowding.py)."""


class Value:
    """Something that an expression may be."""

    __slots__ = ("_cell", "kind", "lookups", "plain")

    def __init__(self, kind: str = "") -> None:
        self.kind = kind
        """What it counts as in a crowded cell."""
        self._cell: Cell | None = None
        self.lookups: dict[str, Any] = {}
        self.plain = False
        """A string, a number or the like, which adds nothing to a crowded unknown cell."""

    @property
    def cell(self) -> "Cell":
        """The cell that holds this value and never another."""
        if self._cell is None:
            self._cell = Cell(fixed=True)
            self._cell.values[self] = None
        return self._cell


Watcher = Callable[[Any], object]


class Cell:
    __slots__ = ("closed", "declared", "fixed", "memo", "outs", "values", "watchers")

    def __init__(self, fixed: bool = False) -> None:
        self.values: dict[Value, None] = {}
        self.outs: list[Cell] | tuple[()] = ()
        self.watchers: list[Watcher] | tuple[()] = ()
        self.fixed = fixed
        self.closed: tuple[str, ...] = ()
        """The kinds of which it has had too many, and takes no more."""
        self.memo: dict[Any, Any] | None = None
        """What has been worked out from this cell, so that equal operations share the work."""
        self.declared: Callable[[Cell], None] | None = None
        """Supplies the values of an annotation in place of an unknown one."""

    def memory(self) -> dict[Any, Any]:
        if self.memo is None:
            self.memo = {}
        return self.memo


class Unknown(Value):
    """Stands for all that the analysis cannot name. Each resolution has its own."""

    __slots__ = ()


class Network:
    def __init__(self) -> None:
        self.crowded: dict[Cell, dict[Value, None]] = {}
        self._connected: list[Cell] = []
        self.admitted: list[tuple[Cell, Value]] = []
        self.unknown = Unknown()
        self.anything = Value()
        """Arrives as unknown without asking the cell's annotation, since it comes from there."""
        self.nothing = Cell(fixed=True)
        """`None`, and whatever else has no attribute worth following."""
        self.queue: deque[tuple[Cell, Value]] = deque()

    def add(self, cell: Cell, value: Value) -> None:
        self.queue.append((cell, value))

    def flow(self, source: Cell, target: Cell) -> None:
        if source.outs:
            source.outs.append(target)
        elif not source.fixed:
            source.outs = [target]
            self._connected.append(source)
        if source.values:
            have, push = target.values, self.queue.append
            for value in source.values:
                if value not in have:
                    push((target, value))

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

    def drain(self) -> None:
        queue, admitted, crowded = self.queue, self.admitted, self.crowded
        unknown, anything = self.unknown, self.anything
        pop, push = queue.popleft, queue.append
        while queue or admitted:
            is_admitted = bool(admitted)
            cell, value = admitted.pop() if is_admitted else pop()
            values = cell.values
            if value is unknown:
                if cell.declared is not None:
                    cell.declared(cell)
                    continue
            elif value is anything:
                value = unknown
            elif len(values) >= CROWDED and not is_admitted and value not in values:
                if value.kind in cell.closed or (value.plain and unknown in values):
                    continue
                if cell in crowded:
                    crowded[cell][value] = None
                else:
                    crowded[cell] = {value: None}
                continue
            if value in values:
                continue
            values[value] = None
            for target in cell.outs:
                if value not in target.values:
                    push((target, value))
            if cell.watchers:
                for watcher in cell.watchers[:]:
                    watcher(value)
