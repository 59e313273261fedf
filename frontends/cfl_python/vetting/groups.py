"""The pieces of a text that a constant pattern matched, if it admits only harmless characters."""

from collections.abc import Iterator
from typing import Final

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.vetting import patterns
from cfl_python.vetting.facts import CONFINED, NOTHING, PLAIN, Facts
from cfl_python.vetting.reading import (
    callee_of,
    compiled_pattern,
    constant_text,
    origin,
    receiver_of,
)

MATCHING: Final = ("match", "fullmatch", "search", "findall", "finditer")


def matched_pieces(unit: Unit, index: int) -> Iterator[tuple[int, Facts]]:
    """For a call that matches a pattern, the places that take groups, and what they are like."""
    code, call = unit.body.code, unit.body.code[index]
    receiver = receiver_of(code, call)
    pattern = compiled_pattern(unit, receiver)
    is_function = code[receiver].name in ("re", "regex") or receiver == call.args[0]
    if not pattern and is_function and len(call.args) > 1:
        pattern = compiled_pattern(unit, call.args[1]) or constant_text(unit, call.args[1])
    groups = patterns.groups(pattern) if pattern else {}
    if not groups:
        return
    every = [text for key, text in groups.items() if key != "0"]
    name = callee_of(code, call)
    if name == "findall":
        yield call.span, _of_all(every or [pattern])
        return
    matches = set[int]() if name == "finditer" else {index}
    for at, instr in enumerate(code[index + 1 :], index + 1):
        if instr.op is Op.ITERATE and origin(code, instr.args[0]) == index:
            matches.add(at)
        elif instr.op is Op.ITEM and origin(code, instr.args[0]) in matches:
            yield instr.span, _of_all(_named(code, instr, groups))
        elif instr.op is Op.CALL and origin(code, receiver_of(code, instr)) in matches:
            if callee_of(code, instr) == "group":
                yield from _of_several(code, at, _named(code, instr, groups) or [pattern])
            elif callee_of(code, instr) in ("groups", "groupdict") and len(instr.args) == 1:
                numbered = [text for key, text in groups.items() if key.isdigit() and key != "0"]
                yield from _of_several(code, at, numbered)


def _of_several(code: list[Instr], call: int, texts: list[str]) -> Iterator[tuple[int, Facts]]:
    """The result of a call that takes these groups, and each name that it is unpacked into."""
    yield code[call].span, _of_all(texts)
    for instr in code[call + 1 :] if len(texts) > 1 else ():
        is_taken = instr.op is Op.UNPACK and origin(code, instr.args[0]) == call
        if is_taken and 0 <= instr.number < len(texts):
            yield instr.span, _of_all([texts[instr.number]])


def _named(code: list[Instr], taking: Instr, groups: dict[str, str]) -> list[str]:
    """The patterns of the groups that the operands name. A computed one may be the whole."""
    keys = [unwrap(code, each) for each in taking.args[1:]]
    kinds = Constant.INT, Constant.STR
    names = [key.name if key.op is Op.CONST and key.number in kinds else "0" for key in keys]
    return [groups.get(name, groups["0"]) for name in names]


def _of_all(texts: list[str]) -> Facts:
    """With dots in it, a group may well be the host of a URL."""
    if texts and all(patterns.is_plain(text) and "." not in text for text in texts):
        return PLAIN
    return CONFINED if texts and all(map(patterns.is_one_name, texts)) else NOTHING
