"""Objects, and which node stands for each at each point of a body.

A store makes a new version of an object. Versions are joined where control flow joins, on demand,
just as SSA construction does for variables.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from msgspec import Struct

from cfl_analysis.program import Field
from cfl_python.ir import Block
from cfl_python.link.graph import NO_NODE, GraphBuilder

if TYPE_CHECKING:
    from cfl_python.resolve.cells import Cell
    from cfl_python.resolve.values import Variable

Path = tuple[Field, ...]


class Link(Struct, eq=False, gc=False):
    """The member is, or may be, in the field of the holder."""

    holder: Ref
    field: Field
    member: Ref
    block: int
    loaded: bool
    certain: bool
    remembered: bool = False
    """The holder lists it. It need not if nothing else can reach the member."""
    points_back: bool = False
    """The member owns the holder."""


class Ref(Struct, eq=False, gc=False):
    """An object, as one body knows it, with what else it may be known as."""

    node: int
    """Its first version."""
    block: int
    cell: Cell | None = None
    inert: bool = False
    """It cannot change, so its aliases do not matter."""
    changed: bool = False
    length: tuple[int, int] | None = None
    """For a list made here: its length, and the version that has that length."""
    keys: tuple[str | int, ...] = ()
    """For a dict made here, the keys that it was made with."""
    named: bool = False
    """It outlives the expression that computed it."""
    origins: tuple[tuple[Ref, bool], ...] = ()
    """The objects that it may be, each with whether it surely is."""
    copies: tuple[tuple[Ref, bool], ...] = ()
    holders: tuple[Link, ...] = ()
    members: tuple[Link, ...] = ()
    shared: tuple[tuple[Variable | int, Path], ...] = ()
    """The global variables, or nodes, that hold it, and by which path."""
    param: int | None = None
    added: Ref | None = None
    """For a parameter, a twin that has only what this body adds to the object."""
    is_unread: bool = False
    """Nothing has asked for its latest version, so more may yet go into that."""
    deltas: list[int] | None = None
    """For a variable that a loop assigns, what has been added to it since the loop's head."""

    __hash__ = object.__hash__

    def sure_keys(self) -> tuple[str | int, ...]:
        """An entry may have been removed from a dict that anything else knows of."""
        return () if self.named or self.changed or self.holders else self.keys


class Operand(Struct, eq=False, gc=False):
    """An object, and the node that stands for it at one use."""

    ref: Ref
    node: int


class View(Struct, eq=False, gc=False):
    """For a value that is another's object, its own node and the version that it came from."""

    node: int
    version: int


ABSENT: Final = Operand(Ref(NO_NODE, 0, inert=True), NO_NODE)


class Versions:
    def __init__(self, graph: GraphBuilder, blocks: list[Block]) -> None:
        self.graph = graph
        self.blocks = blocks
        self.live = [False] * len(blocks)
        self.block = 0
        self.loop = -1
        self._latest: list[dict[Ref, int]] = [{} for _ in blocks]
        self._unfinished: list[tuple[int, Ref, int]] = []

    def enter(self, block: int) -> None:
        self.block = block
        self.loop = self.blocks[block].loop

    def current(self, ref: Ref) -> int:
        # A loop that began after the object was made may yet change it further down.
        if ref.inert or (not ref.changed and self.loop <= ref.block):
            return ref.node
        return self.at_end(ref, self.block)

    def replace(self, ref: Ref, node: int) -> None:
        ref.changed, ref.is_unread = True, False
        self._latest[self.block][ref] = node

    def unread(self, ref: Ref) -> int:
        """The version that this block has made, if nothing has used it."""
        return self._latest[self.block].get(ref, NO_NODE) if ref.is_unread else NO_NODE

    def at_end(self, ref: Ref, index: int) -> int:
        if ref.inert:
            return ref.node
        latest, start = self._latest, index
        ref.is_unread = False
        while True:
            node = latest[index].get(ref)
            if node is not None:
                break
            if index <= ref.block and (index == ref.block or self.blocks[index].loop < 0):
                return ref.node
            preds = self.blocks[index].preds
            if len(preds) != 1:
                node = self._join(ref, index, preds) if preds else ref.node
                break
            index = preds[0]
        latest[start].setdefault(ref, node)
        return node

    def _join(self, ref: Ref, index: int, preds: list[int]) -> int:
        graph = self.graph
        if any(pred >= index for pred in preds):
            node = self._latest[index][ref] = graph.node()
            self._unfinished.append((index, ref, node))
            return node
        nodes = self._at_ends(ref, preds)
        if len(nodes) == 1:
            node = nodes[0]
        else:
            node = graph.node()
            for each in nodes:
                graph.edge(each, node)
        self._latest[index][ref] = node
        return node

    def _at_ends(self, ref: Ref, blocks: list[int]) -> list[int]:
        nodes = [self.at_end(ref, block) for block in blocks if self.live[block]]
        if len(nodes) == 2:
            return nodes[:1] if nodes[0] == nodes[1] else nodes
        return list(dict.fromkeys(nodes))

    def finish(self) -> None:
        """Connect the joins at the heads of loops, now that their back edges are known."""
        while self._unfinished:
            index, ref, node = self._unfinished.pop()
            for each in self._at_ends(ref, self.blocks[index].preds):
                if each != node:
                    self.graph.edge(each, node)
