"""The sign closure of Nykänen and Ukkonen: the cubic reference for one kind of parenthesis.

Two edges in a row are joined into one unless their costs add up to +2 or -2. Each of the at most
3 n² edges is taken from a worklist once and joined with its n possible neighbours on either side.
"""

from collections.abc import Iterator

import numpy as np

from cfl_analysis.engine.graph import LabelledGraph, Mask

MAX_NODES = 2048
"""At this size a dense answer has twelve million edges, each of them handled in Python."""

_COSTS = (-1, 0, 1)


def sign_closure(graph: LabelledGraph, cost: int, *, dyck: bool) -> Mask:
    size = graph.size
    joins = [(a, b) for a in _COSTS for b in _COSTS if abs(a + b) < 2]
    if dyck:
        joins.remove((-1, 1))
    may_follow = {a: [b for b in _COSTS if (a, b) in joins] for a in _COSTS}
    may_precede = {b: [a for a in _COSTS if (a, b) in joins] for b in _COSTS}
    # Sets of nodes are the bits of an integer.
    heads = {sign: [0] * size for sign in _COSTS}
    tails = {sign: [0] * size for sign in _COSTS}
    pending: list[tuple[int, int, int]] = []

    def add(tail: int, sign: int, head: int) -> None:
        heads[sign][tail] |= 1 << head
        tails[sign][head] |= 1 << tail
        pending.append((tail, sign, head))

    # A label's value is its cost.
    for edge in set(zip(graph.tails.data, graph.labels.data, graph.heads.data, strict=True)):
        add(*edge)
    for node in range(size):
        add(node, 0, node)
    while pending:
        tail, sign, head = pending.pop()
        for after in may_follow[sign]:
            if new := heads[after][head] & ~heads[sign + after][tail]:
                for end in _bits(new):
                    add(tail, sign + after, end)
        for before in may_precede[sign]:
            if new := tails[before][tail] & ~tails[before + sign][head]:
                for start in _bits(new):
                    add(start, before + sign, head)

    width = (size + 7) // 8
    packed = np.frombuffer(b"".join(row.to_bytes(width, "little") for row in heads[cost]), np.uint8)
    return np.unpackbits(packed.reshape(size, width), 1, size, "little").astype(np.bool_)


def _bits(members: int) -> Iterator[int]:
    while members:
        highest = members.bit_length() - 1
        yield highest
        members ^= 1 << highest
