"""Finds the instructions and blocks of a body by their places."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from cfl_python.ir import Body, Instr, Op, ParamKind, unwrap
from cfl_python.resolve.swallowing import is_never_resumed
from cfl_python.resolve.units import Site, Unit
from cfl_python.review.captures import Captures
from cfl_python.review.literals import TEXT_METHODS
from cfl_python.review.stores import Stores
from cfl_python.vetting.reading import callee_of, origin, receiver_of

if TYPE_CHECKING:
    from cfl_python.review.runs import Run

_REFINING = (Op.PASSED, Op.CHECKED, Op.NARROW)
_LOOKUPS = ("get", "pop")


class Fork(NamedTuple):
    block: int
    test: int
    """The value that it branches on, without any `not`."""
    yes: int
    no: int


class Outline:
    def __init__(self, body: Body, dead: frozenset[int]) -> None:
        """No way leads into the `dead` blocks."""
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
            for pred in block.preds if number not in dead else ():
                self.successors[pred].append(number)
        for index, instr in enumerate(body.code):
            if instr.span:
                self.by_span.setdefault(instr.span, []).append(index)

    @cached_property
    def tested_attributes(self) -> list[int]:
        """The reads of attributes and of captured variables on which a branch may turn."""
        code = self._body.code
        pending = [origin(code, block.test) for block in self._body.blocks if block.test >= 0]
        found = set(pending)
        while pending:
            instr = code[pending.pop()]
            is_of_text = callee_of(code, instr) in TEXT_METHODS
            if is_of_text or instr.op in (Op.PHI, Op.TEST, Op.COMPARE):
                operands = (receiver_of(code, instr), *instr.args[1:]) if is_of_text else instr.args
                parts = {origin(code, each) for each in operands} - found
                found |= parts
                pending += parts
        return [each for each in sorted(found) if code[each].op in (Op.ATTR, Op.CELL)]

    @cached_property
    def handled(self) -> set[int]:
        """The values with which more is done than to name, test, show or spread them."""
        code, found = self._body.code, set[int]()
        for index, instr in enumerate(code):
            is_spread = instr.op is Op.ARG and instr.name in ("*", "**")
            if not is_spread and instr.op not in (Op.CALL, Op.FORMAT, Op.TEST):
                named = -1 if instr.op is Op.ARG else origin(code, index)
                found |= {origin(code, each) for each in instr.args} - {named}
        return found

    @cached_property
    def options(self) -> dict[int, tuple[int, str]]:
        """By call, the `**` parameter and the name, where a function only looks options up."""
        code, found = self._body.code, {}
        for param, each in enumerate(self._body.params):
            uses = [code[at] for at in self._uses.get(param, ())]
            if each.kind is ParamKind.DOUBLE_STAR and all(map(_only_reads, uses)):
                for at, call in enumerate(code):
                    is_lookup = callee_of(code, call) in _LOOKUPS and len(call.args) > 1
                    if is_lookup and origin(code, receiver_of(code, call)) == param:
                        key = unwrap(code, call.args[1])
                        found[at] = param, key.name * (key.op is Op.CONST)
        # After a `pop`, the same name finds nothing.
        names = [name for _, name in found.values()]
        return {at: each for at, each in found.items() if all(names) and names.count(each[1]) == 1}

    @cached_property
    def _uses(self) -> dict[int, list[int]]:
        """By value, whatever names it is given, and also after branches that all keep it."""
        code, found, joined = self._body.code, dict[int, list[int]](), dict[int, int]()
        for index, instr in enumerate(code):
            sources = {joined.get(at := origin(code, each), at) for each in instr.args}
            if instr.op is Op.PHI and len(sources) == 1:
                joined[index] = sources.pop()
            for source in sources:
                found.setdefault(source, []).append(index)
        return found

    def sure_uses(self, value: int, wanted: Callable[[int], object] | None = None) -> Iterator[int]:
        """The instructions that are sure to use it, unless something is raised first."""
        uses = self._uses.get(value, [])
        for use in uses if wanted is None else filter(wanted, uses):
            instr = self._body.code[use]
            is_looped_over = instr.op is Op.ITERATE and instr.args == (value,)
            if is_looped_over or self._must_follow(value, use):
                yield use

    def _must_follow(self, first: int, then: int) -> bool:
        start, blocks = self.block_of[first], self._body.blocks
        found = [start]
        for at in found:
            if at != self.block_of[then]:
                onward = [each for each in self.successors[at] if each != blocks[at].handler]
                if at == self._body.exit or start in onward:
                    return False
                found += [each for each in onward if each not in found]
        return self.block_of[then] in found

    def forks(self, before: int) -> list[Fork]:
        """The branches that come before an instruction."""
        return self.forks_above(self.block_of[before])

    def forks_above(self, block: int) -> list[Fork]:
        return self._forks[: bisect_left(self._forks, (block,))]

    @cached_property
    def _forks(self) -> list[Fork]:
        code, found = self._body.code, []
        for number, block in enumerate(self._body.blocks):
            if block.test >= 0:
                test, yes, no = block.test, block.yes, block.no
                while (instr := unwrap(code, test)).op is Op.TEST:
                    test, yes, no = instr.args[0], no, yes
                found.append(Fork(number, test, yes, no))
        return found

    def needs(self, index: int, fork: Fork, outcome: bool) -> bool:
        """Whether the instruction runs only if the test comes out so."""
        return self.block_needs(self.block_of[index], fork, outcome)

    def block_needs(self, block: int, fork: Fork, outcome: bool) -> bool:
        return not self.reaches_without(block, {(fork.block, fork.yes if outcome else fork.no)})

    def blocks_using(self, value: int) -> Iterator[int]:
        """Those that do more than name it, or by which it comes to a join of branches."""
        code = self._body.code
        for use in self._uses.get(value, ()):
            number = self.block_of[use]
            if code[use].op is Op.PHI:
                ways = zip(code[use].args, self._body.blocks[number].preds, strict=True)
                yield from (pred for arg, pred in ways if origin(code, arg) == value)
            elif code[use].op is not Op.COPY:
                yield number

    def is_in_a_loop(self, index: int) -> bool:
        return self._body.blocks[self.block_of[index]].loop >= 0

    def needs_a_failure(self, index: int) -> bool:
        """Whether the instruction runs only after an exception."""
        ways = {(number, block.handler) for number, block in enumerate(self._body.blocks)}
        return not self.reaches_without(self.block_of[index], ways)

    def reaches_without(self, block: int, ways: set[tuple[int, int]]) -> bool:
        """Whether a run can get to the block other than by these ways from block to block."""
        found = {0: None}
        pending = [0]
        while pending:
            at = pending.pop()
            onward = [e for e in self.successors[at] if e not in found and (at, e) not in ways]
            found.update(dict.fromkeys(onward))
            pending += onward
        return block in found


def _only_reads(use: Instr) -> bool:
    if use.op in (Op.ATTR, Op.ARG):
        return use.name in _LOOKUPS or use.name == "**"
    return use.op in (Op.CALL, Op.PASSED, Op.TEST, Op.COMPARE, Op.ITEM)


class Outlines:
    def __init__(self, units: list[Unit] | None = None) -> None:
        """Only with all the units of the tree is anything known of what an attribute holds."""
        self.stores = Stores(units or [])
        self.captures = Captures()
        self.runs: dict[tuple[Unit, Site | None], Run] = {}
        """Those that depend on no path: with no caller, or with the one call that has the copy."""
        self._of_units: dict[Unit, Outline] = {}
        self._shared: dict[tuple[int, frozenset[int]], Outline] = {}

    def __getitem__(self, unit: Unit) -> Outline:
        """The copies of a body share one, unless their `with` blocks stop other exceptions."""
        if unit not in self._of_units:
            body = unit.body
            dead = frozenset(
                n for n, block in enumerate(body.blocks) if is_never_resumed(unit, block)
            )
            if (id(body), dead) not in self._shared:
                self._shared[id(body), dead] = Outline(body, dead)
            self._of_units[unit] = self._shared[id(body), dead]
        return self._of_units[unit]
