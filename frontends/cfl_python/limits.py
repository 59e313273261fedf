"""Room for the deep recursion and the many small objects of a large tree."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from cfl_analysis.collector import paused

DEEPEST_RECURSION = 200_000
"""Calls between Python functions use no C stack, so this costs only memory that is really used."""
DEEPEST_STACK = 1 << 30
"""libcst and compiled code recurse on the C stack. Only the pages that it touches are paid for."""


def address_cap() -> int | None:
    """In bytes, what `ulimit` allows."""
    if sys.platform == "win32":
        return None
    import resource

    caps = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min((cap for cap in caps if cap != resource.RLIM_INFINITY), default=None)


def stack_size() -> int:
    """In bytes. Under a cap on address space, even untouched pages count."""
    if sys.platform == "win32":
        return DEEPEST_STACK >> 3
    cap = address_cap()
    return DEEPEST_STACK if cap is None else min(DEEPEST_STACK, cap >> 23 << 20)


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


def with_deep_stack(work: Callable[[], _Result]) -> _Result:
    """Do work that recurses deeply, in a thread with room for that if one can be had."""
    results: list[_Result] = []
    # It has its place already, since there may be no memory left when it is filled.
    failure: list[BaseException] = [MemoryError()]

    def in_huge_frame() -> None:
        results.append(work())

    def run() -> None:
        try:
            in_huge_frame()
        except BaseException as error:
            failure[0] = error

    if address_cap() is None:
        # CPython keeps frames in small chunks, and maps and unmaps one whenever calls cross its
        # end. One huge frame makes it map a chunk with room for all those that follow.
        in_huge_frame.__code__ = in_huge_frame.__code__.replace(co_stacksize=(1 << 20) + 1)
    thread = _Thread(target=run, daemon=True)
    try:
        if any(thread.start_with(size) for size in (stack_size(), stack_size() >> 4)):
            thread.join()
        else:
            run()
    finally:
        thread.is_abandoned = True
    if not results:
        raise failure.pop()
    return results.pop()


class _Thread(threading.Thread):
    is_abandoned = False

    def start_with(self, stack: int) -> bool:
        before = threading.stack_size(stack)
        try:
            self.start()
        except RuntimeError:
            return False
        finally:
            threading.stack_size(before)
        return True


def heed_interrupt() -> None:
    """Compiled code calls this now and then, since only interpreted code lets Ctrl-C through."""
    if getattr(threading.current_thread(), "is_abandoned", False):
        raise KeyboardInterrupt
