"""Turns spans into places, and gives each function an id of its own."""

import os
import re
from bisect import bisect_right
from pathlib import Path

from cfl_analysis.program import Place
from cfl_python.discover import SourceModule
from cfl_python.ir import Body, BodyKind


def display(path: Path) -> str:
    """A path as reports show it: relative to the working directory, with forward slashes."""
    try:
        return Path(os.path.relpath(path)).as_posix()
    except ValueError:
        return path.as_posix()


class File:
    def __init__(self, source: SourceModule) -> None:
        self.source = source
        self.path = display(source.path)
        self._starts: list[int] = []
        self._cells = list(source.cells)

    @property
    def starts(self) -> list[int]:
        if not self._starts:
            self._starts = [0, *(match.end() for match in re.finditer("\n", self.source.text))]
        return self._starts

    def place(self, span: int, function: str) -> Place:
        starts, start, end = self.starts, span >> 32, span & 0xFFFFFFFF
        line = bisect_right(starts, start)
        last = bisect_right(starts, end, line - 1)
        text = self.source.text[start:end]
        column, end_column = start - starts[line - 1] + 1, end - starts[last - 1] + 1
        if not self._cells:
            return Place(self.path, line, column, last, end_column, function, text)
        firsts = self.source.cells
        cell = self._cells[max(bisect_right(self._cells, line, key=firsts.__getitem__) - 1, 0)]
        # The module's own place is above its first cell.
        line, last = (max(each - firsts[cell] + 1, 1) for each in (line, last))
        return Place(self.path, line, column, last, end_column, function, text, cell=cell)

    def start_of(self, place: Place) -> int:
        """Its offset in the text."""
        line = place.line + (0 if place.cell is None else self.source.cells[place.cell] - 1)
        return self.starts[line - 1] + place.column - 1

    def line(self, number: int, cell: int | None = None) -> str:
        number += 0 if cell is None else self.source.cells[cell] - 1
        starts, text = self.starts, self.source.text
        return text[starts[number - 1] : starts[number] - 1 if number < len(starts) else None]


class Places:
    def __init__(self, sources: list[SourceModule]) -> None:
        self.files = {source.path: File(source) for source in sources}
        self._ids: dict[int, tuple[str, File]] = {}
        taken: dict[str, int] = {}
        for file in self.files.values():
            bodies = file.source.ir.bodies
            for body in bodies:
                if body.kind is BodyKind.CLASS:
                    self._ids[id(body)] = self._ids[id(bodies[body.parent])]
                    continue
                name = f"{file.source.name}.{body.name}" if body.name else file.source.name
                count = taken[name] = taken.get(name, 0) + 1
                self._ids[id(body)] = (name if count == 1 else f"{name}#{count}"), file

    def id_of(self, body: Body) -> str:
        """The function that a body is. That of a class is part of the one around it."""
        return self._ids[id(body)][0]

    def span(self, body: Body, place: Place) -> int:
        start = self._ids[id(body)][1].start_of(place)
        return start << 32 | start + len(place.text)

    def place(self, body: Body, span: int) -> Place:
        function, file = self._ids[id(body)]
        return file.place(span, function.partition("#")[0])
