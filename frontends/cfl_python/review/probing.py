"""What a comparison suggests about a text when it is of a measure or a piece of that."""

import operator
import re
from itertools import permutations

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.review.carrying import Carrying
from cfl_python.review.literals import ORDERS
from cfl_python.review.suggestions import LISTED, PREFIXED
from cfl_python.vetting.direct import NUMBERS
from cfl_python.vetting.facts import CONFINED, NO_DOTS, NOTHING, PLAIN, RELATIVE, Facts
from cfl_python.vetting.reading import callee_of, defining, origin, receiver_of

_EQUAL = ("eq", "ne", "is")
_WITHOUT = {"/": CONFINED, "sep": CONFINED, "..": NO_DOTS, "../": NO_DOTS, "pardir": NO_DOTS}
_SHORTEST_HARMFUL = 4


def of_comparison(code: list[Instr], text: Carrying, instr: Instr, holds: bool) -> Facts:
    """`holds` is of the plain form: `in`, `==` or `is`."""
    left, right = (origin(code, each) for each in instr.args)
    if instr.name == "contains":
        is_above = holds and left not in text.untrusted and _is_around(code, text, right)
        return PREFIXED if is_above else NOTHING
    compare = ORDERS.get(instr.name, operator.eq)
    for one, other in ((left, right), (right, left)):
        made, bound = code[one], code[other]
        if (
            bound.op is Op.CONST
            and bound.number == Constant.INT
            and re.fullmatch(r"-?\d+", bound.name)
        ):
            if one in text.whole and instr.name in ORDERS:
                # A text would have raised.
                return LISTED
            number = int(bound.name)
            tried = {-1, 0, 1, number - 1, number, number + 1}
            pairs = {n: (n, number) if one == left else (number, n) for n in tried}
            return of_measure(code, text, made, {n for n in tried if compare(*pairs[n]) == holds})
        if instr.name not in _EQUAL or other in text.untrusted:
            continue
        if bound.name in ("/", "sep") and not holds and _start_taken(code, text, made) == "1":
            return RELATIVE
        if holds and bound.op is Op.CONST and not bound.name:
            return of_measure(code, text, made, {0})
        if holds and _start_taken(code, text, made) == "len":
            return PREFIXED
        if holds and bound.name in NUMBERS and _subject(code, made, "type") in text.whole:
            return LISTED
    return NOTHING


def of_measure(code: list[Instr], text: Carrying, made: Instr, left: set[int]) -> Facts:
    """`left` has the numbers, of some that were tried, that it may still be. 0 is also false."""
    name, sizes = callee_of(code, made), {each for each in left if each >= 0}
    if name in ("find", "rfind", "count") and len(made.args) == 2:
        if origin(code, receiver_of(code, made)) not in text.whole:
            return NOTHING
        if name == "find" and left == {0} and origin(code, made.args[1]) not in text.untrusted:
            return PREFIXED
        is_absent = sizes == ({0} if name == "count" else set())
        return _WITHOUT.get(unwrap(code, made.args[1]).name, NOTHING) if is_absent else NOTHING
    if sizes and (measured := _subject(code, made, "len")) >= 0:
        if _are_its_names(code, text, code[measured]):
            return CONFINED if max(sizes) <= 1 else NOTHING
        is_tiny = measured in text.whole and len(sizes) == 1 and 1 < max(sizes) < _SHORTEST_HARMFUL
        return PLAIN if is_tiny else NOTHING
    return CONFINED if left == {0} and _is_its_folder(code, text, made) else NOTHING


def of_nothing_shared(unit: Unit, text: Carrying, meet: Instr) -> Facts:
    """What it suggests that `set(text.split("/")) & {"..", ""}`, or its kind, is empty."""
    code = unit.body.code
    if meet.op is Op.OPERATOR and meet.name == "and":
        sides = [(unit, each) for each in meet.args]
    elif meet.op is Op.CALL and len(meet.args) == 2:
        home, at = defining(unit, meet.args[0])
        method = home.body.code[at]
        is_meet = method.op is Op.ATTR and method.name in ("intersection", "isdisjoint")
        sides = [(home, method.args[0]), (unit, meet.args[1])] if is_meet else []
    else:
        return NOTHING
    for (home, table), (own, names) in permutations(sides, 2):
        if own is unit and _lists_dots(home, table):
            names = inner if (inner := _subject(code, unwrap(code, names), "set")) >= 0 else names
            if _are_its_names(code, text, unwrap(code, names)):
                return CONFINED if _spreads_its_names(code, text) else NO_DOTS
    return NOTHING


def _spreads_its_names(code: list[Instr], text: Carrying) -> bool:
    """As in `join(folder, *text.split("/"))`, where no piece is absolute."""
    spread = [unwrap(code, each.args[0]) for each in code if each.op is Op.ARG and each.name == "*"]
    spread = [unwrap(code, each.args[0]) if each.op is Op.REST else each for each in spread]
    return any(each.op is Op.CALL and _are_its_names(code, text, each) for each in spread)


def _lists_dots(unit: Unit, value: int) -> bool:
    home, at = defining(unit, value)
    code, made = home.body.code, home.body.code[at]
    if callee_of(code, made) in ("set", "frozenset") and len(made.args) == 2:
        made = unwrap(code, made.args[1])
    return made.op is Op.BUILD and any(unwrap(code, a).name in ("..", "pardir") for a in made.args)


def _subject(code: list[Instr], call: Instr, name: str) -> int:
    """The only argument of a call with this name, or -1."""
    is_it = callee_of(code, call) == name and len(call.args) == 2
    return origin(code, call.args[1]) if is_it else -1


def _are_its_names(code: list[Instr], text: Carrying, listed: Instr) -> bool:
    if listed.op is Op.ATTR:
        return listed.name == "parts" and origin(code, listed.args[0]) in text.whole
    return (at := _subject(code, listed, "split")) >= 0 and (
        code[at].name in ("/", "sep") and origin(code, receiver_of(code, listed)) in text.whole
    )


def _is_its_folder(code: list[Instr], text: Carrying, made: Instr) -> bool:
    if made.op in (Op.ITEM, Op.UNPACK):
        position = unwrap(code, made.args[1]).name if made.op is Op.ITEM else str(made.number)
        return position == "0" and _subject(code, unwrap(code, made.args[0]), "split") in text.whole
    return _subject(code, made, "dirname") in text.whole


def _start_taken(code: list[Instr], text: Carrying, piece: Instr) -> str:
    """Where the piece ends, if it is at the start of the text: a number, or a function's name."""
    if piece.op not in (Op.ITEM, Op.SLICE) or origin(code, piece.args[0]) not in text.whole:
        return ""
    start, *ends = (unwrap(code, each) for each in piece.args[1:3])
    if start.op is not Op.CONST or start.name not in ("", "None", "0"):
        return ""
    return callee_of(code, ends[0]) or ends[0].name if ends else "1"


def _is_around(code: list[Instr], text: Carrying, value: int) -> bool:
    """Whether it has the folders that the text, as a path, is in."""
    instr = code[value]
    is_list = instr.op is Op.ATTR and instr.name == "parents"
    return is_list and origin(code, instr.args[0]) in text.whole
