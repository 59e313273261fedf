"""What a search for summaries hands back: each summary, and the way to look inside it."""

from collections.abc import Callable
from dataclasses import dataclass

from cfl_analysis.engine.graph import Ints

ROOT = -1

LONGEST = 1 << 40
"""Lengths can grow exponentially, so they stop here. No witness comes near it."""


@dataclass(frozen=True)
class Derivations:
    """A step is the index of a real edge, or ``~s`` for summary ``s``."""

    calls: Ints
    """For each summary, its call port."""
    returns: Ints
    """For each summary, its return port."""
    lengths: Ints
    """For each summary, the number of real edges that it stands for, or a low estimate."""
    inside: Callable[[int], list[int]]
    """The steps from a summary's entry to its exit, last first. They hold only earlier
    summaries, so opening one always ends."""


@dataclass(frozen=True)
class FactTree:
    """A fact says that an entry reaches a node on its own level."""

    insides: Ints
    """For each summary, the fact that joins its entry to its exit."""
    parents: Ints
    """For each fact, the fact that it extends, or ``ROOT`` at the entry itself."""
    steps: Ints
    """For each fact, the step by which it extends its parent."""

    def inside(self, summary: int) -> list[int]:
        parents, steps = self.parents.data, self.steps.data
        fact = self.insides.data[summary]
        path = []
        while parents[fact] != ROOT:
            path.append(steps[fact])
            fact = parents[fact]
        return path
