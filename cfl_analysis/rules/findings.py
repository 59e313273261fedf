"""What checking finds. It is plain data, so that the cache can hold it."""

from dataclasses import dataclass, field

from cfl_analysis.program import Place, Skipped
from cfl_analysis.queries.steps import Step


@dataclass(frozen=True, slots=True)
class Finding:
    """A place that breaks a rule, and the path that shows it."""

    rule: str
    message: str
    location: Place
    """The sink of a flow rule, or the first call of a call rule's chain."""
    steps: tuple[Step, ...] = ()

    def __str__(self) -> str:
        return f"{self.location}: {self.rule} {self.message}"


@dataclass(frozen=True, slots=True)
class Outcome:
    findings: list[Finding]
    skipped: list[Skipped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    lines: dict[str, dict[int, str]] = field(default_factory=dict)
    """The lines of source that the findings and their steps start on, by path and number."""

    def line(self, path: str, number: int) -> str:
        return self.lines.get(path, {}).get(number, "")
