"""Hatch's build hook: puts compiled modules in the wheel, if this machine can make them.

`CFL_BUILD=pure` leaves them out, and `CFL_BUILD=native` makes it an error not to have them.
"""

import os
import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

NEEDED = ["libcst>=1.8.6", "msgspec>=0.19", "mypy==2.5.*", "setuptools>=77"]
"""Compiled code checks the types that mypy inferred, so it takes the release that was tested."""


def _choice() -> str:
    choice = os.environ.get("CFL_BUILD", "")
    if choice not in ("", "pure", "native"):
        raise ValueError(f"CFL_BUILD must be 'pure' or 'native', not {choice!r}")
    return choice


class Hook(BuildHookInterface):  # type: ignore[type-arg]
    _scratch: TemporaryDirectory[str] | None = None

    def dependencies(self) -> list[str]:
        return [] if _choice() == "pure" else NEEDED

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable" or _choice() == "pure":
            return
        self._scratch = TemporaryDirectory()
        folder = Path(self._scratch.name)
        script = Path(self.root, "native", "extensions.py")
        if subprocess.run([sys.executable, "-B", script, folder], check=False).returncode:
            if _choice() == "native":
                raise RuntimeError("the frontend could not be compiled")
            self.app.display_warning("The frontend could not be compiled, so it will run slower.")
            return
        ending = f"*{EXTENSION_SUFFIXES[0]}"
        inside = (file for package in folder.glob("cfl_*") for file in package.rglob(ending))
        for file in (*folder.glob(ending), *inside):
            build_data["force_include"][str(file)] = file.relative_to(folder).as_posix()
        build_data |= {"pure_python": False, "infer_tag": True}

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._scratch is not None:
            self._scratch.cleanup()
