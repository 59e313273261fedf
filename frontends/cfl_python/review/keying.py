"""The keys under which the runs on a path store the value, and those under which they look."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from cfl_analysis.program import Action, Effect, Field
from cfl_python.ir import BodyKind, Constant, Op, Part
from cfl_python.link.fields import ATTRIBUTE, ENTRY
from cfl_python.resolve.units import Unit
from cfl_python.review.turns import Turn, turn_of
from cfl_python.review.visits import MOST_CALLERS, Graph, Visit, Visitor, stretch
from cfl_python.vetting.reading import callee_of, origin, receiver_of

_OF_ENTRIES = {"get": 1, "pop": 1, "setdefault": 1, "__getitem__": -1, "__setitem__": -2}
_OF_ATTRIBUTES = {"getattr": 2, "setattr": 2, "__setattr__": -2}
"""For each call, which operand is the key."""
_RESPELLING = re.compile(r"^(str|lower|upper|casefold|strip)$|encode|normali[sz]e|keytransform")


class _Keys(NamedTuple):
    names: frozenset[str]
    positions: tuple[int, ...]
    """Of the edges that make it so."""
    is_of_source: bool = False
    """Whether it is the very key, one of several, by which the source was read."""
    is_respelt: bool = False

    def differ(self, other: "_Keys") -> bool:
        if not (self.is_respelt or other.is_respelt):
            return self.names.isdisjoint(other.names)
        ours, theirs = ([re.sub(r"[\W_]", "", n.lower()) for n in k.names] for k in (self, other))
        return not any(one in two or two in one for one in ours for two in theirs)


def another_entry(
    graph: Graph, visitor: Visitor, visits: list[Visit], edges: Sequence[int], is_by_key: bool
) -> tuple[int, ...]:
    """Where the value is stored under one name, and what has another is taken for it.

    With `is_by_key`, a read is a source by its key. If entries are copied key by key, the copy of
    one that is a source is read as one too, and the others are not.
    """
    stops = {stop.position: visit for visit in visits for stop in visit.stops}
    read = visitor.made(int(graph.tails[edges[0]])) if is_by_key and edges else []
    replay = _Replay(visitor, {(unit, _key_of(unit, at, _OF_ENTRIES)) for unit, at in read})
    for position, edge in enumerate(edges):
        effect, visit = graph.effect_table[graph.effects[edge]], stops.get(position)
        steps = visitor.made(int(graph.heads[edge]))
        here = [at for unit, at in steps if visit and unit is visit.unit]
        if positions := replay.step(position, effect, visit, here):
            return positions
    return ()


class _Replay:
    def __init__(self, visitor: Visitor, of_source: set[tuple[Unit, int]]) -> None:
        self._visitor, self._of_source = visitor, of_source
        self._held: list[_Keys | None] = []
        self._last: object = None
        self._replaced: dict[Field, int] = {}
        """The fields of the value itself that have been given something else, and where."""
        self._turns: dict[int, tuple[Turn, tuple[int, ...]]] = {}
        """By the identity of a visit, with the edges that give the loop this entry."""

    def step(
        self, position: int, effect: Effect, visit: Visit | None, here: list[int]
    ) -> tuple[int, ...]:
        """`here` has the instructions that the edge leads to."""
        if visit and visit.unit and id(visit) in self._turns:
            turn, positions = self._turns[id(visit)]
            outline = self._visitor.outlines[visit.unit]
            if here and all(turn.skips(outline, each) for each in here):
                return *positions, position
        held, action = self._held, effect.action
        if action is Action.DERIVE:
            held.clear()
            self._replaced.clear()
        elif action is Action.WITHOUT and not held:
            gone = [path[0] for path in effect.paths if len(path) == 1]
            self._replaced |= dict.fromkeys(gone, position)
        elif action is Action.MOVE and (effect.offset is None or not held):
            held[-1:] = [None]
        if action not in (Action.STORE, Action.LOAD, Action.LOAD_INSIDE):
            return ()
        # The further steps at one place are into what holds the container.
        before, self._last = self._last, (id(visit), here, action)
        keys = _written(effect, position)
        for index in here if self._last != before else ():
            assert visit is not None and visit.unit is not None
            if (key := _key_of(visit.unit, index, _calls(effect))) >= 0:
                replayed = self._in_turn(visit, index, key, position) or _replayed(
                    self._visitor, visit, key, position
                )
                if keys and replayed and keys.differ(replayed):
                    return replayed.positions
                if keys and action is Action.STORE and (visit.unit, key) in self._of_source:
                    keys = keys._replace(is_of_source=not (held or replayed))
                keys = keys if keys and len(keys.names) == 1 else replayed or keys
        if action is Action.STORE:
            held += [keys] if len(effect.fields) == 1 else [None] * len(effect.fields)
            return ()
        if not held:
            return self._of_replaced(effect, keys)
        if (stored := held.pop()) is None:
            return ()
        since = (*stored.positions, *stretch(stored.positions[-1], position))
        for index in here if len(stored.names) == 1 and not stored.is_respelt else ():
            if visit and visit.unit and (new := turn_of(visit.unit, index, *stored.names)):
                self._turns[id(visit)] = new, since
        if keys and (stored.is_of_source or stored.differ(keys)):
            return *keys.positions, *since
        return ()

    def _in_turn(self, visit: Visit, index: int, key: int, position: int) -> _Keys | None:
        turn, positions = self._turns.get(id(visit), (None, ()))
        is_its = turn is not None and turn.is_key(key) and index in turn.own
        return _Keys(frozenset({turn.name}), (*positions, position)) if turn and is_its else None

    def _of_replaced(self, load: Effect, keys: _Keys | None) -> tuple[int, ...]:
        replaced, self._replaced = self._replaced, {}
        if keys is None or not (calls := _calls(load)):
            return ()
        family = Part.VALUE if calls is _OF_ENTRIES else ATTRIBUTE
        read = {Field(family, name) for name in keys.names}
        if not read or not read <= replaced.keys():
            return ()
        first = min(replaced[each] for each in read)
        return *stretch(first, keys.positions[-1]), *keys.positions


def _written(effect: Effect, position: int) -> _Keys | None:
    """The names that the edge itself has."""
    names = [field.key for field in effect.fields if isinstance(field.key, str)]
    return _Keys(frozenset(names), (position,)) if len(names) == len(effect.fields) else None


def _calls(effect: Effect) -> dict[str, int]:
    families = {field.family for field in effect.fields}
    if Part.VALUE in families or families == {ENTRY}:
        return _OF_ENTRIES
    return _OF_ATTRIBUTES if ATTRIBUTE in families else {}


def _key_of(unit: Unit, index: int, calls: dict[str, int]) -> int:
    """The key of a subscript or of one of the calls, or -1."""
    code, instr = unit.body.code, unit.body.code[index]
    if instr.op in (Op.ITEM, Op.SET_ITEM):
        return origin(code, instr.args[1]) if calls is _OF_ENTRIES else -1
    at, site = calls.get(callee_of(code, instr), 0), unit.sites.get(index, {}).get("")
    if not at or site is None or abs(at) >= len(instr.args) or any(site.keys):
        return -1
    # The `get` of a parser of settings, for one, takes a section first.
    models = [t.name for t in site.targets if t.unit and t.unit.body.kind is BodyKind.MODEL]
    is_plain = all(name.startswith(("builtins.", "collections.")) for name in models)
    return origin(code, instr.args[at]) if is_plain else -1


def _replayed(visitor: Visitor, visit: Visit, key: int, position: int) -> _Keys | None:
    """The text that the key is in this run, by as few of its callers as show it."""
    assert visit.unit is not None
    code, written = visit.unit.body.code, key
    while _RESPELLING.search(callee_of(code, call := code[key])) and len(call.args) <= 2:
        key = origin(code, call.args[1] if len(call.args) == 2 else receiver_of(code, call))
    deciding = 0 if visitor.is_recursive(visit.unit) else MOST_CALLERS
    known = visitor.run(visit, deciding)[0].constant(key)
    if known is None or known.kind != Constant.STR:
        return None
    runs = (visitor.run(visit, callers) for callers in range(MOST_CALLERS + 1))
    calls = next(positions for run, positions in runs if run.constant(key))
    return _Keys(frozenset({known.text}), (*calls, position), is_respelt=key != written)
