"""Pauses Python's cycle collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_MANY = 500_000
_FEW = 1_000
_is_collection_owed = False


@contextmanager
def paused() -> Iterator[None]:
    """Nearly all that an analysis allocates stays alive, so collecting only costs time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            _age()
            gc.enable()


def _age() -> None:
    """Move many new objects to the oldest generation, unread. The collector would read them thrice.

    Not if the host has frozen objects of its own, which this would thaw.
    """
    global _is_collection_owed
    if gc.get_count()[0] > _MANY and gc.get_freeze_count() < _FEW:
        gc.freeze()
        gc.unfreeze()
        _is_collection_owed = True


def free_earlier_trees() -> None:
    """The collector does not count what was aged so, and might never come for it."""
    global _is_collection_owed
    if _is_collection_owed and gc.isenabled():
        _is_collection_owed = False
        gc.collect()
