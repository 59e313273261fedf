"""Collects the instructions and blocks of one body, with variables still read by name."""

from dataclasses import dataclass, field
from typing import Final

from cfl_python.ir import Body, BodyKind, Constant, Instr, Op
from cfl_python.lower.literals import identifier
from cfl_python.lower.spans import Spans

_CANNOT_RAISE: Final = frozenset(
    {
        Op.CONST,
        Op.READ,
        Op.WRITE,
        Op.ARG,
        Op.FUNCTION,
        Op.RETURN,
        Op.UNBOUND,
        Op.NARROW,
        Op.PASSED,
        Op.SWALLOW,
        Op.GUARD,
    }
)
_CHANGES_STATE: Final = frozenset({Op.WRITE, Op.SET_ATTR, Op.SET_ITEM, Op.DEL_ATTR, Op.DEL_ITEM})


@dataclass(slots=True, eq=False)
class Label:
    """A block under construction. One that is placed with no way in is dead code."""

    preds: list["Label"] = field(default_factory=list)
    start: int = -1
    handler: "Label | None" = None
    loop: "Label | None" = None
    live: bool = False
    may_raise: bool = False
    test: int = -1
    yes: "Label | None" = None
    no: "Label | None" = None


@dataclass(slots=True, eq=False)
class Loop:
    again: Label
    after: Label


@dataclass(slots=True, eq=False)
class Cleanup:
    """A `finally` clause that a `break`, `continue` or `return` must pass through."""

    entry: Label
    exits: list[tuple[str, int]] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class FileState:
    """What the bodies of one file share."""

    spans: Spans
    builders: list["Builder"] = field(default_factory=list)
    body_of_node: dict[int, int] = field(default_factory=dict)
    exported: list[str] | None = None
    joined_cleanups: int = 0


class Builder:
    def __init__(self, file: FileState, body: Body, parent: "Builder | None") -> None:
        self.file = file
        self.spans = file.spans
        self.body = body
        self.index = len(file.builders)
        file.builders.append(self)
        self.parent = parent
        self.code: list[Instr] = []
        self.block = Label(start=0, live=True)
        self.labels = [self.block]
        self.exit = Label()
        self.handler: Label | None = None
        self.loop: Label | None = None
        self.enclosing: list[Loop | Cleanup] = []
        self.handling: list[int] = []
        self.cleanup_depth = 0
        self.awaits_by_yield = False
        self.assigned: set[str] = set()
        self.globals: set[str] = set()
        self.nonlocals: set[str] = set()
        self.renames: dict[str, str] = {}
        """Comprehension variables in force, which get names of their own."""
        self.outer_renames: dict[str, str] = parent.renames if parent else {}
        self.private: str = parent.private if parent else ""
        if body.kind is BodyKind.CLASS:
            self.private = body.name.rpartition(".")[2].lstrip("_")
        self.lambdas = 0
        self._temporaries = 0

    def emit(
        self, op: Op, args: tuple[int, ...] = (), name: str = "", number: int = 0, span: int = 0
    ) -> int:
        if self.handler is not None:
            # A handler sees the state at the end of a block, so no change may follow a raise.
            if op in _CHANGES_STATE and self.block.may_raise:
                self.fall_into(Label())
            if op not in _CANNOT_RAISE:
                self.may_raise()
        self.code.append(Instr(op, args, name, int(number), span))
        return len(self.code) - 1

    def may_raise(self) -> None:
        if self.handler is not None and not self.block.may_raise:
            self.block.may_raise = True
            self.branch(self.handler)

    def none(self) -> int:
        return self.emit(Op.CONST, number=Constant.NONE)

    def branch(self, target: Label) -> None:
        """Let control go from the end of this block to the target."""
        if self.block.live and (not target.preds or target.preds[-1] is not self.block):
            target.preds.append(self.block)

    def note_fork(self, fork: Label, test: int, yes: Label, no: Label) -> None:
        """Record that the block has just been led to both labels, perhaps through new blocks."""
        if fork.live:
            fork.test, fork.yes, fork.no = test, _first_step(fork, yes), _first_step(fork, no)

    def place(self, label: Label) -> None:
        label.start = len(self.code)
        label.handler = self.handler
        label.loop = self.loop
        label.live = bool(label.preds)
        self.labels.append(label)
        self.block = label

    def fall_into(self, label: Label) -> None:
        self.branch(label)
        self.place(label)

    def jump(self, target: Label) -> None:
        self.branch(target)
        self.place(Label())

    def set_handler(self, handler: Label | None) -> None:
        self.handler = handler
        self.fall_into(Label())

    def open_loop(self) -> Label:
        header = self.loop = Label()
        self.fall_into(header)
        return header

    def temporary(self, stem: str = "") -> str:
        """A variable name that no source can spell."""
        self._temporaries += 1
        return f"{stem}%{self._temporaries}"

    def mangle(self, name: str) -> str:
        """A name as Python stores it."""
        if not name.isascii():
            name = identifier(name)
        if self.private and name.startswith("__") and not name.endswith("__"):
            return f"_{self.private}{name}"
        return name

    def read(self, name: str, span: int = 0) -> int:
        name = self.mangle(name)
        return self.emit(Op.READ, (), self.renames.get(name, name), 0, span)

    def write(self, name: str, value: int, span: int = 0) -> None:
        """Assign a variable. With no span, nothing in the source shows the assignment."""
        name = self.mangle(name)
        name = self.renames.get(name, name)
        self.assigned.add(name)
        self.emit(Op.WRITE, (value,), name, not span, span)

    def delete(self, name: str) -> None:
        self.write(name, self.emit(Op.UNBOUND, name=name))

    def refine(self, name: str, op: Op, evidence: int, span: int, outcome: int = 0) -> None:
        """Record what a condition shows about a variable, without making it a local."""
        name = self.mangle(name)
        name = self.renames.get(name, name)
        if name in self.assigned and self.body.kind is BodyKind.FUNCTION:
            refined = self.emit(op, (self.read(name), evidence), name, outcome, span)
            self.emit(Op.WRITE, (refined,), name, REFINEMENT)

    def leave(self, how: str, value: int = -1, span: int = 0) -> None:
        """Break, continue or return, through the `finally` clauses on the way."""
        for context in reversed(self.enclosing):
            if isinstance(context, Cleanup):
                if how == "return":
                    self.write(f"{RESULT}{span}", value)
                if self.block.live:
                    context.exits.append((how, span))
                self.jump(context.entry)
                return
            if how != "return":
                self.jump(context.after if how == "break" else context.again)
                return
        if how != "return":
            raise SyntaxError(f"'{how}' outside a loop")
        self.emit(Op.RETURN, (value,), span=span)
        self.jump(self.exit)


def _first_step(fork: Label, end: Label) -> Label:
    while end.preds[-1] is not fork:
        end = end.preds[-1]
    return end


RESULT: Final = "%result"
REFINEMENT: Final = 2
"""The number of a WRITE that changes nothing, and so is dropped for a shared variable."""
