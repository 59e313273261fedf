"""Room for the deep recursion and the many small objects of a large tree."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

DEEPEST_RECURSION = 200_000
"""Calls between Python functions use no C stack, so this costs only memory that is really used."""


@contextmanager
def room() -> Iterator[None]:
    """Nearly all that is allocated here stays alive, so the cycle collector only costs time."""
    limit, collecting = sys.getrecursionlimit(), gc.isenabled()
    sys.setrecursionlimit(max(limit, DEEPEST_RECURSION))
    gc.disable()
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
        if collecting:
            gc.enable()
