"""Collects nodes and edges in flat arrays."""

from struct import calcsize, pack
from typing import Final

from cfl_analysis.engine.graph import GLOBAL
from cfl_analysis.program import Action, Effect, Field
from cfl_python.enums import Role as Role

NO_NODE: Final = -1
"""Stands for a value that nothing can flow from. Edges that leave it are not made."""
COPY: Final = 0
DERIVE: Final = 1
CLONE: Final = 2
ITSELF: Final = 3
CONTENTS: Final = 4
UNDERIVED: Final = 5
RECEIVE: Final = 6
"""The numbers of the effects that every table starts with."""
FAIR: Final = 1
POOR: Final = 2
WILD: Final = 5
"""Amounts of doubt. No likely path has a wild edge."""
_WIDE: Final = "n" if calcsize("n") == 8 else "q"
"""Both are 64 bits, and the first is packed twice as fast."""
_MOST_PENDING: Final = 1_000


class GraphBuilder:
    def __init__(self) -> None:
        self.size = 0
        self.placed = bytearray()
        """Two int64 for each node that has a place: `unit << 36 | role << 32 | node`, and span."""
        self.plain = bytearray()
        """An int64 for each plain edge: `tail << 32 | head`. One number is quicker than two."""
        self.effects = bytearray()
        """The effect of each plain edge, as a C int."""
        self.labelled = bytearray()
        """Two for each other edge: the same, and `site << 32 | effect << 8 | label & 255`."""
        # Lists grow faster than bytes, which are smaller.
        self._placed: list[int] = []
        self._plain: list[int] = []
        self._effects: list[int] = []
        self._labelled: list[int] = []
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
        self._without: dict[tuple[tuple[Field, ...], ...], int] = {}
        self._inside: dict[Field, int] = {}

    def flush_if_due(self) -> None:
        """Call it often, while the numbers are still in the processor's cache."""
        if len(self._plain) > _MOST_PENDING:
            self.flush()

    def flush(self) -> None:
        self.placed += pack(f"{len(self._placed)}{_WIDE}", *self._placed)
        self.plain += pack(f"{len(self._plain)}{_WIDE}", *self._plain)
        self.effects += pack(f"{len(self._effects)}i", *self._effects)
        self.labelled += pack(f"{len(self._labelled)}{_WIDE}", *self._labelled)
        self._placed, self._plain, self._effects, self._labelled = [], [], [], []

    def node(self, role: Role = Role.HIDDEN, span: int = 0, owner: int = 0) -> int:
        node = self.size
        self.size = node + 1
        if span:
            self._placed.append(owner << 36 | int(role) << 32 | node)
            self._placed.append(span)
        return node

    def edge(self, tail: int, head: int, effect: int = COPY) -> None:
        if tail >= 0:
            self._plain.append(tail << 32 | head)
            self._effects.append(effect)

    def publish(self, tail: int, head: int, doubt: int = FAIR) -> None:
        """An edge into global state. Whether a reader comes after it is seldom sure."""
        if tail >= 0:
            self.parenthesis(tail, head, GLOBAL, 0, self.doubted(COPY, doubt))

    def parenthesis(self, tail: int, head: int, label: int, site: int, effect: int = COPY) -> None:
        if tail >= 0:
            self._labelled.append(tail << 32 | head)
            self._labelled.append(site << 32 | effect << 8 | label & 255)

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

    def without(self, paths: tuple[tuple[Field, ...], ...]) -> int:
        number = self._without.get(paths)
        if number is None:
            number = self._without[paths] = self.effect(Effect(Action.WITHOUT, paths=paths))
        return number

    def load_inside(self, field: Field) -> int:
        """With a doubt if the field is any of its family."""
        number = self._inside.get(field)
        if number is None:
            effect = Effect(Action.LOAD_INSIDE, (field,), doubt=FAIR * (field.key is None))
            number = self._inside[field] = self.effect(effect)
        return number

    def through(self, tail: int, effect: int) -> int:
        """A hidden node that has the effect's result."""
        if tail < 0:
            return tail
        head = self.size
        self.size = head + 1
        self.edge(tail, head, effect)
        return head
