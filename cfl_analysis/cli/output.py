"""Where results and messages go."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

import click

from cfl_analysis.errors import CflError
from cfl_analysis.reports.terminal import printable

output_option = click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the result to this file instead of standard output.",
)


def complain(level: str, message: str) -> None:
    """Print a warning or an error on standard error."""
    print(f"cfl: {level}: {printable(message)}", file=sys.stderr)


def wants_colour(output: Path | None) -> bool:
    return output is None and sys.stdout.isatty() and not os.environ.get("NO_COLOR")


def write(chunks: Iterable[str], output: Path | None) -> None:
    """Stream a report to a file, in UTF-8, or to standard output, in whatever it can show."""
    if output is None:
        encoding = sys.stdout.encoding or "utf-8"
        try:
            for chunk in chunks:
                sys.stdout.buffer.write(chunk.encode(encoding, "backslashreplace"))
            sys.stdout.flush()
        except OSError as error:
            # Nothing more can be written there, and Python would try again on exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if not isinstance(error, BrokenPipeError):
                raise CflError(f"cannot write the result: {error.strerror}") from error
        return
    try:
        with output.open("w", encoding="utf-8", errors="backslashreplace", newline="\n") as file:
            file.writelines(chunks)
    except OSError as error:
        raise CflError(f"cannot write {output}: {error.strerror}") from error
