"""Writes a file so that a failure leaves the old one as it was."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from cfl_analysis.errors import CflError


def save(chunks: Iterable[bytes], path: Path) -> None:
    try:
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            # A device or a pipe cannot be replaced, and a read-only file must not be.
            with path.open("wb") as file:
                file.writelines(chunks)
        else:
            _replace(chunks, Path(os.path.realpath(path)))
    except OSError as error:
        raise CflError(
            f"cannot write {path}: {error.strerror}; name a file in a folder that you can write to"
        ) from error


def _replace(chunks: Iterable[bytes], path: Path) -> None:
    draft = path.with_name(f".cfl-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.writelines(chunks)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
