"""Lets one of the processes that ask about a project work, while the others wait for its result."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

SHORTEST_WAIT = 10.0
"""In seconds."""
BYTES_FOR_A_SECOND = 100_000
"""Several times slower than an analysis, so that only a run that is stuck is given up on."""
_LARGEST_COUNTED = 1 << 20
"""A larger file is mostly data, or a notebook's outputs."""
_LOOK_EVERY = 0.2
_STAGE = "wait for another run"
_Progress = Callable[[str, int, int], None]


@contextmanager
def turn(
    file: Path, sources: Iterable[Path], progress: _Progress, notes: list[str]
) -> Iterator[None]:
    """Holds the lock, if it can be had in time. Without it, work is only repeated."""
    lock = FileLock(file)
    with suppress(OSError, NotImplementedError):
        file.parent.mkdir(parents=True, exist_ok=True)
        if not _acquire(lock, 0) and not _wait(lock, patience := _patience(sources), progress):
            notes.append(
                f"waited {patience:.0f} seconds for another run on this project, which may be"
                " suspended, and went on without it"
            )
    try:
        yield
    finally:
        if lock.is_locked:
            # Lock files would pile up. At worst, two runs now work at once.
            with suppress(OSError):
                file.unlink()
            lock.release()


def _patience(sources: Iterable[Path]) -> float:
    size = 0
    for source in sources:
        with suppress(OSError):
            size += min(source.stat().st_size, _LARGEST_COUNTED)
    return SHORTEST_WAIT + size // BYTES_FOR_A_SECOND


def _wait(lock: BaseFileLock, seconds: float, progress: _Progress) -> bool:
    end = time.monotonic() + seconds
    try:
        while time.monotonic() < end:
            progress(_STAGE, 0, 0)
            if _acquire(lock, _LOOK_EVERY):
                return True
    finally:
        progress("", 0, 0)
    return False


def _acquire(lock: BaseFileLock, seconds: float) -> bool:
    try:
        lock.acquire(seconds)
    except Timeout:
        return False
    return True
