"""Runs the stages: find, lower, resolve and, on demand, link."""

import time
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from types import BuiltinFunctionType

from cfl_analysis.collector import free_earlier_trees
from cfl_analysis.program import Call, Function, Request, Skipped, ValueGraph
from cfl_python import call_graph
from cfl_python.discover import find_files
from cfl_python.limits import room, with_deep_stack
from cfl_python.loading import Content, Unread, load, read_files
from cfl_python.models import Models
from cfl_python.names import Names
from cfl_python.places import Places, display
from cfl_python.resolve import resolve
from cfl_python.resolve.units import Unit
from cfl_python.review.chains import ChainReviewer


class PythonFrontend:
    language = "Python"

    def read(self, request: Request) -> "PythonTree | None":
        free_earlier_trees()
        files, unread = find_files(request.paths, request.excludes)
        contents = read_files(request, [f for f in files if f not in request.spare], unread)
        return PythonTree(request, contents, unread) if contents or unread else None


class PythonTree:
    def __init__(self, request: Request, contents: dict[Path, Content], unread: Unread) -> None:
        self._request = request
        self.stats: dict[str, float] = {}
        models = Models(request.models, request.config_name)
        with self._stage("lower"):
            sources = load(request, contents, unread, request.spare)
        self.skipped = sorted(Skipped(display(path), reason) for path, reason in unread)
        self._places = Places(sources)
        self._by_display = {file.path: file for file in self._places.files.values()}
        with self._stage("resolve"):
            self._world = with_deep_stack(lambda: resolve(sources, models))
        self._lister = call_graph.CallLister(self._world, self._places)
        self.stats["compiled"] = int(isinstance(resolve, BuiltinFunctionType))
        self.stats["files"] = len(sources)
        self.stats["lines"] = sum(source.text.count("\n") - len(source.cells) for source in sources)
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
    def _functions(self) -> list[Function]:
        return call_graph.functions(self._places)

    @cached_property
    def _calls(self) -> list[Call]:
        with self._stage("list the calls"):
            return self._lister.merged()

    @cached_property
    def _values(self) -> ValueGraph:
        from cfl_python.link import link
        from cfl_python.value_graph import PythonValues

        with self._stage("link"):
            linker = with_deep_stack(lambda: link(self._world))
            values = PythonValues(linker, self._places, self._names)
        self.stats |= {"nodes": values.size, "edges": len(values.tails)}
        self._count_bounds()
        return values

    def functions(self) -> list[Function]:
        return self._functions

    def calls(self) -> list[Call]:
        return self._calls

    def copies(self, function: str) -> Sequence[Hashable]:
        return self._lister.copies(function)

    def calls_in(self, copy: Hashable) -> Sequence[tuple[Call, Hashable]]:
        assert isinstance(copy, Unit)
        return self._lister.calls_in(copy)

    @cached_property
    def _reviewer(self) -> ChainReviewer:
        return ChainReviewer(self._world.units, self._places)

    def can_run(self, chain: Sequence[tuple[Hashable, Call, Hashable]]) -> bool:
        return self._reviewer.can_run(chain)

    def runs_once(self, function: str) -> bool:
        return any(map(self._reviewer.runs_once, self._lister.copies(function)[:1]))

    def is_alone(self, call: Call) -> bool:
        copies = self._lister.copies(call.caller)[:1]
        return any(self._reviewer.is_alone(each, call) for each in copies)

    def ends_soon(self, chain: Sequence[Call]) -> bool:
        steps = [(unit, c) for c in chain[-2:] for unit in self._lister.copies(c.caller)[:1]]
        return bool(steps) and self._reviewer.ends_soon(steps)

    def is_on_itself(self, call: Call) -> bool:
        copies = self._lister.copies(call.caller)[:1]
        return any(self._reviewer.is_on_itself(each, call) for each in copies)

    def fills_a_gap(self, call: Call) -> bool:
        copies = self._lister.copies(call.caller)[:1]
        return any(self._reviewer.fills_a_gap(each, call) for each in copies)

    def values(self) -> ValueGraph:
        return self._values

    def spellings(self, name: str) -> list[str]:
        return self._names.spellings(name)

    def line(self, path: str, number: int) -> str:
        if path in self._by_display:
            return self._by_display[path].line(number)
        notebook, _, cell = path.rpartition(":cell ")
        return self._by_display[notebook].line(number, int(cell))
