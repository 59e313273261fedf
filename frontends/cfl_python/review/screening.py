"""What the tests before a point seem to show of a text.

Vetting proves that a text is harmless. This only finds that the program has tried to see to it: it
takes the stricter side of a branch on a setting, and trusts a table whose contents it cannot see.
Wherever the text itself decides the branch, both sides must pass.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from cfl_python.ir import Instr, Op, Outcome, unwrap
from cfl_python.ir.code import last_on_every_way_to
from cfl_python.names import Names
from cfl_python.resolve.units import Unit
from cfl_python.review import gathering, lookups, probing, signs, tidying
from cfl_python.review.callees import ABOUT_ADDRESSES, Callees, asks_about_addresses
from cfl_python.review.carrying import Carrying, Holders
from cfl_python.review.outline import Outlines
from cfl_python.review.stopping import never_returns
from cfl_python.review.suggestions import EMPTY, KNOWN_HOST, LISTED, PREFIXED
from cfl_python.review.verdicts import WHOLE, Part, asked_of, given_as
from cfl_python.vetting.direct import CHARACTER_TESTS, PARSERS
from cfl_python.vetting.facts import CONFINED, NOTHING, PLAIN, Facts
from cfl_python.vetting.reading import callee_of, origin
from cfl_python.vetting.records import finds_a_member

_DEEPEST = 6
"""How many functions deep a test may be."""
_INSISTING = re.compile("valid|check|ensure|require|verify|assert|clean|guard")
_MOST_STEPS = 12
"""How many operators deep a condition may be."""
_Found = Facts | None
"""None for what cannot happen."""
_Arrivals = dict[tuple[int, int], _Found]
"""Ends that are ways from one block to another."""


def _all_of(ways: Collection[_Found]) -> _Found:
    possible = [each for each in ways if each is not None]
    return frozenset.intersection(*possible) if possible else None


def _any_of(ways: Collection[_Found]) -> _Found:
    possible = [each for each in ways if each is not None]
    return frozenset.union(*possible) if possible else None


def _both(one: _Found, other: _Found) -> _Found:
    return None if one is None or other is None else one | other


def _is_a_meet(code: list[Instr], instr: Instr) -> bool:
    return instr.name == "and" or callee_of(code, instr) == "intersection"


class Screenings:
    """Those of the functions that are given the text."""

    def __init__(self, outlines: Outlines, names: Names) -> None:
        self.outlines, self.callees = outlines, Callees(names)
        self._known: dict[tuple[int, frozenset[int], int, str], Screening | None] = {}

    def of(
        self, unit: Unit, params: frozenset[int], depth: int, name: str = ""
    ) -> Screening | None:
        """With a name, the parameters have the text in that entry or attribute."""
        key = id(unit.body), params, depth, name
        if key not in self._known and depth <= _DEEPEST and not unit.body.is_generator:
            holders = frozenset((each, name) for each in params if name)
            self._known[key] = Screening(self, unit, () if name else params, depth, holders)
        return self._known.get(key)


class Screening:
    def __init__(
        self,
        others: Screenings,
        unit: Unit,
        subjects: Collection[int],
        depth: int = 0,
        holders: Holders = frozenset(),
    ) -> None:
        self._others, self._unit, self._depth = others, unit, depth
        self._code, self._blocks = unit.body.code, unit.body.blocks
        self._outline = others.outlines[unit]
        self._text = Carrying(unit, subjects, holders, self._returns_it)
        self._answers: dict[tuple[int, int, Part], _Found] = {}
        self._shown: dict[int, _Found] = {}
        self._steps = 0
        self.tests: dict[int, Facts] = {}
        """By their places, the tests that suggest something."""

    def _callees(self, call: int, values: Collection[int], name: str = "") -> list[Screening]:
        """The functions that the call gives the values to, unless some callee cannot be read."""
        return self._inner(self._others.callees.given(self._unit, call, values), name)

    def _inner(self, given: list[tuple[Unit, frozenset[int]]], name: str = "") -> list[Screening]:
        found = [self._others.of(unit, params, self._depth + 1, name) for unit, params in given]
        return [each for each in found if each] if all(found) else []

    def _returns(self) -> Iterator[tuple[int, int]]:
        return ((at, i.args[0]) for at, i in enumerate(self._code) if i.op is Op.RETURN)

    def _returns_it(self, call: int, text: Carrying) -> bool:
        return any(
            origin(inner._code, value) in inner._text.whole
            for inner in self._callees(call, text.whole)
            for _, value in inner._returns()
        )

    def before(
        self,
        ends: Collection[int] | None,
        passed: Collection[int],
        texts: Collection[int],
        shut: Collection[tuple[int, int]],
    ) -> Facts:
        """What the tests suggest at the ends, on the ways there through all the passed values.

        None stands for the end of the function. `texts` are those that do not merely hold it.
        `shut` has the ways from block to block that this run does not take.
        """
        at_end = self._up_to(dict.fromkeys(ends or (), NOTHING))
        if ends is None and self._unit.body.exit >= 0:
            at_end[self._unit.body.exit] = NOTHING
        ahead = self._ahead(at_end, dict.fromkeys([*shut, *self._ways_without_it(passed)]))
        starts = {0, *(self._outline.block_of[each] for each in passed)}
        steps = [
            self._noted(each, tidying.of_step(self._unit, self._text, self._code[each]))
            for each in passed
            if each in texts or _is_a_meet(self._code, self._code[each])
        ]
        steps += self._of_loops(passed)
        return _any_of([*(ahead.get(each) for each in starts), *steps]) or NOTHING

    def _of_loops(self, passed: Collection[int]) -> Iterator[_Found]:
        """Of those that tidy what the path reads, or that filter it."""
        code = self._code
        for at in passed:
            if callee_of(code, code[at]) == "filter" and len(code[at].args) == 3:
                yield self._noted(at, self._of_predicate(code[at].args[1]))
            for read in (origin(code, each) for each in code[at].args):
                if code[read].op is Op.PHI and read in self._text.whole:
                    yield self._noted(at, tidying.of_loop(self._unit, code[read]))

    def _ways_without_it(self, passed: Collection[int]) -> Iterator[tuple[int, int]]:
        """Those on which a variable that the path reads has been given something else."""
        code, dependent = self._code, self._text.dependent
        reads = [{origin(code, each) for each in code[at].args} & dependent for at in passed]
        pending = [read.pop() for read in reads if len(read) == 1]
        for phi in (each for each in pending if code[each].op is Op.PHI):
            number = self._outline.block_of[phi]
            ways = [origin(code, each) for each in code[phi].args]
            for way, pred in zip(ways, self._blocks[number].preds, strict=True):
                if way not in dependent and pred < number:
                    yield pred, number
            pending += {each for each in ways if each in dependent}.difference(pending)

    def on_returning(self) -> Facts:
        """What it suggests that the function has not raised."""
        return self._answer(Outcome.RETURNED, WHOLE) or NOTHING

    def _up_to(self, ends: dict[int, _Found]) -> dict[int, _Found]:
        """By block: what is given for an instruction, with what those before it there suggest."""
        found = {}
        for index, facts in ends.items():
            block = self._outline.block_of[index]
            found[block] = _both(facts, self._statements(self._blocks[block].start, index))
        return found

    def _ahead(
        self, ends: dict[int, _Found], arriving: _Arrivals, first: int = 0
    ) -> dict[int, _Found]:
        """For each block from the first, what is gathered between its start and one of the ends."""
        ahead: dict[int, _Found] = {}
        for number in range(max(ends, default=0), first - 1, -1):
            handler = self._blocks[number].handler
            if number not in ends:
                ahead[number] = self._onward(number, ahead, arriving)
            elif handler in self._outline.successors[number]:
                # What fails a test here may still get to another end, by way of the handler.
                ahead[number] = _all_of([ends[number], ahead.get(handler)])
            else:
                ahead[number] = ends[number]
        return ahead

    def _onward(self, number: int, ahead: dict[int, _Found], arriving: _Arrivals) -> _Found:
        block, successors = self._blocks[number], self._outline.successors

        def via(each: int) -> _Found:
            if each > number:
                return arriving.get((number, each), ahead.get(each))
            return _all_of([ahead.get(e) for e in successors[each] if self._blocks[e].loop != each])

        ways = {each: via(each) for each in successors[number] if each != block.handler}
        if block.test >= 0:
            for side, outcome in ((block.yes, Outcome.TRUE), (block.no, Outcome.FALSE)):
                if ways[side] is not None:
                    ways[side] = _both(ways[side], self._if(block.test, outcome))
        is_ours = self._is_setting(block.test) if block.test >= 0 else block.loop == number
        onward = (_any_of if is_ours else _all_of)(ways.values())
        if onward is not None:
            onward = _both(onward, self._statements(block.start, block.end))
        return _all_of(
            [onward, via(block.handler) if block.handler in successors[number] else None]
        )

    def _is_setting(self, test: int) -> bool:
        test, text, code = origin(self._code, test), self._text, self._code
        # A flag that branches have set may stand for what they found out about the text.
        is_flag = code[test].op is Op.PHI and any(
            unwrap(code, each).op is Op.CONST for each in code[test].args
        )
        is_chosen = self._depth > 0 or test in text.settings
        return is_chosen and not is_flag and test not in text.untrusted

    def _statements(self, start: int, end: int) -> _Found:
        """What it suggests that none of these instructions has raised."""
        found: _Found = NOTHING
        for index in range(start, end):
            if self._code[index].op in (Op.CALL, Op.ITEM):
                if index not in self._shown:
                    self._shown[index] = self._noted(index, self._of_statement(index))
                found = _both(found, self._shown[index])
        return found

    def _noted(self, index: int, facts: _Found) -> _Found:
        if facts and facts >= PREFIXED and self._text.tests_a_normal_path(index):
            facts |= CONFINED
        if facts and (span := self._code[index].span):
            self.tests[span] = facts | self.tests.get(span, NOTHING)
        return facts

    def _of_statement(self, index: int) -> _Found:
        instr = self._code[index]
        # `int(text)` and `table[text]` are there for their results, unless an error is awaited.
        is_test = self._blocks[self._outline.block_of[index]].handler >= 0
        is_test = is_test or index not in self._outline.used
        if instr.op is Op.ITEM:
            return signs.of_lookup(self._unit, self._text, instr) if is_test else NOTHING
        site = self._unit.sites.get(index, {}).get("")
        if site and never_returns(site):
            return None
        if site and finds_a_member(site) and self._is_given(index):
            return LISTED
        callees = self._callees(index, self._text.whole) if is_test else []
        if callees and all(each._returns_its_entry() for each in callees):
            return LISTED
        if not is_test and callee_of(self._code, instr) in PARSERS:
            return NOTHING
        return self._of_call(index, Outcome.RETURNED, WHOLE) or NOTHING

    def _returns_its_entry(self) -> bool:
        """Whether it only returns `table[text]`, and so raises for any other text."""
        results = [unwrap(self._code, value) for _, value in self._returns()]
        return bool(results) and all(
            each.op is Op.ITEM and signs.of_lookup(self._unit, self._text, each) for each in results
        )

    def _is_given(self, call: int) -> bool:
        return any(origin(self._code, arg) in self._text.whole for arg in self._code[call].args[1:])

    def _of_predicate(self, function: int) -> _Found:
        """What it suggests that this is true of the text."""
        if unwrap(self._code, function).name in CHARACTER_TESTS:
            return PLAIN
        callees = self._inner(self._others.callees.predicates(self._unit, function))
        return _all_of([each._answer(Outcome.TRUE, WHOLE) for each in callees]) or NOTHING

    def _of_call(self, index: int, outcome: int, item: Part) -> _Found:
        args = [origin(self._code, each) for each in self._code[index].args[1:]]
        if outcome == Outcome.TRUE and len(args) == 2 and self._text.signatures.intersection(args):
            return LISTED
        if callees := self._callees(index, self._text.whole):
            return _all_of([each._answer(outcome, item) for each in callees])
        if callees := self._callees(index, self._text.hosts):
            found = _all_of([each._answer(outcome, item) for each in callees])
            return found and found & KNOWN_HOST
        for name, holders in self._text.holders_at(index).items():
            callees = self._callees(index, holders, name)
            # An object is given to many functions that only use it.
            if callees and (outcome != Outcome.RETURNED or all(e._insists() for e in callees)):
                return _all_of([each._answer(outcome, item) for each in callees])
        return signs.of_library(self._unit, self._text, self._code[index], outcome)

    def _insists(self) -> bool:
        """Whether it is named as a test, or gives nothing back and may raise."""
        results = {unwrap(self._code, value).op for _, value in self._returns()}
        only_raises = results <= {Op.CONST} and any(each.op is Op.RAISE for each in self._code)
        return only_raises or bool(_INSISTING.search(self._unit.body.name.rpartition(".")[2]))

    def _answer(self, outcome: int, item: Part) -> _Found:
        """What it suggests that the function has returned: at all, or something true, or false."""
        key = -1, outcome, item
        if key not in self._answers:
            body = self._unit.body
            ends = {at: self._returned(value, outcome, item) for at, value in self._returns()}
            at_end = self._up_to(ends)
            if body.exit >= 0 and outcome != Outcome.TRUE:
                at_end[body.exit] = NOTHING
            found = self._ahead(at_end, {})[0]
            if outcome == Outcome.TRUE and item == WHOLE and self._looks_it_up():
                found = _both(found, LISTED)
            if body.name.endswith("_or_404") and self._text.whole:
                found = _both(found, LISTED)
            if self._judges_addresses(outcome):
                found = _both(found, KNOWN_HOST)
            self._answers[key] = found
        return self._answers[key]

    def _looks_it_up(self) -> bool:
        results = [origin(self._code, value) for _, value in self._returns()]
        is_other = bool(self._text.whole) and self._text.whole.isdisjoint(results)
        return is_other and lookups.is_finder(self._unit)

    def _judges_addresses(self, outcome: int) -> bool:
        """Whether it asks what kind of address something is, and gives a verdict in this way."""
        can_object = outcome != Outcome.RETURNED or any(i.op is Op.RAISE for i in self._code)
        return can_object and bool(self._text.whole) and asks_about_addresses(self._unit, 2)

    def _returned(self, value: int, outcome: int, item: Part) -> _Found:
        given = -1 if outcome == Outcome.RETURNED else given_as(self._unit, value, item)
        return self._if(given, outcome) if given >= 0 else NOTHING

    def _if(self, value: int, outcome: int) -> _Found:
        """What it suggests that the value is true, or that it is false."""
        value = origin(self._code, value)
        key = value, outcome, WHOLE
        if key not in self._answers and self._steps < _MOST_STEPS:
            self._steps += 1
            self._answers[key] = self._noted(value, self._of_value(value, outcome))
            self._steps -= 1
        return self._answers.get(key, NOTHING)

    def _of_value(self, value: int, outcome: int) -> _Found:
        code, instr = self._code, self._code[value]
        is_true, opposite = outcome == Outcome.TRUE, Outcome.TRUE + Outcome.FALSE - outcome
        if instr.op is Op.CONST:
            return NOTHING if is_true == (instr.name not in ("", "None", "False", "0")) else None
        if not is_true and signs.is_surely_true(code, instr):
            return None
        if value in self._text.whole and not is_true and instr.op is not Op.PHI:
            return EMPTY
        if instr.op is Op.TEST:
            return self._if(instr.args[0], opposite)
        if instr.op is Op.AWAIT:
            return self._if(instr.args[0], outcome)
        if instr.op is Op.ATTR and instr.name in ABOUT_ADDRESSES:
            is_public = is_true == (instr.name == "is_global")
            return KNOWN_HOST if is_public and value in self._text.dependent else NOTHING
        if instr.op is Op.PHI:
            return self._of_choice(value, outcome)
        if instr.op is Op.COMPARE:
            holds = is_true != bool(instr.number)
            if unwrap(code, instr.args[1]).name == "None" and instr.name in ("is", "eq", "ne"):
                return self._of_none(instr.args[0], holds)
            return signs.of_comparison(self._unit, self._text, instr, holds)
        if not is_true and (facts := probing.of_measure(code, self._text, instr, {0})):
            return facts
        is_apart = is_true == (callee_of(code, instr) == "isdisjoint")
        if is_apart and (facts := probing.of_nothing_shared(self._unit, self._text, instr)):
            return facts
        if asked := asked_of(code, value):
            return self._of_call(asked[0], outcome, asked[1]) if self._is_own(asked[0]) else NOTHING
        if instr.op is Op.OPERATOR and instr.name == "sub" and not is_true:
            return signs.of_no_difference(self._unit, self._text, instr)
        if instr.op is Op.BUILD and not (is_true or instr.args):
            return self._of_all(gathering.if_empty(self._unit.body, self._outline, value))
        if is_true and (passed := gathering.if_found(code, self._outline, self._text, value)):
            return self._of_all(passed)
        if instr.op is not Op.CALL:
            return NOTHING
        name = callee_of(code, instr) if len(instr.args) == 2 else ""
        if name == "bool":
            return self._if(instr.args[1], outcome)
        if name == "any" or (name == "all" and is_true):
            listed = origin(code, instr.args[1])
            if name == "all" and callee_of(code, mapped := code[listed]) == "map":
                is_of_it = origin(code, mapped.args[-1]) in self._text.whole
                return self._of_predicate(mapped.args[1]) if is_of_it else NOTHING
            put = [i for i in code if i.op is Op.PUT and origin(code, i.args[0]) == listed]
            if name == "any" and is_true and any(self._is_one_of_several(i.args[1]) for i in put):
                return NOTHING
            return _all_of([self._if(each.args[1], outcome) for each in put]) or NOTHING
        return self._of_call(value, outcome, WHOLE)

    def _is_one_of_several(self, test: int) -> bool:
        """Whether its loop goes over the texts, and not over what one text is compared with."""
        block_of, blocks = self._outline.block_of, self._blocks
        loop = blocks[block_of[test]].loop
        return any(
            self._code[each].op is Op.ITERATE and blocks[block_of[each]].loop == loop
            for each in self._text.whole
        )

    def _is_own(self, call: int) -> bool:
        site = self._unit.sites.get(call, {}).get("")
        return site is not None and any(each.unit and each.unit.func for each in site.targets)

    def _of_all(self, outcomes: list[tuple[int, int]]) -> _Found:
        return _any_of([self._if(*each) for each in outcomes]) or NOTHING

    def _of_none(self, value: int, is_none: bool) -> _Found:
        """A match, what a lookup finds or an error that a branch notes is true unless None."""
        value = origin(self._code, value)
        if value in self._text.whole:
            return EMPTY if is_none else NOTHING
        is_call = self._code[value].op in (Op.CALL, Op.PHI)
        outcome = Outcome.FALSE if is_none else Outcome.TRUE
        return (self._if(value, outcome) if is_call else None) or NOTHING

    def _of_choice(self, phi: int, outcome: int) -> _Found:
        """For `and`, `or`, and a variable that several branches assign."""
        code, number = self._code, self._outline.block_of[phi]
        preds = self._blocks[number].preds
        if max(preds) >= number:
            return NOTHING
        arriving: _Arrivals = {}
        for arg, pred in zip(code[phi].args, preds, strict=True):
            block = self._blocks[pred]
            taken = Outcome.TRUE if block.yes == number else Outcome.FALSE
            is_tested = block.test >= 0 and origin(code, block.test) == origin(code, arg)
            is_open = not is_tested or taken == outcome
            arriving[pred, number] = self._if(arg, outcome) if is_open else None
        first = last_on_every_way_to(self._blocks, number)
        return self._ahead({number: None}, arriving, first)[first]
