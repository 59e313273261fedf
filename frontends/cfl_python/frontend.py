"""Runs the stages: find, lower, resolve and, on demand, link."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from cfl_analysis.cache import Cache, key_of
from cfl_analysis.program import Call, Function, Request, Skipped, ValueGraph
from cfl_python import call_graph, pool
from cfl_python.discover import SourceModule, find_files, name_modules
from cfl_python.ir import ModuleIR, Op
from cfl_python.limits import room
from cfl_python.models import Models
from cfl_python.names import Names
from cfl_python.places import Places, display
from cfl_python.resolve import resolve
from cfl_python.source import Unreadable, read_text


class PythonFrontend:
    language = "Python"

    def read(self, request: Request) -> "PythonTree | None":
        files, unlisted = find_files(request.paths, request.excludes)
        return PythonTree(request, files, unlisted) if files or unlisted else None


class PythonTree:
    def __init__(self, request: Request, files: list[Path], unread: list[tuple[Path, str]]) -> None:
        self._request = request
        self.stats: dict[str, float] = {}
        models = Models(request.models, request.config_name)
        with self._stage("lower"):
            sources = _lower(request, files, unread)
        self.skipped = sorted(Skipped(display(path), reason) for path, reason in unread)
        self._places = Places(sources)
        self._by_display = {file.path: file for file in self._places.files.values()}
        with self._stage("resolve"):
            self._world = resolve(sources, models)
        self.stats["files"] = len(sources)
        self.stats["lines"] = sum(source.text.count("\n") for source in sources)
        self._count_bounds()

    @contextmanager
    def _stage(self, name: str) -> Iterator[None]:
        self._request.progress(name, 0, 0)
        start = time.perf_counter()
        try:
            with room():
                yield
        finally:
            self._request.progress("", 0, 0)
        self.stats[f"seconds to {name}"] = time.perf_counter() - start

    def _count_bounds(self) -> None:
        hit = self._world.bounds_hit
        self.stats |= {f"bound hit: {name}": count for name, count in hit.items() if count}

    @cached_property
    def _names(self) -> Names:
        return Names(self._world)

    @cached_property
    def _calls(self) -> list[Call]:
        with self._stage("list the calls"):
            return call_graph.calls(self._world, self._places)

    @cached_property
    def _values(self) -> ValueGraph:
        from cfl_python.link import link
        from cfl_python.value_graph import PythonValues

        with self._stage("link"):
            values = PythonValues(link(self._world), self._places, self._names)
        self.stats |= {"nodes": values.size, "edges": len(values.tails)}
        self._count_bounds()
        return values

    def functions(self) -> list[Function]:
        return call_graph.functions(self._places)

    def calls(self) -> list[Call]:
        return self._calls

    def values(self) -> ValueGraph:
        return self._values

    def spellings(self, name: str) -> list[str]:
        return self._names.spellings(name)

    def line(self, path: str, number: int) -> str:
        return self._by_display[path].line(number)


def _lower(
    request: Request, files: list[Path], unread: list[tuple[Path, str]]
) -> list[SourceModule]:
    """The modules that can be read. The others are added to `unread`, with the reason."""
    texts: dict[Path, str] = {}
    for path in files:
        try:
            texts[path] = request.buffers[path] if path in request.buffers else read_text(path)
        except Unreadable as error:
            unread.append((path, str(error)))
    cache = Cache(request.cache_dir)
    keys = {path: key_of("module", text) if cache.folder else "" for path, text in texts.items()}
    lowered = {path: pool.decode(data) for path in texts if (data := cache.get(keys[path]))}
    paths = [path for path in texts if path not in lowered]
    results = pool.lower_texts([texts[path] for path in paths], request.jobs)
    for done, (index, result) in enumerate(results, 1):
        request.progress("lower", done, len(paths))
        if isinstance(result, str):
            unread.append((paths[index], result))
        else:
            lowered[paths[index]] = pool.decode(result)
            cache.put(keys[paths[index]], result)
    if paths:
        cache.trim()
    imports = {name for module in lowered.values() for name in _imported_names(module)}
    paths = [path for path in texts if path in lowered]
    names = name_modules(paths, request.paths, request.roots, imports)
    return [
        SourceModule(path, name, root, texts[path], lowered[path])
        for path, (name, root) in zip(paths, names, strict=True)
    ]


def _imported_names(module: ModuleIR) -> Iterator[str]:
    for body in module.bodies:
        for instr in body.code:
            if instr.op is Op.IMPORT and not instr.number:
                yield instr.name
            elif instr.op is Op.IMPORT_NAME and not body.code[instr.args[0]].number:
                yield f"{body.code[instr.args[0]].name}.{instr.name}"
