"""Carries marks from functions up to all that can call them."""

import numpy as np

from cfl_analysis.engine.closure import condense
from cfl_analysis.engine.digraph import Digraph
from cfl_python.resolve.units import Unit


def with_callees(marks: dict[Unit, int], callers: dict[Unit, list[Unit]]) -> dict[Unit, int]:
    """Each unit's bits, together with those of all that it leads to."""
    units = list(marks)
    numbers = {unit: number for number, unit in enumerate(units)}
    tails: list[int] = []
    heads: list[int] = []
    for unit in units:
        callee = numbers[unit]
        for caller in callers.get(unit, []):
            if caller not in numbers:
                numbers[caller] = len(units)
                units.append(caller)
            tails.append(numbers[caller])
            heads.append(callee)
    graph = Digraph(len(units), np.array(tails, np.int64), np.array(heads, np.int64))
    found, cycles = condense(graph)
    component: list[int] = found.tolist()
    masks = [0] * cycles.size
    for unit, bits in marks.items():
        masks[component[numbers[unit]]] |= bits
    order = cycles.order
    for tail, head in zip(cycles.tails[order].tolist(), cycles.heads[order].tolist(), strict=True):
        masks[tail] |= masks[head]
    return {unit: masks[component[number]] for number, unit in enumerate(units)}
