"""`cfl calls`."""

from pathlib import Path
from typing import Any

import click

from cfl_analysis.cli.output import write
from cfl_analysis.cli.tree import open_tree, print_stats, tree_options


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
@click.option("--no-guesses", is_flag=True, help="Leave out the edges that are guessed.")
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json", "pycg"]),
    default="text",
    show_default=True,
)
@tree_options
def calls(
    callers: tuple[str, ...],
    callees: tuple[str, ...],
    depth: int | None,
    no_guesses: bool,
    form: str,
    output: Path | None,
    stats: bool,
    **options: Any,
) -> None:
    """Show who calls whom, and by which chain.

    With both --from and --to, show the shortest chains between them. NAME is a full dotted name,
    in which * matches any run of characters.
    """
    from cfl_analysis.queries import calls as query
    from cfl_analysis.reports import calls as report

    if depth is not None and not (callers or callees):
        raise click.UsageError("--depth is a distance from --from or --to, so give one of them")
    tree = open_tree(options)
    starts, ends = query.named(tree, callers), query.named(tree, callees)
    edges = [call for call in tree.calls() if not (no_guesses and call.resolution == "guessed")]
    functions, chains = tree.functions(), None
    if starts and ends:
        chains = [c for c in query.chains(edges, starts, ends) if depth is None or len(c) <= depth]
        used = {call for chain in chains for call in chain}
        edges = [call for call in edges if call in used]
    elif starts or ends:
        edges = query.around(edges, starts or ends, bool(starts), depth)
    if starts or ends:
        shown = (
            starts | ends | {name for call in edges for name in (call.caller, query.node_of(call))}
        )
        functions = [function for function in functions if function.id in shown]
    if form == "json":
        write(report.calls_json(functions, edges, chains, tree.skipped), output)
    elif form == "pycg":
        write(report.calls_pycg(functions, edges), output)
    else:
        write(report.calls_text(edges) if chains is None else report.chains_text(chains), output)
    if stats:
        counts = query.shares(tree.calls())
        total = sum(counts.values()) or 1
        shares = {f"calls {name}": f"{n} ({n / total:.1%})" for name, n in counts.items()}
        print_stats({**tree.stats, **shares})
