"""Brute force, straight from the definitions. It shares no code with the engine."""

from cfl_analysis.engine.graph import CLOSE, GLOBAL, OPEN, PLAIN
from tests.engine.graphs import edges_of


def compose(left, right):
    following = {}
    for middle, end in right:
        following.setdefault(middle, []).append(end)
    return {(start, end) for start, middle in left for end in following.get(middle, ())}


def star(size, pairs):
    closed = {(node, node) for node in range(size)} | pairs
    while (grown := compose(closed, closed)) != closed:
        closed = grown
    return closed


def in_context(graph, context):
    edges = edges_of(graph)
    if context == "none":
        return [(u, v, GLOBAL if label == GLOBAL else PLAIN, 0) for u, v, label, _ in edges]
    return [(u, v, label, site if context == "site" else 0) for u, v, label, site in edges]


def labelled(edges, label, site=None):
    return {(u, v) for u, v, kind, at in edges if kind == label and site in (None, at)}


def balanced_pairs(graph, context="site", *, either_order=False):
    """The least fixed point of S -> empty | plain | S S | ( S ), and | ) S ( for semi-Dyck."""
    edges = in_context(graph, context)
    brackets = [
        (labelled(edges, OPEN, site), labelled(edges, CLOSE, site))
        for site in {site for *_, site in edges}
    ]
    if either_order:
        brackets += [(closing, opening) for opening, closing in brackets]
    pairs = star(graph.size, labelled(edges, PLAIN))
    while True:
        grown = pairs | compose(pairs, pairs)
        for first, last in brackets:
            grown |= compose(compose(first, pairs), last)
        if grown == pairs:
            return pairs
        pairs = grown


def feasible_pairs(graph, context="site"):
    edges = in_context(graph, context)
    level = balanced_pairs(graph, context)
    returning = star(graph.size, level | labelled(edges, CLOSE))
    calling = star(graph.size, level | labelled(edges, OPEN))
    return star_through(compose(returning, calling), labelled(edges, GLOBAL))


def star_through(stretches, bridges):
    pairs = stretches
    while (grown := pairs | compose(compose(pairs, bridges), stretches)) != pairs:
        pairs = grown
    return pairs


def walk(edges, witness, source, sink):
    """The (label, site) of each edge of a witness, which must lead from source to sink."""
    node = source
    for index in witness:
        assert index >= 0
        assert edges[index][0] == node
        node = edges[index][1]
    assert node == sink
    return [edges[index][2:] for index in witness]


def replay(graph, witness, source, sink, context="site", *, balanced=False):
    stack = []
    for label, site in walk(in_context(graph, context), witness, source, sink):
        if label == OPEN:
            stack.append(site)
        elif label == CLOSE and stack:
            assert stack.pop() == site
        elif label != PLAIN:
            assert not balanced
            stack.clear()
    assert not (balanced and stack)


def exact_pairs(graph, cost, *, dyck):
    """Search over (node, depth), for one kind of parenthesis. It knows no grammar at all.

    A shortest path repeats no pair of nodes at the two ends of a level, which bounds its depth.
    """
    leaving = {}
    for tail, head, label, _ in edges_of(graph):
        leaving.setdefault(tail, []).append((head, label))
    deepest = graph.size**2 + 1
    lowest = min(cost, 0) if dyck else -deepest
    pairs = set()
    for source in range(graph.size):
        # Once a Dyck path has spent its unmatched closing edge, -1 is its new floor.
        seen = {(source, 0)}
        pending = [(source, 0)]
        while pending:
            node, depth = pending.pop()
            if depth == cost:
                pairs.add((source, node))
            for head, label in leaving.get(node, ()):
                state = head, depth + label
                if lowest <= state[1] <= deepest and state not in seen:
                    seen.add(state)
                    pending.append(state)
    return pairs


def replay_exact(graph, witness, source, sink, cost, *, dyck):
    steps = walk(edges_of(graph), witness, source, sink)
    assert sum(label for label, _ in steps) == cost
    if dyck:
        stack, unmatched = [], 0
        for label, site in steps:
            if label == OPEN:
                stack.append(site)
            elif label == CLOSE and stack:
                assert stack.pop() == site
            elif label == CLOSE:
                unmatched += 1
        assert (len(stack), unmatched) == (cost == 1, cost == -1)
