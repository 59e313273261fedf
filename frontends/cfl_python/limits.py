"""Room for the deep recursion and the many small objects of a large tree."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from cfl_analysis.collector import paused

DEEPEST_RECURSION = 200_000
"""Calls between Python functions use no C stack, so this costs only memory that is really used."""


@contextmanager
def room() -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, DEEPEST_RECURSION))
    try:
        with paused():
            yield
    finally:
        sys.setrecursionlimit(limit)
