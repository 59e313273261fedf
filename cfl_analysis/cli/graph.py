"""`cfl graph`."""

from pathlib import Path
from typing import Any

import click

from cfl_analysis.cli.output import choose_format, deliver, deliver_picture, format_option
from cfl_analysis.cli.tree import open_tree, print_stats, tree_options

_FORMATS = ("dot", "svg", "json", "edges")


@click.command()
@click.option(
    "--around",
    multiple=True,
    metavar="NAME",
    help="Only this function's values, and the edges into and out of it. Repeats.",
)
@format_option(_FORMATS)
@tree_options
def graph(
    around: tuple[str, ...], form: str | None, output: Path | None, stats: bool, **options: Any
) -> None:
    """Show the labelled graph of values on which flows are found.

    NAME is a full dotted name, in which * matches any run of characters. The format edges is what
    cfl solve reads.
    """
    from cfl_analysis.pictures.graph import draw_graph
    from cfl_analysis.queries.subgraph import Subgraph
    from cfl_analysis.reports.graph import graph_edges, graph_json

    form = choose_format(form, output, _FORMATS)
    tree = open_tree(options)
    part = Subgraph(tree, around)
    if form == "json":
        deliver(graph_json(part, tree.skipped), output)
    elif form == "edges":
        deliver(graph_edges(part), output, utf8=True)
    else:
        deliver_picture(draw_graph(part), form, output)
    if stats:
        print_stats({**tree.stats, "nodes kept": len(part.nodes), "edges kept": len(part.edges)})
