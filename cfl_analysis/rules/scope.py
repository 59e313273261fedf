"""From the paths that are named to what is analysed, and what is reported on."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from cfl_analysis.api import no_files, shown
from cfl_analysis.program import Request
from cfl_analysis.rules.project import Lister, Listing, is_plain_folder, project_of


@dataclass(frozen=True)
class Scope:
    named: Mapping[Path, Sequence[Path]]
    """Each named path, with the files that it stands for."""
    notes: Sequence[str] = ()

    @cached_property
    def _targets(self) -> frozenset[str]:
        return _real(file for files in self.named.values() for file in files)

    def has(self, path: Path) -> bool:
        """Whether it is in a named path, or a link in one leads to it."""
        is_inside = any(each in self.named for each in (path, *path.parents))
        return is_inside or os.path.realpath(path) in self._targets

    def without_code(self, foreign: Mapping[Path, str]) -> list[str]:
        """A note for each named path that has no file to analyse."""
        reasons = {os.path.realpath(path): reason for path, reason in foreign.items()}
        return [
            no_files("Python", [path], {file: reasons[os.path.realpath(file)] for file in files})
            for path, files in self.named.items()
            if all(os.path.realpath(file) in reasons for file in files)
        ]

    def with_only_tests(self, tests: frozenset[Path]) -> list[str]:
        """A note if some named paths have nothing else."""
        paths = [path for path, files in self.named.items() if files and tests.issuperset(files)]
        if not paths:
            return []
        some = f"and {len(paths) - 1} more are" if len(paths) > 1 else "is"
        return [f"{shown(paths[0])} {some} test code; set `check-tests = true` to check it."]


def widened(request: Request) -> tuple[Request, Listing, Scope]:
    """The request for the whole of each project that a named path is in, and its files."""
    listed = Lister(request)
    named = {path: listed([path]).everything for path in request.paths}
    projects = {path: project_of(path) for path in named if named[path]}
    reached = {
        project: _real(listed([project]).everything)
        for project in {project for path, project in projects.items() if project != path}
    }
    left_out = {
        path: project
        for path, project in projects.items()
        if project != path and is_plain_folder(path)
        if reached[project].isdisjoint(_real(named[path]))
    }
    wanted = dict.fromkeys(path if path in left_out else projects[path] for path in projects)
    paths = [path for path in wanted if wanted.keys().isdisjoint(path.parents)] or [*named]
    if paths != [*named]:
        # What is named is always taken, even if the project leaves it out.
        taken = _real(listed(paths).everything)
        paths += [path for path in named if not taken >= _real(named[path])]
    notes = [
        f"{shown(path)} is analysed alone, since the project in {shown(project)} leaves it out;"
        " name both to see the flows between them"
        for path, project in left_out.items()
        if project not in paths
    ]
    return replace(request, paths=paths), listed(paths), Scope(named, notes)


def _real(files: Iterable[Path]) -> frozenset[str]:
    return frozenset(map(os.path.realpath, files))
