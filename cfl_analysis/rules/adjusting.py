"""Gives an outcome the places and the silencing that it has after some edits to comments."""

import re
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from cfl_analysis.program import Place
from cfl_analysis.program.edits import Edit
from cfl_analysis.queries.steps import brief
from cfl_analysis.rules.comments import is_silenced
from cfl_analysis.rules.definitions import Rule
from cfl_analysis.rules.findings import Finding, Outcome
from cfl_analysis.rules.silencing import Mark, narrowed

_Place = TypeVar("_Place", bound=Place)


class Unsure(Exception):
    """Only an analysis can tell what the outcome is."""


def adjusted(
    whole: Outcome, silenced: Container[Mark], edits: Mapping[str, Edit], rules: Sequence[Rule]
) -> Outcome:
    """`whole` has the silenced findings too. The edits are by document."""
    if any(each.path in edits for each in whole.skipped):
        raise Unsure
    if any(f"{name}:" in warning for name in edits for warning in whole.warnings):
        raise Unsure
    messages = {rule.id: rule.message for rule in rules}

    def line(document: str, number: int) -> str:
        edit = edits.get(document)
        return edit.lines[number - 1] if edit else whole.line(document, number)

    def left(findings: list[Finding]) -> Iterator[Finding]:
        for finding in findings:
            if finding.location.document in edits:
                is_left = not is_silenced(finding.rule, _moved(finding.location, edits), line)
            else:
                is_left = (finding.rule, finding.location) not in silenced
            if is_left:
                yield _finding(finding, messages[finding.rule], edits)

    return narrowed(whole, [*left(whole.findings)], [*left(whole.doubtful)], line)


def _finding(finding: Finding, fixed: str, edits: Mapping[str, Edit]) -> Finding:
    """`fixed` is the rule's own part of the message."""
    told = [finding.message, *(step.note for step in finding.steps)]

    def moved(place: _Place) -> _Place:
        new = _moved(place, edits)
        quote = brief(place.text)
        if brief(new.text) != quote and any(quote in words for words in told):
            raise Unsure
        return new

    steps = tuple(replace(moved(s), site=s.site and moved(s.site)) for s in finding.steps)
    message = finding.message
    for name, edit in edits.items():
        if f"{name}:" in message:
            if any(f"{name}:" in " ".join(t.split()) for t in (fixed, *(s.text for s in steps))):
                raise Unsure
            message = _renumbered(message, edit)
    others = tuple(_moved(each, edits) for each in finding.others)
    return Finding(finding.rule, message, moved(finding.location), steps, others)


def _renumbered(message: str, edit: Edit) -> str:
    """A message names a place as `at file:line`."""

    def renumber(match: re.Match[str]) -> str:
        old = int(match[1] or 0)
        new = edit.moved.get(old)
        # The first line also stands for the file as a whole.
        if new is None or (old == 1 and new != 1) or not message.endswith(" at ", 0, match.start()):
            raise Unsure
        return f"{edit.document}:{new}"

    return re.sub(rf"(?<![\w./-]){re.escape(edit.document)}:([0-9]*)", renumber, message)


def _moved(place: _Place, edits: Mapping[str, Edit]) -> _Place:
    edit = edits.get(place.document)
    if edit is None or (place.end_line, place.end_column) == (1, 1):
        return place
    first, last = edit.moved.get(place.line), edit.moved.get(place.end_line)
    if first is None or last is None:
        raise Unsure
    whole = "\n".join(
        [*edit.lines[first - 1 : last - 1], edit.lines[last - 1][: place.end_column - 1]]
    )
    return replace(place, line=first, end_line=last, text=whole[place.column - 1 :])
