"""The project around a path, and a digest of all that its analysis depends on."""

import hashlib
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import entry_points
from pathlib import Path

from cfl_analysis.cache import key_of
from cfl_analysis.program import Request

_MARKERS = ("cfl.toml", "pyproject.toml", "setup.py", "setup.cfg", "manage.py", ".git")
_INSTALLED = ("site-packages", "dist-packages")
_PACKAGE = "__init__.py"
_LARGEST_READ = 256 << 20
"""In bytes. A larger file is refused whatever it holds."""


def project_of(path: Path) -> Path:
    """The folder to analyse, so that flows into this file or folder are seen whole."""
    is_folder = os.path.isdir(path)
    folder = path if is_folder else path.parent
    too_wide = (Path(os.path.expanduser("~")), Path(folder.anchor))
    for above in (folder, *folder.parents):
        if above in too_wide or above.name in _INSTALLED:
            break
        if any(os.path.exists(above / marker) for marker in _MARKERS):
            return above
    if is_plain_folder(path):
        return path
    here = Path.cwd()
    is_installed = any(part in _INSTALLED for part in folder.parts)
    if not is_folder and folder.is_relative_to(here) and here not in too_wide and not is_installed:
        folder = here
    while folder.parent != folder and os.path.exists(folder.parent / _PACKAGE):
        folder = folder.parent
    return path if not is_folder and folder in too_wide else folder


def is_plain_folder(path: Path) -> bool:
    """Whether it is a folder that is no package, nor directly in one."""
    in_package = any(os.path.exists(each / _PACKAGE) for each in (path, path.parent))
    return os.path.isdir(path) and not in_package


@dataclass(frozen=True, slots=True)
class Listing:
    files: list[Path]
    unlisted: list[tuple[Path, str]]
    """The folders that could not be listed, with why."""
    finders: list[str]
    """The names of those that found something."""

    @property
    def everything(self) -> list[Path]:
        return [*self.files, *(folder for folder, _ in self.unlisted)]


class Lister:
    """Finds the files that a request would read under some paths, once for the same paths."""

    def __init__(self, request: Request) -> None:
        self._excludes = request.excludes
        points = entry_points(group="cfl_analysis.file_finders")
        self._finders = [(each.name, each.load()) for each in points]
        self._known: dict[tuple[Path, ...], Listing] = {}

    def __call__(self, paths: Sequence[Path]) -> Listing:
        if (key := tuple(paths)) not in self._known:
            found = [(name, find(paths, self._excludes)) for name, find in self._finders]
            self._known[key] = Listing(
                [file for _, (files, _) in found for file in files],
                [folder for _, (_, unlisted) in found for folder in unlisted],
                [name for name, (files, unlisted) in found if files or unlisted],
            )
        return self._known[key]


@dataclass(frozen=True, slots=True)
class Snapshot:
    files: dict[Path, bytes]
    """The digest of each file that would be read."""
    key: str
    """Of the spare files it covers only the names."""
    layout: str
    """Like the key, but of every file it covers only the name, and whether it is spare."""
    buffers: Mapping[Path, str]
    finders: list[str]

    def versions(self, paths: Iterable[str]) -> dict[str, str]:
        """What changes whenever the text of each file does."""
        return {
            name: key_of(self.files.get(Path(name), b""), repr(self.buffers.get(Path(name))))
            for name in paths
        }


def digest_of(path: Path) -> bytes:
    try:
        if (size := path.stat().st_size) > _LARGEST_READ:
            return f"{size} bytes".encode()
        with path.open("rb") as file:
            return hashlib.file_digest(file, "blake2b").digest()
    except OSError as error:
        return f"{error.errno}".encode()


def take_snapshot(request: Request, listing: Listing | None = None) -> Snapshot:
    """It has no files if no frontend can list them without reading the tree."""
    listing = listing or Lister(request)(request.paths)
    files, unlisted = listing.files, listing.unlisted
    digests = {path: digest_of(path) for path in files}
    # These decide the names of modules, even when they are not read.
    folders = sorted(
        {above for folder in {p.parent for p in files} for above in (folder, *folder.parents)}
    )
    marks = bytes(
        os.access(f"{f}/{name}", os.F_OK) for f in folders for name in (*_MARKERS, _PACKAGE)
    )
    buffers = {path: text for path, text in request.buffers.items() if path not in request.spare}
    options = (request.paths, request.roots, request.models, unlisted)
    read = [b"" if path in request.spare else digest for path, digest in digests.items()]
    names = "\0".join(map(str, digests))
    layout = key_of("tree", os.getcwd(), repr(options), marks, names, bytes(map(bool, read)))
    key = key_of(layout, repr(buffers), *read)
    return Snapshot(digests, key, layout, request.buffers, listing.finders)
