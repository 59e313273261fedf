"""The call graph as text, as JSON and in PyCG's format."""

import json
from collections.abc import Iterator, Sequence
from itertools import groupby

from cfl_analysis.program import Call, Function, Skipped
from cfl_analysis.queries.routes import Chain
from cfl_analysis.queries.steps import brief
from cfl_analysis.reports.flows import document_json, place_json
from cfl_analysis.reports.terminal import printable

_PYCG_TYPES = {
    "str": "<**PyStr**>",
    "dict": "<**PyDict**>",
    "list": "<**PyList**>",
    "int": "<**PyNum**>",
    "float": "<**PyNum**>",
}


def _row(call: Call) -> str:
    marks = [mark for mark in (call.resolution, call.kind) if mark not in ("resolved", "call")]
    callee = brief(call.callee, 80) if call.resolution == "unresolved" else call.callee
    suffix = f"  [{', '.join(marks)}]" if marks else ""
    return printable(f"  {call.place}: -> {callee}{suffix}") + "\n"


def calls_text(calls: Sequence[Call]) -> Iterator[str]:
    for caller, made in groupby(sorted(calls, key=lambda call: call.caller), lambda c: c.caller):
        yield printable(caller) + "\n"
        # The calls of `a.b().c()` start at one place, and may have one module for their callee.
        yield from dict.fromkeys(map(_row, made))
    if not calls:
        yield "No calls.\n"


def chains_text(chains: Sequence[Chain]) -> Iterator[str]:
    for chain in chains:
        yield printable(chain[0].caller) + "\n"
        for depth, call in enumerate(chain):
            yield "  " * min(depth, 20) + _row(call)
        yield "\n"
    yield f"{len(chains) or 'No'} chain{'s' * (len(chains) != 1)}.\n"


def _call_json(call: Call) -> dict[str, object]:
    return {
        "caller": call.caller,
        "callee": call.callee,
        "resolution": call.resolution,
        "kind": call.kind,
        "outside": call.outside,
        "place": place_json(call.place),
    }


def calls_json(
    functions: Sequence[Function],
    calls: Sequence[Call],
    chains: Sequence[Chain] | None,
    skipped: Sequence[Skipped],
) -> Iterator[str]:
    lists = {
        "functions": (
            json.dumps({"id": f.id, "name": f.name, "place": place_json(f.place)})
            for f in functions
        ),
        "calls": (json.dumps(_call_json(call)) for call in calls),
    }
    if chains is not None:
        lists["chains"] = (json.dumps(list(map(_call_json, chain))) for chain in chains)
    return document_json(dict(lists), skipped)


def _pycg_name(name: str) -> str:
    module, _, rest = name.partition("#")[0].partition(".")
    if module != "builtins":
        return name.partition("#")[0]
    kind, is_method, method = rest.partition(".")
    return (
        f"{_PYCG_TYPES[kind]}.{method}"
        if is_method and kind in _PYCG_TYPES
        else f"<builtin>.{rest}".removesuffix(".")
    )


def calls_pycg(functions: Sequence[Function], calls: Sequence[Call]) -> Iterator[str]:
    """The format has no place for unresolved calls, classes, or two functions of one name."""
    graph: dict[str, set[str]] = {function.name: set() for function in functions}
    ids = {function.id for function in functions}
    for call in calls:
        if call.resolution != "unresolved" and (call.outside or call.callee in ids):
            graph.setdefault(_pycg_name(call.caller), set()).add(_pycg_name(call.callee))
            graph.setdefault(_pycg_name(call.callee), set())
    yield json.dumps({name: sorted(graph[name]) for name in sorted(graph)}, indent=2) + "\n"
