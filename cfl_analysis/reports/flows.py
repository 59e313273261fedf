"""Flows as text for people, and as JSON."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import click

from cfl_analysis.program import Place, Skipped
from cfl_analysis.queries.steps import Step, brief
from cfl_analysis.reports.terminal import printable, width

if TYPE_CHECKING:
    from cfl_analysis.queries.flows import Flow

Lines = Callable[[str, int], str]
_WIDEST_CODE = 100
_NOTES_AT = 40
_DEEPEST_INDENT = 12


def flows_text(flows: Sequence[Flow], lines: Lines, colour: bool) -> Iterator[str]:
    for flow in flows:
        source, sink = flow.source, flow.sink
        title = f"{sink}: `{brief(source.text)}` from {source} reaches `{brief(sink.text)}`"
        yield _styled(printable(title), colour, bold=True) + "\n"
        yield from steps_text(flow.steps, lines, colour)
        yield "\n"
    yield f"{len(flows) or 'No'} flow{'s' * (len(flows) != 1)}.\n"


def _styled(text: str, colour: bool, **style: bool | str) -> str:
    return click.style(text, **style) if colour else text  # type: ignore[arg-type]


def _line_of(step: Step) -> tuple[str, int, int]:
    return step.document, step.line, step.depth


def steps_text(steps: Sequence[Step], lines: Lines, colour: bool) -> Iterator[str]:
    """One row for each stretch of the path on one line, with the two ends underlined."""
    rows = [list(run) for _, run in groupby(steps[:-1], _line_of)]
    # What happens on the sink's own line is told under the sink.
    sink = steps[-1]
    is_shared = len(rows) > 1 and _line_of(rows[-1][0]) == _line_of(sink)
    rows.append([*(rows.pop() if is_shared else ()), sink])
    shown = [*(row[0] for row in rows[:-1]), sink]
    margin = max(width(printable(str(step))) for step in shown)
    for row, step in zip(rows, shown, strict=True):
        where = printable(str(step))
        indent = "    " * min(step.depth, _DEEPEST_INDENT)
        lead = f"  {where}{' ' * (margin - width(where))} | {indent}"
        before, marked, after = _excerpt(step, lines(step.document, step.line))
        notes = printable(", ".join(dict.fromkeys(each.note for each in row)))
        code = before + _styled(marked, colour, bold=True) + after
        if row is rows[0] or row is rows[-1]:
            gutter = f"  {' ' * margin} | {indent}"
            carets = _styled(f"{'^' * max(width(marked), 1)} {notes}", colour, fg="cyan")
            yield f"{lead}{code}\n{gutter}{' ' * width(before)}{carets}\n"
        else:
            used = width(lead) - margin + width(before + marked + after)
            gap = " " * max(_NOTES_AT - used, 2)
            yield f"{lead}{code}{gap}{_styled(f'<- {notes}', colour, fg='cyan')}\n"


def _excerpt(place: Place, line: str) -> tuple[str, str, str]:
    """The line before, in and after the place, cut to a width that a terminal can show."""
    end = place.end_column - 1 if place.end_line == place.line else len(line)
    before, marked, after = (
        line[: place.column - 1].lstrip(),
        line[place.column - 1 : end],
        line[end:].rstrip(),
    )
    if len(before) + len(marked) + len(after) > _WIDEST_CODE:
        third = _WIDEST_CODE // 3
        before = before if len(before) <= third else "..." + before[-third:]
        marked = marked if len(marked) <= 2 * third else marked[: 2 * third] + "..."
        after = after if len(after) <= third else after[:third] + "..."
    first, second, third_part = (
        printable(part.replace("\t", " ")) for part in (before, marked, after)
    )
    return first, second, third_part


def place_json(place: Place) -> dict[str, object]:
    found: dict[str, object] = {
        "path": place.path,
        **({} if place.cell is None else {"cell": place.cell}),
        "line": place.line,
        "column": place.column,
        "end_line": place.end_line,
        "end_column": place.end_column,
        "function": place.function,
        "text": place.text,
    }
    return found | {"kind": place.kind, "depth": place.depth} if isinstance(place, Step) else found


def document_json(lists: dict[str, Iterable[str]], skipped: Sequence[Skipped]) -> Iterator[str]:
    """A versioned document of lists whose entries are already JSON, one entry to a line."""
    unread = (json.dumps({"path": each.path, "reason": each.reason}) for each in skipped)
    yield '{"version": 1'
    for name, entries in (*lists.items(), ("skipped", unread)):
        yield f',\n "{name}": ['
        for index, entry in enumerate(entries):
            yield f"{',' * bool(index)}\n  {entry}"
        yield "]"
    yield "}\n"


def flows_json(flows: Sequence[Flow], skipped: Sequence[Skipped]) -> Iterator[str]:
    known: dict[int, tuple[str, Place]] = {}

    def encode(place: Place) -> str:
        if id(place) not in known:
            known[id(place)] = json.dumps(place_json(place)), place
        return known[id(place)][0]

    entries = (
        f'{{"source": {encode(flow.source)}, "sink": {encode(flow.sink)},'
        f' "steps": [{", ".join(map(encode, flow.steps))}]}}'
        for flow in flows
    )
    return document_json({"flows": entries}, skipped)
