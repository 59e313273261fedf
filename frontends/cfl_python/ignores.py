"""What `.gitignore` files and exclusions leave out."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pathspec import GitIgnoreSpec, Pattern

Ignores = list[tuple[Path, GitIgnoreSpec]]
"""Groups of patterns, each with the folder that it is relative to. The last to match decides."""
PROJECT_FILES = ("pyproject.toml", "setup.py", "setup.cfg", "cfl.toml", "manage.py", ".git")
_ANY = "\0"
"""A name that only a wildcard matches."""


def gitignore(folder: Path) -> Ignores:
    return _parsed(folder, _lines(folder))


def gitignores_for_named(folder: Path) -> Ignores:
    """Those of a named folder and of the folders above it, less what would leave all of it out."""
    above = [each for parent in _folders_above(folder) for each in gitignore(parent)]
    lines = _lines(folder)
    has_exceptions = any(line.startswith("!") and not line.startswith("!.") for line in lines)
    own = _parsed(folder, [line for line in lines if has_exceptions or line.strip("/ ") != "*"])
    return [*([] if matches(above, folder, True) else sparing(above, folder)), *own]


def sparing(groups: Ignores, folder: Path) -> Ignores:
    """Without the patterns from above that leave out the folder, or all the code in it."""
    if not matches(groups, folder, True) and not matches(groups, folder / f"{_ANY}.py", False):
        return groups

    def spared(base: Path, spec: GitIgnoreSpec) -> GitIgnoreSpec:
        inside = _relative(folder, base)
        return GitIgnoreSpec([each for each in spec.patterns if not _empties(each, inside)])

    return [(base, spec if base == folder else spared(base, spec)) for base, spec in groups]


def _empties(pattern: Pattern, folder: str) -> bool:
    def takes(path: str) -> bool:
        return bool(pattern.include and pattern.match_file(path))

    return takes(f"{folder}/{_ANY}") or (takes(f"{folder}/{_ANY}.py") and not takes(f"{_ANY}.py"))


def matches(groups: Ignores, path: Path, is_folder: bool) -> bool:
    for base, spec in reversed(groups):
        verdict = spec.check_file(_relative(path, base) + "/" * is_folder).include
        if verdict is not None:
            return verdict
    return False


def _relative(path: Path, base: Path) -> str:
    """For a path outside the base, no pattern sees the names of the folders around both."""
    if path.is_relative_to(base):
        return path.relative_to(base).as_posix()
    common = next(filter(path.is_relative_to, base.parents), Path(path.anchor))
    return f"{_ANY}/{path.relative_to(common).as_posix()}"


def _folders_above(path: Path) -> Iterator[Path]:
    """Those between the top of its repository, or else its project, and it, outermost first."""
    chain = [path, *path.parents]
    tops = (
        number
        for marks in ((".git",), PROJECT_FILES)
        for number, folder in enumerate(chain)
        if any(os.path.exists(folder / mark) for mark in marks)
    )
    top = next(tops, 0)
    return reversed(chain[1 : top + 1])


def _lines(folder: Path) -> list[str]:
    lines: list[str] = []
    for file in (folder / ".git" / "info" / "exclude", folder / ".gitignore"):
        if os.path.isfile(file):
            with suppress(OSError):
                lines += file.read_text("utf-8-sig", "replace").splitlines()
    return lines


def _parsed(folder: Path, lines: list[str]) -> Ignores:
    return [(folder, GitIgnoreSpec.from_lines(filter(_is_pattern, lines)))] if lines else []


def _is_pattern(line: str) -> bool:
    """Git passes over a line that it cannot read as a pattern."""
    try:
        GitIgnoreSpec.from_lines([line])
    except (ValueError, re.error):
        return False
    return True
