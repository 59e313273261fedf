"""Collects nodes and edges in flat arrays."""

from array import array
from typing import TYPE_CHECKING

from cfl_analysis.engine.graph import GLOBAL, PLAIN
from cfl_analysis.program import Action, Effect, Field
from cfl_analysis.program import Role as Role
from cfl_python.enums import members_of

if not TYPE_CHECKING:
    Role = members_of(Role)

NO_NODE = -1
"""Stands for a value that nothing can flow from. Edges that leave it are not made."""
COPY, DERIVE, CLONE, ITSELF, CONTENTS, UNDERIVED, RECEIVE = range(7)
FAIR, POOR, WILD = 1, 2, 5
"""Amounts of doubt. No likely path has a wild edge."""


class GraphBuilder:
    def __init__(self) -> None:
        self.roles = array("b")
        self.spans = array("q")
        self.owners = array("i")
        """For each node, the number of the unit that it is in."""
        self.edges = array("i")
        """Tail, head, effect, label and site of each edge in turn."""
        self.sites: list[tuple[int, int]] = []
        """The span and the owner of each call."""
        basic = (
            Action.COPY,
            Action.DERIVE,
            Action.CLONE,
            Action.ITSELF,
            Action.CONTENTS,
            Action.UNDERIVED,
            Action.RECEIVE,
        )
        self.table = [Effect(action) for action in basic]
        self._numbers: dict[object, int] = {effect: i for i, effect in enumerate(self.table)}

    def node(self, role: Role = Role.HIDDEN, span: int = 0, owner: int = 0) -> int:
        self.roles.append(role if span else Role.HIDDEN)
        self.spans.append(span)
        self.owners.append(owner)
        return len(self.roles) - 1

    def edge(self, tail: int, head: int, effect: int = COPY) -> None:
        if tail >= 0:
            self.edges.fromlist([tail, head, effect, PLAIN, 0])

    def publish(self, tail: int, head: int, doubt: int = FAIR) -> None:
        """An edge into global state. Whether a reader comes after it is seldom sure."""
        if tail >= 0:
            self.edges.fromlist([tail, head, self.doubted(COPY, doubt), GLOBAL, 0])

    def parenthesis(self, tail: int, head: int, label: int, site: int, effect: int = COPY) -> None:
        if tail >= 0:
            self.edges.fromlist([tail, head, effect, label, site])

    def site(self, span: int, owner: int) -> int:
        self.sites.append((span, owner))
        return len(self.sites) - 1

    def effect(self, effect: Effect) -> int:
        number = self._numbers.get(effect)
        if number is None:
            number = self._numbers[effect] = len(self.table)
            self.table.append(effect)
        return number

    def doubted(self, effect: int, doubt: int) -> int:
        key = -(effect * 16 + doubt)
        number = self._numbers.get(key)
        if number is None:
            number = self._numbers[key] = self.effect(self.table[effect]._replace(doubt=doubt))
        return number

    def store(self, field: Field) -> int:
        number = self._numbers.get(field)
        if number is None:
            number = self._numbers[field] = self.effect(Effect(Action.STORE, (field,)))
        return number

    def load(self, fields: tuple[Field, ...]) -> int:
        number = self._numbers.get(fields)
        if number is None:
            number = self._numbers[fields] = self.effect(Effect(Action.LOAD, fields))
        return number

    def through(self, tail: int, effect: int) -> int:
        """A hidden node that has the effect's result."""
        if tail < 0:
            return tail
        head = self.node()
        self.edges.fromlist([tail, head, effect, PLAIN, 0])
        return head
