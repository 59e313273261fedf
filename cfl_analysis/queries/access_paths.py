"""Access paths: where inside a node's value the followed value is, and how each edge moves it.

The empty path means the node's value is the followed one, or a part of it. A path lists
fields from the outside in. Matching stores with loads exactly, together with calls and returns, is
undecidable, so paths are bounded, and a longer one loses its innermost fields.
"""

from collections.abc import Sequence

from cfl_analysis.program import Action, Effect, Field

LONGEST_PATH = 8
FURTHEST_KEY = 16
"""An item that moves beyond this position is at no known position."""
BLOCKED = -1
_SOMEWHERE = Field("")
"""Ends a path if what is there is computed from the followed value, or holds it further in."""
_Path = tuple[Field, ...]


class AccessPaths:
    """Numbers the paths. The empty one is 0."""

    def __init__(self, table: Sequence[Effect], same_value: bool) -> None:
        self.table = list(table)
        self.same_value = same_value
        self.paths: list[_Path] = [()]
        self.shortened = 0
        self._numbers: dict[_Path, int] = {(): 0}
        self._derived = self.number((_SOMEWHERE,))
        self._fields: dict[int, tuple[frozenset[Field], frozenset[str]]] = {}

    def number(self, path: _Path) -> int:
        number = self._numbers.get(path)
        if number is None:
            number = self._numbers[path] = len(self.paths)
            self.paths.append(path)
        return number

    def shorten(self, number: int, length: int) -> int:
        path = self.paths[number]
        if len(path) <= length + (path[-1:] == (_SOMEWHERE,)):
            return number
        self.shortened += 1
        return self.number((*path[:length], _SOMEWHERE))

    def arrives(self, number: int) -> bool:
        """Whether a value with this path counts as a flow."""
        return not self.same_value or self.paths[number] in ((), (_SOMEWHERE,))

    def step(self, effect_number: int, number: int) -> int:
        """The path after an edge with the effect, or BLOCKED."""
        effect, path = self.table[effect_number], self.paths[number]
        action = effect.action
        if action is Action.COPY:
            return number
        if action is Action.STORE:
            return self.shorten(self.number(effect.fields + path), LONGEST_PATH)
        if action is Action.DERIVE:
            return BLOCKED if self.same_value else self._derived
        if path and path[0] is not _SOMEWHERE:
            after = self._inside(effect_number, effect, path)
            return BLOCKED if after is None else self.number(after)
        if action in (Action.KEEP, Action.WITHOUT, Action.ITSELF):
            return number
        if self.same_value:
            return number if path or action is Action.UNDERIVED else BLOCKED
        if action is Action.CONTENTS or (action is Action.UNDERIVED and path):
            return BLOCKED
        return self.number(effect.fields[-1:] + path) if action is Action.MOVE else number

    def _inside(self, number: int, effect: Effect, path: _Path) -> _Path | None:
        action, outer = effect.action, path[0]
        if action in (Action.CLONE, Action.CONTENTS, Action.UNDERIVED):
            return path
        if action is Action.WITHOUT:
            return None if any(_starts(path, gone) for gone in effect.paths) else path
        if action is Action.ITSELF or not self._names(number, effect, outer):
            return None
        if action is Action.KEEP:
            return path
        if action is not Action.MOVE:
            return (
                path[1:] if action is Action.LOAD or path[1:] not in ((), (_SOMEWHERE,)) else None
            )
        family, key = effect.fields[-1].family, outer.key
        if effect.offset is None or (effect.offset and outer.family != family):
            key = None
        elif effect.offset and isinstance(key, int):
            if key + effect.offset < 0:
                return None
            key = key + effect.offset if key + effect.offset <= FURTHEST_KEY else None
        return (Field(family, key), *path[1:])

    def _names(self, number: int, effect: Effect, field: Field) -> bool:
        """Whether the field may be one of those that the effect reads."""
        if number not in self._fields:
            read = effect.fields[:-1] if effect.action is Action.MOVE else effect.fields
            self._fields[number] = frozenset(read), frozenset(each.family for each in read)
        fields, families = self._fields[number]
        return field.family in families and (
            field.key is None or field in fields or Field(field.family) in fields
        )


def _starts(path: _Path, start: _Path) -> bool:
    """Whether the path surely starts so. A key of None in `start` means every key."""
    return len(path) >= len(start) and all(
        have == want or (want.key is None and have.family == want.family)
        for have, want in zip(path, start, strict=False)
    )
