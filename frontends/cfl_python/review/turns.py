"""One turn of a loop over a mapping's `items()`, for an entry whose key is known."""

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.review.branching import unchanged
from cfl_python.review.literals import Literal, are_equal, is_among, literal_of
from cfl_python.review.outline import Outline
from cfl_python.vetting.reading import callee_of, constant_text, origin, receiver_of

_KEEPING = ("sorted", "list", "tuple", "reversed")


class Turn:
    def __init__(self, unit: Unit, key: int, value: int, name: str) -> None:
        self.name, self._key, self._unit = name, key, unit
        self.own = {value}
        """What is computed from the entry's value in this turn, and not kept from an earlier."""
        code = unit.body.code
        for index, instr in enumerate(code[value:], value):
            if instr.op is not Op.PHI and not self.own.isdisjoint(instr.args):
                self.own.add(index)

    def is_key(self, value: int) -> bool:
        return unchanged(self._unit.body.code, value) == self._key

    def skips(self, outline: Outline, index: int) -> bool:
        """Whether tests of the key keep the value from this instruction."""
        shut = {
            (fork.block, fork.no if answer else fork.yes)
            for fork in (outline.forks(index) if index in self.own else ())
            if (answer := self._answer(unwrap(self._unit.body.code, fork.test))) is not None
        }
        return bool(shut) and not outline.reaches_without(outline.block_of[index], shut)

    def _answer(self, test: Instr) -> bool | None:
        unit, code, known = self._unit, self._unit.body.code, Literal(Constant.STR, self.name)
        if (method := callee_of(code, test)) in ("startswith", "endswith") and len(test.args) == 2:
            affix = constant_text(unit, test.args[1])
            is_asked = affix and self.is_key(receiver_of(code, test))
            return bool(getattr(self.name, method)(affix)) if is_asked else None
        if test.op is not Op.COMPARE or not self.is_key(test.args[0]):
            return None
        if test.name == "contains":
            answer = is_among(known, unit, test.args[1])
        else:
            is_equality = test.name in ("eq", "ne")
            answer = are_equal(known, literal_of(unit, test.args[1])) if is_equality else None
        return None if answer is None else answer != bool(test.number)


def turn_of(unit: Unit, call: int, name: str) -> Turn | None:
    """If it is a call of `items` that one loop takes apart into keys and values."""
    code, lists = unit.body.code, {call}
    if callee_of(code, code[call]) != "items":
        return None
    pairs, parts = set[int](), list[int]()
    for index, instr in enumerate(code[call:], call):
        first = (
            origin(code, instr.args[instr.op is Op.CALL])
            if instr.args[instr.op is Op.CALL :]
            else -1
        )
        if first in lists and callee_of(code, instr) in _KEEPING:
            lists.add(index)
        elif first in lists and instr.op is Op.ITERATE:
            pairs.add(index)
        elif first in pairs and instr.op is Op.UNPACK:
            parts.append(index)
    is_plain = [code[each].number for each in parts] == [0, 1]
    return Turn(unit, parts[0], parts[1], name) if is_plain else None
