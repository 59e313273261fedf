"""Tells a folder of source that is named like build output from real output."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

NAMES = frozenset({"build", "dist", "_build"})
_MADE_BY_TOOLS = frozenset({"lib", "html", "doctrees", "__pycache__"})
_LONGEST_READ = 8 << 20
_BEFORE = re.compile(rb"""(?:\b(?:from|import)\s[\w., \t]*|["'][\w.]*)(?<!\w)$""")
_LONGEST_BEFORE = 200


def is_imported(folder: Path, files: Iterable[Path]) -> bool:
    """Whether an import or a dotted string in one of the files names a module in the folder."""
    members = b"|".join(re.escape(name.encode()) for name in _members(folder))
    if not members:
        return False
    mention = re.compile(
        rb"%b(?:\.|\s+import\b(?:\s*\([^)]{0,2000}?|[\w, \t]{0,200}?)\b)(?:%b)\b"
        % (folder.name.encode(), members)
    )
    return any(
        _BEFORE.search(data, max(match.start() - _LONGEST_BEFORE, 0), match.start())
        for data in map(_content, files)
        for match in mention.finditer(data)
    )


def _members(folder: Path) -> list[str]:
    try:
        names = os.listdir(folder)
    except OSError:
        return []
    return [
        stem
        for name in names
        if (stem := name.removesuffix(".py")).isidentifier() and name not in _MADE_BY_TOOLS
        if stem != name or os.path.isdir(folder / name)
    ]


def _content(file: Path) -> bytes:
    with suppress(OSError):
        if file.stat().st_size <= _LONGEST_READ:
            return file.read_bytes()
    return b""
