"""The ``cfl`` command: a thin driver of the Python API.

Commands import what they need when they run, so that ``cfl --help`` stays instant.
"""

import gc
import io
import os
import sys
import warnings

import click

from cfl_analysis.cli.calls import calls
from cfl_analysis.cli.check import check
from cfl_analysis.cli.flows import flows
from cfl_analysis.cli.graph import graph
from cfl_analysis.cli.output import complain, tell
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


def main() -> None:
    """Run the command line, turning every expected failure into a message and a status."""
    # A run allocates millions of objects that live to its end, so collecting only costs time.
    gc.disable()
    # Nothing here uses BLAS, whose idle threads would spin on the other cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            # It was closed before the start. This one stays open to the end.
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    warnings.simplefilter("always", CflWarning)
    warnings.showwarning = lambda message, *_, **__: complain("warning", str(message))
    try:
        status = cfl.main(prog_name="cfl", standalone_mode=False)
    except click.ClickException as error:
        shown = io.StringIO()
        error.show(shown)
        for line in shown.getvalue().removesuffix("\n").split("\n"):
            tell(line)
        status = 2
    except CflError as error:
        complain("error", str(error))
        status = 2
    except MemoryError:
        complain("error", "out of memory; ask a narrower question or give less input")
        status = 2
    except (click.Abort, KeyboardInterrupt):
        status = 130
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        # Python's own status for this would be 1, which means findings.
        complain("error", _unexpected(error))
        status = 2
    # The collection that Python makes on exit would take seconds.
    gc.freeze()
    sys.exit(status)


def _unexpected(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        if isinstance(error, FileNotFoundError) and not error.filename:
            return "the working directory no longer exists"
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, ImportError):
        cause = str(error).strip().rpartition("\n")[2]
        return f"cannot load a library ({cause}); allow more memory, or install cfl-analysis anew"
    return f"internal error: {error!r}; set PYTHONDEVMODE=1 to see where, and please report it"
