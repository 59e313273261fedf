"""Runs rival algorithms in turns, for inputs on which nobody can tell the faster one beforehand.

Turns are shared out by estimated work and never by the clock, so the same input always has the
same winner, and the same witnesses.
"""

from collections.abc import Generator
from typing import TypeVar

T = TypeVar("T")

Run = Generator[float, None, T]
"""A computation that now and then yields the cost of a piece of its work, in microseconds."""


def race(favourite: Run[T], rival: Run[T], *, head_start: float) -> Run[T]:
    """The result of whichever ends first. The rival does nothing until the head start is spent."""
    lead = -head_start
    try:
        while True:
            if lead <= 0:
                cost = next(favourite)
                lead += cost
            else:
                cost = next(rival)
                lead -= cost
            yield cost
    except StopIteration as end:
        result: T = end.value
        return result


def finish(run: Run[T]) -> T:
    try:
        while True:
            next(run)
    except StopIteration as end:
        result: T = end.value
        return result
