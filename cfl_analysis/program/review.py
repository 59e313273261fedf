"""Private: how a frontend may look at one whole path, which no single edge can stand for."""

from collections.abc import Collection, Hashable, Sequence
from typing import NamedTuple, Protocol, runtime_checkable

from cfl_analysis.program.facts import Call, Place

TESTS = ("listed", "plain", "confined", "known-host", "excerpt")
"""What a test or a step on the way may seem to show of a value."""
ADMIN_ONLY = "admin-only"
"""The path goes through a function that only administrators seem able to call."""
CHOSEN = "chosen"
"""The value is the start of a path, and the code seems to expect any place there."""
MASKED = "masked"
"""The path goes through a step that seems to hide secrets."""


class Flag(NamedTuple):
    """An argument beside a sink, which must be true for the sink to be one."""

    node: int
    keywords: tuple[str, ...]
    """Its names, for when the node is a mapping that is spread."""


class Objection(NamedTuple):
    positions: tuple[int, ...]
    """Some of the path's edges. The objection holds for any path that has them all."""
    test: Place | None = None
    """The test that seems to make the value harmless. With None, no run takes the path."""
    verdict: str = "the value seems to be tested, or made harmless,"


@runtime_checkable
class ReviewsPaths(Protocol):
    def objection(
        self, source: int, edges: Sequence[int], provided: Flag | None, tests: Collection[str]
    ) -> Objection | None: ...


@runtime_checkable
class ReviewsChains(Protocol):
    def can_run(self, chain: Sequence[tuple[Hashable, Call, Hashable]]) -> bool:
        """Each call comes between the copy that makes it and the one that it reaches."""

    def runs_once(self, function: str) -> bool:
        """Whether the function with this id keeps its result, or only starts or ends a program."""

    def is_alone(self, call: Call) -> bool:
        """Whether a command's coroutine makes it while its loop has no other task."""

    def ends_soon(self, chain: Sequence[Call]) -> bool:
        """Whether the last call waits for something that has been told to stop, or has stopped."""

    def is_on_itself(self, call: Call) -> bool:
        """Whether a method calls its own object, so that each callee is sure for some class."""

    def fills_a_gap(self, call: Call) -> bool:
        """Whether it runs only while something is missing that its function then makes."""
