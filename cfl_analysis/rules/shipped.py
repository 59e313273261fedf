"""Tells a project's tests from the code that it ships."""

import re
from collections.abc import Sequence
from functools import cached_property
from pathlib import PurePosixPath

from cfl_analysis.program import Function, Place, Tree
from cfl_analysis.rules.definitions import Rule

_FILE = re.compile(r"test_.*|.*_tests?|tests?")
_FOLDERS = ("test", "testing", "tests")


class Shipped:
    """Keeps out of the tests the rules that are not for them, and counts what that leaves out."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self.left_out: set[tuple[str, Place]] = set()

    @cached_property
    def _tests(self) -> frozenset[str]:
        return _files_of_tests(self._tree.functions())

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


def _files_of_tests(functions: Sequence[Function]) -> frozenset[str]:
    """The files that are named like tests and have some, and the folders of tests around them."""
    paths = {path: PurePosixPath(path) for path in {each.place.path for each in functions}}
    named = {name for name, path in paths.items() if _FILE.fullmatch(path.stem)}
    tests = {
        each.place.path
        for each in functions
        if each.place.path in named
        and each.name != each.module
        and each.name.rpartition(".")[2].startswith(("test", "runTest"))
    }
    folders = {each for path in tests for each in paths[path].parents if each.name in _FOLDERS}
    # A whole project may lie in a folder of that name.
    folders = {each for each in folders if not all(each in p.parents for p in paths.values())}
    return frozenset(
        name
        for name, path in paths.items()
        if name in tests or path.stem == "conftest" or not folders.isdisjoint(path.parents)
    )
