"""Finds the files of a tree, and the name by which each is imported."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import filterfalse
from pathlib import Path

import pathspec

from cfl_python.ir import ModuleIR

SUFFIXES = (".py", ".pyw", ".ipynb")
_LITTER = (".#", "._")
"""How the names start of Emacs's locks, and of the files in which macOS keeps attributes."""
_NEVER_SOURCE = frozenset({"__pycache__", "node_modules", "site-packages", "__pypackages__"})
_BUILD_OUTPUT = frozenset({"build", "dist", "_build"})
_ENVIRONMENT = frozenset({"pyvenv.cfg", "conda-meta"})
_PROJECT_FILES = ("pyproject.toml", "setup.py", "setup.cfg", "cfl.toml", "manage.py", ".git")
_Ignores = list[tuple[Path, pathspec.GitIgnoreSpec]]


@dataclass(slots=True)
class SourceModule:
    path: Path
    name: str
    root: Path
    text: str
    ir: ModuleIR
    cells: dict[int, int] = field(default_factory=dict)
    """For a notebook, the line of the text on which the cell of each number starts."""

    @property
    def is_package(self) -> bool:
        return self.path.stem == "__init__" and not is_notebook(self.path)


def is_notebook(path: Path) -> bool:
    return path.suffix.lower() == ".ipynb"


def find_files(
    paths: Sequence[Path], excludes: Sequence[tuple[Path, Sequence[str]]]
) -> tuple[list[Path], list[tuple[Path, str]]]:
    """The Python files under the paths, and the folders that could not be listed, with why.

    What is named is always taken. Below it, a file is taken once, however many links lead to it.
    """
    excluded = [
        (base, pathspec.GitIgnoreSpec.from_lines(globs)) for base, globs in excludes if globs
    ]
    found: dict[str, Path] = {}
    unlisted: list[tuple[Path, str]] = []
    visited: set[str] = set()
    links: list[tuple[Path, _Ignores]] = []

    def walk(top: Path, inherited: _Ignores) -> None:
        pending = [(os.fspath(top), os.path.realpath(top), inherited)]
        while pending:
            pending += reversed(list(visit(*pending.pop())))

    def visit(folder: str, real: str, ignores: _Ignores) -> Iterator[tuple[str, str, _Ignores]]:
        """Take the files of a folder, and yield the folders in it."""
        if real in visited:
            return
        try:
            entries = {entry.name: entry for entry in os.scandir(folder)}
        except OSError as error:
            visited.add(real)
            unlisted.append((Path(folder), f"cannot be listed: {error.strerror}"))
            return
        if not _ENVIRONMENT.isdisjoint(entries) and Path(folder) not in paths:
            return
        visited.add(real)
        if ".git" in entries or ".gitignore" in entries:
            ignores = [*ignores, *_gitignore(Path(folder))]
        for name, entry in sorted(entries.items()):
            is_folder = os.path.isdir(entry) if entry.is_symlink() else entry.is_dir()
            if (
                _is_not_source(entry)
                if is_folder
                else (not name.endswith(SUFFIXES) or name.startswith(_LITTER))
            ):
                continue
            if (ignores or excluded) and any(
                _matches(specs, Path(entry), is_folder) for specs in (ignores, excluded)
            ):
                continue
            if entry.is_symlink():
                links.append((Path(entry), ignores))
            elif is_folder:
                yield entry.path, os.path.join(real, name), ignores
            elif entry.is_file():
                found.setdefault(os.path.join(real, name), Path(entry))

    for path in paths:
        if path.is_dir():
            inherited = [each for folder in _folders_above(path) for each in _gitignore(folder)]
            walk(path, [] if _matches(inherited, path, True) else inherited)
        else:
            found.setdefault(os.path.realpath(path), path)
    # Links come last, so that a file is known by its own path where it has one in the tree.
    for path, ignores in links:
        if os.path.isdir(path):
            walk(path, ignores)
        elif os.path.isfile(path) or not os.path.exists(path):
            found.setdefault(os.path.realpath(path), path)
    return sorted(found.values()), unlisted


def _is_not_source(folder: os.DirEntry[str]) -> bool:
    name = folder.name
    if name.startswith(".") or name in _NEVER_SOURCE or name.endswith(".egg-info"):
        return True
    return name in _BUILD_OUTPUT and not os.path.exists(os.path.join(folder, "__init__.py"))


def _folders_above(path: Path) -> Iterator[Path]:
    """Those between the top of its repository and the path, outermost first."""
    chain = [path, *path.parents]
    top = next((i for i, folder in enumerate(chain) if os.path.exists(folder / ".git")), 0)
    return reversed(chain[1 : top + 1])


def _gitignore(folder: Path) -> _Ignores:
    lines: list[str] = []
    for file in (folder / ".git" / "info" / "exclude", folder / ".gitignore"):
        if os.path.isfile(file):
            with suppress(OSError):
                lines += file.read_text("utf-8-sig", "replace").splitlines()
    return [(folder, pathspec.GitIgnoreSpec.from_lines(filter(_is_pattern, lines)))] * bool(lines)


def _is_pattern(line: str) -> bool:
    """Git passes over a line that it cannot read as a pattern."""
    try:
        pathspec.GitIgnoreSpec.from_lines([line])
    except (ValueError, re.error):
        return False
    return True


def _matches(specs: _Ignores, path: Path, is_folder: bool) -> bool:
    for base, spec in reversed(specs):
        inside = path.relative_to(base) if path.is_relative_to(base) else path
        verdict = spec.check_file(inside.as_posix() + "/" * is_folder).include
        if verdict is not None:
            return verdict
    return False


def name_modules(
    files: Sequence[Path], named: Sequence[Path], roots: Sequence[Path], imports: set[str]
) -> list[tuple[str, Path]]:
    """Each file's module name and import root.

    A folder without ``__init__.py`` is a root, unless it is inside a package or some import spells
    its name: then it is a namespace package. `imports` holds every absolute name that is imported.
    """
    prefixes = _prefixes(imports)
    known: dict[Path, Path] = {}
    children: dict[Path, set[str]] = {}
    for file in filterfalse(is_notebook, files):
        for child in (file.with_suffix(""), *file.parents):
            children.setdefault(child.parent, set()).add(child.name)

    def is_project(folder: Path) -> bool:
        return any(os.path.exists(folder / name) for name in _PROJECT_FILES)

    def is_package(folder: Path) -> bool:
        return folder != folder.parent and os.path.exists(folder / "__init__.py")

    def is_checkout(folder: Path) -> bool:
        """Whether it only shares its name with a package or a module in it, which imports mean."""
        name = folder.name
        if is_package(folder) or not any(
            name in children.get(each, ()) for each in (folder, folder / "src", folder / "lib")
        ):
            return False
        inner = children.get(folder / name, ())
        return not any(f"{name}.{name}.{each}" in prefixes for each in inner)

    def is_imported(folder: Path) -> Path | None:
        """The root from which an import reaches something in this folder."""
        dotted = ""
        for step in (folder, *folder.parents[:-1])[:_DEEPEST_NAMESPACE]:
            dotted = f"{step.name}.{dotted}"
            if is_checkout(step):
                break
            if any(dotted + child in prefixes for child in children.get(folder, ())):
                return step.parent
        return None

    def root_of(folder: Path) -> Path:
        if folder not in known:
            if is_package(folder) and folder.name.isidentifier():
                # A tree that keeps `__init__.py` at its top may still import from inside it.
                is_top = (folder in named or is_project(folder)) and not is_package(folder.parent)
                inner = children.get(folder, set()) - {"__init__", folder.name} - _STANDARD
                inside = is_top and folder.name not in prefixes and not inner.isdisjoint(prefixes)
                known[folder] = folder if inside else root_of(folder.parent)
            elif root := is_imported(folder):
                known[folder] = root
            elif not is_project(folder) and in_package(folder):
                known[folder] = root_of(folder.parent)
            else:
                known[folder] = folder
        return known[folder]

    def in_package(folder: Path) -> bool:
        parent = folder.parent
        if parent == folder or not any(parent.is_relative_to(path) for path in named):
            return is_package(parent)
        return root_of(parent) != parent

    result = []
    for file in files:
        given = [root for root in roots if file.is_relative_to(root)]
        root = max(given, key=lambda path: len(path.parts)) if given else root_of(file.parent)
        parts = file.relative_to(root).with_suffix("").parts
        if is_notebook(file):
            parts = (*parts[:-1], parts[-1].replace(".", "_"))
        elif parts[-1] == "__init__":
            parts = parts[:-1]
        result.append((".".join(parts) or root.name, root))
    if not any(map(is_notebook, files)):
        return result
    # Python cannot import a notebook, so one must not have a name that an import could mean.
    modules = (name for file, (name, _) in zip(files, result, strict=True) if not is_notebook(file))
    taken = prefixes | _prefixes(modules) | _STANDARD
    return [
        (f"{name}_ipynb", root)
        if is_notebook(file) and (name in taken or name.rpartition(".")[2] in prefixes)
        else (name, root)
        for file, (name, root) in zip(files, result, strict=True)
    ]


def _prefixes(names: Iterable[str]) -> set[str]:
    return {name.rsplit(".", cut)[0] for name in names for cut in range(name.count(".") + 1)}


_DEEPEST_NAMESPACE = 6
_STANDARD = sys.stdlib_module_names
