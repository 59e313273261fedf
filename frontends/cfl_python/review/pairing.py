"""A function returns a value beside a verdict, as in `return False, reason`.

What comes back with one verdict does not get into the caller's branch for the other.
"""

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.review.literals import NONE, Literal, literal_of, truth
from cfl_python.review.outline import Outline, Outlines
from cfl_python.review.visits import Visit, stretch
from cfl_python.vetting.reading import is_followed_by, origin


def another_verdict(outlines: Outlines, visit: Visit) -> tuple[int, ...]:
    """Where the path returns from this run in a tuple, and goes on as if it were another."""
    caller = visit.caller
    if not (visit.unit and visit.stops and caller and caller.unit):
        return ()
    left, outline = visit.stops[-1], outlines[caller.unit]
    later = [each for each in caller.stops if each.position > left.position]
    items = _returned_at(visit.unit, outlines[visit.unit], left.span) if later else []
    if not any(items):
        return ()
    unpacked = _unpacked(caller.unit, outline, visit.call, visit.unit)
    known = {at: items[number] for at, number in unpacked.items() if number < len(items)}
    code = caller.unit.body.code
    shut = _shut_ways(code, outline, known)
    for stop in later if shut else ():
        uses = outline.by_span.get(stop.span, [])
        operands = {origin(code, arg) for at in uses for arg in code[at].args}
        if not operands.isdisjoint(unpacked) and not any(
            outline.reaches_without(outline.block_of[at], shut) for at in uses
        ):
            return stretch(left.position, stop.position)
    return ()


def _returned_at(unit: Unit, outline: Outline, span: int) -> list[Literal | None]:
    """The items of the tuple that is written out and returned at this place."""
    code = unit.body.code
    for at in outline.by_span.get(span, ()):
        is_tuple = code[at].op is Op.BUILD and code[at].name == "builtins.tuple"
        if is_tuple and not code[at].number and is_followed_by(code, at, Op.RETURN):
            return [literal_of(unit, each) for each in code[at].args]
    return []


def _unpacked(unit: Unit, outline: Outline, span: int, callee: Unit) -> dict[int, int]:
    """By instruction, the position of each item that is taken from the callee's own result."""
    code, results = unit.body.code, set[int]()
    for at in outline.by_span.get(span, ()):
        site = unit.sites.get(at, {}).get("")
        if site and any(each.unit is callee for each in site.targets):
            results.add(at + is_followed_by(code, at, Op.AWAIT))
    return {
        at: each.number
        for at, each in enumerate(code)
        if each.op is Op.UNPACK and each.number >= 0 and origin(code, each.args[0]) in results
    }


def _shut_ways(
    code: list[Instr], outline: Outline, known: dict[int, Literal | None]
) -> set[tuple[int, int]]:
    shut = set()
    for fork in outline.forks(len(code) - 1):
        test = unwrap(code, fork.test)
        answer = truth(known.get(origin(code, fork.test)))
        if test.op is Op.COMPARE and test.name == "is":
            item, other = known.get(origin(code, test.args[0])), unwrap(code, test.args[1])
            if item is not None and other.op is Op.CONST and other.name == "None":
                answer = (item == NONE) != bool(test.number)
        if answer is not None:
            shut.add((fork.block, fork.no if answer else fork.yes))
    return shut
