"""Tells a project's tests from the code that it ships."""

import os
import re
from collections.abc import Callable, Collection
from functools import cache, cached_property
from pathlib import Path

from cfl_analysis.program import Place, Tree
from cfl_analysis.rules.definitions import Rule

_FILE = re.compile(r"test_.*|.*_tests?|tests?")
_FOLDER = re.compile(r"testing|test_?suite|_?tests?|(unit|integration|functional|e2e)[_-]?tests")
_FOR_TESTS = re.compile(r"_?(testing|test_?(util|helper)s?)")
_STARTS = ("test", "runTest")
_DEFINITION = re.compile(rf"def[ \t]+(?:{'|'.join(_STARTS)})".encode())
_FURTHEST = 1 << 20
"""In bytes: how far into a file its first test may be, for it to be known without an analysis."""


def files_of_tests(files: Collection[Path]) -> frozenset[Path]:
    """Those that are test code, judged by their text."""
    return _tests_among(files, _defines_a_test)


def _defines_a_test(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return _DEFINITION.search(file.read(_FURTHEST)) is not None
    except OSError:
        return False


def _tests_among(files: Collection[Path], has_tests: Callable[[Path], bool]) -> frozenset[Path]:
    """The files that are named like tests and have some, and the folders of tests around them."""
    tests = {path for path in files if _FILE.fullmatch(path.stem) and has_tests(path)}
    above = cache(lambda folder: frozenset((folder, *folder.parents)))
    folders = {
        each for path in tests for each in above(path.parent) if _FOLDER.fullmatch(each.name)
    }
    if folders:
        # A whole project may lie in a folder of that name.
        folders -= frozenset.intersection(*{above(path.parent) for path in files})
        tests.update(path for path in files if not folders.isdisjoint(above(path.parent)))
    return frozenset(tests.union(path for path in files if path.stem == "conftest"))


class Shipped:
    """Keeps out of the tests the rules that are not for them, and counts what that leaves out."""

    def __init__(self, tree: Tree, known: frozenset[Path]) -> None:
        self._tree, self._known = tree, known
        self.left_out: set[tuple[str, Place]] = set()

    @cached_property
    def _tests(self) -> frozenset[str]:
        """An analysis also sees the tests in unsaved text, and in other languages."""
        functions = self._tree.functions()
        paths = {name: Path(os.path.abspath(name)) for name in {f.place.path for f in functions}}
        testing = {
            paths[each.place.path]
            for each in functions
            if each.name != each.module and each.name.rpartition(".")[2].startswith(_STARTS)
        }
        tests = self._known | _tests_among(paths.values(), testing.__contains__)
        return frozenset(name for name, path in paths.items() if path in tests)

    def counts(self, rule: Rule, location: Place, other_end: Place) -> bool:
        if rule.in_tests or self._tests.isdisjoint((location.path, other_end.path)):
            return True
        if location.path in self._tests:
            self.left_out.add((rule.id, location))
        return False

    def notes(self) -> list[str]:
        count = len(self.left_out)
        some = "1 finding in test code is" if count == 1 else f"{count} findings in test code are"
        return [f"{some} not shown; set `check-tests = true` to see such findings."] * bool(count)


def serving_tests(rule: Rule, start: Place) -> str:
    """Why a finding is doubtful, if it starts in a module such as `shop.testing`."""
    if rule.in_tests or rule.follow == "all":
        return ""
    is_for_tests = any(map(_FOR_TESTS.fullmatch, start.function.split(".")[1:-1]))
    return "it is in code that serves tests" * is_for_tests
