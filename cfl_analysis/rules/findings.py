"""What checking finds. It is plain data, so that the cache can hold it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

from cfl_analysis.program import Place, Skipped
from cfl_analysis.queries.steps import Step

MOST_FOR_A_CAUSE = 8


def cell_prefix(place: Place) -> str:
    """What starts a message for a reader that cannot point into a notebook."""
    return "" if place.cell is None else f"cell {place.cell}, line {place.line}: "


@dataclass(frozen=True, slots=True)
class Finding:
    """A place that breaks a rule, and the path that shows it."""

    rule: str
    message: str
    location: Place
    """The sink of a flow rule, or the first call of a call rule's chain."""
    steps: tuple[Step, ...] = ()
    others: tuple[Place, ...] = field(default=(), compare=False)
    """The further places that it stands for, if many have one cause."""

    def __str__(self) -> str:
        return f"{self.location}: {self.rule} {self.message}"

    def in_file(self) -> "Finding":
        """For a reader that knows no cells: at the top of a notebook, with the cell in words."""
        place = self.location
        if place.cell is None:
            return self
        prefix = cell_prefix(place)
        top = replace(place, cell=None, line=1, column=1, end_line=1, end_column=1)
        message = self.message if prefix in self.message else prefix + self.message
        return replace(self, location=top, message=message)


def by_cause(
    findings: Iterable[Finding], cause: Callable[[Finding], Place | None]
) -> Iterator[Finding]:
    """Many findings with one cause become the one of them that has the shortest path."""
    groups: dict[object, list[Finding]] = {}
    for number, finding in enumerate(findings):
        groups.setdefault(cause(finding) or number, []).append(finding)
    for group in groups.values():
        if len(group) <= MOST_FOR_A_CAUSE:
            yield from group
        else:
            nearest, others = standing_for(group)
            more = f"; {len(others)} more places have the same cause"
            yield replace(nearest, message=nearest.message + more, others=others)


def standing_for(group: list[Finding]) -> tuple[Finding, tuple[Place, ...]]:
    """The one that shows them best, and all their other places."""
    nearest = min(group, key=lambda each: (bool(each.others), len(each.steps), each.location))
    others = [each.location for each in group if each is not nearest]
    others += [place for each in group for place in each.others]
    return nearest, tuple(sorted(others, key=_order))


def _order(place: Place) -> tuple[str, int, Place]:
    return place.path, place.cell or 0, place


def lines_of(
    findings: Iterable[Finding], line: Callable[[str, int], str]
) -> dict[str, dict[int, str]]:
    lines: dict[str, dict[int, str]] = {}
    for finding in findings:
        for step in finding.steps:
            lines.setdefault(step.document, {})[step.line] = line(step.document, step.line)
    return lines


@dataclass(frozen=True, slots=True)
class Outcome:
    findings: list[Finding]
    skipped: list[Skipped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    lines: dict[str, dict[int, str]] = field(default_factory=dict)
    """The lines of source that the findings and their steps start on, by document and number."""
    doubtful: list[Finding] = field(default_factory=list)
    """The findings that are only counted."""
    foreign: dict[str, str] = field(default_factory=dict)
    """The files in other languages, by absolute path, each with what it is."""
    needed: dict[str, str] = field(default_factory=dict)
    """The spare files that were read, by absolute path, each with its version."""

    def line(self, document: str, number: int) -> str:
        return self.lines.get(document, {}).get(number, "")
