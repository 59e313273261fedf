"""Reads the code cells of a Jupyter notebook, and joins them into one module."""

import json
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from cfl_python.ipython import blank, to_python
from cfl_python.source import CELL_BREAK, LARGEST_FILE, Unreadable, read_bytes

LARGEST_NOTEBOOK = 256 << 20
"""In bytes, with its outputs. Its code has the limit of any file."""
_NOT_TEXT = re.compile("[\ud800-\udfff]")


class Foreign(Exception):
    """A notebook is in another language, which the message names."""


@dataclass(frozen=True, slots=True)
class Cell:
    number: int
    """Counted from 1 over cells of every type."""
    text: str
    code: str
    """The same as Python, character for character."""
    is_certain: bool
    """Whether it is meant to be Python."""

    def emptied(self) -> "Cell":
        return replace(self, code=blank(self.text))

    def explain(self, reason: str) -> str:
        """Why the code was refused, with the cell's name and its own numbers of lines."""
        starts = [0, *(match.end() for match in re.finditer("\n", self.code[:-1]))]

        def renumber(match: re.Match[str]) -> str:
            offset = starts[min(max(int(match[0]), 1), len(starts)) - 1]
            return str(self.text.count("\n", 0, offset) + 1)

        joint = ", " if reason.startswith("line ") else ": "
        return f"cell {self.number}{joint}" + re.sub("(?<=line )[0-9]{1,9}", renumber, reason)


def joined(texts: list[str]) -> str:
    return "".join(CELL_BREAK + text for text in texts)


def first_lines(cells: list[Cell]) -> dict[int, int]:
    """For each cell's number, the line of the joined text on which it starts."""
    lines, line = {}, 2
    for cell in cells:
        lines[cell.number] = line
        line += cell.text.count("\n") + 1
    return lines


def read_cells(path: Path, unsaved: str | None = None) -> list[Cell]:
    """The cells that hold code."""
    document = _load(read_bytes(path, LARGEST_NOTEBOOK) if unsaved is None else unsaved)
    if not _names_python(kernel := _language(document)):
        raise Foreign(f"a notebook in {kernel}")
    cells = []
    size = 0
    for number, cell in enumerate(_listed_cells(document), 1):
        if not isinstance(cell, dict) or not isinstance(cell.get("cell_type"), str):
            raise Unreadable(f"not a notebook: cell {number} has no 'cell_type'")
        language = _field(cell, "metadata", "vscode", "languageId") or _field(cell, "language")
        if cell["cell_type"] != "code" or not _names_python(language or "python"):
            continue
        text = _source(cell, number)
        if (size := size + len(text)) > LARGEST_FILE:
            raise Unreadable(f"its code is larger than the limit of {LARGEST_FILE >> 20} MiB")
        cells.append(Cell(number, text, *to_python(text)))
    return cells


def _load(data: bytes | str) -> Any:
    if not data.strip():
        # That is how editors make a new notebook.
        return {"cells": []}
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        conflict = re.search("^<{7} ", error.doc, re.MULTILINE)
        cause = "it has the marks of a merge conflict" if conflict else error.msg
        cause = re.sub("( starting)? at$", "", cause)
        raise Unreadable(f"line {error.lineno}: not valid JSON: {cause}") from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise Unreadable(f"line {line}: not valid {error.encoding}; save it as UTF-8") from None
    except (RecursionError, ValueError):
        raise Unreadable("its JSON is too deeply nested, or has too long a number") from None
    except MemoryError:
        raise Unreadable("too large for the memory at hand") from None


def _field(table: Any, *keys: str) -> str:
    for key in keys:
        table = table.get(key) if isinstance(table, dict) else None
    return table if isinstance(table, str) else ""


def _names_python(language: str) -> bool:
    return any(name in language.lower() for name in ("python", "pypy", "pyspark"))


def _language(document: Any) -> str:
    """A notebook that names no language is taken to be Python, as Jupyter's default is."""
    places = (("kernelspec", "language"), ("language_info", "name"), ("language",))
    named = (_field(document, "metadata", *keys) for keys in places)
    return next(filter(None, named), "python")


def _listed_cells(document: Any) -> list[Any]:
    """Format 4 has one list, and format 3 one in each worksheet."""
    sheets = document.get("worksheets", [document]) if isinstance(document, dict) else None
    if not isinstance(sheets, list) or not all(
        isinstance(sheet, dict) and isinstance(sheet.get("cells"), list) for sheet in sheets
    ):
        raise Unreadable("not a notebook: it has no list 'cells'")
    return [cell for sheet in sheets for cell in sheet["cells"]]


def _source(cell: dict[str, Any], number: int) -> str:
    source = cell.get("source", cell.get("input"))
    if isinstance(source, list) and all(isinstance(line, str) for line in source):
        source = "".join(source)
    if not isinstance(source, str):
        raise Unreadable(f"not a notebook: the 'source' of cell {number} is not text")
    text = source.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    return _NOT_TEXT.sub("\ufffd", text.removesuffix("\n")) + "\n"
