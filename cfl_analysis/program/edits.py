"""Private: how a frontend may tell that an edit leaves a file's code as it was."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

Content = bytes | str
"""What a file holds, or the unsaved text that replaces it."""


class Edit(NamedTuple):
    """It changes no column of any code, and not the order of the code's lines."""

    document: str
    """The file, as its places name it."""
    lines: Sequence[str]
    """The new text."""
    moved: Mapping[int, int]
    """The new number of each line that has code."""


class Comparer(Protocol):
    """Its class is in the group `cfl_analysis.comparers`, under the name of the file finder."""

    def takes(self, path: Path) -> bool: ...

    def compare(self, path: Path, old: Content, new: Content) -> Edit | None:
        """None unless the new text is sure to be analysed as the old one was, but for places."""
