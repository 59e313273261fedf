"""The pairs of ``cfl solve``, as text or JSON, streamed a source at a time."""

import json
from collections.abc import Iterator
from functools import cache

from cfl_analysis.reports.terminal import printable
from cfl_analysis.solver.solution import Solution, by_source

_LABELS = {1: "call", -1: "return", 0: "flow"}


def as_text(solution: Solution, *, witness: bool) -> Iterator[str]:
    """One ``source<TAB>sink`` a line. A witness follows its pair as an indented edge list."""
    if not witness:
        for source, sinks in by_source(solution, printable):
            yield f"{source}\t" + f"\n{source}\t".join(sinks) + "\n"
        return
    shown = cache(printable)
    for source, sink in solution:
        lines = [f"{shown(source)}\t{shown(sink)}\n"]
        for tail, head, cost, site in solution.witness(source, sink):
            at = "" if site is None else f" {shown(site)}"
            lines.append(f"    {shown(tail)} {shown(head)} {_LABELS[cost]}{at}\n")
        yield "".join(lines)


def as_json(solution: Solution, language: str, cost: int, *, witness: bool) -> Iterator[str]:
    """One object, with each pair on a line of its own."""
    yield (
        f'{{"version": 1, "language": {json.dumps(language)}, "cost": {cost}, '
        f'"count": {len(solution)}, "pairs": ['
    )
    separator = "\n"
    for entries in _with_steps(solution) if witness else _without_steps(solution):
        yield separator + entries
        separator = ",\n"
    yield "\n]}\n"


def _without_steps(solution: Solution) -> Iterator[str]:
    for source, sinks in by_source(solution, json.dumps):
        start = f'{{"source": {source}, "sink": '
        yield start + f"}},\n{start}".join(sinks) + "}"


def _with_steps(solution: Solution) -> Iterator[str]:
    for source, sink in solution:
        steps = [
            {"from": tail, "to": head, "label": _LABELS[cost], "site": site}
            for tail, head, cost, site in solution.witness(source, sink)
        ]
        yield json.dumps({"source": source, "sink": sink, "steps": steps})
