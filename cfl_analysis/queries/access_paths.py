"""Access paths: where inside a node's value the followed value is, and how each edge moves it.

The empty path means the node's value is the followed one, or a part of it. A path lists
fields from the outside in. Matching stores with loads exactly, together with calls and returns, is
undecidable, so paths are bounded, and a longer one loses its innermost fields.

A field may be marked with the class of its holder. A marked path has a number of its own, and is
otherwise treated as the same path without marks.

Each step also has a doubt, which is 0 if the step is sure. The search takes the surest paths first.
"""

from collections.abc import Sequence
from typing import Final, Literal

from cfl_analysis.program import Action, Effect, Field

Follow = Literal["all", "same", "likely", "text"]
"""What counts as a flow: all that may be one; only the very same object; only what is likely to
be one; or only what is likely if the followed value is a string."""

LONGEST_PATH: Final = 8
FURTHEST_KEY: Final = 16
"""An item that moves beyond this position is at no known position."""
UNLIKELY: Final = 5
"""No likely path has this much doubt."""
SHALLOW: Final = 4
"""Each field that holds the value further in than this adds a doubt."""
BLOCKED: Final = -1
_NOWHERE: Final = (BLOCKED, 0)
_SOMEWHERE: Final = Field("")
"""Ends a path if what is there is computed from the followed value, or holds it further in."""
_Path = tuple[Field, ...]
_Marks = tuple[object, ...]
"""For each field of a path from the outside in, its mark or None, up to the last that has one."""
_ELEMENTS = frozenset({"item", "key", "value", "entry"})
_SHOWN = _ELEMENTS | {_SOMEWHERE.family, "outside state"}
_ANY_ATTRIBUTE, _ANY_ITEM, _ANY_VALUE = Field("attribute"), Field("item"), Field("value")
_WHOLE = ((), (_SOMEWHERE,), (_ANY_VALUE,), (_ANY_VALUE, _SOMEWHERE))
"""The followed value, or a copy of its entries."""
_ARGUMENTS = Field("attribute", "args")


def _is_hidden(field: Field) -> bool:
    """Whether the text of an object leaves the field out. An exception's has its arguments."""
    return field.family not in _SHOWN and field != _ARGUMENTS


class AccessPaths:
    """Numbers the paths. The empty one is 0."""

    def __init__(self, table: Sequence[Effect], follow: Follow) -> None:
        self.table = list(table)
        self.only_likely = follow in ("likely", "text")
        self._same_value = follow == "same"
        self._is_text = follow == "text"
        self.paths: list[_Path] = [()]
        self._hidden = [0]
        """How many fields of each path are hidden."""
        self.shortened = 0
        self._numbers: dict[_Path, int] = {(): 0}
        self._marked: dict[int, tuple[int, _Marks]] = {}
        """For a marked path, the number of the bare one, and the marks."""
        self._marked_numbers: dict[tuple[int, _Marks], int] = {}
        self._derived = self.number((_SOMEWHERE,))
        self._fields: dict[int, tuple[frozenset[Field], frozenset[str]]] = {}

    def number(self, path: _Path) -> int:
        number = self._numbers.get(path)
        if number is None:
            number = self._numbers[path] = len(self.paths)
            self.paths.append(path)
            self._hidden.append(sum(map(_is_hidden, path)))
        return number

    def outermost(self, number: int) -> int:
        """The number of the path that has only its first field."""
        return self.number(self.paths[number][:1])

    def is_usable(self, effect: Effect) -> bool:
        if effect.action is Action.DERIVE and (self._same_value or self._is_text):
            return not (self._same_value or effect.doubt)
        return not self.only_likely or effect.doubt < UNLIKELY

    def shorten(self, number: int, length: int) -> tuple[int, int]:
        """The path cut to a length, and the doubt of that: the holder now passes for the value."""
        path = self.paths[number]
        if len(path) <= length + (path[-1:] == (_SOMEWHERE,)):
            return number, 0
        self.shortened += 1
        short = self.number((*path[:length], _SOMEWHERE))
        return short, UNLIKELY if self._hidden[short] < self._hidden[number] else 1

    def arrives(self, number: int) -> bool:
        """Whether a value with this path counts as a flow."""
        if self._same_value:
            return self.paths[number] in ((), (_SOMEWHERE,))
        return not (self.only_likely and self._hidden[number])

    def step(self, effect_number: int, number: int) -> tuple[int, int]:
        """The path after an edge with the effect, or BLOCKED, and the doubt of the step."""
        effect = self.table[effect_number]
        action = effect.action
        if number not in self._marked and action is not Action.MARK:
            return self._bare_step(effect_number, number)
        bare, marks = self._marked.get(number, (number, ()))
        after, doubt = self._bare_step(effect_number, bare)
        if after == BLOCKED:
            return _NOWHERE
        path = self.paths[after]
        if action is Action.REFUSE and any(each.key == marks[0] for each in effect.fields):
            return _NOWHERE
        if action is Action.MARK and path and path[0].family == _ANY_ATTRIBUTE.family:
            marks = (effect.fields[0].key, *marks[1:])
        elif action is Action.STORE:
            marks = (*[None] * len(effect.fields), *marks)
        elif action is Action.LOAD or action is Action.LOAD_INSIDE:
            marks = marks[1:]
        elif after != bare:
            marks = ()
        return self._with_marks(after, marks[: len(path) - (path[-1:] == (_SOMEWHERE,))]), doubt

    def _with_marks(self, bare: int, marks: _Marks) -> int:
        while marks and marks[-1] is None:
            marks = marks[:-1]
        if not marks:
            return bare
        number = self._marked_numbers.get((bare, marks))
        if number is None:
            number = self._marked_numbers[bare, marks] = len(self.paths)
            self._marked[number] = bare, marks
            self.paths.append(self.paths[bare])
            self._hidden.append(self._hidden[bare])
        return number

    def _bare_step(self, effect_number: int, number: int) -> tuple[int, int]:
        effect, path = self.table[effect_number], self.paths[number]
        action = effect.action
        if action is Action.COPY or action is Action.MARK or action is Action.REFUSE:
            after, doubt = number, 0
        elif action is Action.RECEIVE:
            after, doubt = number, self._doubt_of_self(number)
        elif action is Action.STORE:
            after, doubt = self.shorten(self.number(effect.fields + path), LONGEST_PATH)
            doubt += len(path) >= SHALLOW + (path[-1:] == (_SOMEWHERE,))
        elif action is Action.DERIVE:
            after = BLOCKED if self._same_value else self._derived
            doubt = UNLIKELY * self._hidden[number]
        elif path and path[0] is not _SOMEWHERE:
            inner = self._inside(effect_number, effect, path)
            if inner is None:
                return _NOWHERE
            after, doubt = self.number(inner), self._doubt_of_match(effect, path[0])
        else:
            after, doubt = self._of_whole(effect, number)
        if after != number and after != BLOCKED and self.paths[after][:1] == (_ANY_ATTRIBUTE,):
            # The keys of the followed value itself may be any names at all.
            is_chosen = action is Action.MOVE and path in _WHOLE and not self._is_text
            doubt += 1 if is_chosen else UNLIKELY
        return after, doubt + effect.doubt

    def _doubt_of_self(self, number: int) -> int:
        """An instance of one of the tree's plain classes is no text, and has no items."""
        if not number:
            return UNLIKELY if self._is_text else 2
        is_container = self.paths[number][0].family in ("item", "key", "value")
        return UNLIKELY * (is_container or number == self._derived)

    def _of_whole(self, effect: Effect, number: int) -> tuple[int, int]:
        """A step that looks inside the followed value itself."""
        action, path = effect.action, self.paths[number]
        if action in (Action.KEEP, Action.WITHOUT, Action.ITSELF):
            return number, 0
        if self._same_value:
            return (number, 0) if path or action is Action.UNDERIVED else _NOWHERE
        if action is Action.CONTENTS or (action is Action.UNDERIVED and path):
            return _NOWHERE
        if action is Action.MOVE:
            return self.number(effect.fields[-1:] + path), 0
        if not effect.fields:
            return number, 0
        part, family = self._derived if self.only_likely else number, effect.fields[0].family
        if family in _ELEMENTS:
            # Text has no entries, and the keys of what is parsed from it are only names.
            is_mapping = family == "key" or isinstance(effect.fields[0].key, str)
            return part, UNLIKELY * (self._is_text and is_mapping)
        if family != "attribute" or self._is_text:
            return part, UNLIKELY
        return part, int(not effect.is_declared)

    def _doubt_of_match(self, effect: Effect, stored: Field) -> int:
        """A computed name is seldom a given attribute's. A computed key may well be a given one."""
        if effect.action is not Action.LOAD and effect.action is not Action.LOAD_INSIDE:
            return 0
        if stored.family == "attribute":
            return 2 * (effect.fields[0].key is None)
        if isinstance(stored.key, str) and stored.family in _ELEMENTS:
            return int(self._is_text and stored not in effect.fields)
        is_named = stored.key is None and isinstance(effect.fields[0].key, str)
        if is_named:
            return UNLIKELY if self._is_text else 1
        # One cache serves many callers, each with keys of its own.
        return int(self._is_text and stored == _ANY_VALUE and _ANY_ITEM in effect.fields)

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
