"""Finds the files of a tree, and the name by which each is imported."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import filterfalse
from pathlib import Path

from pathspec import GitIgnoreSpec

from cfl_python import build_folders
from cfl_python.ignores import (
    PROJECT_FILES,
    Ignores,
    gitignore,
    gitignores_for_named,
    matches,
    sparing,
)
from cfl_python.ir import ModuleIR

SUFFIXES = (".py", ".pyw", ".ipynb")
_LITTER = (".#", "._")
"""How the names start of Emacs's locks, and of the files in which macOS keeps attributes."""
_NEVER_SOURCE = frozenset({"__pycache__", "node_modules", "site-packages", "__pypackages__"})
_PACKAGE = "__init__.py"
_ENVIRONMENT = frozenset({"pyvenv.cfg", "conda-meta"})
_Filters = tuple[Ignores, Ignores]
"""What Git ignores, and what is excluded."""


@dataclass(slots=True)
class SourceModule:
    path: Path
    name: str
    root: Path
    text: str
    """What the analysis reads of it, beyond the IR, `edits` must compare too."""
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
    excluded = [(base, GitIgnoreSpec.from_lines(globs)) for base, globs in excludes if globs]
    walk = _Walk(paths)
    for path in paths:
        if path.is_dir():
            walk.descend(path, (gitignores_for_named(path), sparing(excluded, path)))
        else:
            walk.found.setdefault(os.path.realpath(path), path)
    # Links come last, so that a file is known by its own path where it has one in the tree.
    while walk.take_imported_builds() or walk.follow_links():
        pass
    return sorted(walk.found.values()), list(walk.unlisted.items())


class _Walk:
    def __init__(self, named: Sequence[Path]) -> None:
        self.found: dict[str, Path] = {}
        """By real path."""
        self.unlisted: dict[Path, str] = {}
        self._named = set(map(os.fspath, named))
        self._visited: set[str] = set()
        self._links: list[tuple[Path, _Filters]] = []
        self._builds: dict[Path, _Filters] = {}

    def descend(self, top: Path, filters: _Filters) -> None:
        """A named folder is walked even if it was before, since less is left out of it."""
        is_named = os.fspath(top) in self._named
        pending = [(os.fspath(top), os.path.realpath(top), filters)]
        while pending:
            folder, real, filters = pending.pop()
            if is_named or real not in self._visited:
                pending += reversed(list(self._visit(folder, real, filters)))

    def take_imported_builds(self) -> bool:
        files = self.found.values()
        imported = [each for each in self._builds if build_folders.is_imported(each, files)]
        for folder in imported:
            self.descend(folder, self._builds.pop(folder))
        return bool(imported)

    def follow_links(self) -> bool:
        links, self._links = self._links, []
        for path, filters in links:
            if os.path.isdir(path) and os.fspath(path) not in self._named:
                self.descend(path, filters)
            elif os.path.isfile(path) or not os.path.exists(path):
                self.found.setdefault(os.path.realpath(path), path)
        return bool(links)

    def _visit(
        self, folder: str, real: str, filters: _Filters
    ) -> Iterator[tuple[str, str, _Filters]]:
        """Take the files of a folder, and yield the folders in it."""
        try:
            entries = {entry.name: entry for entry in os.scandir(folder)}
        except OSError as error:
            self._visited.add(real)
            self.unlisted[Path(folder)] = f"cannot be listed: {error.strerror}"
            return
        if folder not in self._named:
            if not _ENVIRONMENT.isdisjoint(entries):
                return
            if ".git" in entries or ".gitignore" in entries:
                filters = [*filters[0], *gitignore(Path(folder))], filters[1]
        self._visited.add(real)
        in_package = _PACKAGE in entries and entries.keys().isdisjoint(PROJECT_FILES)
        for name, entry in sorted(entries.items()):
            is_folder = os.path.isdir(entry) if entry.is_symlink() else entry.is_dir()
            if not _may_be_source(name, is_folder) or (is_folder and entry.path in self._named):
                continue
            if any(filters) and any(matches(each, Path(entry), is_folder) for each in filters):
                continue
            if is_folder and not in_package and _is_like_output(entry):
                self._builds[Path(entry)] = filters
            elif entry.is_symlink():
                self._links.append((Path(entry), filters))
            elif is_folder:
                yield entry.path, os.path.join(real, name), filters
            elif entry.is_file():
                self.found.setdefault(os.path.join(real, name), Path(entry))


def _may_be_source(name: str, is_folder: bool) -> bool:
    if is_folder:
        return not (name.startswith(".") or name in _NEVER_SOURCE or name.endswith(".egg-info"))
    return name.endswith(SUFFIXES) and not name.startswith(_LITTER)


def _is_like_output(folder: os.DirEntry[str]) -> bool:
    return folder.name in build_folders.NAMES and not os.path.exists(Path(folder, _PACKAGE))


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
        children.setdefault(file.parent, set()).add(file.stem)
    for child in {above for folder in children for above in (folder, *folder.parents)}:
        children.setdefault(child.parent, set()).add(child.name)

    def is_project(folder: Path) -> bool:
        return any(os.path.exists(folder / name) for name in PROJECT_FILES)

    def is_package(folder: Path) -> bool:
        return folder != folder.parent and os.path.exists(folder / _PACKAGE)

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

    @cache
    def package_of(folder: Path) -> tuple[Path, tuple[str, ...]]:
        given = [root for root in roots if folder.is_relative_to(root)]
        root = max(given, key=lambda path: len(path.parts)) if given else root_of(folder)
        return root, folder.relative_to(root).parts

    result = []
    for file in files:
        root, parts = package_of(file.parent)
        parts = (*parts, file.stem)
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
