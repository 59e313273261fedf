"""The pieces of a split text that cannot lead out of a folder: a last name, or an extension."""

import re
from collections.abc import Iterator
from typing import Final

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.vetting.facts import CONFINED, NOTHING, PLAIN, Facts
from cfl_python.vetting.reading import callee_of, origin, receiver_of, taken_from

SPLITTING: Final = ("split", "rsplit", "rpartition", "splitext")
_TIDYING: Final = ("lower", "upper", "casefold", "strip")
_OF_UPLOADS: Final = {"name": CONFINED, "size": PLAIN}
_AN_IDENTIFIER: Final = re.compile(r"(^|_)(id|uuid)$")
_HAVING_UPLOADS: Final = ("FILES", "cleaned_data", "validated_data")
_MAKES_NO_PATH: Final = ("format", "get", "len", "print", "debug", "info", "warning", "error")


def last_pieces(code: list[Instr], index: int) -> Iterator[int]:
    """The places where the last name, or the extension, is taken from the result of a call."""
    if positions := _positions(code, code[index]):
        is_at_dot = [unwrap(code, each).name for each in code[index].args[1:2]] == ["."]
        for at, instr in enumerate(code[index + 1 :], index + 1):
            # Only of a list that has no name, since a second `pop` takes another piece.
            is_popped = callee_of(code, instr) == "pop" and len(instr.args) == 1
            is_popped = is_popped and receiver_of(code, instr) == index
            if is_popped or (
                instr.op in (Op.ITEM, Op.UNPACK) and origin(code, instr.args[0]) == index
            ):
                is_last = is_popped or _position(code, instr) in positions
                if is_last and not (is_at_dot and _may_start_a_path(code, at)):
                    yield instr.span


def of_an_attribute(code: list[Instr], read: Instr) -> Facts:
    """For `event.id.hex`, and for a Django upload's `size` and `name`, which has no folder."""
    if read.op is Op.ATTR and read.name == "hex":
        names = code[read.args[0]].name, unwrap(code, read.args[0]).name
        return PLAIN if any(map(_AN_IDENTIFIER.search, names)) else NOTHING
    if read.op is not Op.ATTR or read.name not in _OF_UPLOADS:
        return NOTHING
    made = unwrap(code, read.args[0])
    is_taken = made.op in (Op.ITEM, Op.ITERATE, Op.CALL)
    while made.op in (Op.ITEM, Op.ITERATE) or callee_of(code, made) in ("get", "getlist", "values"):
        made = unwrap(code, taken_from(code, made))
    is_upload = is_taken and made.op in (Op.ATTR, Op.PARAM) and made.name in _HAVING_UPLOADS
    return _OF_UPLOADS[read.name] if is_upload else NOTHING


def is_between_dots(code: list[Instr], piece: Instr) -> bool:
    """Whether it is a piece of a text that was split at its dots, and has none left."""
    call = unwrap(code, piece.args[0])
    given = [unwrap(code, each).name for each in call.args[1:]]
    if callee_of(code, call) not in SPLITTING or given[:1] != ["."]:
        return False
    is_whole = len(given) == 1 and callee_of(code, call) != "rpartition"
    return is_whole or _position(code, piece) in _positions(code, call)


def end_of_first_piece(code: list[Instr], piece: Instr) -> str:
    """What a text was split at, if this takes the piece before the first of them."""
    call = unwrap(code, piece.args[0])
    if callee_of(code, call) in ("tuple", "list") and len(call.args) == 2:
        call = unwrap(code, call.args[1])
    if callee_of(code, call) not in ("split", "partition") or _position(code, piece) != "0":
        return ""
    given = [each for each in call.args[1:2] if code[each].name != "maxsplit"]
    separator = unwrap(code, given[0]) if given else None
    return " " if separator is None or separator.name == "None" else separator.name


def _position(code: list[Instr], piece: Instr) -> str:
    if piece.op is Op.UNPACK:
        return str(piece.number)
    key = unwrap(code, piece.args[-1])
    return key.name if key.op is Op.CONST and key.number == Constant.INT else ""


def _may_start_a_path(code: list[Instr], piece: int) -> bool:
    """What follows the last dot has no `..`, but it may be an absolute path."""
    leading = {piece}
    for index, instr in enumerate(code[piece + 1 :], piece + 1):
        args = [origin(code, each) for each in instr.args]
        if instr.op is Op.CALL:
            name = callee_of(code, instr)
            if name not in _MAKES_NO_PATH and not leading.isdisjoint(args[1:]):
                return True
            goes_on = name in _TIDYING and origin(code, receiver_of(code, instr)) in leading
        elif instr.op is Op.OPERATOR and instr.name == "truediv" and args[1] in leading:
            return True
        elif instr.op in (Op.OPERATOR, Op.DERIVE, Op.FORMAT):
            goes_on = not leading.isdisjoint(args[:1])
        else:
            goes_on = instr.op is Op.PHI and not leading.isdisjoint(args)
        leading.update([index] * goes_on)
    return False


def _positions(code: list[Instr], call: Instr) -> tuple[str, ...]:
    name, args = callee_of(code, call), [unwrap(code, each).name for each in call.args[1:]]
    if name == "splitext" or (name == "split" and _is_os(code, call)):
        return "1", "-1"
    if args[:1] not in (["/"], ["sep"], ["."]) or (name == "split" and len(args) > 1):
        return ()
    return ("2", "-1") if name == "rpartition" else ("1", "-1") if args[1:] == ["1"] else ("-1",)


def _is_os(code: list[Instr], call: Instr) -> bool:
    """Whether the receiver is `os.path` or `posixpath`, and not a text that is called `path`."""
    owner = code[receiver_of(code, call)]
    return owner.name == "posixpath" or (owner.op is Op.ATTR and code[owner.args[0]].name == "os")
