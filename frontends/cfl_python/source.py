"""Reads a file as Python would, and refuses what would crash the parser."""

import ast
import codecs
import io
import re
import tokenize
import warnings
from pathlib import Path

from cfl_python.nesting import DEEPEST_CHAIN, too_deep_at

LARGEST_FILE = 8 << 20
"""In bytes. The parser needs about a hundred times a file's size in memory."""
DEEPEST_BRACKETS = 200
"""Python's own limit. libcst has none and overflows its stack instead."""
CELL_BREAK = "pass  # \"\"\"$'''$\n"
"""Comes before each cell of a notebook. Whatever the last left open makes it a syntax error."""


class Unreadable(Exception):
    """A file cannot be analysed. The message says why, with the line if there is one."""


def read_text(path: Path) -> str:
    return decode(read_bytes(path, LARGEST_FILE))


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.stat().st_size <= limit:
            return path.read_bytes()
    except OSError as error:
        raise Unreadable(f"cannot be read: {error.strerror}") from None
    except MemoryError:
        raise Unreadable("too large for the memory at hand") from None
    raise Unreadable(f"larger than the limit of {limit >> 20} MiB")


def decode(data: bytes) -> str:
    """The text, by its byte-order mark or coding declaration, with ``\\n`` ending each line."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in data[:4]:
        raise Unreadable("saved as UTF-16 or UTF-32, which Python refuses; save it as UTF-8")
    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if (null := data.find(b"\0")) >= 0:
        raise Unreadable(f"line {_line_at(data, null)}: a null byte, which Python refuses")
    encoding = "utf-8"
    try:
        try:
            # Unlike Python, `tokenize` wants these lines in UTF-8 whatever they declare.
            lines = (line.decode(errors="replace").encode() for line in io.BytesIO(data))
            encoding, _ = tokenize.detect_encoding(lines.__next__)
        except SyntaxError as error:
            raise Unreadable(f"line 1: {error.msg}") from None
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = _line_at(error.object, error.start)
        raise Unreadable(
            f"line {line}: not valid {encoding.removesuffix('-sig')};"
            " save it as UTF-8, or declare its code page in a '# coding:' line"
        ) from None
    except (LookupError, UnicodeError):
        raise Unreadable(f"line 1: {encoding} is not an encoding of text") from None


def _line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1


_BRACKETS = re.compile(r"[][(){}]")
_CODE = re.compile(
    r"""\#[^\n]* | (?<![fFtT])(?<![fFtT][rR]) (?:
        \"\"\"(?:[^"\\]++|\\.|"(?!""))*+\"\"\" | '''(?:[^'\\]++|\\.|'(?!''))*+'''
        | "(?:[^"\\\n]++|\\.)*+" | '(?:[^'\\\n]++|\\.)*+' )
    | [][(){}]""",
    re.VERBOSE | re.DOTALL,
)


def check_nesting(text: str) -> None:
    _check_brackets(text)
    if (offset := too_deep_at(text)) is not None:
        line = text.count("\n", 0, offset) + 1
        raise Unreadable(
            f"line {line}: operators, lambdas or `elif` nested more than {DEEPEST_CHAIN:,} deep"
        )


def _check_brackets(text: str) -> None:
    # Counting every bracket, even in strings, is quick and nearly always settles it.
    depth = 0
    for bracket in _BRACKETS.findall(text):
        depth = depth + 1 if bracket in "([{" else max(depth - 1, 0)
        if depth > DEEPEST_BRACKETS:
            break
    else:
        return
    depth = 0
    for match in _CODE.finditer(text):
        token = match.group()
        depth += (token in "([{") - (token in ")]}")
        if depth > DEEPEST_BRACKETS:
            line = text.count("\n", 0, match.start()) + 1
            raise Unreadable(f"line {line}: brackets nested more than {DEEPEST_BRACKETS} deep")


def pythons_complaint(text: str, line: int) -> str:
    """Why the text does not parse.

    libcst reports the furthest token it tried and Python the likely cause, but the running Python
    may stop earlier, at syntax newer than itself.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            ast.parse(text)
    except SyntaxError as error:
        at = error.lineno or line
        if line <= 1 or abs(at - line) <= 1 or "never closed" in error.msg:
            return f"line {at}: {error.msg}"
    except (ValueError, RecursionError, MemoryError):
        pass
    else:
        return f"line {line}: valid Python that libcst cannot parse"
    return f"line {line}: invalid syntax"
