"""Finds the spare files that some modules import, or name in a string as Django's settings do."""

from collections.abc import Collection
from pathlib import Path

from cfl_python.discover import SourceModule, is_notebook
from cfl_python.ir import Constant, Op


def needed_by(modules: list[SourceModule], spare: Collection[Path]) -> list[Path]:
    stems = {_stem(path): path for path in spare if not is_notebook(path)}
    if not stems:
        return []
    roots = {module.root for module in modules}
    by_name: dict[str, list[Path]] = {}
    for stem, path in stems.items():
        for root in roots.intersection(stem.parents):
            by_name.setdefault(".".join(stem.relative_to(root).parts), []).append(path)
    by_place = {stem.as_posix(): path for stem, path in stems.items()}
    found: set[Path] = set()
    for module in modules:
        folders = [folder.as_posix() for folder in module.path.parents]
        for dots, name in _mentions(module):
            # A script finds its neighbours by their bare names.
            folder = folders[min(max(dots, 1), len(folders)) - 1]
            while name:
                found.update(() if dots else by_name.get(name, ()))
                if beside := by_place.get(f"{folder}/{name.replace('.', '/')}"):
                    found.add(beside)
                name = name.rpartition(".")[0]
    return sorted(found)


def _stem(path: Path) -> Path:
    return path.parent if path.stem == "__init__" else path.with_suffix("")


def _mentions(module: SourceModule) -> set[tuple[int, str]]:
    """Each dotted name, after the number of dots that lead it."""
    found: set[tuple[int, str]] = set()
    for body in module.ir.bodies:
        for instr in body.code:
            if instr.op is Op.IMPORT and instr.number >= 0:
                found.add((instr.number, instr.name))
            elif instr.op is Op.IMPORT_NAME:
                whole = body.code[instr.args[0]]
                found.add((whole.number, f"{whole.name}.{instr.name}".lstrip(".")))
            elif instr.op is Op.CONST and instr.number == Constant.STR and "." in instr.name:
                name = instr.name.partition(":")[0]
                if name.replace(".", "_").isidentifier():
                    found.add((0, name))
    return found
