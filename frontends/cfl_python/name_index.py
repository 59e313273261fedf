"""Finds numbered things by a test of their dotted names, without asking it of every name."""

from collections.abc import Callable, Iterable, Sequence


class NameIndex:
    def __init__(self, names_of: Callable[[int], list[str]], lasts: list[str]) -> None:
        """`lasts` gives for each thing the last part that all its names have, or else ''."""
        self._names_of = names_of
        self._unnamed: dict[str, list[int]] = {}
        for number, last in enumerate(lasts):
            self._unnamed.setdefault(last, []).append(number)
        self._numbers: dict[str, list[int]] = {}
        self._by_last: dict[str, list[str]] = {}
        self._name([""])

    def _name(self, lasts: Iterable[str]) -> None:
        for last in lasts:
            for number in self._unnamed.pop(last, []):
                for name in self._names_of(number):
                    numbers = self._numbers.get(name)
                    if numbers is None:
                        numbers = self._numbers[name] = []
                        self._by_last.setdefault(name.rpartition(".")[2], []).append(name)
                    numbers.append(number)

    def find(self, wanted: Callable[[str], bool]) -> Sequence[int]:
        """The test may have a method `last_parts`, which picks those a wanted name can end in,
        and a method `among`, which picks from many names at once."""
        narrow = getattr(wanted, "last_parts", list)
        self._name(narrow(self._unnamed))
        names: list[str] = []
        for last in narrow(self._by_last):
            names += self._by_last[last]
        among = getattr(wanted, "among", None)
        found: set[int] = set()
        for name in filter(wanted, names) if among is None else among(names):
            found.update(self._numbers[name])
        return sorted(found)
