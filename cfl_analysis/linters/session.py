"""Answers a linter's questions about one file at a time from one analysis of the project."""

import gc
import os
import time
from dataclasses import dataclass, replace
from importlib.util import decode_source
from pathlib import Path

from cfl_analysis.api import make_request
from cfl_analysis.errors import CflError
from cfl_analysis.program import Place
from cfl_analysis.reports.terminal import printable
from cfl_analysis.rules import definitions
from cfl_analysis.rules.checking import plan, run
from cfl_analysis.rules.findings import Finding
from cfl_analysis.rules.project import digest_of, project_of

FAILED = definitions.FAILED.id
"""What a host reports where `cfl check` would exit with an error."""
_SHORTEST_TRUST = 1.0
_TRUST_PER_SECOND_OF_LOOKING = 30
"""An editor keeps a process for hours, so other files are looked at again, though not so often
that looking takes more than a small share of a run."""


@dataclass(frozen=True)
class _Analysis:
    question: object
    by_file: dict[str, list[Finding]]
    """By real path, since a host may know a file by a link."""
    digests: dict[Path, bytes]
    trusted_until: float
    failure: str = ""


_latest: dict[Path, _Analysis] = {}


def findings_in(filename: str | Path, content: str | bytes | None = None) -> list[Finding]:
    """The findings located in a file, with `content` in place of what is on disk.

    It never raises, since a host would lose its whole run. Messages are safe to print.
    """
    path = Path(os.path.abspath(filename))
    buffer = _unsaved(path, content)
    analysis = _analysis(project_of(path), {} if buffer is None else {path: buffer}, path)
    if analysis.failure:
        return [Finding(FAILED, analysis.failure, Place(str(filename), 1, 1, 1, 1, "", ""))]
    return analysis.by_file.get(os.path.realpath(path), [])


def prepare(filename: str) -> None:
    """Analyse the project of a file, or of a folder's files, before a host starts its workers."""
    path = Path(os.path.abspath(filename))
    if os.path.isdir(path):
        path /= "__init__.py"
    if os.path.exists(filename):
        _analysis(project_of(path), {}, path)


def _unsaved(path: Path, content: str | bytes | None) -> str | None:
    """The host's text, if the file does not hold it."""

    def text_of(given: str | bytes) -> str:
        text = given if isinstance(given, str) else decode_source(given)
        return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")

    try:
        text = None if content is None else text_of(content)
    except (SyntaxError, ValueError, LookupError):
        return None
    try:
        return None if text_of(path.read_bytes()) == text else text
    except OSError:
        return text
    except (SyntaxError, ValueError, LookupError):
        # The host guessed at an encoding that Python would refuse, which CFL001 reports.
        return None


def _analysis(project: Path, buffers: dict[Path, str], asked: Path) -> _Analysis:
    question, known = (os.getcwd(), buffers), _latest.get(project)
    if (
        known is not None
        and known.question == question
        and time.monotonic() < known.trusted_until
        and (asked not in known.digests or known.digests[asked] == digest_of(asked))
    ):
        return known
    collecting, start = gc.isenabled(), time.monotonic()
    # The analysis makes millions of objects that live to its end, so collecting only costs time.
    gc.disable()
    try:
        known = _analyse(project, buffers, question)
    except Exception as error:
        cause = str(error) if isinstance(error, CflError) else repr(error)
        failure = printable(f"cfl check could not run: {cause}")
        trust = _SHORTEST_TRUST + (time.monotonic() - start) * _TRUST_PER_SECOND_OF_LOOKING
        known = _Analysis(question, {}, {}, time.monotonic() + trust, failure)
    finally:
        if collecting:
            gc.enable()
    _latest[project] = known
    return known


def _analyse(project: Path, buffers: dict[Path, str], question: object) -> _Analysis:
    start = time.monotonic()
    nearest = next(each for each in (project, *project.parents) if os.path.exists(each))
    request = make_request([nearest], (), (), None, None, cache=True)
    new = [path for path in buffers if not os.path.exists(path)]
    job = plan(replace(request, paths=[project, *new], buffers=buffers), None, widen=False)
    trust = max(_SHORTEST_TRUST, (time.monotonic() - start) * _TRUST_PER_SECOND_OF_LOOKING)
    by_file: dict[str, list[Finding]] = {}
    for finding in run(job, job.settings.baseline).findings if job.snapshot.files else ():
        shown = replace(finding.in_file(), message=printable(finding.in_file().message))
        by_file.setdefault(os.path.realpath(finding.location.path), []).append(shown)
    return _Analysis(question, by_file, job.snapshot.files, time.monotonic() + trust)
