"""Names in which `*` matches any run of characters."""

from collections.abc import Collection


class AnyOf:
    """Whether a name matches one of some patterns."""

    def __init__(self, patterns: list[str]) -> None:
        self._known = {name: True for name in patterns if "*" not in name}
        self._globs = [name.split("*") for name in patterns if "*" in name]
        self.starts = tuple({name.partition("*")[0] for name in patterns})
        self._endings = tuple({pieces[-1] for pieces in self._globs})
        ends = [name.rpartition("*")[2] for name in patterns]
        self._lasts = {end.rpartition(".")[2] for end in ends}
        self._open_ends = tuple([end for end in self._endings if "." not in end])

    def __call__(self, name: str) -> bool:
        found = self._known.get(name)
        if found is None:
            if not (name.startswith(self.starts) and name.endswith(self._endings)):
                return False
            found = self._known[name] = any(_fits(name, pieces) for pieces in self._globs)
        return found

    def among(self, names: list[str]) -> list[str]:
        return [name for name in names if self.__call__(name)]

    def last_parts(self, known: Collection[str]) -> list[str]:
        """Those that a name which matches can end in, after its last dot."""
        if self._open_ends:
            return [last for last in known if last.endswith(self._open_ends) or last in self._lasts]
        return [last for last in self._lasts if last in known]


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
