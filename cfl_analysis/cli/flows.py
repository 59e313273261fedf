"""`cfl flows`."""

from pathlib import Path
from typing import Any, Literal

import click

from cfl_analysis.cli.output import (
    choose_format,
    complain,
    deliver,
    deliver_picture,
    format_option,
    wants_colour,
)
from cfl_analysis.cli.progress import progress
from cfl_analysis.cli.tree import open_tree, print_stats, tree_options

_FORMATS = ("text", "json", "dot", "svg")

_MANY_FLOWS = 100_000


@click.command()
@click.option(
    "--from", "sources", multiple=True, metavar="SEL", help="Where values start. Repeats."
)
@click.option("--to", "sinks", multiple=True, metavar="SEL", help="Where they arrive. Repeats.")
@click.option(
    "--unless-through", multiple=True, metavar="SEL", help="Drop the paths that pass here. Repeats."
)
@click.option(
    "--same-value", is_flag=True, help="Only flows on which the very same object arrives."
)
@click.option(
    "--context",
    type=click.Choice(["site", "depth", "none"]),
    default="site",
    show_default=True,
    help="How returns are matched with calls.",
)
@click.option(
    "--exhaustive", is_flag=True, help="Follow doubtful paths too, however large the search grows."
)
@format_option(_FORMATS)
@tree_options
def flows(
    sources: tuple[str, ...],
    sinks: tuple[str, ...],
    unless_through: tuple[str, ...],
    same_value: bool,
    context: Literal["site", "depth", "none"],
    exhaustive: bool,
    form: str | None,
    output: Path | None,
    stats: bool,
    **options: Any,
) -> None:
    """Show which values can get where, and by which path.

    With only --from, list all that the values reach; with only --to, all that reaches there; with
    neither, which parameters of each function flow to its result or into another parameter.

    \b
    A selector (SEL) is one of:
      call:NAME            the result of each call to NAME
      arg:NAME[:0|:key]    its arguments: all, or one by position or keyword
      param:NAME[:p]       the parameters of the function NAME
      return:NAME          what it returns or yields
      read:NAME            each read of a module's variable or of an attribute
      FILE:LINE[:COLUMN]   the values computed there
    NAME is a full dotted name, such as os.system. * matches any run of characters.
    """
    from cfl_analysis.api import Program
    from cfl_analysis.queries.selectors import parse
    from cfl_analysis.reports.flows import flows_json, flows_text

    for text in (*sources, *sinks, *unless_through):
        parse(text)
    form = choose_format(form, output, _FORMATS)
    tree = open_tree(options)
    program = Program(tree)
    tree.values()  # Linking is a stage of its own, and comes first.
    with progress.during("find the flows"):
        found = program.flows(
            sources,
            sinks,
            unless_through=unless_through,
            same_value=same_value,
            context=context,
            exhaustive=exhaustive,
        )
    if len(found) > _MANY_FLOWS:
        message = f"writing the paths of {len(found):,} flows will take long; narrow the selectors"
        complain("warning", message)
    if form == "json":
        deliver(flows_json(found, tree.skipped), output)
    elif form == "text":
        deliver(flows_text(found, tree.line, wants_colour(output)), output)
    else:
        deliver_picture(program.draw_flows(found), form, output)
    if stats:
        print_stats({**tree.stats, **program._stats})
