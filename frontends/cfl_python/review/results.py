"""What of the result of outside code with no model is unlikely to come from an argument."""

import re
from collections.abc import Sequence

from cfl_analysis.program import Action, ValueGraph
from cfl_python.ir import Op
from cfl_python.resolve.units import Unit
from cfl_python.review.kinds import Made, given_outside, next_look
from cfl_python.review.visits import stretch
from cfl_python.vetting.reading import callee_of

_SUBJECT = re.compile(
    r"s|fp|obj|raw|url|uri|json|body|text|path|file|value|input|query|stream|source|string"
    r"|(\w+_)?(data|dict|content|payload|message|document|instance)|args|kwargs|params"
)
"""The keywords under which outside code may take what it parses, converts or wraps."""
_WHOLE = re.compile(r"(\w+_)?(data|value|dict|args|kwargs|params)|text|content|body|output|result")
_MAKING = frozenset({"make", "create", "generate", "export", "download"})
_NAMING = frozenset(
    {"path", "filepath", "name", "filename", "dir", "url", "key", "absolute", "from"}
)
"""As in `make_path` or `create_from_dict`, which only rewrite what they are given."""


def another_part(graph: ValueGraph, made: Made, edges: Sequence[int]) -> tuple[int, ...]:
    """Where the value is given under a keyword or a key, and the result is read under another."""
    held: list[str] = []
    for position, edge in enumerate(edges):
        effect = graph.effect_table[graph.effects[edge]]
        if effect.action is Action.STORE:
            held += [f.key if isinstance(f.key, str) else "" for f in effect.fields]
        elif effect.action is Action.LOAD:
            del held[-1:]
        if effect.action is not Action.DERIVE:
            continue
        given = [unit.body.code[index] for unit, index in made(int(graph.tails[edge]))]
        keywords = [each.name for each in given if each.op is Op.ARG]
        keyword, held = ["", *keywords, *held][-1], []
        if not (effect.doubt and keywords and _is_an_option(keyword)):
            continue
        if (look := next_look(graph, edges, position + 1)) >= 0:
            part = graph.effect_table[graph.effects[edges[look]]].fields[0].key
            is_alike = keyword in str(part) or str(part) in keyword or _WHOLE.fullmatch(str(part))
            if part is not None and not is_alike and not hasattr("", str(part)):
                return stretch(position, look)
    return ()


def file_made(graph: ValueGraph, made: Made, edges: Sequence[int]) -> tuple[int, ...]:
    """Where it is given to outside code that makes a file, and so picks its name."""
    sink = made(int(graph.heads[edges[-1]])) if edges else []
    # An archive does harm by what is in it.
    if any(name.startswith("extract") for name in _called(sink)):
        return ()
    for position, calls in given_outside(graph, made, edges):
        if any(map(_makes_a_file, _called(calls))) and next_look(graph, edges, position + 1) < 0:
            return (position,)
    return ()


def _called(steps: list[tuple[Unit, int]]) -> list[str]:
    return [callee_of(unit.body.code, unit.body.code[index]) for unit, index in steps]


def _makes_a_file(name: str) -> bool:
    words = set(name.split("_"))
    return not _MAKING.isdisjoint(words) and len(words) > 1 and _NAMING.isdisjoint(words)


def _is_an_option(keyword: str) -> bool:
    return keyword.isidentifier() and not _SUBJECT.fullmatch(keyword)
