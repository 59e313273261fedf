"""What a form's declarations and validators suggest about the entry of it that a path takes."""

from collections.abc import Sequence
from typing import NamedTuple

from cfl_analysis.program import Action, ValueGraph
from cfl_python.forms import Declaration, Forms, Owners, field_read, validators
from cfl_python.ir import Op
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.values import Func
from cfl_python.review.kinds import Made
from cfl_python.review.screening import Screening, Screenings
from cfl_python.review.suggestions import LISTED
from cfl_python.vetting.facts import NOTHING, Facts
from cfl_python.vetting.reading import key_taken, origin


class Entry(NamedTuple):
    owners: Owners
    key: str
    positions: tuple[int, ...]
    """Of the edge that leaves the form's data, and of the one that takes the entry."""


def entry_taken(forms: Forms, graph: ValueGraph, made: Made, edges: Sequence[int]) -> Entry | None:
    owners: Owners | None = None
    start = held = 0
    for position, edge in enumerate(edges):
        for unit, index in made(int(graph.tails[edge])) if owners is None else ():
            if read := field_read(unit, index):
                return Entry(*read, (position,))
            if owners is None:
                owners, start = forms.owners(unit, index), position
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
        return Entry(owners, key, (start, position)) if key and not held else None
    return None


def suggested(screenings: Screenings, field: Declaration, entry: Entry, inside: set[Func]) -> Facts:
    """`inside` has the functions on the path. A value in a validator has not passed it yet."""
    if field.is_plain:
        return LISTED
    cells = [field.unit.cells[each] for each in validators(field.unit, field.call)]
    own = _funcs(cells + _methods(field, entry, f"validate_{entry.key}", f"clean_{entry.key}"))
    of_all = _funcs(_methods(field, entry, "validate", "clean"))
    found = [_of_validator(screenings, each, entry.key, True) for each in own]
    if inside.isdisjoint(of_all):
        found += [_of_validator(screenings, each, entry.key, False) for each in of_all]
    return NOTHING.union(*found) if inside.isdisjoint(own) else NOTHING


def _methods(field: Declaration, entry: Entry, *names: str) -> list[Cell]:
    unit, cells = field.unit, []
    for name in names:
        owners = entry.owners or ((unit.cls,) if unit.cls else ())
        definers = {next((c for c in cls.mro if name in c.variables), None) for cls in owners}
        cells += [cls.variables[name].cell for cls in definers if cls and len(definers) == 1]
    return cells


def _funcs(cells: list[Cell]) -> list[Func]:
    return [v for cell in cells for v in cell.values if type(v) is Func and len(cell.values) == 1]


def _of_validator(screenings: Screenings, func: Func, key: str, is_own: bool) -> Facts:
    """The text is the entry that it takes, or else for a field's own its last parameter's value."""
    if (unit := next(iter(func.units.values()), None)) is None or not func.body.params:
        return NOTHING
    code, last = unit.body.code, len(func.body.params) - 1
    subjects = [
        index
        for index, instr in enumerate(code)
        if key_taken(code, instr) == key
        or (
            is_own
            and instr.op is Op.ATTR
            and instr.name == "data"
            and origin(code, instr.args[0]) == last
        )
    ] or [last] * is_own
    return Screening(screenings, unit, subjects, 1).on_returning() if subjects else NOTHING
