"""Time and memory on one tree, as ratios to a bare libcst parse of it in the same run.

    python benchmarks/speed.py TREE [--larger TREE]

The broad query is the one for Django. Each row is a process of its own; the edit is made in a copy.
With `--larger`, it compares only the cost for each line of a cold `cfl check` on the two trees.
"""

import argparse
import json
import shutil
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "solver"))

from measuring import heading, row, run_process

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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tree", type=Path)
    parser.add_argument("--larger", type=Path)
    options = parser.parse_args()
    original = options.tree.resolve()
    if options.larger:
        compare_sizes([original, options.larger])
        return
    with tempfile.TemporaryDirectory() as scratch:
        tree = Path(shutil.copytree(original, Path(scratch, original.name)))
        bare = run_process([sys.executable, "-c", PARSE, str(tree)])
        heading("run", "time", "ratio to the parse", "peak memory")

        def show(name: str, seconds: float, megabytes: float | None = None) -> None:
            row(
                name,
                f"{seconds:.1f} s",
                f"{seconds / bare.seconds:.2f}",
                f"{megabytes:.0f} MB" if megabytes else "",
            )

        def command(name: str, *arguments: str) -> None:
            cfl = [sys.executable, "-m", "cfl_analysis", *arguments, str(tree)]
            result = run_process(cfl, statuses=(0, 1))
            show(name, result.seconds, result.megabytes)

        show("bare parse", bare.seconds, bare.megabytes)
        narrow = ("--from", "call:input", "--to", "arg:os.*")
        command("`cfl flows`, input to `os.*`", "flows", *narrow, "--no-cache")
        cache = ("--cache-dir", str(Path(scratch, "cache")))
        command("`cfl check`, cold", "check", *cache)
        command("`cfl check`, nothing changed", "check", *cache)
        with max(tree.rglob("*.py"), key=lambda path: path.stat().st_size).open("a") as file:
            file.write("\nedited = True\n")
        command("`cfl check`, one file edited", "check", *cache)
        broad = run_process([sys.executable, "-c", BROAD, str(tree)])
        stats = json.loads(" ".join(broad.output))
        for stage in ("lower", "resolve", "link"):
            show(f"stage: {stage}", stats[f"seconds to {stage}"])
        name = f"broad query, after linking ({stats['flows']:,} flows)"
        show(name, stats["seconds to find the flows"], broad.megabytes)


if __name__ == "__main__":
    main()
