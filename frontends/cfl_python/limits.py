"""Room for the deep recursion and the many small objects of a large tree."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from cfl_analysis.collector import paused

DEEPEST_RECURSION = 200_000
"""Calls between Python functions use no C stack, so this costs only memory that is really used."""
DEEPEST_STACK = 1 << 30
"""libcst recurses on long chains of operators. Only the pages that it touches are paid for."""


def parser_stack() -> int:
    """In bytes. Under a cap on address space, even untouched pages count."""
    if sys.platform == "win32":
        return DEEPEST_STACK >> 3
    import resource

    caps = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    shares = [cap >> 23 << 20 for cap in caps if cap != resource.RLIM_INFINITY]
    return min([DEEPEST_STACK, *shares])


@contextmanager
def room() -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, DEEPEST_RECURSION))
    try:
        with paused():
            yield
    finally:
        sys.setrecursionlimit(limit)
