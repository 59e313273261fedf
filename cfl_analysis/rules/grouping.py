"""Shows as one the findings of a project that uses a blocking client throughout.

That is one decision, with one remedy. They are joined last, so that a comment, a baseline and a
linter still deal with each place, and a new one is not hidden behind those that were accepted.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from cfl_analysis.rules.definitions import Rule
from cfl_analysis.rules.findings import Finding, standing_for

MOST_FOR_A_PACKAGE = 24


def by_package(findings: Sequence[Finding], rules: Iterable[Rule]) -> list[Finding]:
    """In the same order."""
    packages = {rule.id: rule.grouped for rule in rules if not rule.shows_doubtful}
    groups: dict[tuple[str, str], list[Finding]] = {}
    for finding in findings:
        if packages.get(finding.rule) and (name := _package(finding)) in packages[finding.rule]:
            groups.setdefault((finding.rule, name), []).append(finding)
    shown: dict[Finding, Finding | None] = {}
    for (_, name), group in groups.items():
        if len(group) > MOST_FOR_A_PACKAGE:
            first, others = standing_for(group)
            more = f"; {name} is used so in {len(others)} more places"
            shown |= dict.fromkeys(group)
            shown[first] = replace(first, message=first.message + more, others=others)
    return [kept for each in findings if (kept := shown.get(each, each))]


def _package(finding: Finding) -> str:
    """The note on a chain's last step ends in the name of what it calls."""
    return finding.steps[-1].note.rpartition(" ")[2].partition(".")[0]
