"""Reads `[tool.cfl]` of pyproject.toml, or cfl.toml."""

import os
import re
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pathspec

from cfl_analysis.errors import CflError, suggestion


@dataclass(frozen=True)
class Config:
    path: Path | None = None
    exclude: Sequence[str] = ()
    models: dict[str, str] = field(default_factory=dict)
    checking: dict[str, Any] = field(default_factory=dict)
    """The keys of `cfl check`, as written. The rules package gives them meaning."""


_CHECKING = (
    "baseline",
    "call-rules",
    "check-tests",
    "doubtful",
    "extend",
    "flow-rules",
    "ignore",
    "local-input",
    "per-file-ignores",
    "select",
)


def load_config(named: Path | None, start: Path) -> Config:
    """The named file, or else the nearest one at or above the start."""
    path = named or find_config(start)
    return Config() if path is None else _validate(path, _table(path) or {})


def find_config(start: Path) -> Path | None:
    for folder in (start, *start.parents):
        if path := _config_in(folder):
            return path
        if (folder / ".git").exists():
            break
    return None


def _config_in(folder: Path) -> Path | None:
    paths = (folder / "cfl.toml", folder / "pyproject.toml")
    return next((path for path in paths if os.path.isfile(path) and _has_settings(path)), None)


def configs_below(top: Path, files: Iterable[Path]) -> list[Path]:
    """Those that set something, in the folders between this one and the files."""
    inner = {above for each in {file.parent for file in files} for above in (each, *each.parents)}
    found = filter(None, map(_config_in, sorted(inner - {top, *top.parents})))
    return [path for path in found if path.is_relative_to(top) and _sets_something(path)]


def _sets_something(path: Path) -> bool:
    try:
        return bool(_table(path))
    except CflError:
        return False


def _has_settings(path: Path) -> bool:
    """A file that cannot be read counts, so that whoever loads it is told why."""
    try:
        return _table(path, searching=True) is not None
    except CflError:
        return True


def _table(path: Path, searching: bool = False) -> dict[str, Any] | None:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise CflError(f"cannot read {path}: {error.strerror}") from None
    is_shared = path.name == "pyproject.toml"
    if searching and is_shared and b"cfl" not in data.replace(b"\0", b""):
        return None
    try:
        utf16 = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        document = tomllib.loads(data.decode("utf-16" if utf16 else "utf-8-sig"))
    except UnicodeDecodeError:
        raise CflError(f"{path}: not valid UTF-8, which TOML requires") from None
    except (ValueError, RecursionError) as error:
        raise CflError(f"{path}: not valid TOML: {error}") from None
    tool = document.get("tool")
    table = tool.get("cfl") if isinstance(tool, dict) else None
    if table is not None and not isinstance(table, dict):
        raise CflError(f"{path}: tool.cfl must be a table")
    return table if is_shared or table is not None else document


def _validate(path: Path, table: dict[str, Any]) -> Config:
    keys = ("exclude", "models", *_CHECKING)
    for key in table:
        if key not in keys:
            raise CflError(f"{path}: unknown key '{key}'.{suggestion(key, keys)}")
    exclude, models = table.get("exclude", []), table.get("models", {})
    if not isinstance(exclude, list) or not all(isinstance(each, str) for each in exclude):
        raise CflError(f"{path}: exclude must be a list of patterns")
    patterns(exclude, f"{path}: exclude")
    if not isinstance(models, dict) or not all(isinstance(each, str) for each in models.values()):
        raise CflError(f"{path}: models must map each quoted signature to a string of statements")
    checking = {key: table[key] for key in _CHECKING if key in table}
    return Config(Path(os.path.abspath(path)), exclude, models, checking)


def patterns(globs: Sequence[str], where: str) -> pathspec.GitIgnoreSpec:
    """Patterns in the form of `.gitignore`."""
    try:
        return pathspec.GitIgnoreSpec.from_lines(globs)
    except (ValueError, re.error) as error:
        raise CflError(f"{where}: {error}; write patterns as in .gitignore") from None
