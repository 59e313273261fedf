"""`cfl calls`."""

from pathlib import Path
from typing import Any

import click

from cfl_analysis.cli.output import choose_format, deliver, deliver_picture, format_option
from cfl_analysis.cli.tree import open_tree, print_stats, tree_options

_FORMATS = ("text", "json", "pycg", "dot", "svg")


@click.command()
@click.option(
    "--from",
    "callers",
    multiple=True,
    metavar="NAME",
    help="Show what this function calls. Repeats.",
)
@click.option(
    "--to", "callees", multiple=True, metavar="NAME", help="Show what calls this function. Repeats."
)
@click.option(
    "--depth",
    type=click.IntRange(1),
    metavar="N",
    help="At most this many calls away from --from or --to.",
)
@click.option("--no-guesses", is_flag=True, help="List a call that is only guessed as unresolved.")
@click.option("--modules", is_flag=True, help="Collapse the functions of each module into one.")
@format_option(_FORMATS)
@tree_options
def calls(
    callers: tuple[str, ...],
    callees: tuple[str, ...],
    depth: int | None,
    no_guesses: bool,
    modules: bool,
    form: str | None,
    output: Path | None,
    stats: bool,
    **options: Any,
) -> None:
    """Show who calls whom, and by which chain.

    With both --from and --to, show the shortest chains between them. NAME is a full dotted name,
    in which * matches any run of characters.
    """
    from cfl_analysis.pictures.calls import draw_calls
    from cfl_analysis.queries import calls as query
    from cfl_analysis.queries.call_view import view_calls
    from cfl_analysis.reports import calls as report

    if depth is not None and not (callers or callees):
        raise click.UsageError("--depth is a distance from --from or --to, so give one of them")
    form = choose_format(form, output, _FORMATS)
    tree = open_tree(options)
    view = view_calls(tree, callers, callees, depth, not no_guesses, modules)
    if form == "json":
        deliver(report.calls_json(view.functions, view.calls, view.chains, tree.skipped), output)
    elif form == "pycg":
        deliver(report.calls_pycg(view.functions, view.calls), output)
    elif form != "text":
        deliver_picture(draw_calls(view), form, output)
    elif view.chains is None:
        deliver(report.calls_text(view.calls), output)
    else:
        deliver(report.chains_text(view.chains), output)
    if stats:
        counts = query.shares(tree.calls())
        total = sum(counts.values()) or 1
        shares = {f"calls {name}": f"{n} ({n / total:.1%})" for name, n in counts.items()}
        print_stats({**tree.stats, **shares})
