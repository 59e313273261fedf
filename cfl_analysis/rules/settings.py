"""Which rules run, and where, once configuration and options are put together."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pathspec

from cfl_analysis.config import Config, patterns
from cfl_analysis.errors import CflError
from cfl_analysis.rules.definitions import Rule, covered, flag, load_rules, strings, table_of


@dataclass(frozen=True)
class Settings:
    rules: Mapping[str, Rule]
    selected: Sequence[Rule]
    folder: Path
    """The folder that the patterns are relative to."""
    per_file: Sequence[tuple[pathspec.GitIgnoreSpec, frozenset[str]]]
    baseline: Path | None
    ignored: frozenset[str]
    """The rules that are turned off by name, and not merely left unselected."""

    @property
    def looks_at_tests(self) -> bool:
        """By all the rules, so that selecting some does not change what they find."""
        return any(rule.in_tests for rule in self.rules.values() if rule.kind != "file")

    def ignores(self, rule: str, path: Path) -> bool:
        inside = path.relative_to(self.folder) if path.is_relative_to(self.folder) else path
        return any(
            rule in ids and spec.match_file(inside.as_posix()) for spec, ids in self.per_file
        )


def read_settings(
    config: Config, select: Sequence[str] = (), ignore: Sequence[str] = (), doubtful: bool = False
) -> Settings:
    """`select` replaces the configuration's choice of rules, and `ignore` takes from it."""
    table, file = config.checking, str(config.path)
    rules = load_rules(table, file)
    if flag(table.get("doubtful", False), f"{file}: doubtful") or doubtful:
        rules = {name: replace(rule, shows_doubtful=True) for name, rule in rules.items()}

    def ids(prefixes: Iterable[str], where: str) -> frozenset[str]:
        return frozenset(each for prefix in prefixes for each in covered(prefix, rules, where))

    def listed(value: object, key: str) -> frozenset[str]:
        return ids(strings(value, f"{file}: {key}"), f"{file}: {key}")

    chosen = listed(table.get("select", ["CFL"]), "select")
    ignored = listed(table.get("ignore", []), "ignore")
    chosen -= ignored
    if select:
        chosen = ids(_split(select), "--select")
    ignored = (ignored - chosen) | ids(_split(ignore), "--ignore")
    chosen -= ignored
    by_file = table_of(table.get("per-file-ignores", {}), f"{file}: per-file-ignores")
    per_file = [
        (patterns([glob], f"{file}: per-file-ignores"), listed(value, f'per-file-ignores."{glob}"'))
        for glob, value in by_file.items()
    ]
    folder, baseline = config.path.parent if config.path else Path.cwd(), table.get("baseline")
    if baseline is not None and (not isinstance(baseline, str) or not baseline or "\0" in baseline):
        raise CflError(f"{file}: baseline must be the path of a file")
    selected = [rule for rule in rules.values() if rule.id in chosen]
    return Settings(
        rules, selected, folder, per_file, folder / baseline if baseline else None, ignored
    )


def _split(options: Sequence[str]) -> list[str]:
    return [each for option in options for each in option.replace(",", " ").split() or [option]]
