"""Compares the time to write a tree's whole graph as DOT with the time to analyse the tree.

Usage: python benchmarks/pictures.py PATH

The analysis reads, resolves and links with no cache, and asks no question.
"""

import argparse
import gc
import tempfile
import time
from pathlib import Path

from cfl_analysis.api import Program, make_request, read_tree


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the DOT of a tree against its analysis.")
    parser.add_argument("path", type=Path)
    path = parser.parse_args().path
    # As in the command.
    gc.disable()
    start = time.perf_counter()
    tree = read_tree(make_request([path], [], [], None, None))
    values = tree.values()
    analysed = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "graph.dot")
        Program(tree).draw_graph().save(output)
        writing, analysis = time.perf_counter() - analysed, analysed - start
        megabytes = output.stat().st_size / 1e6
    print("| tree | nodes | edges | DOT, MB | analysis, s | DOT, s | DOT / analysis |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    print(
        f"| {path.name} | {values.size:,} | {len(values.tails):,} | {megabytes:.1f} "
        f"| {analysis:.2f} | {writing:.2f} | {writing / analysis:.2f} |"
    )


if __name__ == "__main__":
    main()
