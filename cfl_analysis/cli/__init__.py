"""The ``cfl`` command: a thin driver of the Python API.

Commands import what they need when they run, so that ``cfl --help`` stays instant. This module
imports next to nothing, so that Ctrl-C is handled from the start.
"""

import gc
import sys


def main() -> None:
    """Run the command line, and exit with its status."""
    # A run allocates millions of objects that live to its end, so collecting only costs time.
    gc.disable()
    try:
        from cfl_analysis.cli.interrupts import interrupts

        interrupts.watch()
        _use_huge_pages()
        from cfl_analysis.cli.commands import run

        status = run()
        interrupts.is_run_over = True
    except BaseException as error:
        if not _is_interrupt(error):
            raise
        status = 130
    # The collection that Python makes on exit would take seconds.
    gc.freeze()
    sys.exit(status)


def _use_huge_pages() -> None:
    """Only the compiled build has this, and only on Linux."""
    try:
        from cfl_analysis.cli._arenas import use_huge_pages  # type: ignore[import-not-found]
    except ImportError:
        return
    use_huge_pages()


def _is_interrupt(error: BaseException) -> bool:
    """Python 3.11 wraps one that comes while a class is being made."""
    return isinstance(error, KeyboardInterrupt) or isinstance(error.__cause__, KeyboardInterrupt)


def __getattr__(name: str) -> object:
    if name != "cfl":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from cfl_analysis.cli.commands import cfl

    return cfl
