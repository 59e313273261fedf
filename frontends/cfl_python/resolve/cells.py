"""Sets of abstract values, and the worklist that carries values between them.

Every collection here is ordered, so a run does not depend on addresses or hash seeds.
"""

from collections import deque
from collections.abc import Callable
from typing import Any

CROWDED = 4
"""From this many values on, a cell asks before it takes another."""


class Value:
    """Something that an expression may be."""

    __slots__ = ("_cell", "lookups")

    def __init__(self) -> None:
        self._cell: Cell | None = None
        self.lookups: dict[str, Any] = {}

    @property
    def cell(self) -> "Cell":
        """The cell that holds this value and never another."""
        if self._cell is None:
            self._cell = Cell(fixed=True)
            self._cell.values[self] = None
        return self._cell


Watcher = Callable[[Any], object]


class Cell:
    __slots__ = ("declared", "fixed", "memo", "outs", "values", "watchers")

    def __init__(self, fixed: bool = False) -> None:
        self.values: dict[Value, None] = {}
        self.outs: list[Cell] = []
        self.watchers: list[Watcher] = []
        self.fixed = fixed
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
    def __init__(self, admit: Callable[[Cell, Value], Value | None]) -> None:
        self.admit = admit
        self.unknown = Unknown()
        self.anything = Value()
        """Arrives as unknown without asking the cell's annotation, since it comes from there."""
        self.nothing = Cell(fixed=True)
        """`None`, and whatever else has no attribute worth following."""
        self.queue: deque[tuple[Cell, Value]] = deque()

    def add(self, cell: Cell, value: Value) -> None:
        self.queue.append((cell, value))

    def flow(self, source: Cell, target: Cell) -> None:
        if not source.fixed:
            source.outs.append(target)
        for value in source.values:
            self.queue.append((target, value))

    def watch(self, cell: Cell, watcher: Watcher) -> None:
        """Call the watcher once with each value that the cell has or gets."""
        if not cell.fixed:
            cell.watchers.append(watcher)
        for value in cell.values:
            watcher(value)

    def drain(self) -> None:
        queue, admit = self.queue, self.admit
        unknown, anything = self.unknown, self.anything
        pop, push = queue.popleft, queue.append
        while queue:
            cell, value = pop()
            values = cell.values
            if value in values:
                continue
            if len(values) >= CROWDED:
                admitted = admit(cell, value)
                if admitted is None or admitted in values:
                    continue
                value = admitted
            if value is unknown and cell.declared is not None:
                cell.declared(cell)
                continue
            if value is anything:
                value = unknown
                if value in values:
                    continue
            values[value] = None
            for target in cell.outs:
                if value not in target.values:
                    push((target, value))
            if cell.watchers:
                for watcher in cell.watchers[:]:
                    watcher(value)
