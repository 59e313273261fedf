"""The flake8 plugin: `flake8 --enable-extensions=CFL`."""

from argparse import Namespace
from collections.abc import Iterator


class Plugin:
    # flake8 runs a plugin even when its codes are deselected, and this one reads a whole project.
    off_by_default = True

    def __init__(self, tree: object, filename: str, lines: list[str]) -> None:
        """flake8 calls a plugin once for each file only if it asks for `tree`."""
        self._filename, self._lines = filename, lines

    @classmethod
    def parse_options(cls, options: Namespace) -> None:
        """Runs before flake8 starts its workers, which are not allowed processes of their own."""
        from cfl_analysis.linters.session import prepare

        for filename in options.filenames or ["."]:
            if filename != "-":
                prepare(filename)

    def run(self) -> Iterator[tuple[int, int, str, type]]:
        from cfl_analysis.linters.session import findings_in

        for finding in findings_in(self._filename, "".join(self._lines)):
            place = finding.location
            yield place.line, place.column - 1, f"{finding.rule} {finding.message}", type(self)
