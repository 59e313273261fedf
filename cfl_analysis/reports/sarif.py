"""Findings as SARIF 2.1.0, with what GitHub's code scanning needs beyond the schema."""

import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote

from cfl_analysis.program import Place
from cfl_analysis.reports.findings import path_from, repository_root
from cfl_analysis.reports.terminal import printable
from cfl_analysis.rules.baseline import entry_of
from cfl_analysis.rules.definitions import Rule
from cfl_analysis.rules.findings import Outcome, cell_prefix

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_Json = dict[str, object]


def findings_sarif(outcome: Outcome, rules: Sequence[Rule]) -> Iterator[str]:
    root, ids = repository_root(), [rule.id for rule in rules]
    seen: Counter[str] = Counter()
    results = []
    for finding in outcome.findings:
        identity = json.dumps(entry_of(finding, outcome, root)._replace(code=""))
        seen[identity] += 1
        digest = hashlib.sha256(identity.encode()).hexdigest()[:32]
        result: _Json = {
            "ruleId": finding.rule,
            "ruleIndex": ids.index(finding.rule),
            "level": "error",
            "message": _message(finding.in_file().message),
            "locations": [_location(finding.location, root)],
            "partialFingerprints": {"cflFinding/v1": f"{digest}:{seen[identity]}"},
        }
        if steps := [
            {
                "location": _location(step, root)
                | {"message": _message(cell_prefix(step) + step.note)},
                "nestingLevel": step.depth,
            }
            for step in finding.steps
        ]:
            result["codeFlows"] = [{"threadFlows": [{"locations": steps}]}]
        if finding.others:
            result["relatedLocations"] = [
                {"id": number} | _location(each, root) for number, each in enumerate(finding.others)
            ]
        results.append(result)
    driver = {
        "name": "cfl-analysis",
        "version": version("cfl-analysis"),
        "rules": [_descriptor(rule) for rule in rules],
    }
    notes = [{"level": "warning", "message": _message(text)} for text in outcome.warnings]
    run = {
        "tool": {"driver": driver},
        "invocations": [{"executionSuccessful": True, "toolExecutionNotifications": notes}],
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    yield json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=1) + "\n"


def _message(text: str) -> _Json:
    """In a message, square brackets make a link and braces a placeholder."""
    plain = re.sub(r"[][\\]", r"\\\g<0>", printable(text))
    return {"text": plain.replace("{", "{{").replace("}", "}}")}


def _descriptor(rule: Rule) -> _Json:
    examples = {"Faulty": rule.faulty, "Fixed": rule.fixed}
    explained = rule.help or rule.message
    shown = [f"{title}:\n\n{code}" for title, code in examples.items() if code]
    return {
        "id": rule.id,
        "name": rule.name or rule.id,
        "shortDescription": {"text": rule.message},
        "fullDescription": {"text": explained},
        "help": {"text": "\n\n".join([explained, *shown])},
        "defaultConfiguration": {"level": "error"},
    }


def _location(place: Place, root: Path) -> _Json:
    region = {
        "startLine": place.line,
        "startColumn": place.column,
        "endLine": place.end_line,
        "endColumn": place.end_column,
    }
    inside = None if place.cell is None else {"cell": place.cell, "region": region}
    if inside:
        # A region counts the lines of the file, and those of a notebook are JSON.
        region = dict.fromkeys(region, 1)
    artifact = {"uri": quote(os.fsencode(path_from(root, place.path)))}
    found: _Json = {"physicalLocation": {"artifactLocation": artifact, "region": region}}
    if place.function:
        found["logicalLocations"] = [{"fullyQualifiedName": place.function}]
    return found | {"properties": inside} if inside else found
