"""The group of commands, and the message and status that each failure gets."""

import io
import os
import sys
import warnings

import click

from cfl_analysis.cli.calls import calls
from cfl_analysis.cli.check import check
from cfl_analysis.cli.flows import flows
from cfl_analysis.cli.graph import graph
from cfl_analysis.cli.interrupts import STATUS, interrupts
from cfl_analysis.cli.output import complain, tell
from cfl_analysis.cli.progress import progress
from cfl_analysis.cli.rules import rules
from cfl_analysis.cli.solve import solve
from cfl_analysis.errors import CflError, CflWarning


@click.group(
    commands=[flows, calls, check, rules, graph, solve],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="cfl-analysis", prog_name="cfl")
def cfl() -> None:
    """Find out whether a value can really get from here to there, and by which path."""


def run() -> int:
    # Nothing here uses BLAS, whose idle threads would spin on the other cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            # It was closed before the start. This one stays open to the end.
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    warnings.simplefilter("always", CflWarning)
    warnings.showwarning = lambda message, *_, **__: complain("warning", str(message))
    try:
        return cfl.main(prog_name="cfl", standalone_mode=False) or 0
    except Exception as error:
        # A library may turn an interrupt into an error of its own.
        if isinstance(error, click.Abort) or interrupts.was_pressed:
            progress.clear()
            return STATUS
        _explain(error)
        # Python's own status for this would be 1, which means findings.
        return 2


def _explain(error: Exception) -> None:
    if isinstance(error, click.ClickException):
        shown = io.StringIO()
        error.show(shown)
        for line in shown.getvalue().removesuffix("\n").split("\n"):
            tell(line)
    elif isinstance(error, CflError):
        complain("error", str(error))
    elif isinstance(error, MemoryError):
        complain("error", "out of memory; ask a narrower question or give less input")
    elif sys.flags.dev_mode:
        raise error
    else:
        complain("error", _unexpected(error))


def _unexpected(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        if isinstance(error, FileNotFoundError) and not error.filename:
            return "the working directory no longer exists"
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, ImportError):
        cause = str(error).strip().rpartition("\n")[2]
        return f"cannot load a library ({cause}); allow more memory, or install cfl-analysis anew"
    return f"internal error: {error!r}; set PYTHONDEVMODE=1 to see where, and please report it"
