"""Finds numbered things by a test of their dotted names, without asking it of every name."""

import sys
from bisect import bisect_left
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
        self._sorted: list[str] = []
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

    def _starting(self, start: str) -> list[str]:
        if len(self._sorted) < len(self._numbers):
            self._sorted = sorted(self._numbers)
        if not start:
            return self._sorted
        after = start[:-1] + chr(min(ord(start[-1]) + 1, sys.maxunicode))
        return self._sorted[bisect_left(self._sorted, start) : bisect_left(self._sorted, after)]

    def find(self, wanted: Callable[[str], bool]) -> Sequence[int]:
        """The test may have a method `last_parts`, which picks those a wanted name can end in,
        a method `among`, which picks from many names at once, and the `starts` of all it wants."""
        narrow = getattr(wanted, "last_parts", list)
        self._name(narrow(self._unnamed))
        lasts = narrow(self._by_last)
        if len(lasts) == len(self._by_last) and hasattr(wanted, "starts"):
            names = [name for start in wanted.starts for name in self._starting(start)]
        else:
            names = [name for last in lasts for name in self._by_last[last]]
        among = getattr(wanted, "among", None)
        found: set[int] = set()
        for name in filter(wanted, names) if among is None else among(names):
            found.update(self._numbers[name])
        return sorted(found)

    def named(self, names: Iterable[str]) -> Sequence[int]:
        return self.find(_Among(names))


class _Among:
    """A test of names that lets the index pass over those with other last parts."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = frozenset(names)
        self._lasts = {name.rpartition(".")[2] for name in self._names}

    def __call__(self, name: str) -> bool:
        return name in self._names

    def last_parts(self, lasts: Iterable[str]) -> list[str]:
        return [each for each in lasts if each in self._lasts]
