"""Follows some objects to where they are used, at far less cost than a search.

A return is taken at any site by which one of the objects went in. Since only the objects matter,
and not which of them is where, that is as good as matching it.
"""

from collections.abc import Sequence
from typing import Final

from cfl_analysis.engine.arrays import row_bounds, stable_order
from cfl_analysis.engine.graph import CLOSE, GLOBAL, OPEN, PLAIN
from cfl_analysis.program import Action, ValueGraph
from cfl_analysis.queries.access_paths import BLOCKED, AccessPaths

DEEPEST: Final = 2
"""How many fields may hold an object on the way, as `*args` in a closure's variable does."""
MOST_HELD: Final = 4_000
"""At how many nodes, the nearest first, an object is followed inside another."""
_State = tuple[int, int]
"""A node, and the number of an access path."""


class Walker:
    def __init__(self, values: ValueGraph) -> None:
        self._order = stable_order(values.tails).data
        self._starts = row_bounds(values.tails, values.size).data
        self._heads, self._effects = values.heads.data, values.effects.data
        self._labels, self._sites = values.labels.data, values.sites.data
        self._paths = AccessPaths(values.effect_table, "same")
        self.cut_short = 0

    def _edges(self, node: int) -> list[int]:
        return self._order[self._starts[node] : self._starts[node + 1]].tolist()

    def copies(self, node: int) -> list[int]:
        return [self._heads[edge] for edge in self._edges(node) if self._labels[edge] == PLAIN]

    def parts(self, objects: Sequence[int]) -> list[int]:
        """The nodes that are loaded or computed from one of the objects."""
        found: list[int] = []
        states: list[_State] = [(node, 0) for node in objects]
        seen, entered, room = set(states), set[int](), MOST_HELD
        waiting: dict[int, list[_State]] = {}
        for node, path in states:
            for edge in self._edges(node):
                head, effect, label = self._heads[edge], self._effects[edge], self._labels[edge]
                action = self._paths.table[effect].action
                if not path and (action is Action.LOAD or action is Action.DERIVE):
                    found.append(head)
                    continue
                after = self._after(effect, path)
                if after == BLOCKED or (after and room <= 0) or (label == GLOBAL and not after):
                    continue
                onward = [(head, after)]
                if label == OPEN:
                    entered.add(self._sites[edge])
                    onward += waiting.pop(self._sites[edge], [])
                elif label == CLOSE and self._sites[edge] not in entered:
                    waiting.setdefault(self._sites[edge], []).append(onward.pop())
                for state in onward:
                    if state not in seen:
                        seen.add(state)
                        states.append(state)
                        room -= state[1] != 0
        self.cut_short += room <= 0
        return found

    def _after(self, effect: int, path: int) -> int:
        """Only sure steps count, and only fields that have a name or a position."""
        if self._paths.table[effect].action is Action.UNDERIVED and not path:
            return BLOCKED
        after = self._paths.step(effect, path)[0] if effect else path
        if after in (BLOCKED, path):
            return after
        held = self._paths.paths[after]
        is_plain = len(held) <= DEEPEST and all(field.key is not None for field in held)
        return after if is_plain else BLOCKED
