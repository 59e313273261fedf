"""`check`: from paths to the findings that are left once all that silences them is applied."""

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import msgspec

from cfl_analysis.api import StrPath, make_request, read_tree, shown
from cfl_analysis.cache import Cache, key_of
from cfl_analysis.config import configs_below, load_config
from cfl_analysis.errors import CflError, CflWarning
from cfl_analysis.program import Place, Request, Tree
from cfl_analysis.rules.baseline import not_accepted, read_baseline
from cfl_analysis.rules.definitions import UNANALYSED
from cfl_analysis.rules.findings import Finding, Outcome
from cfl_analysis.rules.grouping import by_package
from cfl_analysis.rules.project import Lister, Snapshot, take_snapshot
from cfl_analysis.rules.scope import Scope, widened
from cfl_analysis.rules.settings import Settings, read_settings
from cfl_analysis.rules.shipped import files_of_tests


@dataclass
class Job:
    request: Request
    """What is analysed: the whole of each project that a named path is in."""
    scope: Scope
    """What is reported on."""
    settings: Settings
    snapshot: Snapshot
    stats: dict[str, float] = field(default_factory=dict)
    origin: str = "from the cache"
    """How the result was come by."""

    def covers(self, rule: str, path: Path) -> bool:
        return self.scope.has(path) and any(rule == each.id for each in self.settings.selected)


def plan(
    request: Request,
    config: StrPath | None,
    select: Sequence[str] = (),
    ignore: Sequence[str] = (),
    widen: bool = True,
    doubtful: bool = False,
) -> Job:
    """With `widen`, the paths are parts of projects. Without, they are all there is to read."""
    named = request.paths
    start = named[0] if named[0].is_dir() else named[0].parent
    found = load_config(Path(config) if config else None, start)
    settings = read_settings(found, select, ignore, doubtful)
    if not widen:
        listing = Lister(request)(named)
        scope = Scope(dict.fromkeys(named, listing.files))
    else:
        request, listing, scope = widened(request)
        if config is None:
            scope = replace(scope, notes=[*scope.notes, *_unused_configs(scope, found.path)])
    if not settings.looks_at_tests:
        # Tests cost time, and their stand-ins and calls would change what is found elsewhere.
        tests = files_of_tests(listing.files)
        request = replace(request, spare=tests) if len(tests) < len(listing.files) else request
    return Job(request, scope, settings, take_snapshot(request, listing))


def _unused_configs(scope: Scope, used: Path | None) -> list[str]:
    """A project inside a named folder may ask for more than this run looks for."""
    inner = [path for top, files in scope.named.items() for path in configs_below(top, files)]
    return [
        f"{shown(path)} is not used, since a run has one configuration;"
        f" check {shown(path.parent)} in a run of its own, or choose with --config"
        for path in dict.fromkeys(inner)
        if path != used
    ]


def run(job: Job, baseline: Path | None) -> Outcome:
    accepted = read_baseline(baseline) if baseline else []
    notes = list(job.scope.notes)
    outcome = _analyse(job, notes)
    notes += _without_code(job, outcome)
    notes += job.scope.with_only_tests(job.request.spare)

    def is_wanted(finding: Finding) -> bool:
        path = Path(os.path.abspath(finding.location.path))
        return job.scope.has(path) and not job.settings.ignores(finding.rule, path)

    findings, doubtful = (
        [*filter(is_wanted, each)] for each in (outcome.findings, outcome.doubtful)
    )
    notes += _folded_away(job, outcome.findings)
    reported = {finding.location.path for finding in findings if finding.rule == UNANALYSED}
    notes += [f"{s.path}: skipped: {s.reason}" for s in outcome.skipped if s.path not in reported]
    if baseline:
        new = not_accepted([*findings, *doubtful], outcome, accepted, baseline)
        findings, doubtful = ([f for f in each if f in new] for each in (findings, doubtful))
    if count := len(doubtful):
        some = "1 doubtful finding is" if count == 1 else f"{count} doubtful findings are"
        notes.append(f"{some} not shown; see such findings with `--doubtful`.")
    notes += outcome.warnings
    return replace(outcome, findings=findings, doubtful=doubtful, warnings=notes)


def _folded_away(job: Job, findings: list[Finding]) -> Iterator[str]:
    """Notes on the places in the named files for which a finding in another file stands."""

    def is_named(place: Place) -> bool:
        return job.scope.has(Path(os.path.abspath(place.path)))

    for finding in findings:
        if not is_named(finding.location) and (here := [*filter(is_named, finding.others)]):
            yield (
                f"{', '.join(map(str, here))}: {finding.rule} is reported at {finding.location},"
                " which has the same cause"
            )


def _without_code(job: Job, outcome: Outcome) -> list[str]:
    """Notes on the named paths in which nothing was analysed. If that is all, it is an error."""
    if not job.snapshot.files:
        # The frontend that read the tree cannot list its files.
        return []
    notes = job.scope.without_code({Path(path): what for path, what in outcome.foreign.items()})
    if len(notes) == len(job.scope.named):
        raise CflError("; ".join(notes))
    return notes


def _analyse(job: Job, notes: list[str]) -> Outcome:
    """All that the rules find in the project. Of processes that ask at once, only one works."""
    cache = Cache(job.request.cache_dir if job.snapshot.files else None)
    key = key_of("check", job.snapshot.key, repr(job.settings.selected))
    if outcome := _recall(cache, key, job.snapshot):
        return outcome
    from cfl_analysis.rules.latest import Latest
    from cfl_analysis.rules.silencing import silenced_in, without

    latest = Latest(cache, job.request, job.snapshot, job.settings.selected)
    if outcome := latest.reuse():
        job.origin = "reused, as no code changed"
        _store(cache, key, outcome)
        return outcome
    with _alone(job, cache.folder, notes):
        if outcome := _recall(cache, key, job.snapshot):
            return outcome
        job.origin = "analysed"
        latest.keep_texts()
        tree, whole = _afresh(job)
        silenced = silenced_in(whole, tree.line)
        outcome = without(whole, set(silenced))
        if cache.folder and _is_lasting(job, outcome):
            _store(cache, key, outcome)
            latest.keep(whole, silenced)
        return outcome


def _afresh(job: Job) -> tuple[Tree, Outcome]:
    from cfl_analysis.rules.running import run_rules

    foreign: dict[Path, str] = {}
    tree = read_tree(replace(job.request, meanwhile=_import_the_search), foreign)
    outcome = run_rules(tree, job.settings.selected, job.stats, job.request)
    outcome.foreign.update({str(path): what for path, what in foreign.items()})
    if spare := job.request.spare:
        outcome.needed.update(job.snapshot.versions(_read_among(spare, tree)))
        job.stats["files of tests left out"] = len(spare) - len(outcome.needed)
    return tree, outcome


def _import_the_search() -> None:
    """With SciPy, it takes as long as lowering thousands of lines."""
    import cfl_analysis.rules.flow_rules  # noqa: F401


def _read_among(files: frozenset[Path], tree: Tree) -> list[str]:
    read = {each.place.path for each in tree.functions()} | {each.path for each in tree.skipped}
    return sorted(path for path in map(os.path.abspath, read) if Path(path) in files)


def _is_lasting(job: Job, outcome: Outcome) -> bool:
    """A file may have been saved during the run, and the next run may have enough memory."""
    if any("memory" in skipped.reason for skipped in outcome.skipped):
        return False
    now = take_snapshot(job.request)
    return now.key == job.snapshot.key and now.versions(outcome.needed) == outcome.needed


def _store(cache: Cache, key: str, outcome: Outcome) -> None:
    with suppress(UnicodeEncodeError):
        cache.put(key, msgspec.msgpack.encode(outcome))


def _recall(cache: Cache, key: str, snapshot: Snapshot) -> Outcome | None:
    if (data := cache.get(key)) is None:
        return None
    outcome = msgspec.msgpack.decode(data, type=Outcome)
    return outcome if snapshot.versions(outcome.needed) == outcome.needed else None


def _alone(job: Job, folder: Path | None, notes: list[str]) -> AbstractContextManager[None]:
    if folder is None:
        return nullcontext()
    from cfl_analysis.rules.turns import turn

    file = folder / f"{key_of(repr(job.request.paths))}.lock"
    return turn(file, job.snapshot.files, job.request.progress, notes)


def check(
    *paths: StrPath | Iterable[StrPath],
    select: Iterable[str] = (),
    ignore: Iterable[str] = (),
    baseline: StrPath | None = None,
    roots: Iterable[StrPath] = (),
    exclude: Iterable[str] = (),
    config: StrPath | None = None,
    jobs: int | None = None,
    cache: StrPath | bool = False,
    doubtful: bool = False,
) -> list[Finding]:
    """What `cfl check` finds in the files and folders, by default the working directory.

    `select` and `ignore` take ids of rules, or their beginnings. With `doubtful`, the doubtful
    findings are returned too. The rest is as for `analyze`.
    """

    def several(given: StrPath | Iterable[StrPath]) -> list[str]:
        if isinstance(given, str | os.PathLike):
            return [os.fspath(given)]
        return [os.fspath(each) for each in given]

    flat = [path for each in paths for path in several(each)]
    request = make_request(flat, several(roots), several(exclude), config, jobs, cache)
    job = plan(request, config, several(select), several(ignore), doubtful=doubtful)
    outcome = run(job, Path(baseline) if baseline else job.settings.baseline)
    for warning in outcome.warnings:
        warnings.warn(warning, CflWarning, stacklevel=2)
    return by_package(outcome.findings, job.settings.selected)
