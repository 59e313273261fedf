"""``cfl solve``: reachability on any labelled graph."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cfl_analysis.cli.output import (
    choose_format,
    complain,
    deliver,
    deliver_picture,
    format_option,
    output_option,
)
from cfl_analysis.errors import CflError

if TYPE_CHECKING:
    from cfl_analysis.engine.exact import Algorithm
    from cfl_analysis.solver.question import Language

_FORMATS = ("text", "json", "dot", "svg")


@click.command()
@click.argument("graph", type=click.Path(allow_dash=True, readable=False))
@click.option(
    "--language",
    type=click.Choice(["dyck", "semi-dyck"], case_sensitive=False),
    default="dyck",
    show_default=True,
    help="In semi-dyck a parenthesis may also close before it opens.",
)
@click.option(
    "--cost",
    type=click.IntRange(-1, 1),
    metavar="[0|+1|-1]",
    default=0,
    show_default=True,
    help="+1 or -1 leaves one opening or one closing edge unmatched.",
)
@click.option(
    "--algorithm",
    type=click.Choice(["auto", "summaries", "doubling", "sign-closure"], case_sensitive=False),
    default="auto",
    show_default=True,
    help="All give the same pairs. The last two need a small graph with one kind of parenthesis.",
)
@click.option("--one-kind", is_flag=True, help="Let parentheses match whatever their sites.")
@click.option(
    "--from", "sources", multiple=True, metavar="NODE", help="Only pairs from here. Repeatable."
)
@click.option(
    "--to", "sinks", multiple=True, metavar="NODE", help="Only pairs to here. Repeatable."
)
@click.option("--count", is_flag=True, help="Print only the number of pairs.")
@click.option("--witness", is_flag=True, help="Print or draw a path for each pair.")
@format_option(_FORMATS)
@output_option
# A script may give these to every command. Solving has one process, and no cache.
@click.option("--jobs", "-j", type=click.IntRange(1), hidden=True, expose_value=False)
@click.option("--cache-dir", hidden=True, expose_value=False)
@click.option("--no-cache", is_flag=True, hidden=True, expose_value=False)
def solve(
    graph: str,
    language: "Language",
    cost: int,
    algorithm: "Algorithm",
    one_kind: bool,
    sources: tuple[str, ...],
    sinks: tuple[str, ...],
    count: bool,
    witness: bool,
    form: str | None,
    output: Path | None,
) -> None:
    """List the pairs of nodes joined by a path whose parentheses match.

    GRAPH is a file, or - for standard input, with one edge a line: u v LABEL [SITE].

    \b
    opening  call  call_i  (  +1  1
    closing  return  ret_i  )  -1  a^-1
    plain    flow  0

    The label a opens beside a^-1, and is plain beside call_i or ret_i. # starts a comment.
    """
    if count and witness:
        raise CflError("--count prints no pairs for --witness to explain; drop one of the two")
    form = choose_format(form, output, _FORMATS)
    if count and form not in ("text", "json"):
        raise CflError(f"--count prints a number, which is no {form} picture; drop one of the two")

    from cfl_analysis.reports.solution import as_json, as_text
    from cfl_analysis.solver.edge_list import parse_edge_list, read_edge_list
    from cfl_analysis.solver.question import Question

    if graph == "-":
        named = parse_edge_list(sys.stdin.buffer.read() if sys.stdin else b"", "standard input")
    else:
        named = read_edge_list(graph)
    if not named.nodes:
        complain("warning", f"{named.origin} has no edges; write one a line, as 'u v LABEL'")
    question = Question(language, cost, algorithm, one_kind, sources or None, sinks or None)
    solution = question.put_to(named)
    if count:
        deliver([f"{len(solution)}\n"], output)
    elif form == "json":
        deliver(as_json(solution, language, cost, witness=witness), output)
    elif form == "text":
        deliver(as_text(solution, witness=witness), output)
    else:
        deliver_picture(solution.draw(witness=witness), form, output)
