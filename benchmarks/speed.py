"""Time and memory on one tree, as ratios to a bare libcst parse of it in the same run.

    python benchmarks/speed.py TREE [--repeats N] [--larger TREE]

The broad query is the one for Django. Each row is a process of its own; edits are made in a copy.
With `--larger`, it compares only the cost for each line of a cold `cfl check` on the two trees.
"""

import argparse
import json
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parent / "solver"))

from measuring import heading, row, run_process

BARE = "bare parse"
PARSE = """
import libcst, pathlib, sys
for path in pathlib.Path(sys.argv[1]).rglob("*.py"):
    libcst.parse_module(path.read_bytes())
"""
BROAD = """
import cfl_analysis, json, sys
program = cfl_analysis.analyze(sys.argv[1])
flows = program.flows(["read:*.GET", "read:*.POST"], "arg:*")
print(json.dumps({**program._tree.stats, **program._stats, "flows": len(flows)}))
"""


def compare_sizes(trees: list[Path]) -> None:
    heading("tree", "lines", "time", "peak memory", "time for a line", "memory for a line")
    first = None
    for tree in trees:
        lines = sum(path.read_bytes().count(b"\n") for path in tree.rglob("*.py"))
        command = [sys.executable, "-m", "cfl_analysis", "check", "--no-cache", str(tree)]
        result = run_process(command, statuses=(0, 1))
        costs = result.seconds / lines, result.megabytes / lines
        first = first or costs
        ratios = (f"{cost / base:.2f}" for cost, base in zip(costs, first, strict=True))
        row(
            tree.name,
            f"{lines:,}",
            f"{result.seconds:.0f} s",
            f"{result.megabytes:,.0f} MB",
            *ratios,
        )


def one_round(original: Path) -> Iterator[tuple[str, float, float]]:
    """Each row's name, seconds and megabytes. The parse is repeated, since machines drift."""
    with tempfile.TemporaryDirectory() as scratch:
        tree = Path(shutil.copytree(original, Path(scratch, original.name)))

        def timed(name: str, *arguments: str) -> tuple[str, float, float]:
            result = run_process([sys.executable, *arguments, str(tree)], statuses=(0, 1))
            return name, result.seconds, result.megabytes

        check = ("-m", "cfl_analysis", "check", "--cache-dir", str(Path(scratch, "cache")))
        yield timed(BARE, "-c", PARSE)
        yield timed("`cfl check`, cold", *check)
        yield timed("`cfl check`, nothing changed", *check)
        yield timed(BARE, "-c", PARSE)
        largest = max(tree.rglob("*.py"), key=lambda path: path.stat().st_size)
        largest.write_bytes(b"# edited\n" + largest.read_bytes())
        yield timed("`cfl check`, one comment edited", *check)
        with largest.open("a") as file:
            file.write("\nedited = True\n")
        yield timed("`cfl check`, one file edited", *check)
        yield timed(BARE, "-c", PARSE)
        broad = run_process([sys.executable, "-W", "ignore", "-c", BROAD, str(tree)])
        stats = json.loads(" ".join(broad.output))
        for stage in ("lower", "resolve", "link"):
            yield f"stage: {stage}", stats[f"seconds to {stage}"], 0
        name = f"broad query, after linking ({stats['flows']:,} flows)"
        yield name, stats["seconds to find the flows"], broad.megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tree", type=Path)
    parser.add_argument("--larger", type=Path)
    parser.add_argument("--repeats", type=int, default=3, help="show the median of so many rounds")
    options = parser.parse_args()
    original = options.tree.resolve()
    if options.larger:
        compare_sizes([original, options.larger])
        return
    runs: dict[str, list[tuple[float, float]]] = {}
    for _ in range(options.repeats):
        for name, seconds, megabytes in one_round(original):
            runs.setdefault(name, []).append((seconds, megabytes))
    bare = median(seconds for seconds, _ in runs[BARE])
    heading("run", "median time", "range", "ratio to the parse", "peak memory")
    for name, measured in runs.items():
        times, sizes = zip(*measured, strict=True)
        row(
            name,
            f"{median(times):.1f} s",
            f"{min(times):.1f} to {max(times):.1f} s",
            f"{median(times) / bare:.2f}",
            f"{max(sizes):.0f} MB" if max(sizes) else "",
        )


if __name__ == "__main__":
    main()
