"""What a test shows, if it may be a function that makes others on every way to its end."""

import re
from typing import Final

from cfl_python.binding import bind
from cfl_python.ir import Body, Constant, Instr, Op, Outcome, Route, unwrap
from cfl_python.resolve.swallowing import is_never_resumed
from cfl_python.resolve.units import Site, Unit
from cfl_python.vetting.direct import of_comparison, of_library
from cfl_python.vetting.facts import AFTER_HOST, BLANK, NOTHING, PLAIN, Facts
from cfl_python.vetting.reading import callee_of, origin, parts_of

_Shown = dict[int, Facts]
"""By value."""
_VALIDATOR: Final = re.compile(r"\.(validate|check|ensure|require|assert|verify|must)\w*$")
_DEEPEST: Final = 4
"""How many functions deep a test may be."""
_WITHOUT_A_TEST: Final = {
    Outcome.AFTER_HOST: AFTER_HOST,
    Outcome.NUMBER: PLAIN,
    Outcome.BLANK: BLANK,
}


class Vetting:
    def __init__(self) -> None:
        self._summaries: dict[tuple[int, int], _Shown] = {}
        self._depth = 0

    def facts(self, unit: Unit, index: int) -> Facts:
        """What is known of the value of a PASSED, from that test and from those just before it."""
        code, facts = unit.body.code, NOTHING
        if code[index].number in _WITHOUT_A_TEST:
            return _WITHOUT_A_TEST[code[index].number]
        subject = origin(code, index)
        while index != subject:
            instr = code[index]
            if instr.op is Op.PASSED:
                facts |= self._shown(unit, instr.args[1], instr.number).get(subject, NOTHING)
            index = instr.args[0]
        return facts

    def _shown(self, unit: Unit, test: int, outcome: int) -> _Shown:
        code = unit.body.code
        instr = code[test]
        if instr.op is Op.COMPARE:
            about, facts = of_comparison(code, instr, outcome == Outcome.TRUE)
        elif instr.op is Op.CALL and test in unit.sites:
            site = unit.sites[test][""]
            if any(target.unit and target.unit.func for target in site.targets):
                return self._of_functions(code, instr, site, outcome)
            about, facts = of_library(unit, instr, outcome)
        else:
            return {}
        return dict.fromkeys(parts_of(code, about), facts) if facts else {}

    def _of_functions(self, code: list[Instr], call: Instr, site: Site, outcome: int) -> _Shown:
        """What each of the call's possible callees shows."""
        common: _Shown | None = None
        for target in site.targets:
            shown: _Shown = {}
            if target.unit is not None and target.unit.func is not None:
                summary = self._summary(target.unit, outcome)
                for passing in bind(target.unit.body, site.keys, target.bound).passings:
                    argument = passing.argument - target.bound
                    if passing.route is Route.DIRECT and argument >= 0 and passing.param in summary:
                        parts = parts_of(code, call.args[argument + 1])
                        shown = _both(shown, dict.fromkeys(parts, summary[passing.param]))
            common = shown if common is None else _either(common, shown)
        return common or {}

    def _summary(self, unit: Unit, outcome: int) -> _Shown:
        """What is known of each parameter once the function has come out so."""
        key = id(unit.body), outcome
        if key not in self._summaries:
            if self._depth >= _DEEPEST or unit.body.is_generator:
                return {}
            self._summaries[key] = {}
            self._depth += 1
            self._summaries[key] = self._summarise(unit, outcome)
            self._depth -= 1
        return self._summaries[key]

    def _summarise(self, unit: Unit, outcome: int) -> _Shown:
        body, code = unit.body, unit.body.code
        at_end: dict[int, _Shown] = {}
        ends: list[_Shown] = []
        for number, block in enumerate(body.blocks):
            earlier = [at_end[pred] for pred in block.preds if pred in at_end]
            if number and (not earlier or is_never_resumed(unit, block)):
                continue
            known = earlier[0] if earlier else {}
            for other in earlier[1:]:
                known = _either(known, other)
            for index in range(block.start, block.end):
                instr = code[index]
                if instr.op is Op.PASSED and instr.number not in _WITHOUT_A_TEST:
                    known = _both(known, self._shown(unit, instr.args[1], instr.number))
                elif instr.op is Op.RETURN and outcome != Outcome.RETURNED:
                    answer = self._of_answer(unit, instr.args[0], outcome, 0)
                    ends += [] if answer is None else [_both(known, answer)]
            at_end[number] = known
            last = code[block.end - 1] if block.end > block.start else None
            if body.exit >= 0 and number in body.blocks[body.exit].preds:
                falls_off = last is None or last.op is not Op.RETURN
                if outcome == Outcome.RETURNED or (outcome == Outcome.FALSE and falls_off):
                    ends.append(known)
        common = ends[0] if ends else {}
        for other in ends[1:]:
            common = _either(common, other)
        return {value: facts for value, facts in common.items() if value < len(body.params)}

    def _of_answer(self, unit: Unit, value: int, outcome: int, depth: int) -> _Shown | None:
        """What it shows that the value is true, or is false. None if it cannot be."""
        code = unit.body.code
        value = origin(code, value)
        instr, opposite = code[value], Outcome.TRUE + Outcome.FALSE - outcome
        if instr.op is Op.CONST:
            is_true = instr.name not in ("", "None", "False", "0")
            return {} if is_true == (outcome == Outcome.TRUE) else None
        if depth > _DEEPEST:
            return {}
        if instr.op is Op.TEST:
            return self._of_answer(unit, instr.args[0], opposite, depth + 1)
        if instr.op is Op.CALL and callee_of(code, instr) == "bool" and len(instr.args) == 2:
            return self._of_answer(unit, instr.args[1], outcome, depth + 1)
        # An `and` that is true has only true operands, and an `or` that is false only false ones.
        if instr.op is Op.PHI and instr.name.startswith("or%" if outcome else "and%"):
            shown: _Shown = {}
            for operand in instr.args:
                shown = _both(shown, self._of_answer(unit, operand, outcome, depth + 1) or {})
            return shown
        if instr.op is Op.COMPARE and instr.name == "is":
            if unwrap(code, instr.args[1]).name != "None":
                return {}
            wanted = outcome if instr.number else opposite
            return self._of_answer(unit, instr.args[0], wanted, depth + 1)
        is_negated = instr.op is Op.COMPARE and instr.number
        return self._shown(unit, value, opposite if is_negated else outcome)


def insists(site: Site) -> bool:
    """Whether it can object only by raising: it returns nothing, or is a library's validator."""
    bodies = [target.unit.body for target in site.targets if target.unit and target.unit.func]
    if site.targets and not bodies:
        return all(_VALIDATOR.search(target.name) for target in site.targets)
    return bool(bodies) and len(bodies) == len(site.targets) and all(map(returns_nothing, bodies))


def returns_nothing(body: Body) -> bool:
    results = [body.code[instr.args[0]] for instr in body.code if instr.op is Op.RETURN]
    return all(each.op is Op.CONST and each.number == Constant.NONE for each in results)


def _both(one: _Shown, other: _Shown) -> _Shown:
    return one | {value: facts | one.get(value, NOTHING) for value, facts in other.items()}


def _either(one: _Shown, other: _Shown) -> _Shown:
    return {value: facts & other[value] for value, facts in one.items() if value in other}
