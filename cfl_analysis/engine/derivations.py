"""What a search for summaries hands back: each summary, and how it was derived."""

from dataclasses import dataclass

from cfl_analysis.engine.graph import Ints

ROOT = -1

LONGEST = 1 << 40
"""Lengths can grow exponentially, so they stop here. No witness comes near it."""


@dataclass(frozen=True)
class Derivations:
    """A fact says that an entry reaches a node on its own level.

    A step is the index of a real edge, or ``~s`` for summary ``s``. Facts and summaries refer
    only to earlier ones, so opening a summary always ends.
    """

    calls: Ints
    """For each summary, its call port."""
    returns: Ints
    """For each summary, its return port."""
    insides: Ints
    """For each summary, the fact that joins its entry to its exit."""
    lengths: Ints
    """For each summary, the number of real edges that it stands for."""
    parents: Ints
    """For each fact, the fact that it extends, or ``ROOT`` at the entry itself."""
    steps: Ints
    """For each fact, the step by which it extends its parent."""
