"""Finds the files that would use up a capped run's memory.

It must be done beforehand, since the parser and compiled code abort when they have none left.
"""

from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path

from cfl_python.limits import address_cap
from cfl_python.scanning import tokens_in

BYTES_FOR_A_TOKEN = 500
"""What a token of dense data takes in the parser, and again in the graph."""
_FOR_LIBRARIES = 300 << 20
_CONTAINER_CAPS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def too_large(texts: Mapping[Path, str]) -> list[Path]:
    """The large files share half of the free memory, and the smaller of them come first."""
    if (room := _room()) is None:
        return []
    left, large = room
    sizes = {path: _count(text, left + 1) for path, text in texts.items() if len(text) > large}
    refused = []
    for path in sorted(sizes, key=sizes.__getitem__):
        if sizes[path] > large and (left := left - sizes[path]) < 0:
            refused.append(path)
    return refused


def is_large(text: str) -> bool:
    """Whether its size has a say in which files are refused."""
    if (room := _room()) is None:
        return False
    _, large = room
    return len(text) > large and _count(text, large + 1) > large


def _room() -> tuple[int, int] | None:
    """In tokens: what the large files share, and the size above which a file is one."""
    if (cap := _cap()) is None:
        return None
    shared = max(cap - cap // 8 - _FOR_LIBRARIES, cap // 8) // 2 // BYTES_FOR_A_TOKEN
    return shared, shared // 8


def _count(text: str, most: int) -> int:
    return sum(1 for _ in islice(tokens_in(text), most))


def _cap() -> int | None:
    caps = [address_cap()]
    for file in _CONTAINER_CAPS:
        with suppress(OSError, ValueError):
            caps.append(int(Path(file).read_text()))
    return min(filter(None, caps), default=None)
