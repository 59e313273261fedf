"""A path that carries a form's validated data some way, and only then takes a plain entry of it."""

from collections.abc import Callable, Sequence

from cfl_analysis.program import Action, ValueGraph
from cfl_python.forms import Declaration, Forms, Owners, key_taken
from cfl_python.ir import Op
from cfl_python.resolve.units import Unit

Made = Callable[[int], list[tuple[Unit, int]]]
"""The instructions at the place of a node."""


def plain_entry(
    forms: Forms, graph: ValueGraph, made: Made, edges: Sequence[int]
) -> tuple[tuple[int, ...], Declaration] | None:
    """The positions of the edge that leaves the data and of the one that takes the entry."""
    owners: Owners | None = None
    start = held = 0
    for position, edge in enumerate(edges):
        if owners is None:
            found = (forms.owners(unit, index) for unit, index in made(int(graph.tails[edge])))
            owners, start = next((each for each in found if each is not None), None), position
        effect = graph.effect_table[graph.effects[edge]]
        if owners is None or effect.action not in (Action.STORE, Action.LOAD, Action.DERIVE):
            continue
        if effect.action is Action.STORE or (held and effect.action is Action.LOAD):
            held += 1 if effect.action is Action.STORE else -1
            continue
        keys = [field.key for field in effect.fields] + [
            key_taken(unit.body.code, unit.body.code[index])
            for unit, index in made(int(graph.heads[edge]))
            if unit.body.code[index].op is Op.CALL
        ]
        key = next((each for each in keys if isinstance(each, str) and each), None)
        declaration = forms.plain(owners, key) if key and not held else None
        return ((start, position), declaration) if declaration else None
    return None
