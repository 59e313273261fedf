"""Takes out of an outcome the findings that comments silence."""

from collections.abc import Callable, Container
from dataclasses import replace

from cfl_analysis.program import Place
from cfl_analysis.rules.comments import is_silenced
from cfl_analysis.rules.definitions import UNANALYSED
from cfl_analysis.rules.findings import Finding, Outcome, lines_of

Mark = tuple[str, Place]
"""A rule, and the location of its finding."""


def silenced_in(whole: Outcome, line: Callable[[str, int], str]) -> list[Mark]:
    marks = [(each.rule, each.location) for each in (*whole.findings, *whole.doubtful)]
    return [(rule, at) for rule, at in marks if rule != UNANALYSED and is_silenced(rule, at, line)]


def without(whole: Outcome, silenced: Container[Mark]) -> Outcome:
    findings, doubtful = (
        [each for each in some if (each.rule, each.location) not in silenced]
        for some in (whole.findings, whole.doubtful)
    )
    return narrowed(whole, findings, doubtful, whole.line)


def narrowed(
    whole: Outcome,
    findings: list[Finding],
    doubtful: list[Finding],
    line: Callable[[str, int], str],
) -> Outcome:
    lines = lines_of([*findings, *doubtful], line)
    return replace(whole, findings=findings, doubtful=doubtful, lines=lines)
