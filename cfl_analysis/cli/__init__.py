"""The ``cfl`` command: a thin driver of the Python API.

Commands import what they need when they run, so that ``cfl --help`` stays instant.
"""

import gc
import sys
import warnings

import click

from cfl_analysis.cli.calls import calls
from cfl_analysis.cli.check import check
from cfl_analysis.cli.flows import flows
from cfl_analysis.cli.graph import graph
from cfl_analysis.cli.output import complain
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
    warnings.simplefilter("always", CflWarning)
    warnings.showwarning = lambda message, *_, **__: complain("warning", str(message))
    try:
        status = cfl.main(prog_name="cfl", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        status = 2
    except CflError as error:
        complain("error", str(error))
        status = 2
    except MemoryError:
        complain("error", "out of memory; ask a narrower question or give less input")
        status = 2
    except (click.Abort, KeyboardInterrupt):
        status = 130
    # The collection that Python makes on exit would take seconds.
    gc.freeze()
    sys.exit(status)
