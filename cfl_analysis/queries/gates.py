"""Barriers that a later step of the path can open again, as decoding undoes a cleansing.

The graph gets a layer for each set of gates that may be shut, so calls are still matched exactly.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cfl_analysis.engine.graph import Ints, LabelledGraph


class Gate(NamedTuple):
    shutting: frozenset[int]
    opening: frozenset[int]
    """Nodes of the value graph. One that does both leaves the gate shut."""


def layered(
    graph: LabelledGraph, states: int, reached: Ints, gates: Sequence[Gate]
) -> tuple[LabelledGraph, Ints]:
    """The graph in layers, and for each of its edges between states the edge that it copies.

    The nodes from `states` up are ends. `reached` has the node of the value graph for each of the
    edges between states, which come first. The first layer, with no gate shut, keeps its numbers
    and alone leads to the ends.
    """
    shuts, opens = np.zeros_like(reached), np.zeros_like(reached)
    for bit, gate in enumerate(gates):
        shuts[np.isin(reached, list(gate.shutting))] |= 1 << bit
        opens[np.isin(reached, list(gate.opening))] |= 1 << bit
    hopeless = ~np.bitwise_or.reduce(opens)
    passable = np.flatnonzero(shuts & hopeless == 0)
    shuts, opens = shuts[passable], opens[passable]
    layers, numbers = [0], np.zeros(1 << len(gates), dtype=np.int64)
    tails, heads = [], []
    for layer in layers:
        after = layer & ~opens | shuts
        for new in sorted(set(np.unique(after).tolist()).difference(layers)):
            numbers[new] = len(layers)
            layers.append(new)
        tails.append(graph.tails[passable] + numbers[layer] * states)
        heads.append(graph.heads[passable] + numbers[after] * states)
    copied, added = np.tile(passable, len(layers)), (len(layers) - 1) * states
    last = np.arange(len(reached), len(graph.tails))
    edges = np.concatenate([copied, last])
    return LabelledGraph(
        graph.size + added,
        np.concatenate([*tails, graph.tails[last]]),
        np.concatenate([*heads, graph.heads[last] + added]),
        graph.labels[edges],
        graph.sites[edges],
    ), copied
