"""Runs the commands on real trees, to find crashes, hangs, skipped files and broken invariants.

    python benchmarks/survey.py TREE... [--jobs N] [--timeout SECONDS] [--keep FOLDER] [--sample]
    python benchmarks/survey.py --keep FOLDER --sample [--seed N]

`cfl check`, `cfl calls`, a broad `cfl flows` and the test of the IR each run in a process of their
own, and share a cache, so a tree is parsed once. The second form samples what an earlier run kept.
The exit status is 1 after a crash, a hang, a broken invariant, or a skipped file that compiles.
"""

import argparse
import json
import random
import sys
import tempfile
import warnings
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

sys.path.extend(str(Path(__file__).parent / folder) for folder in ("solver", "rivals"))

from measuring import heading, row
from watching import Run, watch

SOURCES = ["call:{input,open,os.getenv,os.environ.get}", "read:{os.environ,sys.argv}"]
SINKS = ["arg:{os,subprocess,shutil,logging}.*", "arg:{print,open,eval,exec}", "arg:*.write"]
"""Not `arg:*`, since the command writes every path, and a large tree has millions to there."""
INVARIANTS = """
import json, sys
from cfl_analysis.api import make_request
from cfl_python.discover import find_files
from cfl_python.ir.sanity import violations
from cfl_python.limits import room
from cfl_python.loading import load, read_files

request = make_request(["."], [], sys.argv[2:], None, None, sys.argv[1])
files, unread = find_files(request.paths, request.excludes)
contents = read_files(request, files, unread)
with room():
    modules = load(request, contents, unread)
print(json.dumps({
    "lines": sum(module.text.count("\\n") for module in modules),
    "broken": [f"{m.path}: {fault}" for m in modules for fault in violations(m.ir, len(m.text))],
    "skipped": [(str(path), reason) for path, reason in unread],
}))
"""
STAGES = ("check", "calls", "flows", "invariants")
MOST_BROKEN = 10
Json = dict[str, Any]


@dataclass
class Result:
    tree: Path
    cells: dict[str, str] = field(default_factory=dict)
    megabytes: float = 0
    lines: int = 0
    flows: int | None = None
    findings: list[Json] = field(default_factory=list)
    skipped: dict[tuple[Path, str], None] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)

    def record(self, stage: str, run: Run, statuses: tuple[int, ...] = (0,)) -> bool:
        """Whether the stage succeeded."""
        failure = run.failure(statuses)
        if not failure and "Traceback (most recent call last)" in run.errors:
            failure = "printed a traceback"
        self.megabytes = max(self.megabytes, run.megabytes)
        self.cells[stage] = f"{run.seconds:.1f} s"
        if failure:
            self.cells[stage] = "HANG" if run.status is None else "CRASH"
            last = run.errors.splitlines()[-8:]
            self.faults.append("\n    ".join([f"{self.tree.name}: {stage} {failure}", *last]))
        return not failure


def survey(tree: Path, options: argparse.Namespace) -> Result:
    result = Result(tree)
    with tempfile.TemporaryDirectory() as cache:
        shared = ["--format", "json", "--cache-dir", cache]
        shared += [f"--exclude={pattern}" for pattern in options.exclude]
        shared += ["--jobs", "1"] * (options.jobs > 1)

        def run(stage: str, *arguments: str, statuses: tuple[int, ...] = (0,)) -> Json | None:
            if stage not in options.stages:
                return None
            ended = watch([sys.executable, *arguments], tree, options.timeout)
            try:
                return json.loads(ended.output) if result.record(stage, ended, statuses) else None
            except ValueError:
                result.cells[stage] = "CRASH"
                result.faults.append(f"{tree.name}: {stage} wrote no JSON: {ended.errors[-500:]}")
                return None

        cfl = ("-P", "-m", "cfl_analysis")
        if report := run("check", *cfl, "check", *shared, statuses=(0, 1)):
            result.findings = [each for each in report["findings"] if each["rule"] != "CFL001"]
            result.skipped |= {(tree / s["path"], s["reason"]): None for s in report["skipped"]}
            if options.keep:
                kept = json.dumps({"tree": str(tree), **report}, indent=1)
                (options.keep / f"{tree.name}.json").write_text(kept)
        run("calls", *cfl, "calls", *shared)
        query = [f"--from={each}" for each in options.sources or SOURCES]
        query += [f"--to={each}" for each in options.sinks or SINKS]
        if "flows" in options.stages:
            listed = Path(cache, "flows.json")
            command = [sys.executable, *cfl, "flows", *query, *shared, "-o", str(listed)]
            if result.record("flows", watch(command, tree, options.timeout)):
                result.flows = count_flows(listed)
        if report := run("invariants", "-P", "-c", INVARIANTS, cache, *options.exclude):
            result.lines = report["lines"]
            result.skipped |= {(Path(path), reason): None for path, reason in report["skipped"]}
            if broken := report["broken"]:
                result.cells["invariants"] = f"{len(broken)} BROKEN"
                result.faults += broken[:MOST_BROKEN]
    return result


def count_flows(report: Path) -> int:
    """Line by line, since the paths in a large tree come to gigabytes."""
    with report.open("rb") as lines:
        return sum(line.startswith(b'  {"source": ') for line in lines)


def pythons_refusal(path: Path) -> str | None:
    """Why this Python cannot compile the file, if it cannot."""
    if path.suffix == ".ipynb":
        return "a notebook"
    try:
        with warnings.catch_warnings(action="ignore"):
            compile(path.read_bytes(), path.name, "exec", dont_inherit=True)
    except (SyntaxError, ValueError, OSError, RecursionError, MemoryError) as error:
        return f"{type(error).__name__}: {error}"
    return None


def by_rule(findings: list[Json]) -> str:
    counts = Counter(finding["rule"] for finding in findings)
    return ", ".join(f"{count} {rule}" for rule, count in sorted(counts.items()))


def survey_all(options: argparse.Namespace) -> bool:
    """Print the table and what went wrong, and return whether all is well."""
    heading("tree", "lines", *options.stages, "peak memory", "flows found", "skipped", "findings")
    results = []
    pool = ThreadPoolExecutor(options.jobs)
    try:
        for result in pool.map(lambda tree: survey(tree.resolve(), options), options.trees):
            results.append(result)
            row(
                result.tree.name,
                f"{result.lines:,}" if result.lines else "",
                *(result.cells[stage] for stage in options.stages),
                f"{result.megabytes:,.0f} MB",
                "" if result.flows is None else f"{result.flows:,}",
                len(result.skipped),
                by_rule(result.findings),
            )
    finally:
        pool.shutdown(cancel_futures=True)
    faults = [fault for result in results for fault in result.faults]
    findings = [finding for result in results for finding in result.findings]
    print(f"\n{sum(result.lines for result in results):,} lines in {len(results)} trees.")
    print(f"Findings: {by_rule(findings) or 'none'}.")
    for path, reason in (each for result in results for each in result.skipped):
        if refusal := pythons_refusal(path):
            print(f"skipped {path}: {reason}\n    Python cannot compile it either: {refusal}")
        else:
            faults.append(f"skipped {path}, which Python compiles: {reason}")
    print(f"Faults: {len(faults) or 'none'}.", *faults, sep="\n")
    return not faults


def print_sample(files: list[Path], size: int, seed: int) -> None:
    found = [
        (Path(report["tree"]), finding)
        for report in (json.loads(file.read_text()) for file in sorted(files))
        for finding in report["findings"]
        if finding["rule"] != "CFL001"
    ]
    chosen = sorted(random.Random(seed).sample(range(len(found)), min(size, len(found))))
    print(f"\n{len(chosen)} of {len(found)} findings, drawn with seed {seed}:")
    for number, index in enumerate(chosen, 1):
        tree, finding = found[index]
        place = finding["location"]
        print(f"\n{number}. {tree / place['path']}:{place['line']}: {finding['rule']}", end=" ")
        print(finding["message"])
        for step in finding["steps"]:
            text = " ".join(step["text"].split())[:100]
            print(f"    {step['kind']:9} {step['path']}:{step['line']}  {text}")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("trees", nargs="*", type=Path)
    add("--jobs", type=int, default=1, help="how many trees to run side by side")
    add("--timeout", type=float, default=600, help="seconds for one command on one tree")
    add("--stages", nargs="+", choices=STAGES, default=STAGES)
    add("--exclude", action="append", default=[], metavar="GLOB")
    add("--from", dest="sources", action="append", metavar="SEL", help="for `cfl flows`")
    add("--to", dest="sinks", action="append", metavar="SEL", help="for `cfl flows`")
    add("--keep", type=Path, metavar="FOLDER", help="where to keep each tree's findings as JSON")
    add("--sample", type=int, nargs="?", const=50, metavar="N", help="print N findings, or fifty")
    add("--seed", type=int, default=0)
    options = parser.parse_args()
    if not options.trees and not (options.keep and options.sample):
        parser.error("give some trees, or --keep and --sample")
    if missing := [tree for tree in options.trees if not tree.is_dir()]:
        parser.error(f"{missing[0]} is not a folder")
    if len({tree.resolve().name for tree in options.trees}) < len(options.trees):
        parser.error("two trees have the same name")
    if options.jobs < 1:
        parser.error("--jobs must be at least 1")
    return options


def main() -> None:
    options = parse_options()
    with tempfile.TemporaryDirectory() as scratch:
        options.keep = options.keep or Path(scratch)
        options.keep.mkdir(parents=True, exist_ok=True)
        files = [options.keep / f"{tree.resolve().name}.json" for tree in options.trees]
        for stale in files if "check" in options.stages else ():
            stale.unlink(missing_ok=True)
        is_well = not options.trees or survey_all(options)
        if options.sample:
            kept = [file for file in files or options.keep.glob("*.json") if file.exists()]
            print_sample(kept, options.sample, options.seed)
    sys.exit(not is_well)


if __name__ == "__main__":
    main()
