"""`analyze`, and the program that it returns."""

from __future__ import annotations

import os
import time
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from importlib.metadata import entry_points
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from cfl_analysis.cache import default_folder
from cfl_analysis.collector import paused
from cfl_analysis.config import find_config, load_config, patterns
from cfl_analysis.errors import CflError, CflWarning
from cfl_analysis.program import Frontend, Request, Skipped, Tree
from cfl_analysis.queries import selectors

if TYPE_CHECKING:
    import networkx as nx

    from cfl_analysis.pictures.picture import Picture
    from cfl_analysis.queries.flows import Flow

StrPath = str | os.PathLike[str]
Selectors = str | Iterable[str] | None
_CUT_SHORT = (
    "the search grew large, so it left out long and doubtful paths; narrow the selectors, or ask"
    " for an exhaustive one with --exhaustive"
)


class Program:
    """A source tree that has been read. `analyze` makes one."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._stats: dict[str, float] = {}

    @property
    def skipped(self) -> tuple[Skipped, ...]:
        """The files that could not be analysed, each with the reason."""
        return tuple(self._tree.skipped)

    @paused()
    def flows(
        self,
        sources: Selectors = None,
        sinks: Selectors = None,
        *,
        unless_through: Selectors = None,
        same_value: bool = False,
        context: Literal["site", "depth", "none"] = "site",
        exhaustive: bool = False,
    ) -> list[Flow]:
        """The flows from the sources to the sinks, each given as one selector or several.

        With only sources, this is all that they reach, and with only sinks, all that reaches them.
        With neither, it is each function's flows from a parameter to its result or into another.
        A search that grows large ends at the likely paths, with a warning, unless `exhaustive`.
        """
        from cfl_analysis.queries.flows import find_flows
        from cfl_analysis.queries.members import finish_picking
        from cfl_analysis.queries.search import LEFT_OUT

        if context not in ("site", "depth", "none"):
            raise CflError(f"context must be 'site', 'depth' or 'none', not {context!r}")
        parsed = [_parse(each) for each in (sources, sinks, unless_through)]
        values = self._tree.values()
        start = time.perf_counter()
        starts, ends, barriers = map(self._pick, parsed)
        self._stats.clear()
        self._stats |= finish_picking(values)
        flows = find_flows(
            values,
            None if starts is None else [pick.node for pick in starts],
            ends,
            [pick.node for pick in barriers or ()],
            context,
            "same" if same_value else "all",
            exhaustive,
            self._stats,
        )
        self._stats["seconds to find the flows"] = time.perf_counter() - start
        if LEFT_OUT in self._stats:
            warnings.warn(_CUT_SHORT, CflWarning, stacklevel=3)
        return flows

    def _pick(self, parsed: list[selectors.Selector]) -> list[selectors.Pick] | None:
        picks: list[selectors.Pick] = []
        for selector in parsed:
            found = selectors.pick(self._tree, selector)
            if not found:
                warnings.warn(
                    selectors.explain_empty(self._tree, selector), CflWarning, stacklevel=3
                )
            picks += found
        return list(dict.fromkeys(picks)) if parsed else None

    def call_graph(self, *, guessed: bool = True) -> nx.DiGraph[str]:
        """Who calls whom. docs/api.md lists the attributes of the nodes and edges."""
        from cfl_analysis.queries.call_graph import to_networkx
        from cfl_analysis.queries.calls import without_guesses

        kept = self._tree.calls() if guessed else without_guesses(self._tree.calls())
        return to_networkx(self._tree.functions(), kept)

    def value_graph(self, *, around: Selectors = None) -> nx.MultiDiGraph[int]:
        """The labelled graph, whole or around the functions so named, in the form `solve` takes.

        docs/pictures.md lists the attributes, and says what solving it means.
        """
        from cfl_analysis.queries.subgraph import Subgraph

        return Subgraph(self._tree, _texts(around)).to_networkx()

    def draw_flows(self, flows: Iterable[Flow]) -> Picture:
        """The paths of some of the flows that `flows` returned."""
        from cfl_analysis.pictures.flows import draw_flows
        from cfl_analysis.queries.flows import Flow

        given = list(flows) if isinstance(flows, Iterable) else None
        if given is None or not all(isinstance(flow, Flow) for flow in given):
            raise CflError("draw_flows takes a list of flows; pass it what flows() returns")
        paths = {function.place.path for function in self._tree.functions()}
        if strange := [flow.source for flow in given if flow.source.path not in paths]:
            raise CflError(f"{strange[0]} is not in this program; draw a flow with its own")
        return draw_flows(given, self._tree.line)

    def draw_calls(
        self,
        callers: Selectors = None,
        callees: Selectors = None,
        *,
        depth: int | None = None,
        guessed: bool = True,
        modules: bool = False,
    ) -> Picture:
        """Who calls whom: from the callers, to the callees, or by the shortest chains between.

        Each is given as one name or several. With `modules`, each module is one node.
        """
        from cfl_analysis.pictures.calls import draw_calls
        from cfl_analysis.queries.call_view import view_calls

        view = view_calls(self._tree, _texts(callers), _texts(callees), depth, guessed, modules)
        return draw_calls(view)

    def draw_graph(self, *, around: Selectors = None) -> Picture:
        """The labelled graph, whole or around the functions so named."""
        from cfl_analysis.pictures.graph import draw_graph
        from cfl_analysis.queries.subgraph import Subgraph

        return draw_graph(Subgraph(self._tree, _texts(around)))


def _texts(given: Selectors) -> list[str]:
    return [given] if isinstance(given, str) else list(given or ())


def _parse(given: Selectors) -> list[selectors.Selector]:
    return [selectors.parse(text) for text in _texts(given)]


def analyze(
    *paths: StrPath | Iterable[StrPath],
    roots: Iterable[StrPath] = (),
    exclude: Iterable[str] = (),
    config: StrPath | None = None,
    jobs: int | None = None,
    cache: StrPath | bool = False,
) -> Program:
    """Read the files and folders, by default the working directory. Nothing in them is run.

    `cache` is a folder for the cache, or True for the user's own.
    """
    flat = [path for each in paths for path in _several(each)]
    globs = [exclude] if isinstance(exclude, str) else list(exclude)
    return Program(read_tree(make_request(flat, _several(roots), globs, config, jobs, cache)))


def _several(paths: StrPath | Iterable[StrPath]) -> list[StrPath]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def make_request(
    paths: Sequence[StrPath],
    roots: Sequence[StrPath],
    exclude: Sequence[str],
    config: StrPath | None,
    jobs: int | None,
    cache: StrPath | bool = False,
    progress: Callable[[str, int, int], None] = lambda stage, done, total: None,
) -> Request:
    if jobs is not None and jobs < 1:
        raise CflError(f"jobs must be at least 1, not {jobs}")
    for path in paths:
        if not os.path.exists(path):
            raise CflError(f"{os.fspath(path)}: no such file or folder")
        if not os.path.isdir(path) and not os.path.isfile(path):
            raise CflError(f"{os.fspath(path)}: a pipe or a device; save the code in a file")
    patterns(exclude, "exclude")
    for root in roots:
        if not os.path.isdir(root):
            raise CflError(f"{os.fspath(root)}: an import root must be a folder that exists")
    absolute = [Path(os.path.abspath(path)) for path in paths or ["."]]
    folders = [path if path.is_dir() else path.parent for path in absolute]
    settings = load_config(None if config is None else Path(config), folders[0])
    if config is None and len(set(folders)) > 1:
        _warn_of_other_configurations(settings.path, dict(zip(folders, absolute, strict=True)))
    excludes = [(base, exclude) for base in dict.fromkeys([Path.cwd(), *folders])]
    if typed := [anchored for each in exclude if (anchored := _as_anchored(each))]:
        excludes.append((Path.cwd(), typed))
    return Request(
        paths=absolute,
        roots=[Path(os.path.abspath(root)) for root in roots],
        excludes=[
            *([(settings.path.parent, settings.exclude)] if settings.path else []),
            *excludes,
        ],
        jobs=jobs,
        cache_dir=default_folder() if cache is True else Path(cache).absolute() if cache else None,
        models=settings.models,
        config_name=str(settings.path),
        progress=progress,
    )


def _as_anchored(pattern: str) -> str:
    """The pattern for a path as a shell completes it, as `./old` or from the root, or else ''."""
    for start in ("./", f"{Path.cwd().as_posix()}/"):
        if pattern.startswith(start) and pattern != start:
            return f"/{pattern.removeprefix(start)}"
    return ""


def _warn_of_other_configurations(used: Path | None, folders: Mapping[Path, Path]) -> None:
    """`folders` has a named path for each folder from which a search for one would start."""
    others: dict[Path | None, Path] = {}
    for folder, path in folders.items():
        others.setdefault(find_config(folder), path)
    for own, path in others.items():
        if own != used:
            has = f"its own configuration, {shown(own)}" if own else "no configuration"
            instead = f"{shown(used)} is used" if used else "none is used"
            message = (
                f"{shown(path)} has {has}, but {instead}, as for the first path;"
                " give each project a run of its own, or choose with --config"
            )
            warnings.warn(message, CflWarning, stacklevel=4)


def read_tree(request: Request, foreign: dict[Path, str] | None = None) -> Tree:
    """The tree, from the first frontend that finds files of its language in it.

    Files of other languages go into `foreign`. Without it, those that are named get a warning.
    """
    points = entry_points(group="cfl_analysis.frontends")
    languages = []
    passed = {} if foreign is None else foreign
    request = replace(request, pass_over=passed.__setitem__)
    for point in sorted(points, key=lambda point: (point.name != "python", point.name)):
        frontend: Frontend = point.load()()
        if (tree := frontend.read(request)) is not None:
            for path in filter(passed.__contains__, request.paths if foreign is None else ()):
                warnings.warn(f"{shown(path)}: skipped: {passed[path]}", CflWarning, stacklevel=3)
            return tree
        languages.append(frontend.language)
    if not languages:
        raise CflError("no frontend is installed; install cfl-analysis with pip")
    raise CflError(no_files(" or ".join(languages), request.paths, passed))


def no_files(language: str, paths: Iterable[Path], foreign: Mapping[Path, str]) -> str:
    where = ", ".join(map(shown, paths))
    if not foreign:
        return f"no {language} files in {where}, or all are excluded or ignored"
    (path, what), *others = foreign.items()
    cause = f"{'it' if shown(path) == where else shown(path)} is {what}"
    more = f" (and {len(others)} more in other languages)" if others else ""
    return f"no {language} files in {where}: {cause}{more}"


def shown(path: Path) -> str:
    """As messages give it."""
    try:
        return os.path.relpath(path)
    except ValueError:
        return str(path)
