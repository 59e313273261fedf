"""Runs Graphviz's `dot`."""

import re
import shutil
import subprocess

from cfl_analysis.errors import CflError

RENDERED = ("svg", "png", "pdf")
_DATE = re.compile(rb"/CreationDate \(D:[^)]*\)")


def find_dot() -> str:
    program = shutil.which("dot")
    if program is None:
        raise CflError(
            "rendering needs Graphviz, and its program dot is not on the PATH; install it with "
            "'apt install graphviz', 'brew install graphviz' or 'winget install graphviz', or "
            "write DOT, which needs nothing (--format dot, or a file that ends in .dot)"
        )
    return program


def render(source: str, form: str) -> bytes:
    """pydot can run `dot` too, but it prints a failure on standard output, where results go."""
    command = [find_dot(), f"-T{form}", *["-Gdpi=144"] * (form == "png")]
    remedy = "check the installation of Graphviz, or write DOT instead"
    try:
        done = subprocess.run(command, input=source.encode(), capture_output=True, check=False)
    except OSError as error:
        raise CflError(f"cannot run {command[0]}: {error.strerror}; {remedy}") from error
    if done.returncode or not done.stdout:
        said = " ".join(done.stderr.decode(errors="replace").split())[:300]
        cause = said or f"exit status {done.returncode}"
        raise CflError(f"{command[0]} could not render the {form}: {cause}; {remedy}")
    if form == "pdf":
        # The date would differ from run to run. Blanks keep the file's offsets true.
        return _DATE.sub(lambda found: b" " * len(found[0]), done.stdout)
    return done.stdout
