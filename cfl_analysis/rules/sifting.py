"""Decides which of a rule's findings are shown, unless a comment silences them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from cfl_analysis.program import Place
from cfl_analysis.rules.definitions import Rule
from cfl_analysis.rules.findings import Finding, by_cause


class Sieve:
    def __init__(self) -> None:
        self.held_back: list[Finding] = []
        """The doubtful findings that are not shown."""

    def sift(
        self,
        rule: Rule,
        found: Sequence[tuple[Finding, str]],
        cause: Callable[[Finding], Place | None] | None,
    ) -> Iterator[Finding]:
        """Each finding comes with why it is doubtful, if it is."""
        sure = [finding for finding, doubt in found if not doubt]
        doubtful = [replace(f, message=f"{f.message}; doubtful: {why}") for f, why in found if why]
        for findings in (sure, doubtful):
            for finding in by_cause(findings, cause) if cause else findings:
                if findings is sure or rule.shows_doubtful:
                    yield finding
                else:
                    self.held_back.append(finding)
