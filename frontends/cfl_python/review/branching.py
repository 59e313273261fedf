"""What the ways that are open in a body, and its repeated tests, rule out for a path."""

from collections.abc import Callable, Hashable, Sequence, Set

from cfl_python.ir import Body, Instr, Op, unwrap
from cfl_python.review.outline import Outline
from cfl_python.vetting.reading import origin, receiver_of

_Ways = Set[tuple[int, int]]
"""Each is from one block to another."""
_MOST_QUESTIONS, _DEEPEST = 8, 12
_CHANGING = (Op.ATTR, Op.SET_ITEM, Op.DEL_ITEM, Op.SET_SLICE, Op.ARG, Op.PUT, Op.OPERATOR)
"""What may fill or empty its first operand."""


def is_replaced(
    body: Body, outline: Outline, open_ways: Callable[[], _Ways], earlier: int, span: int
) -> bool:
    """Whether what is read at the place joins the earlier value only by ways that are shut."""
    code, here = body.code, outline.by_span.get(span, ())
    read = {origin(code, each) for at in here for each in (at, *code[at].args)}
    read |= {origin(code, receiver_of(code, code[at])) for at in here if code[at].op is Op.CALL}
    if earlier == span or all(code[each].op is not Op.PHI for each in read):
        return False
    values = {origin(code, each) for each in outline.by_span.get(earlier, ())}
    if values.isdisjoint(_joined(body, outline, read, None)):
        return False
    return values.isdisjoint(_joined(body, outline, read, open_ways()))


def _joined(body: Body, outline: Outline, values: set[int], ways: _Ways | None) -> set[int]:
    """The values, and all that these ways, or any, join into them."""
    code, found, pending = body.code, set(values), list(values)
    for value in pending:
        if code[value].op is Op.PHI:
            number = outline.block_of[value]
            pairs = zip(code[value].args, body.blocks[number].preds, strict=True)
            joined = {
                origin(code, a) for a, pred in pairs if ways is None or (pred, number) in ways
            }
            pending += joined - found
            found |= joined
    return found


class Repeats:
    """The questions that a body asks more than once, to which a run has one answer."""

    def __init__(self, body: Body, outline: Outline) -> None:
        self._body, self._outline = body, outline
        asked: dict[Hashable, list[tuple[int, int, int]]] = {}
        changed = {unchanged(body.code, i.args[0]) for i in body.code if i.op in _CHANGING}
        for fork in outline.forks(len(body.code) - 1) if body.code else ():
            question, is_negated = _question(body.code, fork.test, changed)
            if question is not None and body.blocks[fork.block].loop < 0:
                sides = (fork.no, fork.yes) if is_negated else (fork.yes, fork.no)
                asked.setdefault(question, []).append((fork.block, *sides))
        self._open = [
            [self._open_without({(fork[0], fork[side]) for fork in forks}) for side in (1, 2)]
            for forks in [each for each in asked.values() if len(each) > 1][:_MOST_QUESTIONS]
        ]
        """For each, the ways that are open with the one answer, and with the other."""

    def _open_without(self, shut: _Ways) -> tuple[_Ways, set[int]]:
        blocks, live, ways = [0], {0}, set[tuple[int, int]]()
        for number in blocks:
            onward = [e for e in self._outline.successors[number] if (number, e) not in shut]
            ways.update((number, each) for each in onward)
            blocks += set(onward) - live
            live.update(onward)
        return ways, live

    def contradiction(self, spans: Sequence[int]) -> list[tuple[int, int]]:
        """Two stretches of a path's places, by their indices, that need different answers."""
        for answers in self._open:
            found = [self._astray(spans, *each) for each in answers]
            if all(found):
                return [(each[0], each[-1]) for each in found]
        return []

    def _astray(self, spans: Sequence[int], ways: _Ways, live: set[int]) -> list[int]:
        outline = self._outline
        for index, span in enumerate(spans):
            blocks = [outline.block_of[at] for at in outline.by_span.get(span, ())]
            if blocks and live.isdisjoint(blocks):
                return [index]
            if index and is_replaced(self._body, outline, lambda: ways, spans[index - 1], span):
                return [index - 1, index]
        return []


def unchanged(code: list[Instr], value: int, depth: int = 0) -> int:
    """Its origin, also before branches that only name it anew."""
    value = origin(code, value)
    if code[value].op is not Op.PHI or depth >= _DEEPEST or max(code[value].args) >= value:
        return value
    ways = {origin(code, each) for each in code[value].args}
    found = {unchanged(code, each, depth + len(ways)) for each in ways}
    return found.pop() if len(found) == 1 else value


def _question(code: list[Instr], test: int, changed: set[int]) -> tuple[Hashable, bool]:
    """The same for two tests that must come out alike, or None; and whether it has a `not`."""
    instr, value = unwrap(code, test), unchanged(code, test)
    if instr.op is Op.COMPARE and instr.name in ("eq", "ne", "is"):
        other = unwrap(code, instr.args[1])
        if other.op is Op.CONST:
            subject = unchanged(code, instr.args[0])
            return (subject, instr.name == "is", other.number, other.name), bool(instr.number)
    return None if value in changed and instr.op is not Op.COMPARE else value, False
