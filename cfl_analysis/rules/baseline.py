"""The baseline: findings that a project has accepted for now."""

import json
import os
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from cfl_analysis.errors import CflError
from cfl_analysis.rules.findings import Finding, Outcome

VERSION = 1
_REMEDY = "write it anew with `cfl check --write-baseline`"


class Entry(NamedTuple):
    """What identifies a finding. There is no line number, so that lines may move."""

    path: str
    rule: str
    function: str
    text: str
    code: str
    """Its whole line, which only tells apart findings that are otherwise alike."""


def entry_of(finding: Finding, outcome: Outcome, folder: Path) -> Entry:
    place = finding.location
    try:
        path = Path(os.path.relpath(place.path, folder)).as_posix()
    except ValueError:
        path = Path(place.path).absolute().as_posix()
    code = outcome.line(place.document, place.line)
    return Entry(path, finding.rule, place.function, " ".join(place.text.split()), code.strip())


def read_baseline(file: Path) -> list[Entry]:
    try:
        document = json.loads(file.read_bytes())
    except OSError as error:
        raise CflError(f"cannot read the baseline {file}: {error.strerror}; {_REMEDY}") from None
    except (ValueError, RecursionError) as error:
        raise CflError(f"{file}: the baseline is not valid JSON: {error}; {_REMEDY}") from None
    if not isinstance(document, dict) or type(document.get("version")) is not int:
        raise CflError(f"{file}: not a baseline, as it has no version; {_REMEDY}")
    if document["version"] != VERSION:
        raise CflError(
            f"{file}: the baseline has version {document['version']}, and this release reads"
            f" version {VERSION}; upgrade cfl-analysis, or {_REMEDY}"
        )
    entries = document.get("accepted")
    if not isinstance(entries, list):
        raise CflError(f"{file}: not a baseline, as it has no list 'accepted'; {_REMEDY}")
    for number, entry in enumerate(entries, 1):
        for key in Entry._fields:
            if not isinstance(entry, dict) or not isinstance(entry.get(key), str):
                raise CflError(f"{file}: entry {number} has no string '{key}'; {_REMEDY}")
    return [Entry(*(entry[key] for key in Entry._fields)) for entry in entries]


def not_accepted(
    findings: Iterable[Finding], outcome: Outcome, accepted: Iterable[Entry], file: Path
) -> set[Finding]:
    """Each entry excuses one finding: that on the same line of code, or failing that one alike."""
    left, unmatched = Counter(accepted), []
    for finding in findings:
        entry = entry_of(finding, outcome, file.parent)
        if left[entry]:
            left[entry] -= 1
        else:
            unmatched.append((finding, entry._replace(code="")))
    alike = Counter(entry._replace(code="") for entry in left.elements())
    new = set()
    for finding, entry in unmatched:
        alike[entry] -= 1
        if alike[entry] < 0:
            new.add(finding)
    return new


def write_baseline(file: Path, outcome: Outcome, was_checked: Callable[[str, Path], bool]) -> None:
    """Entries for the rules and files that this run did not look at stay as they are."""
    entries = [entry_of(finding, outcome, file.parent) for finding in outcome.findings]
    with suppress(CflError):
        for entry in read_baseline(file) if os.path.isfile(file) else ():
            path = Path(os.path.abspath(file.parent / entry.path))
            entries += [entry] * (os.path.exists(path) and not was_checked(entry.rule, path))
    rows = ",".join(f"\n  {json.dumps(entry._asdict())}" for entry in sorted(entries))
    target = Path(os.path.realpath(file))
    if os.path.exists(target) and not os.path.isfile(target):
        raise CflError(f"cannot write the baseline {file}: it is not a regular file")
    unfinished = target.with_name(f".{target.name}.{os.getpid()}.unfinished")
    try:
        with unfinished.open("w", encoding="ascii", newline="\n") as stream:
            stream.write(f'{{"version": {VERSION},\n "accepted": [{rows}\n]}}\n')
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(unfinished, target)
    except OSError as error:
        raise CflError(f"cannot write the baseline {file}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            unfinished.unlink()
