"""Finds the instructions and blocks of a body by their places."""

from collections.abc import Iterator
from typing import NamedTuple

from cfl_python.ir import Body, Op, unwrap
from cfl_python.vetting.reading import callee_of

_REFINING = (Op.PASSED, Op.CHECKED, Op.NARROW)


class Fork(NamedTuple):
    block: int
    test: int
    """The value that it branches on, without any `not`."""
    yes: int
    no: int


class Outline:
    def __init__(self, body: Body) -> None:
        self._body = body
        self.by_span: dict[int, list[int]] = {}
        self.block_of: list[int] = []
        self.used = {arg for each in body.code if each.op is not Op.PASSED for arg in each.args}
        self.successors: list[list[int]] = [[] for _ in body.blocks]
        self.refined = {each.span for each in body.code if each.op in _REFINING and each.name}
        """A condition has the place of its test, and so has the value that has passed it."""
        self.instance_tests = [
            index
            for index, each in enumerate(body.code)
            if callee_of(body.code, each) == "isinstance" and len(each.args) == 3
        ]
        self.open_ways: dict[object, set[tuple[int, int]]] = {}
        """By the constants that a run is given, the ways from block to block that it can take."""
        for number, block in enumerate(body.blocks):
            self.block_of += [number] * (block.end - block.start)
            for pred in block.preds:
                self.successors[pred].append(number)
        for index, instr in enumerate(body.code):
            if instr.span:
                self.by_span.setdefault(instr.span, []).append(index)

    def forks(self, before: int) -> Iterator[Fork]:
        """The branches that come before an instruction."""
        code = self._body.code
        for number, block in enumerate(self._body.blocks[: self.block_of[before]]):
            if block.test >= 0:
                test, yes, no = block.test, block.yes, block.no
                while (instr := unwrap(code, test)).op is Op.TEST:
                    test, yes, no = instr.args[0], no, yes
                yield Fork(number, test, yes, no)

    def needs(self, index: int, fork: Fork, outcome: bool) -> bool:
        """Whether the instruction runs only if the test comes out so."""
        way = fork.block, fork.yes if outcome else fork.no
        return not self.reaches_without(self.block_of[index], way)

    def reaches_without(self, block: int, way: tuple[int, int]) -> bool:
        """Whether a run can get to the block other than by this way from one block to the next."""
        found = {0: None}
        pending = [0]
        while pending:
            at = pending.pop()
            onward = [e for e in self.successors[at] if e not in found and (at, e) != way]
            found.update(dict.fromkeys(onward))
            pending += onward
        return block in found


class Outlines:
    def __init__(self) -> None:
        self._known: dict[int, Outline] = {}

    def __getitem__(self, body: Body) -> Outline:
        if id(body) not in self._known:
            self._known[id(body)] = Outline(body)
        return self._known[id(body)]
