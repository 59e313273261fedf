"""Counts the Dyck pairs of a POCR graph with clingo, from the grammar that ``cfl solve`` uses.

It prints the count, and then the seconds of solving, which leave out reading and loading the facts.

    python benchmarks/solver/with_clingo.py GRAPH
"""

import sys
import time

import clingo

# Left recursion, with matched pairs as a relation of their own, spares clingo the cubic join
# of the textbook rule S -> S S.
GRAMMAR = """
dyck(U, U) :- node(U).
dyck(U, W) :- dyck(U, V), a(V, W).
dyck(U, W) :- dyck(U, V), matched(V, W).
matched(U, X) :- call_i(U, V, I), dyck(V, W), ret_i(W, X, I).
"""


def main(path: str) -> None:
    with open(path) as file:
        edges = [line.split() for line in file]
    facts = [f"node({node})." for node in dict.fromkeys(n for edge in edges for n in edge[:2])]
    facts += [f"{label}({','.join([u, v, *site])})." for u, v, label, *site in edges]
    control = clingo.Control(["--warn=none"])
    control.add("facts", [], "".join(facts))
    control.ground([("facts", [])])
    loaded = len(control.symbolic_atoms)
    control.add("grammar", [], GRAMMAR)
    start = time.perf_counter()
    control.ground([("grammar", [])])
    seconds = time.perf_counter() - start
    # Walking over the pairs in Python would take longer than finding them.
    matched = sum(1 for _ in control.symbolic_atoms.by_signature("matched", 2))
    print(len(control.symbolic_atoms) - loaded - matched, seconds)


if __name__ == "__main__":
    main(sys.argv[1])
