"""Places, functions and calls, in words that fit any language."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum, auto
from typing import Literal, NamedTuple

from cfl_analysis.program.effects import Effect


@dataclass(frozen=True, slots=True, order=True)
class Place:
    """A stretch of source. Lines and columns count from 1, in code points; the end is exclusive."""

    path: str
    cell: int | None = field(default=None, kw_only=True)
    """In a notebook, the cell that the lines are in, counted from 1 over cells of every type."""
    line: int
    column: int
    end_line: int
    end_column: int
    function: str
    text: str

    @property
    def document(self) -> str:
        """The file or the cell whose lines are counted, as `Tree.line` takes it."""
        return self.path if self.cell is None else f"{self.path}:cell {self.cell}"

    def __str__(self) -> str:
        return f"{self.document}:{self.line}:{self.column}"


@dataclass(frozen=True, slots=True, order=True)
class Skipped:
    """A file, a folder or a notebook's cell that could not be analysed."""

    path: str
    reason: str


class Role(IntEnum):
    """What a node is to a reader. Selectors of a line pick those from VALUE on."""

    HIDDEN = 0
    """Plumbing, with no place."""
    INTERNAL = auto()
    """Part of the work of the expression at its place."""
    VALUE = auto()
    ASSIGNMENT = auto()
    ARGUMENT = auto()
    PARAMETER = auto()
    RESULT = auto()
    RETURN = auto()
    YIELD = auto()
    RAISE = auto()
    CATCH = auto()
    CHECKED = auto()
    """A value where a condition has shown it to be one of some constants."""


class Function(NamedTuple):
    """A function, or the top level of a module."""

    id: str
    """Its name, with a suffix if an earlier function has the same."""
    name: str
    module: str
    owner: str
    """The class that it is a method of, if any."""
    place: Place
    is_async: bool = False


class Call(NamedTuple):
    """An edge of the call graph."""

    caller: str
    callee: str
    """The id of a function, an outside name, or the text of a callee that is unresolved."""
    place: Place
    resolution: Literal["resolved", "guessed", "unresolved"]
    kind: Literal["call", "implicit", "callback", "scheduled"]
    outside: bool
    written: str = ""
    """For a guess that is all there is for its call, the text of the callee."""


class Argument(NamedTuple):
    node: int
    part: Effect | None = None
    """If the argument is spread over several parameters, how to load the one asked for."""
    constant: str | None = None
    """The constant or the outside name that it always is, if there is one."""
    one_of: tuple[str, ...] = ()
    """The outside names, if it is always one of several or a subclass of one."""
    is_written: bool = False
    """With `part`, whether the caller is seen to put something there."""
    has_shape: Callable[[str], bool] | None = None
    """Whether it is known to have a shape such as `<text>`, `<path>` or `<sql>`."""


class CallSite(NamedTuple):
    result: int
    arguments: Callable[[int | str | None], Sequence[Argument]]
    """What may be at a position, or under a keyword. With None, all the arguments."""
    checked: Sequence[int] = ()
    """If the call is a condition, its receiver and arguments in the code where it was true."""


class Parameter(NamedTuple):
    """A parameter that outside code fills."""

    node: int
    name: str
    position: int
    """Counted from 0, without the receiver."""
    types: tuple[tuple[str, ...], ...] = ()
    """For each type that it is declared to be or to hold, all the names of that type."""
    markers: tuple[str, ...] = ()
    """The names of what its default and its annotation call."""
    is_only: bool = False
    """Whether the function has no other parameter, but for its receiver."""


class Signature(NamedTuple):
    """The ways in and out of one copy of a function."""

    name: str
    parameters: tuple[tuple[str, int], ...]
    returns: tuple[int, ...]
    changes: tuple[tuple[int, int], ...]
    """For each parameter that it changes: the parameter's node, and the node of what it adds."""
    is_method: bool = False
    """Its first parameter is the receiver, which positions do not count."""
    constructs: tuple[str, ...] = ()
    """The classes whose constructor it is."""
