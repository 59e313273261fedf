"""``cfl solve`` beside clingo and a plain-Python baseline, on published value-flow graphs.

    pip install clingo
    python benchmarks/solver/published.py FOLDER

FOLDER is ``vf-simplified-interdyck`` in a clone of https://github.com/kisslune/CPU17-graphs.
"""

import argparse
import sys
from operator import attrgetter
from pathlib import Path

from measuring import Process, agreed, best_call, heading, row, run_process, times

HERE = Path(__file__).parent
CFL = [sys.executable, "-m", "cfl_analysis", "solve", "--count"]
CLINGO = [sys.executable, str(HERE / "with_clingo.py")]
BASELINE = [sys.executable, str(HERE / "baseline.py")]


def in_turns(path: Path, rival: list[str], repeats: int) -> tuple[list[Process], list[Process]]:
    runs = [[run_process([*c, str(path)]) for c in (CFL, rival)] for _ in range(repeats)]
    return [ours for ours, _ in runs], [theirs for _, theirs in runs]


def fastest(runs: list[Process]) -> Process:
    return min(runs, key=attrgetter("seconds"))


def solving(path: Path, repeats: int) -> tuple[int, float]:
    """The count, and the seconds from a graph in memory to that count."""
    # Imported late: Linux counts a parent's memory in the peak of a child that it starts.
    from cfl_analysis.solver.edge_list import read_edge_list
    from cfl_analysis.solver.question import Question

    graph = read_edge_list(path)
    question = Question("dyck", 0, "auto", one_kind=False, sources=None, sinks=None)
    return best_call(lambda: len(question.put_to(graph)), repeats)


def against_baseline(paths: list[Path], repeats: int) -> None:
    heading("graph", "pairs", "cfl", "plain Python", "ratio", "cfl memory", "plain Python memory")
    for path in paths:
        ours, theirs = map(fastest, in_turns(path, BASELINE, repeats))
        row(
            path.stem,
            agreed([ours.output[0], theirs.output[0]]),
            ours.seconds,
            theirs.seconds,
            times(theirs.seconds / ours.seconds),
            f"{ours.megabytes:.0f} MB",
            f"{theirs.megabytes:.0f} MB",
        )


def against_clingo(paths: list[Path], repeats: int) -> None:
    heading(
        "graph", "pairs", "cfl solving", "clingo solving", "ratio", "cfl process",
        "clingo process", "ratio",
    )  # fmt: skip
    for path in paths:
        our_runs, their_runs = in_turns(path, CLINGO, repeats)
        ours, theirs = fastest(our_runs), fastest(their_runs)
        count, our_solving = solving(path, repeats)
        their_solving = min(float(run.output[1]) for run in their_runs)
        row(
            path.stem,
            agreed([count, ours.output[0], theirs.output[0]]),
            our_solving,
            their_solving,
            times(their_solving / our_solving),
            ours.seconds,
            theirs.seconds,
            times(theirs.seconds / ours.seconds),
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--repeats", type=int, default=5, help="the best of this many runs")
    parser.add_argument("--clingo", nargs="*", default=["xz", "nab", "leela"], metavar="NAME")
    parser.add_argument("--baseline", nargs="*", default=["x264"], metavar="NAME")
    options = parser.parse_args()
    against_baseline([options.folder / f"{name}.g" for name in options.baseline], options.repeats)
    against_clingo([options.folder / f"{name}.g" for name in options.clingo], options.repeats)


if __name__ == "__main__":
    main()
