"""Finds summaries one fact at a time, which suits graphs that are small or very deep.

The shortest fact is always taken first, so every summary stands for a shortest path.
"""

from heapq import heappop, heappush

import numpy as np

from cfl_analysis.engine.arrays import distinct
from cfl_analysis.engine.derivations import LONGEST, ROOT, Derivations, FactTree
from cfl_analysis.engine.ports import NO_EDGE, PortGraph, Ports
from cfl_analysis.engine.race import Run

STRIDE = 1024
"""How many facts are weighed between two reports of progress."""

FACT_COST = 1.2
_SUMMARY_WEIGHT = 2


def worklist_search(graph: PortGraph) -> Run[Derivations]:
    summaries: list[tuple[int, int, int, int]] = []
    parents: list[int] = []
    steps: list[int] = []
    fixed, size = graph.fixed, graph.fixed.size
    bounds = fixed.bounds.data
    heads, edges = fixed.heads[fixed.order].data, graph.edges[fixed.order].data
    calls_at, returns_at = _by_site(graph.calls), _by_site(graph.returns)
    call_tails, return_heads = graph.calls.outer.tolist(), graph.returns.outer.tolist()
    call_spans = (graph.calls.edges != NO_EDGE).tolist()
    return_spans = (graph.returns.edges != NO_EDGE).tolist()
    facts_at: dict[int, list[tuple[int, int, int]]] = {tail: [] for tail in call_tails}
    leaving: dict[int, list[tuple[int, int, int]]] = {tail: [] for tail in call_tails}

    # A fact's key is entry * size + node, and its row is the first of those two terms.
    shortest = {entry * size + entry: 0 for entry in distinct(graph.calls.inner).tolist()}
    heap = [(0, key, ROOT, 0) for key in shortest]
    weighed = 0

    def offer(length: int, key: int, parent: int, step: int) -> None:
        nonlocal weighed
        weighed += 1
        if length > LONGEST:
            length = LONGEST
        if length < shortest.get(key, LONGEST + 1):
            shortest[key] = length
            heappush(heap, (length, key, parent, step))

    while heap:
        length, key, parent, step = heappop(heap)
        if length > shortest[key]:
            continue
        shortest[key] = -1
        fact = len(parents)
        parents.append(parent)
        steps.append(step)
        entry, node = divmod(key, size)
        row = key - node
        for edge in range(bounds[node], bounds[node + 1]):
            offer(length + 1, row + heads[edge], fact, edges[edge])
        if node in facts_at:
            facts_at[node].append((row, length, fact))
            for head, span, summary in leaving[node]:
                offer(length + span, row + head, fact, ~summary)
        if node in returns_at:
            calls, returns = calls_at[entry], returns_at[node]
            for site in calls.keys() & returns.keys():
                call, back, summary = calls[site], returns[site], len(summaries)
                tail, head = call_tails[call], return_heads[back]
                span = length + call_spans[call] + return_spans[back]
                summaries.append((call, back, fact, span))
                weighed += _SUMMARY_WEIGHT
                leaving[tail].append((head, span, summary))
                for other_row, before, waiting in facts_at[tail]:
                    offer(before + span, other_row + head, waiting, ~summary)
        if weighed >= STRIDE:
            yield FACT_COST * weighed
            weighed = 0

    calls_found, returns_found, insides, spans = (
        np.array(summaries, np.int64).reshape(-1, 4).T.copy()
    )
    tree = FactTree(insides, np.array(parents, np.int64), np.array(steps, np.int64))
    return Derivations(calls_found, returns_found, spans, tree.inside)


def _by_site(ports: Ports) -> dict[int, dict[int, int]]:
    found: dict[int, dict[int, int]] = {}
    for port, (node, site) in enumerate(zip(ports.inner.data, ports.sites.data, strict=True)):
        found.setdefault(node, {})[site] = port
    return found
