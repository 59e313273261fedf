"""Runs rules on a tree."""

import re
import time
from collections.abc import Sequence
from pathlib import Path

from cfl_analysis.collector import paused
from cfl_analysis.program import Place, Request, Skipped, Tree
from cfl_analysis.rules.call_rules import call_findings
from cfl_analysis.rules.definitions import Rule
from cfl_analysis.rules.findings import Finding, Outcome, lines_of
from cfl_analysis.rules.shipped import Shipped
from cfl_analysis.rules.sifting import Sieve

_STAGE = "check the rules"


@paused()
def run_rules(
    tree: Tree, rules: Sequence[Rule], stats: dict[str, float], request: Request
) -> Outcome:
    """All that they find, even what comments silence.

    The rules are a stage of their own, whose time leaves out that of the tree's stages.
    """
    if any(rule.kind == "flow" for rule in rules):
        tree.values()
    start = time.perf_counter() - _seconds_in_stages(tree)
    request.progress(_STAGE, 0, 0)
    try:
        outcome = _outcome(tree, rules, stats, request.spare)
    finally:
        request.progress("", 0, 0)
    stats |= tree.stats
    stats[f"seconds to {_STAGE}"] = time.perf_counter() - _seconds_in_stages(tree) - start
    return outcome


def _seconds_in_stages(tree: Tree) -> float:
    return sum(value for name, value in tree.stats.items() if name.startswith("seconds to "))


def _outcome(
    tree: Tree, rules: Sequence[Rule], stats: dict[str, float], tests: frozenset[Path]
) -> Outcome:
    warnings: list[str] = []
    shipped, sieve = Shipped(tree, tests), Sieve()
    findings = [_unanalysed(r, each) for r in rules if r.kind == "file" for each in tree.skipped]
    if flow_rules := [rule for rule in rules if rule.kind == "flow"]:
        from cfl_analysis.rules.flow_rules import flow_findings

        findings += flow_findings(tree, flow_rules, shipped, sieve, warnings, stats)
    if call_rules := [rule for rule in rules if rule.kind == "call"]:
        findings += call_findings(tree, call_rules, shipped, sieve, warnings)
    findings.sort(key=_order)
    lines = lines_of([*findings, *sieve.held_back], tree.line)
    # A selector that was added to several rules at once is worth one warning.
    by_cause = {warning.partition(": ")[2]: warning for warning in reversed(warnings)}
    notes = [*sorted(by_cause.values()), *shipped.notes()]
    return Outcome(findings, list(tree.skipped), notes, lines, sieve.held_back)


def _order(finding: Finding) -> tuple[str, int, Place, str]:
    """A notebook may have a finding that is in no cell."""
    return finding.location.path, finding.location.cell or 0, finding.location, finding.rule


def _unanalysed(rule: Rule, skipped: Skipped) -> Finding:
    in_cell = re.match(r"cell ([0-9]+)", skipped.reason)
    numbered = re.match(r"(?:cell [0-9]+, )?line ([0-9]+): ", skipped.reason)
    line = max(int(numbered[1]), 1) if numbered else 1
    place = Place(skipped.path, line, 1, line, 1, "", "", cell=int(in_cell[1]) if in_cell else None)
    return Finding(rule.id, f"{rule.message}: {skipped.reason}", place)
