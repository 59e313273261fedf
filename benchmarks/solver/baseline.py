"""Counts the Dyck pairs of a POCR graph in plain Python, as a yardstick for ``cfl solve --count``.

It finds summaries with a worklist, collapses cycles with Tarjan's algorithm, and keeps what each
component reaches as the bits of an integer.

    python benchmarks/solver/baseline.py GRAPH
"""

import gc
import sys
from collections import defaultdict
from itertools import count

Sited = dict[int, dict[str, list[int]]]


def read(path: str) -> tuple[list[list[int]], Sited, Sited]:
    """Plain successors, the callers of each entry by site, and where each exit returns by site."""
    numbers: dict[str, int] = defaultdict(count().__next__)
    plain = []
    callers: Sited = {}
    returns: Sited = {}
    with open(path) as file:
        for fields in map(str.split, file):
            tail, head, label = numbers[fields[0]], numbers[fields[1]], fields[2]
            if label == "a":
                plain.append((tail, head))
            elif label == "call_i":
                callers.setdefault(head, {}).setdefault(fields[3], []).append(tail)
            elif label == "ret_i":
                returns.setdefault(tail, {}).setdefault(fields[3], []).append(head)
    successors: list[list[int]] = [[] for _ in numbers]
    for tail, head in plain:
        successors[tail].append(head)
    return successors, callers, returns


def add_summaries(successors: list[list[int]], callers: Sited, returns: Sited) -> None:
    reached = {entry: {entry} for entry in callers}
    entries_at: dict[int, list[int]] = {
        tail: [] for sites in callers.values() for tails in sites.values() for tail in tails
    }
    summaries = set()
    pending = [(entry, entry) for entry in callers]
    while pending:
        entry, node = pending.pop()
        seen = reached[entry]
        if node in entries_at:
            entries_at[node].append(entry)
        for head in successors[node]:
            if head not in seen:
                seen.add(head)
                pending.append((entry, head))
        if node not in returns:
            continue
        for site in callers[entry].keys() & returns[node].keys():
            for tail in callers[entry][site]:
                for head in returns[node][site]:
                    if (tail, head) in summaries:
                        continue
                    summaries.add((tail, head))
                    successors[tail].append(head)
                    for outer in entries_at[tail]:
                        if head not in reached[outer]:
                            reached[outer].add(head)
                            pending.append((outer, head))


def count_pairs(successors: list[list[int]]) -> int:
    """Tarjan's algorithm finishes a component after all that it reaches, so one pass is enough."""
    size = len(successors)
    finished = size + 1
    lowest = [0] * size
    reach = [0] * size
    # A set is dropped once every edge into its node has read it.
    readers = [0] * size
    for targets in successors:
        for head in targets:
            readers[head] += 1
    open_nodes: list[int] = []
    total = next_bit = 0
    for root in range(size):
        if lowest[root]:
            continue
        open_nodes.append(root)
        lowest[root] = len(open_nodes)
        frames = [(root, lowest[root], iter(successors[root]))]
        while frames:
            node, depth, heads = frames[-1]
            for head in heads:
                if not lowest[head]:
                    open_nodes.append(head)
                    lowest[head] = len(open_nodes)
                    frames.append((head, lowest[head], iter(successors[head])))
                    break
                if lowest[head] < lowest[node]:
                    lowest[node] = lowest[head]
            else:
                frames.pop()
                if lowest[node] < depth:
                    parent = frames[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[node])
                    continue
                members = open_nodes[depth - 1 :]
                del open_nodes[depth - 1 :]
                bits = ((1 << len(members)) - 1) << next_bit
                next_bit += len(members)
                for member in members:
                    for head in successors[member]:
                        bits |= reach[head]
                        readers[head] -= 1
                        if not readers[head]:
                            reach[head] = 0
                for member in members:
                    reach[member] = bits if readers[member] else 0
                    lowest[member] = finished
                total += len(members) * bits.bit_count()
    return total


if __name__ == "__main__":
    gc.disable()
    graph = read(sys.argv[1])
    add_summaries(*graph)
    print(count_pairs(graph[0]))
