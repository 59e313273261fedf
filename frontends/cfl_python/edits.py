"""Tells the edits that touch only comments, blank lines and strings that stand alone.

The rest of the frontend sees these only where this module says so. Whatever starts to read a
module's text, or to count its statements, needs a case here.
"""

import ast
import io
import re
import tokenize
import warnings
from collections.abc import Collection, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from cfl_analysis.program.edits import Content, Edit
from cfl_python.memory import is_large
from cfl_python.places import display
from cfl_python.source import CELL_BREAK, Unreadable, check_nesting, decode

_ODD = re.compile(rf"[\r\f]|\A\ufeff|{re.escape(CELL_BREAK)}|^[ \t]*\\$", re.MULTILINE)
"""Where libcst and Python may disagree on the lines, and the one comment that lowering reads."""
_PLAIN_STRING = re.compile(r"[rRuUbB]*['\"]")
_REFUSALS = (Unreadable, SyntaxError, tokenize.TokenError, ValueError, RecursionError, MemoryError)


class _Statement(NamedTuple):
    """A logical line."""

    code: list[str]
    """Its lines, without comments and those that are then blank."""
    numbers: list[int]
    inside: list[str]
    """Its lines but the last, as they are written."""


class PythonComparer:
    def takes(self, path: Path) -> bool:
        return path.suffix in (".py", ".pyw")

    def compare(self, path: Path, old: Content, new: Content) -> Edit | None:
        try:
            before, after = (each if isinstance(each, str) else decode(each) for each in (old, new))
            with warnings.catch_warnings(action="ignore"):
                moved = _moved(before, after)
        except _REFUSALS:
            return None
        return None if moved is None else Edit(display(path), after.split("\n"), moved)


def _moved(old: str, new: str) -> dict[int, int] | None:
    if any(_ODD.search(text) or is_large(text) for text in (old, new)):
        return None
    check_nesting(new)
    moved: dict[int, int] = {}
    touched: list[int] = []
    for before, after in zip_longest(_statements(old), _statements(new)):
        if before is None or after is None or before.code != after.code:
            return None
        moved.update(zip(before.numbers, after.numbers, strict=True))
        if before.inside != after.inside:
            if before.code[0].lstrip().startswith("@"):
                # The whole text of an unresolved decorator is its name.
                return None
            touched += before.numbers
    is_same = _read_raw(old, set(touched)) == _read_raw(new, {moved[each] for each in touched})
    return moved if is_same else None


def _statements(text: str) -> Iterator[_Statement]:
    indents: set[str] = set()
    last = _Statement([""], [], [])
    for statement, is_string in _logical_lines(text):
        indent = _indent(statement)
        indents.update(indent)
        if len(indents) > 1:
            raise Unreadable("indented with both tabs and spaces")
        if not is_string:
            yield statement
        elif indent and indent == _indent(last) and last.code[-1].endswith((")", ";")):
            # Lowering asks whether a branch ends in a call such as `sys.exit()`.
            yield _Statement([indent], [], [])
        last = statement


def _indent(statement: _Statement) -> str:
    first = statement.code[0]
    return first[: len(first) - len(first.lstrip(" \t"))]


def _logical_lines(text: str) -> Iterator[tuple[_Statement, bool]]:
    """Each with whether it is one plain string and no more."""
    lines = text.split("\n")
    bare = lines.copy()
    blank: set[int] = set()
    tokens: list[tokenize.TokenInfo] = []
    depth = 0
    for token in tokenize.generate_tokens(io.StringIO(text + "\n").readline):
        kind, row = tokenize.tok_name[token.type], token.start[0]
        # Since Python 3.12 an f-string comes in pieces. Its comments count as code.
        depth += kind.endswith("STRING_START") - kind.endswith("STRING_END")
        if kind == "ERRORTOKEN":
            raise Unreadable("not what this Python's tokenizer takes")
        if depth or kind not in ("COMMENT", "NL", "NEWLINE", "INDENT", "DEDENT", "ENDMARKER"):
            tokens.append(token)
        elif kind == "COMMENT":
            bare[row - 1] = lines[row - 1].removesuffix(token.string)
        elif kind in ("NL", "NEWLINE"):
            bare[row - 1] = bare[row - 1].rstrip(" \t")
            if not bare[row - 1]:
                if row > 1 and bare[row - 2].endswith("\\"):
                    raise Unreadable("a line is continued with nothing")
                blank.add(row)
            if kind == "NEWLINE" and tokens:
                first = tokens[0].start[0]
                numbers = [each for each in range(first, row + 1) if each not in blank]
                code = [bare[each - 1] for each in numbers]
                is_string = len(tokens) == 1 and bool(_PLAIN_STRING.match(tokens[0].string))
                yield _Statement(code, numbers, lines[first - 1 : row - 1]), is_string
                tokens = []


def _read_raw(text: str, numbers: Collection[int]) -> list[object]:
    """What is taken from the very text, comments and all, of what starts on these lines.

    That is the name of an unresolved callee, and the parameters of a route built from pieces.
    """
    tree = ast.parse(text)
    if not numbers:
        return []
    from cfl_python.call_graph import callee_text
    from cfl_python.vetting.routes import converters

    lines = text.encode().split(b"\n")
    found: list[object] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.expr | ast.AugAssign) and node.lineno in numbers:
            *above, last = lines[node.lineno - 1 : node.end_lineno]
            if above:
                whole = b"\n".join([*above, last[: node.end_col_offset]])
                written = whole[node.col_offset :].decode()
                if isinstance(node, ast.Call):
                    found.append(callee_text(written))
                else:
                    found.append([each for each in converters(written) if type(each[0]) is str])
    return found
