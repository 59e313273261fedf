"""Follows some objects to where they are used, at far less cost than a search.

A return is taken at any site by which one of the objects went in. Since only the objects matter,
and not which of them is where, that is as good as matching it.
"""

from collections.abc import Sequence
from typing import Final

from cfl_analysis.engine.graph import CLOSE, GLOBAL, OPEN, PLAIN
from cfl_analysis.program import Action, ValueGraph
from cfl_analysis.queries.access_paths import BLOCKED, AccessPaths
from cfl_analysis.queries.adjacency import leaving

DEEPEST: Final = 2
"""How many fields may hold an object on the way, as `*args` in a closure's variable does."""
MOST_HELD: Final = 4_000
"""At how many nodes, the nearest first, an object is followed inside another."""
_PART: Final = BLOCKED - 1
"""Stands for the path after a step that loads or computes something from the object itself."""
_Edge = tuple[int, int, int, int]
"""Its head, effect, label and site."""


class Walker:
    """A state is a node and the number of an access path, as one integer."""

    def __init__(self, values: ValueGraph) -> None:
        order, bounds = leaving(values)
        self._order, self._starts = order.data, bounds.data
        self._heads, self._effects = values.heads.data, values.effects.data
        self._labels, self._sites = values.labels.data, values.sites.data
        self._size: int = values.size
        self._paths = AccessPaths(values.effect_table, "same")
        # Most walks are of requests, and so go over the same ground.
        self._leaving: dict[int, list[_Edge]] = {}
        self._steps: dict[int, int] = {}
        self.cut_short = 0

    def _edges(self, node: int) -> list[_Edge]:
        edges = self._leaving.get(node)
        if edges is None:
            edges = self._leaving[node] = [
                (self._heads[edge], self._effects[edge], self._labels[edge], self._sites[edge])
                for edge in self._order[self._starts[node] : self._starts[node + 1]].tolist()
            ]
        return edges

    def copies(self, node: int) -> list[int]:
        return [head for head, _, label, _ in self._edges(node) if label == PLAIN]

    def parts(self, objects: Sequence[int]) -> list[int]:
        """The nodes that are loaded or computed from one of the objects."""
        found: list[int] = []
        states, size = list(objects), self._size
        seen, entered, room = set(states), set[int](), MOST_HELD
        waiting: dict[int, list[int]] = {}
        for state in states:
            path = state // size
            for head, effect, label, site in self._edges(state % size):
                after = self._step(effect, path) if effect else path
                if after == _PART:
                    found.append(head)
                    continue
                if after == BLOCKED or (after and room <= 0) or (label == GLOBAL and not after):
                    continue
                onward = [after * size + head]
                if label == OPEN:
                    entered.add(site)
                    onward += waiting.pop(site, ())
                elif label == CLOSE and site not in entered:
                    waiting.setdefault(site, []).append(onward.pop())
                for each in onward:
                    if each not in seen:
                        seen.add(each)
                        states.append(each)
                        room -= each >= size
        self.cut_short += room <= 0
        return found

    def _step(self, effect: int, path: int) -> int:
        key = path * len(self._paths.table) + effect
        after = self._steps.get(key)
        if after is None:
            after = self._steps[key] = self._after(effect, path)
        return after

    def _after(self, effect: int, path: int) -> int:
        """Only sure steps count, and only fields that have a name or a position."""
        action = self._paths.table[effect].action
        if not path and (action is Action.LOAD or action is Action.DERIVE):
            return _PART
        if not path and action is Action.UNDERIVED:
            return BLOCKED
        after = self._paths.step(effect, path)[0]
        if after in (BLOCKED, path):
            return after
        held = self._paths.paths[after]
        is_plain = len(held) <= DEEPEST and all(field.key is not None for field in held)
        return after if is_plain else BLOCKED
