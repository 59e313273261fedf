"""What a comparison or a call of the standard library shows, and of which value."""

import re
from typing import Final

from cfl_python.ir import Instr, Op, Outcome, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.vetting import patterns
from cfl_python.vetting.facts import CONFINED, NO_DOTS, NOTHING, PLAIN, RELATIVE, Facts
from cfl_python.vetting.reading import (
    callee_of,
    compiled_pattern,
    constant_text,
    defining,
    is_normalised,
    is_only_joined,
    is_same,
    origin,
    parts_of,
    receiver_of,
)

CHARACTER_TESTS: Final = frozenset(
    {"isalnum", "isalpha", "isdecimal", "isdigit", "isidentifier", "isnumeric"}
)
_EQUAL: Final = ("eq", "ne")
NUMBERS: Final = frozenset(
    {
        "int",
        "float",
        "bool",
        "Decimal",
        "Number",
        "Real",
        "Integral",
        "integer",
        "floating",
        "bool_",
    }
)
PARSERS: Final = ("int", "float", "UUID", "strptime", "fromisoformat", "ip_address", "IPv4Address")
_MILD_FLAGS: Final = ("U", "UNICODE", "A", "ASCII", "I", "IGNORECASE")
_MOST_FLAGS: Final = 4
UPWARD: Final = ("..", "../", "pardir")


def of_comparison(code: list[Instr], instr: Instr, holds: bool) -> tuple[int, Facts]:
    left, right = instr.args
    if instr.name == "contains":
        sought, whole = unwrap(code, left), unwrap(code, right)
        if whole.op is Op.ATTR and whole.name == "parents":
            is_safe = holds and is_normalised(code, whole.args[0])
            return whole.args[0], CONFINED if is_safe else NOTHING
        is_dots = sought.name in ("..", "pardir")
        if whole.op is Op.ATTR and whole.name == "parts":
            return whole.args[0], NO_DOTS if is_dots and not holds else NOTHING
        if callee_of(code, whole) == "split":
            is_safe = is_dots and not holds and unwrap(code, whole.args[-1]).name in ("/", "sep")
            return receiver_of(code, whole), NO_DOTS if is_safe else NOTHING
        facts = {"..": NO_DOTS, "../": NO_DOTS, "pardir": NO_DOTS, "/": CONFINED}
        is_text = sought.op in (Op.CONST, Op.ATTR) and not holds
        found = CONFINED if sought.name == "sep" else facts.get(sought.name, NOTHING)
        return right, found if is_text else NOTHING
    for side, other in ((left, right), (right, left)) if holds and instr.name in _EQUAL else ():
        made = unwrap(code, side)
        if callee_of(code, made) in ("Path", "str") and len(made.args) == 2:
            made = unwrap(code, made.args[1])
        name = made.name if made.op is Op.ATTR else callee_of(code, made)
        path = made.args[-1] if name else side
        if name in ("basename", "name", "secure_filename"):
            if origin(code, other) in parts_of(code, path):
                return path, CONFINED
        elif name in ("dirname", "parent"):
            return path, CONFINED
        elif name in ("commonpath", "commonprefix"):
            listed = unwrap(code, path)
            if listed.op is Op.BUILD and all(
                is_normalised(code, each) or is_same(code, each, other) for each in listed.args
            ):
                return path, CONFINED
    return left, NOTHING


def of_library(unit: Unit, call: Instr, outcome: int) -> tuple[int, Facts]:
    code = unit.body.code
    name, receiver, last = callee_of(code, call), receiver_of(code, call), call.args[-1]
    if outcome == Outcome.RETURNED:
        if name in PARSERS and len(call.args) > 1:
            return call.args[1], PLAIN
        is_safe = name == "relative_to" and is_normalised(code, receiver)
        return receiver, CONFINED if is_safe else NOTHING
    if outcome == Outcome.FALSE:
        start = unwrap(code, last).name if name == "startswith" else ""
        if start in UPWARD and callee_of(code, made := unwrap(code, receiver)) == "relpath":
            return made.args[min(1, len(made.args) - 1)], CONFINED
        if start in UPWARD and is_normalised(code, receiver):
            return receiver, NO_DOTS
        if name == "isabs":
            return last, RELATIVE
        return receiver, RELATIVE if name == "is_absolute" or start in ("/", "sep") else NOTHING
    if name in CHARACTER_TESTS:
        return receiver, PLAIN
    if name == "isinstance" and len(call.args) == 3:
        given = unwrap(code, last)
        classes = given.args if given.op in (Op.BUILD, Op.OPERATOR) else (last,)
        is_number = all(unwrap(code, each).name in NUMBERS for each in classes)
        return call.args[1], PLAIN if is_number else NOTHING
    if name == "samefile" and (folder := unwrap(code, receiver)).op is Op.ATTR:
        return folder.args[0], CONFINED if folder.name == "parent" else NOTHING
    if name == "is_relative_to" and is_only_joined(code, receiver):
        # It compares the parts as they are written, `..` among them.
        return receiver, RELATIVE
    if name == "is_relative_to" or (name == "startswith" and is_normalised(code, receiver)):
        return receiver, CONFINED
    if name in ("match", "fullmatch", "search") and len(call.args) > 1:
        compiled = compiled_pattern(unit, receiver)
        pattern = compiled or constant_text(unit, call.args[1])
        if pattern and (name == "fullmatch" or _is_anchored(unit, call, pattern)):
            subject = call.args[1 if compiled or len(call.args) < 3 else 2]
            return subject, patterns.facts_of(pattern)
    return receiver, NOTHING


def _is_anchored(unit: Unit, call: Instr, pattern: str) -> bool:
    needs_start = callee_of(unit.body.code, call) == "search"
    return patterns.is_anchored(pattern, needs_start) and not _is_by_line(unit, call)


def _is_by_line(unit: Unit, call: Instr) -> bool:
    """Whether a flag of the call, or of its compiled pattern, lets `$` match at any line's end."""
    home, made = defining(unit, receiver_of(unit.body.code, call))
    for code, instr in ((unit.body.code, call), (home.body.code, home.body.code[made])):
        flags = [unwrap(code, each) for each in instr.args[2:]]
        for _ in range(_MOST_FLAGS):
            flags = [part for each in flags for part in _operands(code, each)]
        if any(each.op is not Op.CONST and each.name in ("M", "MULTILINE") for each in flags):
            return True
    return False


def _operands(code: list[Instr], flags: Instr) -> list[Instr]:
    return [unwrap(code, each) for each in flags.args] if flags.op is Op.OPERATOR else [flags]


def of_result(unit: Unit, index: int) -> Facts:
    """What is known of the result of a call that takes characters out of a text."""
    code = unit.body.code
    call = code[index]
    name = callee_of(code, call)
    if name == "filter" and len(call.args) == 3:
        test = unwrap(code, call.args[1])
        return PLAIN if test.op is Op.ATTR and test.name in CHARACTER_TESTS else NOTHING
    if name == "join" and len(call.args) == 2:
        return CONFINED if _rejoins_without_slashes(code, call) else NOTHING
    if name not in ("sub", "replace") or len(call.args) < 3:
        return NOTHING
    compiled = compiled_pattern(unit, receiver_of(code, call)) if name == "sub" else ""
    given = without_flags(code, call)[1 if compiled else 2 :]
    if not given:
        return NOTHING
    pattern = compiled or constant_text(unit, call.args[1])
    new = constant_text(unit, given[0])
    is_known = bool(new) or unwrap(code, given[0]).op is Op.CONST
    is_whole = len(given) == (2 if name == "sub" else 1)
    if not is_whole or not is_known or not patterns.is_one_name(re.escape(new)):
        return NOTHING
    kept = patterns.kept_by(pattern) if name == "sub" else ""
    if kept and patterns.is_one_name(kept):
        return PLAIN if patterns.is_plain(kept + re.escape(new)) else CONFINED
    if name == "sub" and patterns.takes_out_slashes(pattern):
        return CONFINED
    return CONFINED if "/" in (pattern, _separator(code, call.args[1])) else NOTHING


def without_flags(code: list[Instr], call: Instr) -> list[int]:
    """Its operands, less flags that cannot let other characters past a set."""
    return [
        each
        for each in call.args
        if code[each].name != "flags" or unwrap(code, each).name not in _MILD_FLAGS
    ]


def _rejoins_without_slashes(code: list[Instr], join: Instr) -> bool:
    """As `"_".join(text.split("/"))` does."""
    glue, split = unwrap(code, receiver_of(code, join)), code[code[join.args[1]].args[0]]
    if glue.op is not Op.CONST or callee_of(code, split) != "split" or len(split.args) != 2:
        return False
    is_at_slashes = "/" in (unwrap(code, split.args[1]).name, _separator(code, split.args[1]))
    return is_at_slashes and patterns.is_one_name(re.escape(glue.name))


def _separator(code: list[Instr], value: int) -> str:
    instr = unwrap(code, value)
    return "/" if instr.name == "sep" and instr.op in (Op.ATTR, Op.GLOBAL) else ""
