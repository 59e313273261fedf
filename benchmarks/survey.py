"""Runs every stage on real trees, to find crashes, skipped files and broken invariants.

python benchmarks/survey.py TREE...
"""

import argparse
import time
import traceback
import warnings
from pathlib import Path

import cfl_analysis as cfl
from cfl_analysis.queries.calls import shares
from cfl_python.ir.sanity import violations


def survey(path: Path) -> str:
    start = time.perf_counter()
    program = cfl.analyze(path)
    tree = program._tree
    for skipped in program.skipped:
        print(f"skipped {skipped.path}: {skipped.reason}")
    for file in tree._places.files.values():
        for problem in violations(file.source.ir, len(file.source.text)):
            print(f"{file.path}: {problem}")
    counts = shares(tree.calls())
    flows = program.flows(["call:input", "call:open", "read:os.environ", "read:sys.argv"], "arg:*")
    steps = sum(len(flow.steps) for flow in flows[:200])
    unresolved = counts["unresolved"] / max(sum(counts.values()), 1)
    seconds = time.perf_counter() - start
    cells = (
        path.name,
        tree.stats["lines"],
        f"{unresolved:.0%}",
        len(flows),
        steps,
        f"{seconds:.0f}",
    )
    return "| " + " | ".join(map(str, cells)) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trees", nargs="+", type=Path)
    warnings.simplefilter("ignore", cfl.CflWarning)
    print("| tree | lines | unresolved calls | flows | steps in the first 200 | seconds |")
    print("|---|---|---|---|---|---|")
    for path in parser.parse_args().trees:
        try:
            print(survey(path), flush=True)
        except Exception:
            print(f"| {path.name} | crashed |\n{traceback.format_exc(-3)}", flush=True)


if __name__ == "__main__":
    main()
