"""Loads, stores and aliases within one body.

A change to an object is a *delta*: a node that holds only what was added. The delta goes to every
other name of the object, up to whatever holds it, and, if the change was deep, down to what it
holds. Passing on deltas, and never whole versions, keeps one alias's old contents from the others.
"""

from collections import Counter
from collections.abc import Callable
from typing import Final

from msgspec import Struct

from cfl_analysis.program import Field
from cfl_python.link import fields
from cfl_python.link.graph import COPY, FAIR, NO_NODE, GraphBuilder
from cfl_python.link.shared import Shared
from cfl_python.link.versions import Link, Operand, Path, Ref, Versions
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Variable

MOST_ALIASES: Final = 16
"""How many names one change is carried to."""
_NAMED_COST: Final = 3
"""So many temporaries count as one name."""
DEEPEST_ALIAS: Final = 5
MOST_MEMBERS: Final = 64
"""How many of the objects put in a holder, or read from it, are remembered."""
MOST_INSIDE: Final = 256
MOST_CARRIED: Final = 4

Deep = frozenset[Field] | None
"""The fields inside which a change happened, or None for any."""
SHALLOW: Final[Deep] = frozenset()


class Change(Struct, eq=False, gc=False):
    delta: int
    kills: tuple[Path, ...] = ()
    deep: Deep = SHALLOW
    field: Field | None = None
    """The one field that it assigns, if that is known."""


def _known_elsewhere(ref: Ref, depth: int = 0) -> bool:
    """Whether a value that was just stored, or a part of it, has another name than that place."""
    if ref.named or ref.shared or ref.members or len(ref.holders) > (not depth):
        return True
    return depth > 3 or any(_known_elsewhere(origin, depth + 1) for origin, _ in ref.origins)


def _stands_for_several(member: Ref, places: list[Field]) -> bool:
    """As the values of `{key: [] for key in keys}` do, once they are taken out by name."""
    is_among_others = any(not link.loaded and link.field.key is None for link in member.holders)
    return is_among_others and all(field.key is not None for field in places)


def _was_filled(member: Ref) -> bool:
    """As a group is by `groups[key].append(row)`. Any later key may find it again."""
    return not member.named and any(not link.loaded for link in member.members)


def _cost(ref: Ref) -> int:
    return _NAMED_COST if ref.named or ref.param is not None else 1


def _closed(found: dict[Ref, bool], by_copies: bool) -> dict[Ref, bool]:
    """Add their origins, or their copies. An object is certain if every link to it is."""
    pending = list(found)
    while pending and len(found) < MOST_ALIASES:
        each = pending.pop()
        for other, certain in each.copies if by_copies else each.origins:
            if other not in found:
                found[other] = certain and found[each]
                pending.append(other)
    return found


class Heap:
    def __init__(
        self, graph: GraphBuilder, shared: Shared, unit: Unit, bounds_hit: Counter[str]
    ) -> None:
        self.graph = graph
        self.shared = shared
        self.unit = unit
        self.versions = Versions(graph, unit.body.blocks)
        self.bounds_hit = bounds_hit
        self.uncertain = 0
        """Above 0 while linking one of several things that a call may do."""
        self.deep: dict[int, Deep] = {}
        """For each parameter that the body changes, how deeply."""
        self.killed: frozenset[tuple[int, Path]] = frozenset()
        """What has surely been overwritten in the parameters, on every way to here."""
        self.assigned: dict[Variable, Operand] = {}
        """The globals that this block has assigned, or overwritten in, since its last call."""
        self.tangled: list[Ref] = []
        self.own: set[Variable] = set()
        self.watchers: dict[Variable | int, Callable[[], bool]] = {}
        """The nodes that get what is added to some object, each with whether it still does."""
        self._watcher_of: dict[Ref, Ref] = {}
        self._published: set[int] = set()
        """The edges into the state of classes, which each alias of an object would make again."""
        self._budget = 0
        self._target: Ref | None = None

    def untangle(self) -> None:
        """Call at the end: aliases point at each other, and the cycle collector is paused."""
        self.watchers.clear()
        for ref in self.tangled:
            ref.origins = ref.copies = ref.holders = ref.members = ()

    def phantom(self) -> Ref:
        """An object that is known only as a step between two others."""
        return Ref(NO_NODE, self.versions.block)

    def same(self, ref: Ref, origin: Ref, certain: bool = False) -> None:
        if not ref.inert and not origin.inert and ref is not origin:
            self.tangled.append(ref)
            ref.origins += ((origin, certain),)
            if len(origin.copies) > MOST_MEMBERS:
                origin.copies = origin.copies[-MOST_MEMBERS:]
            origin.copies += ((ref, certain),)

    def watch(self, ref: Ref, node: int, is_active: Callable[[], bool]) -> None:
        """Let the node have whatever is added to the object from now on."""
        watcher = self._watcher_of.get(ref)
        if watcher is None:
            # One stands for all, since each alias counts against the bound of a change.
            watcher = self._watcher_of[ref] = self.phantom()
            self.same(watcher, ref)
            self.name(ref)
        active = [each for each in watcher.shared if self.watchers[each[0]]()]
        watcher.shared, self.watchers[node] = (*active[-MOST_ALIASES:], (node, ())), is_active

    def hold(self, holder: Ref, field: Field, member: Ref, loaded: bool, certain: bool) -> None:
        if holder.inert or member.inert:
            return
        link = Link(holder, field, member, self.versions.block, loaded, certain)
        self.tangled.append(member)
        member.holders += (link,)
        if member.named or (not loaded and _known_elsewhere(member)):
            for each in (link,) if loaded else member.holders:
                if not each.remembered:
                    self._remember(each)

    def point(self, holder: Ref, field: Field, target: Ref) -> None:
        """A change inside the field reaches the target, but not the other way round."""
        if not (holder.inert or target.inert):
            link = Link(holder, field, target, self.versions.block, True, False)
            link.points_back = True
            self._remember(link)

    def _remember(self, link: Link) -> None:
        link.remembered = True
        holder = link.holder
        self.tangled.append(holder)
        if len(holder.members) > MOST_MEMBERS:
            self.bounds_hit["members of one object"] += 1
            holder.members = holder.members[-MOST_MEMBERS:]
        holder.members += (link,)
        # A change to the holder's own holder must now get as far as this member.
        for outer in holder.holders:
            if not outer.remembered:
                self._remember(outer)

    def name(self, ref: Ref) -> None:
        """Note that the object outlives its expression, so that deep changes must reach it."""
        if not ref.named and not ref.inert:
            ref.named = True
            for link in ref.holders:
                if not link.remembered:
                    self._remember(link)
            for origin, _ in ref.origins:
                self.name(origin)

    def load(
        self,
        owner: Operand,
        wanted: tuple[Field, ...],
        result: Ref,
        field: Field,
        alone: bool = False,
    ) -> None:
        """Load any of the wanted fields. A change to the result is a change in `field`."""
        self.graph.edge(owner.node, result.node, self.graph.load(wanted))
        self.loaded(owner.ref, wanted, result, field, alone)

    def loaded(
        self, owner: Ref, wanted: tuple[Field, ...], result: Ref, field: Field, alone: bool = False
    ) -> None:
        """`alone` is whether the result can be nothing but what this load finds."""
        if result.inert or owner.inert:
            return
        matches = []
        for holder, sure in self._origins(owner).items() if owner.origins or owner.members else ():
            for link in holder.members:
                other = link.field
                if (not link.loaded or other.key is not None or _was_filled(link.member)) and (
                    other == field or any(other.overlaps(each) for each in wanted)
                ):
                    matches.append((link, sure and link.certain and other == field))
        for link, sure in matches:
            is_only = alone and len(matches) == 1 and link.block == self.versions.block
            self.same(result, link.member, sure and is_only and not self.uncertain)
        self.hold(owner, field, result, loaded=True, certain=field.key is not None)

    def store(
        self, owner: Operand, field: Field, value: Operand, node: int, kills: tuple[Field, ...]
    ) -> None:
        """Store the value, through the node, which is at the place of the store."""
        self.graph.edge(value.node, node, self.graph.store(field))
        self.forget(owner.ref, kills)
        self.change(owner, Change(node, tuple([(each,) for each in kills]), SHALLOW, field))
        if kills and not self.uncertain and len(owner.ref.shared) == 1:
            home, path = owner.ref.shared[0]
            if isinstance(home, Variable) and not path and not owner.ref.holders:
                self.assigned[home] = owner
                self.name(owner.ref)
        self.hold(
            owner.ref, field, value.ref, loaded=False, certain=bool(kills) and not self.uncertain
        )
        if value.ref.named and not owner.ref.named and field.key is None:
            self._keep_for_origins(owner.ref, field, value.ref)

    def _keep_for_origins(self, temporary: Ref, field: Field, member: Ref) -> None:
        """After `groups.setdefault(key, []).append(row)`, a read of the group must find the row."""
        for origin, _ in temporary.origins:
            if any(not link.loaded for link in origin.holders) and not origin.inert:
                self._remember(Link(origin, field, member, self.versions.block, False, False))

    def forget(self, holder: Ref, kills: tuple[Field, ...]) -> None:
        """What was in these fields no longer surely is, and is surely not if it came just now."""
        for each, certain in self._origins(holder).items() if kills else ():
            for link in each.members:
                if link.field in kills:
                    link.certain = False
                    if certain and link.block == self.versions.block and not self.uncertain:
                        link.member.holders = tuple(x for x in link.member.holders if x is not link)
                        each.members = tuple(x for x in each.members if x is not link)

    def change(self, target: Operand, change: Change) -> None:
        if target.ref.inert:
            return
        self._budget = MOST_ALIASES * _NAMED_COST
        if self.uncertain:
            change = Change(change.delta, (), change.deep, change.field)
        self._target = target.ref
        self._spread(target.ref, change, 0, None)
        if self._budget < 0:
            self.bounds_hit["aliases of one change"] += 1

    def _origins(self, ref: Ref) -> dict[Ref, bool]:
        return _closed({ref: True}, by_copies=False) if ref.origins else {ref: True}

    def _aliases(self, ref: Ref) -> dict[Ref, bool]:
        """What the object may be, and what may be one of those, each with whether it surely is."""
        return _closed(self._origins(ref), by_copies=True)

    def _spread(self, ref: Ref, change: Change, depth: int, came: Link | None) -> None:
        graph, block = self.graph, self.versions.block
        if not (ref.origins or ref.copies or ref.holders or ref.members):
            self._budget -= _cost(ref)
            self._apply(ref, change)
            return
        aliases = self._aliases(ref) if ref.origins or ref.copies else {ref: True}
        weak = Change(change.delta, (), change.deep, change.field) if change.kills else change
        going_up = came is not None and came.holder is ref
        done: set[tuple[Ref, Field]] = set()
        for each, certain in aliases.items():
            self._budget -= _cost(each)
            self._apply(each, change if certain else weak)
            for link in () if going_up else each.members:
                if link.certain and (change.field is None or link.field.overlaps(change.field)):
                    link.certain = False
        if depth >= DEEPEST_ALIAS:
            return
        for each, certain in aliases.items():
            for link in each.holders:
                if self._budget < 0 and not (
                    link.loaded and each is ref and (going_up or not depth)
                ):
                    continue
                if (link is came and not going_up) or (link.holder, link.field) in done:
                    continue
                if came is not None and not going_up and link.holder is came.holder:
                    continue
                done.add((link.holder, link.field))
                sure = certain and link.certain and (link.loaded or link.block == block)
                if link.field is fields.DICT:
                    outer = Change(graph.through(change.delta, graph.effect(fields.AS_ATTRIBUTES)))
                else:
                    outer = Change(
                        graph.through(change.delta, graph.store(link.field)),
                        tuple([(link.field, *path) for path in change.kills]) if sure else (),
                        frozenset((link.field,)),
                    )
                self._spread(link.holder, outer, depth + 1, link)
            if not going_up and change.delta >= 0 and (change.deep is None or change.deep):
                for link in each.members:
                    if (self._budget >= 0 or (link.points_back and not depth)) and (
                        change.deep is None or any(link.field.overlaps(f) for f in change.deep)
                    ):
                        inside = graph.load_inside(link.field)
                        inner = Change(graph.through(change.delta, inside), (), None)
                        self._spread(link.member, inner, depth + 1, link)

    def _apply(self, ref: Ref, change: Change) -> None:
        # Nothing can read a temporary again, other than the one that is being worked on.
        if ref.node >= 0 and (ref.named or ref is self._target):
            self._advance(ref, change)
        if ref.param is not None:
            assert ref.added is not None
            self._advance(ref.added, change)
            known = self.deep.get(ref.param, SHALLOW)
            if known is None or change.deep is None:
                self.deep[ref.param] = None
            else:
                self.deep[ref.param] = known if change.deep <= known else known | change.deep
            if change.kills:
                self.killed |= {(ref.param, path) for path in change.kills}
        elif ref.cell is not None and change.delta >= 0:
            for state in self.shared.states(ref.cell):
                if (edge := change.delta << 32 | state) not in self._published:
                    self._published.add(edge)
                    self.graph.publish(change.delta, state)
        if change.delta >= 0:
            for home, path in ref.shared:
                self.publish(home, path, change.delta)
            if ref.deltas is not None and len(ref.deltas) < MOST_ALIASES:
                ref.deltas.append(change.delta)

    def carry_over(self, variable: Ref, latest: list[Ref]) -> None:
        """What the next round adds to a loop's variable gets to whatever holds its latest value."""
        deltas, variable.deltas = variable.deltas, None
        if not deltas:
            return
        earlier = self._origins(variable)
        found = _closed(dict.fromkeys(latest, False), by_copies=False)
        links = [link for each in found if each not in earlier for link in each.holders]
        delta = self.graph.node() if links else NO_NODE
        for each in deltas if links else []:
            self.graph.edge(each, delta)
        for link in links[:MOST_CARRIED]:
            if link.field is not fields.DICT:
                inside = self.graph.through(delta, self.graph.store(link.field))
                self.change(
                    Operand(link.holder, NO_NODE), Change(inside, (), frozenset([link.field]))
                )

    def _advance(self, ref: Ref, change: Change) -> None:
        graph, kills = self.graph, change.kills
        if not kills and (node := self.versions.unread(ref)) >= 0:
            graph.edge(change.delta, node)
            return
        if change.delta < 0 and not kills:
            return
        old = self.versions.current(ref)
        node = graph.node()
        graph.edge(old, node, graph.without(kills) if kills else COPY)
        graph.edge(change.delta, node)
        self.versions.replace(ref, node)
        ref.is_unread = True

    def publish(self, home: Variable | int, path: Path, delta: int) -> None:
        """Carry a change to the global variable that holds the object."""
        for field in reversed(path):
            delta = self.graph.through(delta, self.graph.store(field))
        if isinstance(home, int):
            is_active = self.watchers.get(home)
            if is_active is None:
                self.graph.publish(delta, home)
            elif is_active():
                self.graph.edge(delta, home, self.graph.doubted(COPY, FAIR))
        elif home in self.own:
            self.graph.publish(delta, self.shared.variable(home).everything)
        else:
            found = self.shared.variable(home)
            found.writers.append(self.unit)
            self.graph.publish(delta, self.shared.changes(found))

    def roots(self, ref: Ref, path: Path = ()) -> list[tuple[Ref, Path]]:
        """The parameters and globals in which the object may have been found, and where."""
        found = []
        for each in self._origins(ref) if ref.origins else (ref,):
            if each.param is not None or each.shared:
                found.append((each, path))
            if len(path) < 3:
                for link in each.holders[:4]:
                    if link.field is not fields.DICT:
                        found += self.roots(link.holder, (link.field, *path))
            if len(found) > 8:
                break
        return found

    def members(self, ref: Ref) -> list[Link]:
        return [link for each in self._origins(ref) for link in each.members]

    def twins(self, ref: Ref) -> list[list[Field]]:
        """The groups of the object's fields whose members may be one object."""
        fields_of: dict[Ref, dict[Field, None]] = {}
        for link in self.members(ref):
            for origin in () if link.loaded else self._origins(link.member):
                fields_of.setdefault(origin, {})[link.field] = None
        groups = [(origin, list(group)) for origin, group in fields_of.items() if len(group) > 1]
        return [group for origin, group in groups if not _stands_for_several(origin, group)][:4]

    def inside(self, ref: Ref, path: Path = ()) -> list[tuple[Path, Ref]]:
        """What has been stored in the object, and where."""
        found = []
        for each in self._origins(ref) if ref.origins else (ref,):
            for link in each.members:
                inner = (*path, link.field)
                if not link.loaded:
                    found += [(inner, origin) for origin in self._origins(link.member)]
                may_hold = link.member.members or (link.member.origins and not link.loaded)
                if len(path) < 2 and may_hold and len(found) < MOST_INSIDE:
                    found += self.inside(link.member, inner)
        return found
