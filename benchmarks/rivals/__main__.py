"""Time and memory of a cold `cfl check`, beside a bare libcst parse, Pysa, Jarvis and Semgrep.

    python benchmarks/rivals TREE... [--pysa PYRE] [--jarvis JARVISCG] [--semgrep SEMGREP]

Install `pyre-check`, `jarviscg` and `semgrep`, each in a virtual environment of its own. Every run
gets a fresh copy of the tree's Python files, with a small planted sample beside them, and counts
only if it reports on the sample. With no tree, the sample is run alone, which gives each tool's
fixed cost. Time and memory cover all of a tool's processes; memory is the peak of their summed PSS.
"""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).parent.parent / "solver"))

import tools
from measuring import heading, row
from watching import Run, watch

Prepare = Callable[[Path, Path, Path], tools.Job]


class Measured(NamedTuple):
    run: Run
    results: str


def copy_sources(original: Path | None, tree: Path) -> None:
    """A package goes below the new folder, so that it keeps its name."""
    tree.mkdir()
    if original:
        base = original.parent if (original / "__init__.py").exists() else original
        for file in filter(Path.is_file, original.rglob("*.py")):
            copy = tree / file.relative_to(base)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
    (tree / f"{tools.SAMPLE_NAME}.py").write_text(tools.SAMPLE)


def measure(prepare: Prepare, command: str, original: Path | None, limit: float) -> Measured | str:
    """The run, or why there is none to show."""
    program = shutil.which(command)
    if program is None:
        return "not installed"
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder).resolve()
        tree = scratch / "tree"
        copy_sources(original, tree)
        job = prepare(Path(program).absolute(), tree, scratch)
        run = watch(job.command, tree, limit, {"TMPDIR": folder, **(job.environment or {})})
        if failure := run.failure(job.statuses):
            print(f"{command}: {failure}", *run.errors.splitlines()[-5:], sep="\n", file=sys.stderr)
            return failure
        try:
            results = job.results(run.output)
        except (OSError, ValueError, KeyError) as error:
            print(f"{command}: {error}", file=sys.stderr)
            return "gave no valid result"
    others = [each for each in results if tools.SAMPLE_NAME not in each]
    if len(others) == len(results):
        return "missed the planted sample"
    return Measured(run, f"{len(others):,} {job.unit}")


def compare(original: Path | None, options: argparse.Namespace) -> None:
    contenders: list[tuple[str, Prepare, str]] = [
        ("bare libcst parse", tools.parse, sys.executable),
        ("`cfl check`, cold", tools.cfl, sys.executable),
        ("Pysa", tools.pysa, options.pysa),
        ("Jarvis, call graph only", tools.jarvis, options.jarvis),
        ("Semgrep", tools.semgrep, options.semgrep),
    ]
    title = "the sample alone"
    if original:
        files = filter(Path.is_file, original.rglob("*.py"))
        lines = sum(file.read_bytes().count(b"\n") for file in files)
        title = f"{original.name}, {lines:,} lines"
    heading(title, "wall time", "CPU time", "ratio to the parse", "peak memory", "results")
    parse_seconds = None
    for name, prepare, command in contenders:
        runs: list[Measured] = []
        for _ in range(options.repeats):
            outcome = measure(prepare, command, original, options.timeout)
            if isinstance(outcome, str):
                row(name, outcome, "", "", "", "")
                break
            runs.append(outcome)
        else:
            run, results = min(runs, key=lambda each: each.run.seconds)
            if prepare is tools.parse:
                parse_seconds = run.seconds
            row(
                name,
                f"{run.seconds:.1f} s",
                f"{run.cpu_seconds:.1f} s",
                f"{run.seconds / parse_seconds:.2f}" if parse_seconds else "",
                f"{run.megabytes:,.0f} MB",
                results,
            )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("trees", nargs="*", type=Path)
    parser.add_argument("--pysa", default="pyre", metavar="PYRE")
    parser.add_argument("--jarvis", default="jarviscg", metavar="JARVISCG")
    parser.add_argument("--semgrep", default="semgrep")
    parser.add_argument("--timeout", type=float, default=600, help="seconds for one run")
    parser.add_argument("--repeats", type=int, default=1, help="show the fastest of so many runs")
    options = parser.parse_args()
    if missing := [tree for tree in options.trees if not tree.is_dir()]:
        parser.error(f"{missing[0]} is not a folder")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    for tree in options.trees or [None]:
        compare(tree and tree.resolve(), options)


if __name__ == "__main__":
    main()
