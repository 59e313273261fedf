"""The options that every command on a source tree shares."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from cfl_analysis.cli.output import complain, output_option, tell
from cfl_analysis.cli.progress import progress

if TYPE_CHECKING:
    from cfl_analysis.program import Request, Tree

_Command = TypeVar("_Command", bound=Callable[..., Any])
_PATH = click.Path(path_type=Path)
_OPTIONS = (
    click.argument("paths", nargs=-1, type=_PATH, metavar="[PATH]..."),
    output_option,
    click.option(
        "--root",
        "roots",
        multiple=True,
        type=_PATH,
        metavar="DIR",
        help="An import root. Repeats. By default they are inferred.",
    ),
    click.option(
        "--exclude",
        multiple=True,
        metavar="GLOB",
        help="Leave out what matches, as in .gitignore. Repeats.",
    ),
    click.option(
        "--config",
        type=_PATH,
        metavar="FILE",
        help="The configuration. By default, the nearest cfl.toml or pyproject.toml.",
    ),
    click.option(
        "--jobs",
        "-j",
        type=click.IntRange(1),
        metavar="N",
        help="Worker processes. By default, one for each core.",
    ),
    click.option(
        "--cache-dir",
        type=_PATH,
        metavar="DIR",
        help="Where to keep the cache. By default, the user's cache folder.",
    ),
    click.option("--no-cache", is_flag=True, help="Neither read nor write the cache."),
    click.option(
        "--stats",
        is_flag=True,
        help="Print times, sizes and the bounds that were hit on standard error.",
    ),
)


def tree_options(command: _Command) -> _Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def request_of(options: Mapping[str, Any]) -> Request:
    from cfl_analysis.api import make_request

    paths, roots, exclude = options["paths"], options["roots"], options["exclude"]
    cache = not options["no_cache"] and (options["cache_dir"] or True)
    return make_request(paths, roots, exclude, options["config"], options["jobs"], cache, progress)


def open_tree(options: Mapping[str, Any]) -> Tree:
    """Read the tree that the shared options name, and warn of each file that is left out."""
    from cfl_analysis.api import read_tree

    tree = read_tree(request_of(options))
    for skipped in tree.skipped:
        complain("warning", f"{skipped.path}: skipped: {skipped.reason}")
    return tree


def print_stats(stats: Mapping[str, float | str]) -> None:
    for name, value in stats.items():
        shown = f"{value:.2f}" if isinstance(value, float) else value
        tell(f"{name}: {shown}")
