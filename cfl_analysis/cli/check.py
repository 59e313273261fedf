"""`cfl check`."""

import os
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cfl_analysis.cli.output import complain, deliver, tell, wants_colour
from cfl_analysis.cli.tree import print_stats, request_of, tree_options
from cfl_analysis.errors import CflError

if TYPE_CHECKING:
    from cfl_analysis.rules.checking import Job
    from cfl_analysis.rules.findings import Outcome

_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command()
@click.option(
    "--select",
    multiple=True,
    metavar="IDS",
    help="Run only these rules: ids or their beginnings, with commas between. Repeats.",
)
@click.option("--ignore", multiple=True, metavar="IDS", help="Do not run these rules. Repeats.")
@click.option("--doubtful", is_flag=True, help="Also report the doubtful findings, each with why.")
@click.option("--baseline", type=_FILE, help="Report only the findings that are not in this file.")
@click.option(
    "--write-baseline", "accept", type=_FILE, help="Accept all present findings into this file."
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json", "sarif", "github"]),
    default="text",
    show_default=True,
)
@tree_options
def check(
    select: tuple[str, ...],
    ignore: tuple[str, ...],
    doubtful: bool,
    baseline: Path | None,
    accept: Path | None,
    form: str,
    output: Path | None,
    stats: bool,
    **options: Any,
) -> int:
    """Report the rules that the code breaks, each with the path that shows it.

    Given some files of a project, it analyses the project and reports on those files. The exit
    status is 1 if there are findings. `cfl rules` lists the rules.
    """
    from cfl_analysis.reports.findings import findings_github, findings_json, findings_text
    from cfl_analysis.rules.baseline import write_baseline
    from cfl_analysis.rules.checking import plan, run
    from cfl_analysis.rules.grouping import by_package

    start = time.perf_counter()
    job = plan(request_of(options), options["config"], select, ignore, doubtful=doubtful)
    if not job.settings.selected:
        complain("warning", "no rule is selected, so nothing can be found")
    baseline = None if accept else baseline or job.settings.baseline
    outcome = run(job, baseline)
    for warning in outcome.warnings:
        complain("warning", warning)
    if accept:
        write_baseline(accept, outcome, job.covers)
        count = len(outcome.findings)
        tell(f"Accepted {count} finding{'s' * (count != 1)} in {accept}.")
        outcome.findings.clear()
    outcome.findings[:] = by_package(outcome.findings, job.settings.selected)
    if form == "sarif":
        from cfl_analysis.reports.sarif import findings_sarif

        deliver(findings_sarif(outcome, job.settings.selected), output)
    elif form == "json":
        deliver(findings_json(outcome), output)
    elif form == "github":
        deliver(findings_github(outcome), output)
    elif not accept:
        deliver(findings_text(outcome, wants_colour(output)), output)
    if stats:
        seconds = time.perf_counter() - start
        print_stats({"result": job.origin, **job.stats, "seconds in all": seconds})
    if not outcome.findings and not accept and (unseen := _unseen(job, outcome, baseline)):
        raise CflError(
            f"{unseen[0]} could not be analysed, so the result is incomplete;"
            " mend it, exclude it, or ignore CFL001"
        )
    return int(bool(outcome.findings))


def _unseen(job: "Job", outcome: "Outcome", baseline: Path | None) -> list[str]:
    """The skipped files that no finding reports only because other rules were selected."""
    from cfl_analysis.rules.baseline import read_baseline
    from cfl_analysis.rules.definitions import UNANALYSED

    if not outcome.skipped or UNANALYSED in job.settings.ignored:
        return []
    accepted = {
        Path(os.path.abspath(file.parent / entry.path))
        for file in filter(None, [baseline])
        for entry in read_baseline(file)
        if entry.rule == UNANALYSED
    }
    return [
        skipped.path
        for skipped in outcome.skipped
        if job.scope.has(path := Path(os.path.abspath(skipped.path)))
        and path not in accepted
        and not job.settings.ignores(UNANALYSED, path)
    ]
