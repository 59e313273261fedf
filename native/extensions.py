"""Compiles the busy modules with mypyc.

Usage: python native/extensions.py FOLDER. It leaves there a copy of both packages, in which an
extension lies beside each compiled module.
"""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from mypyc.build import mypycify
from properties import with_own_caches
from records import spelled_out
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("cfl_analysis", "frontends/cfl_python")
COMPILED = (
    *("ir/bodies", "ir/code", "ir/encoding", "ir/kinds", "lower/*", "resolve/*", "link/*"),
    "models/__init__",
    *("binding", "call_graph", "handlers", "name_index", "names", "places", "strings"),
    *("arguments", "catalogue", "declared", "forms", "plain_fields", "shapes", "threads"),
    *("decoding", "quoting", "harmless", "route_reads", "route_table", "wrappers", "vetting/*"),
    *("needed", "saved_fields", "scripts", "review/occasions", "review/stores", "review/captures"),
    *("review/asking", "review/awaiting", "review/carrying", "review/literals", "review/branching"),
    *("review/runs", "review/activation", "review/looping", "review/chains", "review/outline"),
    "credentials",
)
COMPILED_QUERIES = ("access_paths", "expansion", "patterns", "walking")
INTERPRETED = ("lower/nodes", "lower/parsing", "lower/repair")
"""These patch libcst, or seldom run."""


class InParallel(build_ext):
    """Compiles the C files of an extension on all cores, which setuptools does one by one."""

    def build_extensions(self) -> None:
        compile_all = self.compiler.compile

        def in_parallel(sources: list[str], **options: Any) -> list[str]:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                made = pool.map(lambda source: compile_all([source], **options), sources)
                return [file for files in made for file in files]

        self.compiler.compile = in_parallel
        super().build_extensions()


def _files(patterns: tuple[str, ...]) -> set[Path]:
    return {file for pattern in patterns for file in Path("cfl_python").glob(f"{pattern}.py")}


def build(folder: Path) -> None:
    ignore = shutil.ignore_patterns("__pycache__")
    for package in PACKAGES:
        shutil.copytree(ROOT / package, folder / Path(package).name, ignore=ignore)
    os.chdir(folder)
    files = sorted(_files(COMPILED) - _files(INTERPRETED))
    files += [Path("cfl_analysis", "queries", f"{name}.py") for name in COMPILED_QUERIES]
    for file in files:
        file.write_text(spelled_out(with_own_caches(file.read_text("utf-8"))), "utf-8")
    options = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    extensions = mypycify(
        [*options, *map(str, files)],
        opt_level="2",
        debug_level="0",
        multi_file=True,
        group_name="_cfl_python",
    )
    for extension in extensions if os.name == "posix" else ():
        # Calls between the C files, and into Python, then go straight there.
        extension.extra_compile_args += ["-fvisibility=hidden", "-fno-plt"]
    if sys.platform == "linux":
        shutil.copy(ROOT / "native" / "arenas.c", folder)
        extensions.append(Extension("cfl_analysis.cli._arenas", ["arenas.c"], optional=True))
    setup(
        name="cfl",
        packages=[],
        ext_modules=extensions,
        cmdclass={"build_ext": InParallel},
        script_args=["-q", "build_ext", "--inplace"],
    )
    # An extension can compile and yet not load.
    subprocess.run([sys.executable, "-c", "import cfl_python.resolve"], check=True)


if __name__ == "__main__":
    build(Path(sys.argv[1]).resolve())
