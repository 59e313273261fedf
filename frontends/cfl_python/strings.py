"""What is constant in the strings that a function builds."""

import re
from collections.abc import Iterator

from cfl_python.ir import BodyKind, Constant, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Const, Outside
from cfl_python.vetting.reading import callee_of, constant_text, defining, receiver_of

SQL = re.compile(
    r"(?:\s|\\[nt]|--[^\n]*\n)*"
    r"(SELECT|select|UPDATE|update|COPY|copy|SHOW|DESCRIBE|TRUNCATE|(?i:(insert|merge)\s+into"
    r"|delete\s+from|with\s+(recursive\s+)?\w+\s+as(?=\s*\()|select\s+(\*|distinct|\S+\s+from)"
    r"|update\s+\S+\s+set|(create|drop|alter)\s+(table|index|view|schema|database|user|role)))[\s(]"
)
"""A prompt for a language model may well start with `Select` or `Create`."""
_DEEPEST = 40
_ALPHABETS = frozenset(
    f"string.{name}"
    for name in ("ascii_letters", "ascii_lowercase", "ascii_uppercase", "digits", "hexdigits")
)
_PASSED_ON = (Op.COPY, Op.ARG, Op.DECLARED, Op.FORMAT, Op.DEFINE, Op.PASSED)


def constant_starts(unit: Unit) -> Iterator[tuple[int, str]]:
    """The span of each f-string, sum, `%` and `format`, with the text that it surely starts with.

    A variable with a name in capitals counts as constant. If its text is unknown, it is `$NAME`.
    """
    if unit.body.kind is BodyKind.MODEL:
        return
    for index, instr in enumerate(unit.body.code):
        if instr.op in (Op.DERIVE, Op.OPERATOR, Op.CALL) and instr.span:
            start, whole = _start(unit, index, 0)
            if start and not whole:
                yield instr.span, start


def constant_start(unit: Unit, value: int) -> str:
    return _start(unit, value, 0)[0]


def constant_whole(unit: Unit, value: int, depth: int = 0) -> str:
    """The text, if it is made of constants alone by `+`, `%s`, `{}` or an f-string."""
    code = unit.body.code
    instr = unwrap(code, value)
    if depth > _DEEPEST or instr.op not in (Op.OPERATOR, Op.DERIVE, Op.FORMAT, Op.CALL):
        return constant_text(unit, value)
    parts, hole = list(instr.args), ""
    if callee_of(code, instr) == "format":
        parts, hole = [receiver_of(code, instr), *parts[1:]], "{}"
    elif instr.op is Op.OPERATOR and instr.name == "mod":
        filled = unwrap(code, parts[1])
        parts, hole = [parts[0], *(filled.args if filled.op is Op.BUILD else parts[1:])], "%s"
    elif instr.op is Op.CALL or (instr.op is Op.OPERATOR and instr.name != "add"):
        return ""
    texts = [constant_whole(unit, each, depth + 1) for each in parts]
    if not hole or not all(texts):
        return "".join(texts) if all(texts) else ""
    pieces = texts[0].split(hole)
    if len(pieces) != len(texts):
        return ""
    return "".join([piece + text for piece, text in zip(pieces, [*texts[1:], ""], strict=True)])


def is_an_alphabet(unit: Unit, value: int) -> bool:
    """Whether it is such as `string.digits + "-_"`, or a set of that."""
    found = [(unit, value)]
    for home, at in found:
        values = home.cells[at].values
        if values and all(type(each) is Outside and each.name in _ALPHABETS for each in values):
            continue
        instr = unwrap(home.body.code, at)
        if instr.op in (Op.GLOBAL, Op.ATTR) and instr.name.isupper():
            home, at = defining(home, at)
            instr = home.body.code[at]
        # A variable that starts as one text may be a setting, and change.
        if instr.op is Op.CONST and instr.number == Constant.STR and len(found) > 1:
            continue
        is_sum = instr.op is Op.OPERATOR and instr.name == "add"
        parts = instr.args if is_sum or instr.op in (Op.DERIVE, Op.FORMAT) else ()
        if callee_of(home.body.code, instr) in ("set", "frozenset"):
            parts = instr.args[1:]
        if not parts or len(found) > _DEEPEST:
            return False
        found += [(home, each) for each in parts]
    return True


def _start(unit: Unit, index: int, depth: int) -> tuple[str, bool]:
    """The constant start of a value, and whether that is all of it."""
    code = unit.body.code
    instr = code[index]
    if depth > _DEEPEST:
        return "", False
    if instr.op is Op.CONST and instr.number in (Constant.STR, Constant.LONG_STR):
        return instr.name, instr.number == Constant.STR
    if instr.op in _PASSED_ON:
        return _start(unit, instr.args[0], depth + 1)
    if instr.op is Op.OPERATOR and instr.name == "mod":
        return _start(unit, instr.args[0], depth + 1)[0].partition("%")[0], False
    if instr.op is Op.CALL:
        callee = code[instr.args[0]]
        if callee.op is Op.ATTR and callee.name == "format":
            return _start(unit, callee.args[0], depth + 1)[0].partition("{")[0], False
        return "", False
    is_sum = instr.op is Op.OPERATOR and instr.name in ("add", "iadd")
    if is_sum or (instr.op is Op.DERIVE and instr.name.endswith("str")):
        text = ""
        for piece in instr.args:
            start, whole = _start(unit, piece, depth + 1)
            text += start
            if not whole:
                return text, False
        return text, True
    if instr.op in (Op.GLOBAL, Op.ATTR) and instr.name.isupper():
        values = list(unit.cells[index].values)
        if len(values) == 1 and type(values[0]) is Const:
            return str(values[0].key), True
        return f"${instr.name}", True
    return "", False
