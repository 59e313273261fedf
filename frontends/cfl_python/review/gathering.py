"""How the tests in a body came out, if a list that it gathers is empty or has an element."""

from cfl_python.ir import Block, Body, Instr, Op, Outcome, unwrap
from cfl_python.review.carrying import Carrying
from cfl_python.review.outline import Outline
from cfl_python.vetting.reading import callee_of, origin, taken_from

_Outcomes = list[tuple[int, int]]
"""Values, each with an `Outcome`."""


def if_found(code: list[Instr], outline: Outline, text: Carrying, value: int) -> _Outcomes:
    """For `[each for each in table if ...]`, or the `next` of such, when it is true."""
    instr = code[value]
    if callee_of(code, instr) == "next" and len(instr.args) == 3:
        is_last_resort = unwrap(code, instr.args[2]).name in ("None", "False")
        value = origin(code, instr.args[1]) if is_last_resort else value
    elif instr.name == "types.GeneratorType":
        return []
    if code[value].op is not Op.BUILD or code[value].args:
        return []
    puts = [at for at, i in enumerate(code) if i.op is Op.PUT and origin(code, i.args[0]) == value]
    if len(puts) != 1 or origin(code, code[puts[0]].args[1]) in text.dependent:
        return []
    forks = [each for each in outline.forks(puts[0]) if each.block >= outline.block_of[value]]
    return [(each.test, Outcome.TRUE) for each in forks if outline.needs(puts[0], each, True)]


def if_empty(body: Body, outline: Outline, listed: int) -> _Outcomes:
    """For `[each for each in texts if ...]` or a list of errors."""
    found: _Outcomes = []
    code, blocks = body.code, body.blocks
    for index, instr in enumerate(code):
        is_noted = instr.op is Op.SET_ITEM or callee_of(code, instr) == "append"
        if is_noted and origin(code, taken_from(code, instr)) == listed:
            found += _unless_reached(blocks, outline.block_of[index])
        elif instr.op is Op.PUT and origin(code, instr.args[0]) == listed:
            number = outline.block_of[index]
            guards = [blocks[pred] for pred in blocks[number].preds]
            if len(guards) != 1 or guards[0].test < 0 or _is_nested(blocks, guards[0]):
                return []
            outcome = Outcome.FALSE if guards[0].yes == number else Outcome.TRUE
            found.append((guards[0].test, outcome))
    return found


def _unless_reached(blocks: list[Block], number: int) -> _Outcomes:
    """If none of the tests which lead to this block has done so."""
    steps = [(blocks[pred], number) for pred in blocks[number].preds]
    # A test that names a variable has a block between, for what it shows of that.
    for pred in blocks[number].preds:
        if blocks[pred].test < 0:
            steps += [(blocks[each], pred) for each in blocks[pred].preds]
    return [
        (guard.test, Outcome.FALSE if guard.yes in (to, number) else Outcome.TRUE)
        for guard, to in steps
        if guard.test >= 0
    ]


def _is_nested(blocks: list[Block], block: Block) -> bool:
    """Whether another test in its loop may keep an element from this block's."""
    return block.loop < 0 or sum(each.loop == block.loop and each.test >= 0 for each in blocks) > 1
