"""Puts a body into SSA form and drops its dead code.

Phis are made on demand, by searching back from each read, as in Braun et al., "Simple and
Efficient Construction of Static Single Assignment Form".
"""

from cfl_python.ir import Block, BodyKind, Instr, Op
from cfl_python.lower.builder import Builder, Label


class _Variables:
    """Which definition of each variable is in force where. New values extend the code."""

    def __init__(self, b: Builder) -> None:
        self.code = b.code
        self.kind = b.body.kind
        self.entry = b.labels[0]
        self.at_end: dict[Label, dict[str, int]] = {}
        self.at_start: dict[tuple[Label, str], int] = {}
        self.added: dict[Label, list[int]] = {}
        self.same: dict[int, int] = {}

    def leaving(self, label: Label, name: str) -> int:
        while True:
            value = self.at_end[label].get(name)
            if value is not None:
                return value
            if len(label.preds) != 1:
                return self.entering(label, name)
            label = label.preds[0]

    def entering(self, label: Label, name: str) -> int:
        if len(label.preds) == 1:
            return self.leaving(label.preds[0], name)
        value = self.at_start.get((label, name))
        if value is None:
            value = self.at_start[label, name] = len(self.code)
            self.added.setdefault(label, []).append(value)
            if label is self.entry:
                # A class body falls back on the module's variable until it has its own.
                outer = self.kind is BodyKind.CLASS and "%" not in name
                self.code.append(Instr(Op.GLOBAL if outer else Op.UNBOUND, (), name))
            else:
                phi = Instr(Op.PHI, (), name)
                self.code.append(phi)
                phi.args = tuple([self.leaving(pred, name) for pred in label.preds])
        return value

    def resolve(self, value: int) -> int:
        same = self.same
        root = value
        while root in same:
            root = same[root]
        while value != root:
            same[value], value = root, same[value]
        return root

    def _untested(self, value: int) -> set[int]:
        """What a value was before each of the tests that it has passed."""
        earlier = set()
        while self.code[value].op is Op.PASSED:
            earlier.add(value := self.resolve(self.code[value].args[0]))
        return earlier

    def drop_trivial_phis(self) -> None:
        phis = sorted(v for added in self.added.values() for v in added if self.code[v].args)
        while True:
            kept = []
            for value in reversed(phis):
                operands = {self.resolve(arg) for arg in self.code[value].args} - {value}
                # A value that has passed a test on only some of the ways here has passed none.
                operands -= {arg for arg in operands if self._untested(arg) & (operands | {value})}
                if len(operands) == 1:
                    self.same[value] = operands.pop()
                else:
                    kept.append(value)
            if len(kept) == len(phis):
                return
            phis = kept


def finish(b: Builder) -> None:
    """Fill in the code and blocks of the builder's body."""
    ends = [label.start for label in b.labels[1:]] + [len(b.code)]
    live = {
        label: range(label.start, end)
        for label, end in zip(b.labels, ends, strict=True)
        if label.live
    }
    variables = _Variables(b)
    _connect(b, live, variables)
    variables.drop_trivial_phis()
    if b.body.kind is not BodyKind.FUNCTION:
        _mark_lasting(b, variables)
    _lay_out(b, live, variables)
    ops = {instr.op for instr in b.body.code}
    b.body.has_guard, b.body.sets_items = Op.GUARD in ops, Op.SET_ITEM in ops


def _connect(b: Builder, live: dict[Label, range], variables: _Variables) -> None:
    code, same = b.code, variables.same
    in_function = b.body.kind is BodyKind.FUNCTION
    in_module = b.body.kind is BodyKind.MODULE
    reads: list[tuple[Label, int, int | None]] = []
    writes: dict[str, list[int]] = {}
    for label, values in live.items():
        current = variables.at_end[label] = {}
        for value in values:
            instr = code[value]
            if instr.op is Op.READ:
                reads.append((label, value, current.get(instr.name)))
            elif instr.op is Op.WRITE:
                current[instr.name] = value
                writes.setdefault(instr.name, []).append(value)
                if instr.number:
                    same[value] = instr.args[0]
                instr.op = Op.COPY if in_function or "%" in instr.name else Op.DEFINE
    for label, value, definition in reads:
        instr = code[value]
        written = writes.get(instr.name, [])
        is_global = in_module and "%" not in instr.name
        if is_global and not written:
            instr.op = Op.GLOBAL
            continue
        if definition is None:
            only = in_function and len(written) == 1 and written[0] < value
            definition = written[0] if only else variables.entering(label, instr.name)
        if is_global:
            instr.op, instr.args = Op.GLOBAL, (definition,)
        else:
            same[value] = definition


def _mark_lasting(b: Builder, variables: _Variables) -> None:
    """Mark the definitions that may still be in force when the module or class is complete."""
    defined = [(v, i) for v, i in enumerate(b.code) if i.op is Op.DEFINE and not i.number]
    if not b.exit.live:
        for _, instr in defined:
            instr.number = 1
        return
    values_of: dict[str, list[Instr]] = {}
    for _, instr in defined:
        values_of.setdefault(instr.name, []).append(instr)
    for name, definitions in values_of.items():
        if len(definitions) == 1:
            # Even if it is deleted later: functions that ran before then have seen it.
            definitions[0].number = 1
            continue
        pending, seen = [b.exit], {b.exit}
        while pending:
            label = pending.pop()
            value = variables.at_end[label].get(name)
            if value is not None:
                b.code[value].number = 1
                continue
            fresh = [pred for pred in label.preds if pred not in seen]
            seen.update(fresh)
            pending += fresh


def _lay_out(b: Builder, live: dict[Label, range], variables: _Variables) -> None:
    code, same = b.code, variables.same
    index = {label: number for number, label in enumerate(live)}
    order: list[int] = []
    for label, values in live.items():
        start = len(order)
        first = len(b.body.params) if not start else 0
        order += values[:first]
        order += [v for v in variables.added.get(label, ()) if v not in same]
        order += [v for v in values[first:] if v not in same]
        b.body.blocks.append(
            Block(
                start,
                len(order),
                [index[pred] for pred in label.preds],
                index.get(label.handler, -1) if label.handler else -1,
                index[label.loop] if label.loop else -1,
            )
        )
    number = [-1] * len(code)
    for new, old in enumerate(order):
        number[old] = new
    for old in list(same):
        number[old] = number[variables.resolve(old)]
    b.body.code = [code[old] for old in order]
    for instr in b.body.code:
        if instr.args:
            instr.args = tuple([number[arg] for arg in instr.args])
    for label, block in zip(live, b.body.blocks, strict=True):
        if label.yes is not None and label.no is not None:
            block.test, block.yes, block.no = number[label.test], index[label.yes], index[label.no]
    b.body.exit = index.get(b.exit, -1)
