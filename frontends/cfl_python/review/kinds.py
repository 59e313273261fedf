"""What the kind of a value rules out, or makes unlikely, about a path's next look inside it."""

import re
from collections.abc import Callable, Sequence

from cfl_analysis.program import Action, Effect, ValueGraph
from cfl_python.ir import Op, ParamKind, Part
from cfl_python.link.fields import ATTRIBUTE
from cfl_python.resolve.units import Unit
from cfl_python.vetting.reading import callee_of

Made = Callable[[int], list[tuple[Unit, int]]]
"""The instructions at the place of a node."""
_FINDER = re.compile(r"a?(get|find|lookup|fetch|retrieve)(_\w+)?")
_CLIENT = re.compile(r"(Client|Api|API)\.[\w.]+$")
_MOVING = (Action.COPY, Action.RECEIVE, Action.KEEP, Action.WITHOUT, Action.ITSELF)


def inside_a_string(
    graph: ValueGraph, made: Made, source: int, edges: Sequence[int]
) -> tuple[int, ...]:
    """Where a source that is declared `str` is read for an attribute or a named entry."""
    if not any(_is_a_string(unit, index) for unit, index in made(source)):
        return ()
    look = _next_look(graph, edges, 0)
    is_astray = look >= 0 and _strings_lack(_effect(graph, edges[look]))
    return tuple(range(look, -1, -1)) if is_astray else ()


def inside_a_record(graph: ValueGraph, made: Made, edges: Sequence[int]) -> tuple[int, ...]:
    """Where outside code finds something by the value, and a part of what it found is read."""
    for position, edge in enumerate(edges):
        effect = _effect(graph, edge)
        if effect.action is Action.DERIVE and effect.doubt:
            calls, given = made(int(graph.heads[edge])), made(int(graph.tails[edge]))
            is_key = any(unit.body.code[index].op is Op.ARG for unit, index in given)
            if is_key and any(_finds(unit, index) for unit, index in calls):
                look = _next_look(graph, edges, position + 1)
                if look >= 0 and _strings_lack(_effect(graph, edges[look])):
                    return tuple(range(look, position - 1, -1))
    return ()


def _effect(graph: ValueGraph, edge: int) -> Effect:
    return graph.effect_table[int(graph.effects[edge])]


def _next_look(graph: ValueGraph, edges: Sequence[int], start: int) -> int:
    """The position of the first load from the value itself, or -1 if something is made of it."""
    held = 0
    for position in range(start, len(edges)):
        effect = _effect(graph, edges[position])
        if effect.action is Action.STORE:
            held += len(effect.fields)
        elif effect.action is Action.LOAD:
            if not held:
                return position
            held -= 1
        elif effect.action is Action.DERIVE or not (held or effect.action in _MOVING):
            break
    return -1


def _strings_lack(load: Effect) -> bool:
    family, key = load.fields[0]
    is_named = isinstance(key, str)
    return is_named and (
        family == Part.VALUE or (family == ATTRIBUTE and not hasattr("", str(key)))
    )


def _is_a_string(unit: Unit, index: int) -> bool:
    is_parameter = unit.body.code[index].op is Op.PARAM
    written = unit.body.params[index].annotation if is_parameter else None
    if written is None or unit.body.params[index].kind in (ParamKind.STAR, ParamKind.DOUBLE_STAR):
        return False
    if written.name.endswith("Annotated") and written.args:
        written = written.args[0]
    choices = written.args if written.name.endswith(("|", "Optional")) else [written]
    return {each.name for each in choices} - {"None"} == {"str"}


def _finds(unit: Unit, index: int) -> bool:
    """Whether the call is named as a lookup, or asks another server."""
    site = unit.sites.get(index, {}).get("")
    is_remote = site is not None and any(_CLIENT.search(each.name) for each in site.targets)
    return is_remote or bool(_FINDER.fullmatch(callee_of(unit.body.code, unit.body.code[index])))
