"""The tables of frameworks.toml, each of which sorts outside names into groups."""

import re
from collections.abc import Mapping, Sequence

from cfl_analysis.queries.selector_syntax import alternatives


class Table:
    def __init__(self, groups: Mapping[str, Sequence[str]]) -> None:
        self._known: dict[str, str] = {}
        self._patterns: list[tuple[str, re.Pattern[str]]] = []
        endings: set[str] = set()
        for group, patterns in groups.items():
            names = [name for pattern in patterns for name in alternatives(pattern)]
            self._known |= {name: group for name in names if "*" not in name}
            if globs := [name for name in names if "*" in name]:
                endings.update(name.rpartition("*")[2] for name in globs)
                either = "|".join(re.escape(name).replace(r"\*", ".*") for name in globs)
                self._patterns.append((group, re.compile(either)))
        self._endings = tuple(endings)

    def group_of(self, name: str) -> str:
        """Empty if the name is in none."""
        group = self._known.get(name)
        if group is None:
            found = self._patterns if name.endswith(self._endings) else []
            group = self._known[name] = next((g for g, each in found if each.fullmatch(name)), "")
        return group
