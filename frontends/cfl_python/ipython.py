"""Turns a cell in IPython's syntax into Python in which everything stays where it was."""

import re
from itertools import pairwise
from typing import NamedTuple

from cfl_python.scanning import Token, statement_at

_CELL_MAGIC = re.compile(r"(?:[ \t]*(?:#.*)?\n)*+[ \t]*%%(\w+)")
_WRAPPERS = frozenset({"time", "timeit", "prun", "debug", "memit"})
"""Magics whose argument is Python."""
_PYTHON_BODY = _WRAPPERS | {"capture", "python", "python3", "pypy", "ipytest"}
_OTHER_BODY = re.compile(
    r"bash|sh|sx|system|script|cmd|writefile|file|html|HTML|svg|SVG|latex|markdown"
    r"|js|javascript|perl|ruby|python2|R|sql|bigquery|cython"
)
_INDENT = re.compile(r"[ \t\f]*")
_FIRST_INDENT = re.compile(r"(?:[ \t]*\n)*+([ \t]*)")
_PROMPT = re.compile(r"^(?:>>>|\.\.\.)(?: |$)", re.MULTILINE)
_REST = r"(?:\\\n|.)*"
_ESCAPED = re.compile(rf"[%!?/,;]{_REST}|[\w.*\[\]()-]+\?\??[ \t]*$", re.MULTILINE)
_COMMAND = re.compile(rf"(?:!|%(?=\w)){_REST}")
_AUTOMAGIC = re.compile(
    r"(?:pip|conda|mamba|uv|cd|ls|cat|cp|mv|rm|mkdir|env|run|load|load_ext|matplotlib|autoreload)"
    rf"[ \t]+(?!(?:if|in|is|not|and|or)\b)(?:[\w~/$'\"]|\.[./]|--?\w)(?!=){_REST}"
)
_WRAPPER = re.compile(
    rf"%%?(?:{'|'.join(sorted(_WRAPPERS))})"
    r"(?:[ \t]+(?:-[nrplsTDvbi][ \t]*[\w./:]+|--?[a-zA-Z][\w-]*))*+[ \t]+(?=[^\s#])"
)


class Translation(NamedTuple):
    code: str
    is_certain: bool = True
    """False under a cell magic that is not known here, whose body may be in any language."""


def blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def to_python(cell: str) -> Translation:
    """The code has the cell's offsets, and may have more lines. What is not Python is blanked."""
    magic = _CELL_MAGIC.match(cell)
    if magic and _OTHER_BODY.fullmatch(magic[1]):
        return Translation(blank(cell))
    if cell.lstrip().startswith(">>> "):
        cell = _PROMPT.sub(lambda prompt: blank(prompt[0]), cell)
    pieces: list[str] = []
    start = 0
    margin = _margin(cell, 0)
    while start < len(cell):
        indent = _match(_INDENT, cell, start)
        code, end = _statement(cell, start + len(indent))
        skipped = len(code) - len(code.lstrip(" "))
        # Blank lines take up the room, since spaces would indent the statement.
        pieces += indent.removeprefix(margin).rjust(len(indent) + skipped, "\n"), code[skipped:]
        if cell.startswith("%%", start + len(indent)):
            margin = _margin(cell, end + 1)
        start = end
    return Translation("".join(pieces), not magic or magic[1] in _PYTHON_BODY)


def _match(pattern: re.Pattern[str], text: str, start: int) -> str:
    found = pattern.match(text, start)
    return found[0] if found else ""


def _margin(cell: str, start: int) -> str:
    """IPython takes the indent of a cell's first line off every line."""
    return _match(_FIRST_INDENT, cell, start).rpartition("\n")[2]


def _statement(cell: str, start: int) -> tuple[str, int]:
    """The Python for what starts here, and where that ends."""
    body = start
    while wrapper := _match(_WRAPPER, cell, body):
        body += len(wrapper)
    lead = blank(cell[start:body])
    if command := _match(_ESCAPED, cell, body) or _match(_AUTOMAGIC, cell, body):
        # It may be all that a block holds, so a statement has to stand in for it.
        return lead + "0" + blank(command[1:]), body + len(command)
    tokens, end = statement_at(cell, body)
    if (value := _assigned_command(tokens)) is None:
        return lead + cell[body:end], end
    if wrapper := _match(_WRAPPER, cell, value):
        end = statement_at(cell, value + len(wrapper))[1]
        return lead + cell[body:value] + blank(wrapper) + cell[value + len(wrapper) : end], end
    command = _match(_COMMAND, cell, value)
    return lead + cell[body:value] + "[]"[: len(command)] + blank(command[2:]), value + len(command)


def _assigned_command(tokens: list[Token]) -> int | None:
    """Where the right side of `x = !command` or `x = %magic` starts."""
    depth = 0
    for token, following in pairwise(tokens):
        depth += (token.lastgroup == "open") - (token.lastgroup == "close")
        if token[0] == "=" and not depth:
            return following.start() if _COMMAND.match(token.string, following.start()) else None
    return None
