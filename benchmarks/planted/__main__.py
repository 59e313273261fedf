"""Plants faults of each built-in rule in copies of real applications, and counts those found.

    python benchmarks/planted APPLICATION... [--each N] [--seed N] [--keep FOLDER]

An application is a package, or a folder of packages. A fault starts in one of its own views or
functions, and goes through three to six planted functions in its other modules. Each has a twin of
the same shape that must not be reported: it ends in a safe call, or gives the faulty call a
constant that travelled beside the value. Nothing is run. The exit status is 1 if any is wrong.
"""

import argparse
import json
import random
import shutil
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

sys.path.extend(str(Path(__file__).parent.parent / folder) for folder in ("solver", "rivals"))

from application import read_modules
from faults import ENDINGS
from measuring import heading, row
from planting import MARK, Plan, draw_plan, plant
from sites import find_sites
from watching import watch


class Outcome(NamedTuple):
    application: str
    plan: Plan
    is_twin: bool
    place: str
    is_reported: bool


def copy_application(original: Path, root: Path) -> None:
    def not_python(folder: str, names: list[str]) -> list[str]:
        return [n for n in names if not n.endswith(".py") and not Path(folder, n).is_dir()]

    target = root / original.name if (original / "__init__.py").exists() else root
    shutil.copytree(original, target, ignore=not_python)


def try_application(original: Path, root: Path, options: argparse.Namespace) -> list[Outcome] | str:
    """What became of each plant, or why there is no result."""
    copy_application(original, root)
    modules = read_modules(root)
    sites = find_sites(modules)
    plants: dict[str, tuple[Plan, bool]] = {}
    for rule in ENDINGS:
        dice = random.Random(f"{options.seed} {original.name} {rule}")
        starts = {"CFL201": sites.secrets, "CFL301": sites.coroutines}.get(rule, sites.requests)
        for site in dice.sample(starts, min(options.each, len(starts))):
            plan = draw_plan(rule, site, modules, dice)
            for is_twin in (False, True):
                name = f"planted{len(plants)}"
                plant(plan, name, is_twin)
                plants[name] = plan, is_twin
    if not plants:
        return "nowhere to plant"
    places = {
        line.partition(MARK)[2]: f"{module.path.relative_to(root).as_posix()}:{number}"
        for module in modules
        for number, line in enumerate(module.save(), 1)
        if MARK in line
    }
    check = [sys.executable, "-P", "-m", "cfl_analysis", "check", "--format", "json", "--no-cache"]
    run = watch(check, root, options.timeout)
    if failure := run.failure((0, 1)) or (not run.output and "wrote nothing"):
        print(run.errors[-2000:], file=sys.stderr)
        return f"`cfl check` {failure}"
    reported = {
        (finding["rule"], "{path}:{line}".format_map(finding["location"]))
        for finding in json.loads(run.output)["findings"]
    }
    return [
        Outcome(original.name, plan, is_twin, places[name], (plan.rule, places[name]) in reported)
        for name, (plan, is_twin) in plants.items()
    ]


def share(outcomes: list[Outcome]) -> str:
    return f"{sum(each.is_reported for each in outcomes)} / {len(outcomes)}" if outcomes else ""


def print_row(name: str, outcomes: list[Outcome]) -> None:
    faults = [each for each in outcomes if not each.is_twin]
    by_rule = [share([each for each in faults if each.plan.rule == rule]) for rule in ENDINGS]
    row(name, *by_rule, share(faults), share([each for each in outcomes if each.is_twin]))


def describe(outcome: Outcome) -> str:
    plan, site = outcome.plan, outcome.plan.site
    verdict = "twin reported" if outcome.is_twin else "missed"
    return (
        f"{verdict}: {plan.rule} in {outcome.application}, at {outcome.place}\n"
        f"    from {plan.value} in {site.function.name} of {site.module.name}\n"
        f"    through {', '.join(plan.idioms)}\n"
        f"    to {plan.last_statement(outcome.is_twin)}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("applications", nargs="+", type=Path)
    parser.add_argument("--each", type=int, default=5, help="faults of a rule in an application")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--timeout", type=float, default=600, help="seconds for one application")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new folder for the copies")
    options = parser.parse_args()
    originals = [path.resolve() for path in options.applications]
    if missing := [path for path in originals if not path.is_dir()]:
        parser.error(f"{missing[0]} is not a folder")
    if len({path.name for path in originals}) < len(originals):
        parser.error("two applications have the same name")
    if options.keep and options.keep.exists():
        parser.error(f"{options.keep} already exists")
    heading("found / planted", *ENDINGS, "all", "twins reported")
    outcomes: list[Outcome] = []
    is_complete = True
    for original in originals:
        with tempfile.TemporaryDirectory() as scratch:
            root = Path(options.keep or scratch, original.name).resolve()
            result = try_application(original, root, options)
        if isinstance(result, str):
            row(original.name, result, *[""] * (len(ENDINGS) + 1))
            is_complete = False
        else:
            print_row(original.name, result)
            outcomes += result
    print_row("all", outcomes)
    wrong = [each for each in outcomes if each.is_reported == each.is_twin]
    print("", *map(describe, wrong), sep="\n")
    sys.exit(bool(wrong) or not is_complete)


if __name__ == "__main__":
    main()
