"""Finds numbered things by a test of their dotted names, without asking it of every name."""

from collections.abc import Callable, Iterable, Sequence


class NameIndex:
    def __init__(self, names_of: Callable[[int], Iterable[str]], lasts: Iterable[str]) -> None:
        """`lasts` gives for each thing the last part that all its names have, or else ''."""
        self._names_of = names_of
        self._unnamed: dict[str, list[int]] = {}
        for number, last in enumerate(lasts):
            self._unnamed.setdefault(last, []).append(number)
        self._by_last: dict[str, dict[str, list[int]]] = {}
        self._name([""])

    def _name(self, lasts: Iterable[str]) -> None:
        for last in lasts:
            for number in self._unnamed.pop(last, ()):
                for name in self._names_of(number):
                    names = self._by_last.setdefault(name.rpartition(".")[2], {})
                    names.setdefault(name, []).append(number)

    def find(self, wanted: Callable[[str], bool]) -> Sequence[int]:
        """The test may have a method `last_parts`, which picks those a wanted name can end in."""
        narrow = getattr(wanted, "last_parts", list)
        self._name(narrow(self._unnamed))
        groups = map(self._by_last.__getitem__, narrow(self._by_last))
        return sorted(
            {n for names in groups for name in filter(wanted, names) for n in names[name]}
        )
