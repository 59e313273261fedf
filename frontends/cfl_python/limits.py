"""Room for the deep recursion and the many small objects of a large tree."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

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


_Given = TypeVar("_Given")
_Result = TypeVar("_Result")


@contextmanager
def room() -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, DEEPEST_RECURSION))
    try:
        with paused():
            yield
    finally:
        sys.setrecursionlimit(limit)


def with_deep_stack(function: Callable[[_Given], _Result], argument: _Given) -> _Result:
    """Call a function that recurses deeply.

    CPython keeps frames in small chunks, and maps and unmaps one whenever calls cross its end.
    One huge frame makes it map a chunk with room for all those that follow.
    """

    def call(function: Callable[[_Given], _Result], argument: _Given) -> _Result:
        return function(argument)

    call.__code__ = call.__code__.replace(co_stacksize=(1 << 20) + 1)
    return call(function, argument)
