"""Where results and messages go."""

import io
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO, TypeVar

import click

from cfl_analysis.cli.progress import progress
from cfl_analysis.errors import CflError
from cfl_analysis.reports.terminal import printable

if TYPE_CHECKING:
    from cfl_analysis.pictures.picture import Picture

_Command = TypeVar("_Command", bound=Callable[..., Any])
_OTHER_IMAGES = ("jpg", "jpeg", "gif", "webp", "bmp", "tif", "tiff", "eps", "ps")

output_option = click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    callback=lambda context, option, path: None if path == Path("-") else path,
    help="Write the result to this file instead of standard output.",
)


def complain(level: str, message: str) -> None:
    """Print a warning or an error on standard error."""
    tell(f"cfl: {level}: {message}")


def tell(line: str) -> None:
    """Print a line on standard error. If nobody reads that, the run goes on."""
    progress.clear()
    try:
        print(printable(line), file=sys.stderr, flush=True)
    except OSError:
        _abandon(sys.stderr)


def _abandon(stream: TextIO) -> None:
    """Nothing more can be written there, and Python would try again on exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def wants_colour(output: Path | None) -> bool:
    return output is None and sys.stdout.isatty() and not os.environ.get("NO_COLOR")


def _print(chunks: Iterable[str]) -> None:
    """Stream to standard output, in whatever it can show."""
    encoding = sys.stdout.encoding or "utf-8"
    try:
        for chunk in chunks:
            sys.stdout.buffer.write(chunk.encode(encoding, "backslashreplace"))
        sys.stdout.flush()
    except OSError as error:
        _abandon(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            raise CflError(f"cannot write the result: {error.strerror}") from error


def format_option(formats: Sequence[str]) -> Callable[[_Command], _Command]:
    return click.option(
        "--format",
        "form",
        type=click.Choice(formats, case_sensitive=False),
        help=f"By default, what the suffix of -o names (also .png and .pdf), or else {formats[0]}.",
    )


def choose_format(given: str | None, output: Path | None, formats: Sequence[str]) -> str:
    """The format to write. If it needs Graphviz and that is missing, fail before the work."""
    from cfl_analysis.pictures.graphviz import RENDERED, find_dot

    suffix = output.suffix[1:].lower() if output else ""
    form = given or (suffix if suffix in (*formats, *RENDERED) else formats[0])
    if form in RENDERED:
        find_dot()
    elif not given and suffix in _OTHER_IMAGES:
        complain(
            "warning", f"{output} will hold {form}; for an image, end it in .svg, .png or .pdf"
        )
    return form


def deliver(chunks: Iterable[str], output: Path | None, *, utf8: bool = False) -> None:
    """Stream a report to standard output or to a file, which a failure leaves as it was.

    `utf8` is for a format that has no other encoding, whatever that of standard output.
    """
    from cfl_analysis.pictures.saving import save

    if output is not None:
        save((chunk.encode("utf-8", "backslashreplace") for chunk in chunks), output)
        return
    if utf8 and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    _print(chunks)


def deliver_picture(picture: "Picture", form: str, output: Path | None) -> None:
    from cfl_analysis.pictures.picture import encoded
    from cfl_analysis.pictures.saving import save

    if output is None:
        # Only a file's suffix can ask for a binary format, so this is DOT or SVG.
        deliver(map(bytes.decode, encoded(picture, form)), None, utf8=True)
    else:
        save(encoded(picture, form), output)
