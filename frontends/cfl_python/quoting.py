"""Finds the texts that put a quoted value where its quoting does not hold."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Final

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.strings import SQL
from cfl_python.vetting.reading import callee_of, origin, receiver_of

MISQUOTED: Final = "<misquoted>"
QUOTERS: Final = ("shlex.quote", "shlex.join", "pipes.quote", "?.replace", "?.escape_string")
_HOLES: Final = {"mod": "%s", "format": "{}"}
_QUOTES: Final = ("'", '"', "`")
_MARKS: Final = re.compile(r"""\\.|\$\(|['"`]""")
_ESCAPE: Final = re.compile(r"""\\(['"\\])""")
_SCRIPT_FOLLOWS: Final = re.compile(r"\b((ba|da|k|z)?sh -\w*c|ssh [\w.@]+) $")
_BUILDING: Final = (Op.OPERATOR, Op.DERIVE, Op.CALL)
_UNKNOWN: Final = -1
_MOST_PIECES: Final = 200
_Pieces = list[str | int]
"""The constants and the other values that a text is put together from."""


def misquotings(code: list[Instr], call: int) -> Iterator[int]:
    """The spans of the texts in which what this call has quoted is not safe.

    A shell's quoted word must be in no further quotes. A text whose quotes are doubled or
    escaped must be between such quotes, which only the whole of a query shows.
    """
    doubled = _doubled_by(code, code[call])
    if callee_of(code, code[call]) == "replace" and not doubled:
        return
    for index, pieces in enumerate(_all_pieces(code)):
        if not (call in pieces and code[index].op in _BUILDING and code[index].span):
            continue
        around = list(_quotes_around(pieces, call))
        is_query = isinstance(first := pieces[0], str) and bool(SQL.match(first))
        if callee_of(code, code[call]) == "escape_string":
            is_wrong = is_query and any(not quote for quote, _ in around)
        elif doubled:
            is_wrong = is_query and any(quote != doubled for quote, _ in around)
        else:
            is_wrong = any(is_closed and quote != "`" for quote, is_closed in around)
        if is_wrong:
            yield code[index].span


def is_quoted_script(code: list[Instr], call: int) -> bool:
    """Whether its result follows `sh -c` or `ssh host`, which run it without the quotes."""
    return any(
        piece == call and isinstance(before, str) and bool(_SCRIPT_FOLLOWS.search(before))
        for pieces in _all_pieces(code)
        for before, piece in pairwise(pieces)
    )


def _doubled_by(code: list[Instr], call: Instr) -> str:
    """The quote, if it is such as `text.replace("'", "''")`."""
    given = [unwrap(code, each) for each in call.args[1:]]
    if callee_of(code, call) != "replace" or [each.op for each in given] != [Op.CONST] * 2:
        return ""
    old, new = given[0].name, given[1].name
    return old if old in _QUOTES and new == old * 2 else ""


def _all_pieces(code: list[Instr]) -> list[_Pieces]:
    """Those of each value, also through the variables at the top of a module."""
    found: list[_Pieces] = []
    defined: dict[str, _Pieces] = {}
    for index, instr in enumerate(code):
        if (source := origin(code, index)) < index:
            pieces = found[source]
        elif instr.op is Op.GLOBAL:
            pieces = defined.get(instr.name, [])
        else:
            pieces = _joined(code, instr, found)
        if instr.op is Op.DEFINE:
            defined[instr.name] = found[instr.args[0]]
        found.append(pieces if 0 < len(pieces) <= _MOST_PIECES else [index])
    return found


def _joined(code: list[Instr], instr: Instr, earlier: list[_Pieces]) -> _Pieces:
    """Empty unless it is a constant, a sum, an f-string, or a `%` or `format` of a constant."""
    if instr.op is Op.CONST:
        return [instr.name] if instr.number == Constant.STR else [instr.name, _UNKNOWN]
    name = instr.name if instr.op is Op.OPERATOR else callee_of(code, instr)
    if instr.op is Op.DERIVE:
        # The text of an f-string is kept as it is written.
        parts = [piece for each in instr.args for piece in earlier[each]]
        return [_ESCAPE.sub(r"\1", each) if isinstance(each, str) else each for each in parts]
    if instr.op is Op.FORMAT or (instr.op is Op.OPERATOR and name in ("add", "iadd")):
        return [piece for each in instr.args for piece in earlier[each]]
    if name not in _HOLES or len(instr.args) < 2:
        return []
    template = unwrap(code, instr.args[0] if name == "mod" else receiver_of(code, instr))
    listed = unwrap(code, instr.args[1])
    filling = listed.args if name == "mod" and listed.op is Op.BUILD else instr.args[1:]
    texts = template.name.split(_HOLES[name])
    if (template.op, template.number) != (Op.CONST, Constant.STR) or len(texts) != len(filling) + 1:
        return []
    pieces: _Pieces = [texts[0]]
    for each, text in zip(filling, texts[1:], strict=True):
        pieces += [*earlier[each], text]
    return pieces


def _quotes_around(pieces: _Pieces, word: int) -> Iterator[tuple[str, bool]]:
    """For each use of the word, the quote that is open there, or '', and whether that closes.

    It ends at a piece that leaves the quoting unknown: `$(`, or a constant that was cut short.
    """
    quote, inside = "", 0
    for piece in pieces:
        if piece == _UNKNOWN:
            return
        if piece == word and not quote:
            yield "", False
        inside += bool(piece == word and quote)
        for mark in _MARKS.findall(piece) if isinstance(piece, str) else ():
            if mark == "$(" and quote == '"':
                return
            if mark == quote:
                yield from [(quote, True)] * inside
                quote, inside = "", 0
            elif not quote and mark in _QUOTES:
                quote = mark
    yield from [(quote, False)] * inside
