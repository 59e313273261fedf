"""What a frontend implements."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from cfl_analysis.program.effects import Effect
from cfl_analysis.program.facts import (
    Call,
    CallSite,
    Function,
    Parameter,
    Place,
    Role,
    Signature,
    Skipped,
)

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True, kw_only=True)
class Request:
    """What to read. Every path is absolute."""

    paths: Sequence[Path]
    roots: Sequence[Path] = ()
    excludes: Sequence[tuple[Path, Sequence[str]]] = ()
    """Patterns in the form of `.gitignore`, each group with the folder that it is relative to."""
    jobs: int | None = None
    cache_dir: Path | None = None
    models: Mapping[str, str] = field(default_factory=dict)
    config_name: str = ""
    """The file that the models come from, for messages."""
    buffers: Mapping[Path, str] = field(default_factory=dict)
    """Text that replaces a file's, as an editor's unsaved buffer does."""
    spare: frozenset[Path] = frozenset()
    """Files under the paths that need to be read only if the others use them."""
    progress: Callable[[str, int, int], None] = lambda stage, done, total: None
    """Called with an empty stage when the last one is over."""
    pass_over: Callable[[Path, str], None] = lambda path, reason: None
    """Called for a file that was listed but is in another language, with what it is."""
    meanwhile: Callable[[], None] = lambda: None
    """Work of the caller's own, which a frontend may do whenever it waits for other processes."""


class ValueGraph(Protocol):
    """Values and the edges between them. The arrays have one entry for each edge."""

    size: int
    tails: NDArray[np.int64]
    heads: NDArray[np.int64]
    labels: NDArray[np.int8]
    """0 for a plain edge, 1 for a call, -1 for a return, and 2 for a write to global state."""
    sites: NDArray[np.int64]
    effects: NDArray[np.int64]
    """Indices into the table. A call or a return only ever copies."""
    effect_table: Sequence[Effect]

    def role(self, node: int) -> Role: ...

    def place(self, node: int) -> Place:
        """Where a node is, unless it is hidden."""

    def site_place(self, site: int) -> Place | None:
        """Where the call with this parenthesis is."""

    def nodes_in(self, path: Path) -> Sequence[int] | None:
        """The nodes that a line of this file can pick, or None if the file is not in the tree."""

    def nodes_with_role(self, role: Role) -> Sequence[int]: ...

    def call_sites(self, wanted: Callable[[str], bool]) -> Iterable[CallSite]:
        """The calls that have a name which is wanted."""

    def reads(self, wanted: Callable[[str], bool]) -> Iterable[int]:
        """The reads of variables and attributes that have a name which is wanted."""

    def signatures(self) -> Iterable[Signature]: ...

    def handlers(self, wanted: Callable[[str], bool]) -> Iterable[Parameter]:
        """The parameters of the functions that are handed to a wanted name, or that override it."""

    def strings(self, wanted: Callable[[str], bool]) -> Iterable[int]:
        """The strings that are built from pieces and whose constant start is wanted."""


class Tree(Protocol):
    """A source tree that has been read."""

    skipped: Sequence[Skipped]
    stats: Mapping[str, float]

    def functions(self) -> Sequence[Function]: ...

    def calls(self) -> Sequence[Call]: ...

    def values(self) -> ValueGraph: ...

    def spellings(self, name: str) -> Sequence[str]:
        """The name, and what it comes to once re-exports and inheritance are followed."""

    def line(self, path: str, number: int) -> str:
        """A line of the file or cell that `Place.document` names."""


@runtime_checkable
class CopiedCalls(Protocol):
    """What a `Tree` may also offer, if it analyses some functions once for each use."""

    def copies(self, function: str) -> Sequence[Hashable]:
        """The copies of the function with this id."""

    def calls_in(self, copy: Hashable) -> Sequence[tuple[Call, Hashable]]:
        """Each call of one copy, with the copy that it reaches, or None if it leaves the tree."""


class Frontend(Protocol):
    language: str

    def read(self, request: Request) -> Tree | None:
        """The tree, or None if it has no file in this language."""
