"""A disposable store of bytes under keys made from content.

Nothing here can make a run fail or change its result: an entry that is missing, truncated or not
ours reads as absent, and one that cannot be written is forgotten.
"""

import contextlib
import hashlib
import os
import tempfile
from functools import cache
from importlib.util import find_spec
from pathlib import Path

LARGEST_CACHE = 512 << 20
"""In bytes. Past it, the entries used longest ago go, until a quarter is free."""
_SUFFIX = ".cfl"
_CHECK = 16


def default_folder() -> Path:
    if folder := os.environ.get("CFL_CACHE_DIR"):
        return Path(folder)
    import platformdirs

    return platformdirs.user_cache_path("cfl-analysis", appauthor=False)


@cache
def _tool() -> bytes:
    """Stands for this release: its own code and data, and the parser's version."""
    from importlib.metadata import version

    digest = hashlib.blake2b(version("libcst").encode())
    for package in ("cfl_analysis", "cfl_python"):
        spec = find_spec(package)
        folder = Path(spec.origin).parent if spec and spec.origin else None
        for file in sorted(folder.rglob("*")) if folder else ():
            if file.suffix in (".py", ".toml"):
                digest.update(file.read_bytes())
    return digest.digest()


def key_of(*parts: str | bytes) -> str:
    digest = hashlib.blake2b(_tool(), digest_size=20)
    for part in parts:
        data = part.encode("utf-8", "surrogatepass") if isinstance(part, str) else part
        digest.update(len(data).to_bytes(8) + data)
    return digest.hexdigest()


def _checksum(key: str, data: bytes) -> bytes:
    return hashlib.blake2b(data, digest_size=_CHECK, key=key.encode()).digest()


class Cache:
    def __init__(self, folder: Path | None) -> None:
        """With no folder, it keeps nothing."""
        self.folder = folder

    def get(self, key: str) -> bytes | None:
        if self.folder is None:
            return None
        path = self.folder / (key + _SUFFIX)
        try:
            stored = path.read_bytes()
        except OSError:
            return None
        with contextlib.suppress(OSError):
            os.utime(path)
        data = stored[_CHECK:]
        return data if stored[:_CHECK] == _checksum(key, data) else None

    def put(self, key: str, data: bytes) -> None:
        if self.folder is None:
            return
        with contextlib.suppress(OSError):
            self.folder.mkdir(parents=True, exist_ok=True)
            handle, name = tempfile.mkstemp(_SUFFIX, "unfinished-", self.folder)
            try:
                with open(handle, "wb") as file:
                    file.write(_checksum(key, data) + data)
                os.replace(name, self.folder / (key + _SUFFIX))
            except BaseException:
                os.unlink(name)
                raise

    def trim(self) -> None:
        """Call after a batch of writes. Only this store's own files are ever removed."""
        if self.folder is None:
            return
        with contextlib.suppress(OSError):
            entries = [
                (e.stat(), e.path) for e in os.scandir(self.folder) if e.name.endswith(_SUFFIX)
            ]
            size = sum(status.st_size for status, _ in entries)
            oldest_first = sorted(entries, key=lambda entry: entry[0].st_mtime)
            for status, path in oldest_first if size > LARGEST_CACHE else ():
                if size <= LARGEST_CACHE * 3 // 4:
                    break
                os.unlink(path)
                size -= status.st_size
