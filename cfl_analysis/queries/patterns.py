"""Names in which `*` matches any run of characters."""

from collections.abc import Collection


class AnyOf:
    """Whether a name matches one of some patterns."""

    def __init__(self, patterns: list[str]) -> None:
        self._known = {name: True for name in patterns if "*" not in name}
        globs = [name.split("*") for name in patterns if "*" in name]
        self._by_first: dict[str, list[list[str]]] = {}
        """By the first part of the names that they match, or under '' if that is not fixed."""
        for pieces in globs:
            first, dot, _ = pieces[0].partition(".")
            self._by_first.setdefault(first if dot else "", []).append(pieces)
        self._anywhere = self._by_first.pop("", [])
        self.starts = tuple({name.partition("*")[0] for name in patterns})
        self._endings = tuple({pieces[-1] for pieces in globs})
        ends = [name.rpartition("*")[2] for name in patterns]
        self._lasts = {end.rpartition(".")[2] for end in ends}
        self._open_ends = tuple([end for end in self._endings if "." not in end])

    def __call__(self, name: str) -> bool:
        found = self._known.get(name)
        if found is None:
            own = self._by_first.get(name.partition(".")[0])
            if (own is None and not self._anywhere) or not name.endswith(self._endings):
                return False
            found = _fits_any(name, self._anywhere) or (own is not None and _fits_any(name, own))
            self._known[name] = found
        return found

    def among(self, names: list[str]) -> list[str]:
        return [name for name in names if self.__call__(name)]

    def last_parts(self, known: Collection[str]) -> list[str]:
        """Those that a name which matches can end in, after its last dot."""
        if self._open_ends:
            return [last for last in known if last.endswith(self._open_ends) or last in self._lasts]
        return [last for last in self._lasts if last in known]


def _fits_any(name: str, globs: list[list[str]]) -> bool:
    return any(_fits(name, pieces) for pieces in globs)


def _fits(name: str, pieces: list[str]) -> bool:
    """Each middle piece takes its first match for good, so many stars cannot make it slow."""
    if not (name.startswith(pieces[0]) and name.endswith(pieces[-1])):
        return False
    at, end = len(pieces[0]), len(name) - len(pieces[-1])
    for index in range(1, len(pieces) - 1):
        at = name.find(pieces[index], at, end)
        if at < 0:
            return False
        at += len(pieces[index])
    return at <= end
