"""Findings as text for people, as JSON, and as GitHub's workflow commands."""

import json
import os
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from cfl_analysis.queries.steps import brief
from cfl_analysis.reports.flows import document_json, place_json, steps_text
from cfl_analysis.reports.terminal import printable
from cfl_analysis.rules.definitions import Rule
from cfl_analysis.rules.findings import Outcome


def findings_text(outcome: Outcome, colour: bool) -> Iterator[str]:
    for finding in outcome.findings:
        title = printable(str(finding))
        yield (click.style(title, bold=True) if colour else title) + "\n"
        if finding.steps:
            yield from steps_text(finding.steps, outcome.line, colour)
        for place in finding.others:
            yield printable(f"  also at {place}: {brief(place.text)}") + "\n"
        yield "\n"
    count = len(outcome.findings)
    yield f"{count or 'No'} finding{'s' * (count != 1)}.\n"


def findings_json(outcome: Outcome) -> Iterator[str]:
    entries = (
        {
            "rule": finding.rule,
            "message": finding.message,
            "location": place_json(finding.location),
            "steps": [place_json(step) for step in finding.steps],
        }
        | ({"others": [*map(place_json, finding.others)]} if finding.others else {})
        for finding in outcome.findings
    )
    return document_json({"findings": map(json.dumps, entries)}, outcome.skipped)


def repository_root() -> Path:
    """GitHub wants paths from the top of the repository, wherever the command runs."""
    here = Path.cwd()
    return next((each for each in (here, *here.parents) if os.path.exists(each / ".git")), here)


def path_from(root: Path, path: str) -> str:
    absolute = Path(os.path.abspath(path))
    return absolute.relative_to(root).as_posix() if absolute.is_relative_to(root) else path


def findings_github(outcome: Outcome) -> Iterator[str]:
    root = repository_root()
    for finding in outcome.findings:
        finding = finding.in_file()
        place = finding.location
        fields: dict[str, object] = {"file": path_from(root, place.path), "line": place.line}
        fields["endLine"] = place.end_line
        if place.line == place.end_line:
            # GitHub takes columns only for an annotation on one line.
            fields |= {"col": place.column, "endColumn": place.end_column}
        fields["title"] = finding.rule
        properties = ",".join(
            f"{name}={_escaped(str(value)).replace(':', '%3A').replace(',', '%2C')}"
            for name, value in fields.items()
        )
        rows = [f"{finding.rule} {finding.message}", *(f"{s}: {s.note}" for s in finding.steps)]
        rows += [f"also at {each}" for each in finding.others]
        yield f"::error {properties}::{'%0A'.join(map(_escaped, rows))}\n"


def _escaped(text: str) -> str:
    return printable(text.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A"))


def rules_text(rules: Iterable[Rule], selected: set[str]) -> Iterator[str]:
    for rule in rules:
        yield printable(f"{rule.id}  {rule.message}{'  (off)' * (rule.id not in selected)}") + "\n"


def rule_text(rule: Rule, with_selectors: bool) -> Iterator[str]:
    rows = [f"{rule.id}{f' ({rule.name})' * bool(rule.name)}: {rule.message}"]
    if rule.help:
        rows += ["", *textwrap.wrap(rule.help, 80)]
    sections = {"Faulty": rule.faulty.splitlines(), "Fixed": rule.fixed.splitlines()}
    if with_selectors or not rule.help:
        lists = {"from": rule.sources, "to": rule.sinks, "unless-through": rule.barriers}
        lists |= {"unless-from": rule.spared} if rule.spared else {}
        sections |= {key: [" ".join(text.split()) for text in each] for key, each in lists.items()}
        if undoable := [each for each in rule.undoings if each.by]:
            sections["undone"] = [
                f"{key}: {' '.join(text.split())}"
                for each in undoable
                for key, texts in each._asdict().items()
                for text in texts
            ]
    for title, lines in sections.items():
        if lines:
            rows += ["", f"{title}:", "", *(f"    {line}".rstrip() for line in lines)]
    return (printable(row) + "\n" for row in rows)
