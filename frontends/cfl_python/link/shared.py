"""State that outlives a call: global variables, and what methods that nobody calls can see."""

from dataclasses import dataclass, field
from typing import Final

from cfl_python.link.graph import GraphBuilder
from cfl_python.link.reaching import with_callees
from cfl_python.link.workers import workers
from cfl_python.resolve.attributes import may_be_same
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Class, Func, Instance, Module, Type, Variable
from cfl_python.resolve.world import World

_NO_STATE: Final = (Func, Module, Type)


@dataclass(slots=True, eq=False)
class Global:
    """The nodes of a variable of a module or class."""

    everything: int
    foreign: int = -1
    """What other code than its own body assigns to it or adds to its value."""
    changes: int = -1
    """What other code adds to its value, which is also added to that value's other names."""
    readers: list[Unit] = field(default_factory=list)
    writers: list[Unit] = field(default_factory=list)
    aliases: list["Global"] = field(default_factory=list)


class Shared:
    def __init__(self, graph: GraphBuilder, w: World) -> None:
        self.graph = graph
        self.globals: dict[Variable, Global] = {}
        self.callers: dict[Unit, list[Unit]] = {}
        self.top_calls: dict[Unit, list[tuple[int, Unit]]] = {}
        """The calls that the top level of each module makes, by instruction."""
        self.top_reads: list[tuple[Unit, range, Variable, int]] = []
        self.replaced: list[tuple[Unit, range, Variable, int]] = []
        """Definitions that do not last, each with the instructions during which it is in force."""
        self._nodes: dict[object, int] = {}
        self._states: dict[Instance, int] = {}
        self._states_of: dict[int, list[int]] = {}
        self._state_readers: dict[Class, int] = {}
        self.workers = workers(w)
        self._watched = {
            f.home.cls for f in w.funcs if f.home.cls and (not f.called or f in self.workers)
        }
        self._watched.update(cls for each in w.receivers.values() for _, cls in each)

    def variable(self, variable: Variable) -> Global:
        found = self.globals.get(variable)
        if found is None:
            found = self.globals[variable] = Global(self.graph.node())
        return found

    def foreign(self, found: Global) -> int:
        if found.foreign < 0:
            found.foreign = self.graph.node()
            self.graph.edge(found.foreign, found.everything)
        return found.foreign

    def changes(self, found: Global) -> int:
        if found.changes < 0:
            found.changes = self.graph.node()
            self.graph.edge(found.changes, self.foreign(found))
        return found.changes

    def node(self, key: object) -> int:
        """A global node of its own for the key: a default value, or the cells of a function."""
        node = self._nodes.get(key)
        if node is None:
            node = self._nodes[key] = self.graph.node()
        return node

    def states(self, cell: Cell) -> list[int]:
        """Where to publish what is stored in these instances, for methods that nobody calls."""
        found = self._states_of.get(id(cell.values))
        if found is not None:
            return found
        found = self._states_of[id(cell.values)] = []
        for value in cell.values:
            if type(value) is Instance:
                key = value.cls.instance_of(value.open)
                if key not in self._states:
                    related = key.cls.family if key.open else key.cls.mro
                    self._states[key] = (
                        -1 if self._watched.isdisjoint(related) else self.graph.node()
                    )
                if self._states[key] >= 0:
                    found.append(self._states[key])
        return found

    def state_seen_by(self, cls: Class) -> int:
        if cls not in self._state_readers:
            self._state_readers[cls] = self.graph.node()
        return self._state_readers[cls]

    def finish(self) -> None:
        for instance, state in self._states.items():
            for cls in instance.cls.family if instance.open else instance.cls.mro:
                if cls in self._state_readers and may_be_same(instance, cls.any_instance):
                    self.graph.edge(state, self._state_readers[cls])
        self._publish_replaced()
        self._join_top_reads()

    def _publish_replaced(self) -> None:
        """A definition that does not last is seen by the functions that run while it does."""
        asked = [each for each in self.replaced if self.variable(each[2]).readers]
        bits, reaches = self._reach([each[2] for each in asked], writing=False)
        for unit, during, variable, node in asked:
            if self._runs(unit, during, reaches, bits[variable]):
                self.graph.publish(node, self.globals[variable].everything)

    def _join_top_reads(self) -> None:
        """A module's own code sees what functions write, if one of them may have run."""
        asked = [
            each
            for each in self.top_reads
            if self.variable(each[2]).foreign >= 0
            and any(type(value) not in _NO_STATE for value in each[2].cell.values)
        ]
        bits, reaches = self._reach([each[2] for each in asked], writing=True)
        by_one = by_several = 0
        for unit, mask in reaches.items():
            if unit.home is None:
                by_several |= by_one & mask
                by_one |= mask
        for unit, during, variable, node in asked:
            bit = bits[variable]
            is_own = unit.home is None and reaches.get(unit, 0) & bit
            if (by_several if is_own else by_one) & bit or self._runs(unit, during, reaches, bit):
                self.graph.edge(self.globals[variable].foreign, node)

    def _runs(self, unit: Unit, during: range, reaches: dict[Unit, int], bit: int) -> bool:
        calls = self.top_calls.get(unit, ())
        return any(at in during and reaches.get(callee, 0) & bit for at, callee in calls)

    def _reach(
        self, variables: list[Variable], writing: bool
    ) -> tuple[dict[Variable, int], dict[Unit, int]]:
        """A bit for each variable, and for each unit those whose reader, or writer, it can call."""
        bits = {variable: 1 << at for at, variable in enumerate(dict.fromkeys(variables))}
        reaches: dict[Unit, int] = {}
        for variable, bit in bits.items():
            names = [self.globals[variable]]
            known = set(names)
            for each in names:
                fresh = [alias for alias in each.aliases if alias not in known]
                known.update(fresh)
                names += fresh
                for unit in each.writers if writing else each.readers:
                    reaches[unit] = reaches.get(unit, 0) | bit
        return bits, with_callees(reaches, self.callers)
