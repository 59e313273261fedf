"""The algorithms side by side on generated graphs, and how the dense ones grow with n.

python benchmarks/solver/shapes.py
"""

import argparse
import math
import random
from collections.abc import Callable
from itertools import pairwise
from typing import get_args

import numpy as np
from measuring import agreed, best_call, heading, row, times

from cfl_analysis.engine.closure import Closure
from cfl_analysis.engine.exact import Algorithm, ExactPaths
from cfl_analysis.engine.frontier import FrontierSearch
from cfl_analysis.engine.graph import CLOSE, OPEN, PLAIN, LabelledGraph
from cfl_analysis.engine.ports import port_graph
from cfl_analysis.engine.race import finish


def graph_of(size: int, edges: list[tuple[int, int, int]]) -> LabelledGraph:
    tails, heads, labels = np.array(edges, np.int64).T.copy()
    return LabelledGraph(size, tails, heads, labels.astype(np.int8), np.zeros_like(tails))


def two_cycles(size: int) -> LabelledGraph:
    """size / 2 opening edges in a cycle, and one more closing edges, through one node."""
    opening = [(u, v, OPEN) for u, v in pairwise([*range(size // 2), 0])]
    closing = [(u, v, CLOSE) for u, v in pairwise([0, *range(size // 2, size), 0])]
    return graph_of(size, opening + closing)


def pyramid(size: int) -> LabelledGraph:
    return graph_of(size, [(u, u + 1, OPEN if 2 * u < size else CLOSE) for u in range(size - 1)])


def worst_case(size: int) -> LabelledGraph:
    word = [OPEN, CLOSE]
    while 2 * len(word) + 3 <= size:
        word = [OPEN, *word, *word, CLOSE]
    return graph_of(size, [(u, u + 1, label) for u, label in enumerate(word)])


def scattered(degree: float) -> Callable[[int], LabelledGraph]:
    def make(size: int) -> LabelledGraph:
        rng = random.Random(size)
        edges = [
            (rng.randrange(size), rng.randrange(size), rng.choice((OPEN, CLOSE, PLAIN)))
            for _ in range(int(degree * size))
        ]
        return graph_of(size, edges)

    return make


SHAPES = {
    "two cycles": two_cycles,
    "pyramid": pyramid,
    "worst case": worst_case,
    "random, 1 edge a node": scattered(1),
    "random, 3 edges a node": scattered(3),
}


def timed(graph: LabelledGraph, algorithm: Algorithm, repeats: int) -> tuple[int, float]:
    def count() -> int:
        nodes = np.arange(graph.size)
        paths = ExactPaths(graph, nodes, nodes, dyck=True, cost=0, algorithm=algorithm)
        return int(paths.relation.counts(nodes).sum())

    return best_call(count, repeats)


def by_frontier(graph: LabelledGraph) -> int:
    """The frontier search of ``summaries``, never allowed to hand over to another."""
    ports, nodes = port_graph(graph), np.arange(graph.size)
    found = finish(FrontierSearch(ports).run())
    return int(Closure(ports.with_summaries(found.calls, found.returns), nodes).counts(nodes).sum())


def against_frontier(size: int, repeats: int) -> None:
    graph = two_cycles(size)
    expected, slow = best_call(lambda: by_frontier(graph), repeats)
    heading(f"cycles of {size // 2} and {size // 2 + 1}", "pairs", "time", "frontier / this")
    row("frontier solver", agreed([expected]), slow, times(1))
    for algorithm in get_args(Algorithm):
        count, seconds = timed(graph, algorithm, repeats)
        row(f"`{algorithm}`", agreed([count, expected]), seconds, times(slow / seconds))


def auto_against_best(size: int, repeats: int) -> None:
    algorithms = get_args(Algorithm)
    heading(f"{size:,} nodes", "pairs", *(f"`{name}`" for name in algorithms), "`auto` / best")
    for name, make in SHAPES.items():
        counts, seconds = zip(*(timed(make(size), a, repeats) for a in algorithms), strict=True)
        row(name, agreed(counts), *seconds, times(seconds[0] / min(seconds[1:])))


def growth(sizes: list[int], repeats: int) -> None:
    """The exponent is the k for which time grew like n ** k since the row before."""
    dense: tuple[Algorithm, ...] = ("doubling", "sign-closure")
    for name in ("two cycles", "random, 3 edges a node"):
        heading(f"n ({name})", "pairs", "`doubling`", "exponent", "`sign-closure`", "exponent")
        before: dict[Algorithm, tuple[int, float]] = {}
        for size in sizes:
            counts, cells = [], list[str | float]()
            for algorithm in dense:
                count, seconds = timed(SHAPES[name](size), algorithm, repeats)
                exponent = ""
                if algorithm in before:
                    smaller, quicker = before[algorithm]
                    exponent = f"{math.log(seconds / quicker, size / smaller):.1f}"
                before[algorithm] = size, seconds
                counts.append(count)
                cells += seconds, exponent
            row(f"{size:,}", agreed(counts), *cells)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--size", type=int, default=1024, help="nodes in the first two tables")
    parser.add_argument("--growth", type=int, nargs="+", default=[128, 256, 512, 1024, 2048])
    parser.add_argument("--repeats", type=int, default=3, help="the best of this many runs")
    options = parser.parse_args()
    against_frontier(options.size, options.repeats)
    auto_against_best(options.size, options.repeats)
    growth(options.growth, options.repeats)


if __name__ == "__main__":
    main()
