"""Calls that succeed only if the program already has a record under the given text."""

import re

from cfl_python.ir import Instr, Op, Outcome, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.review.carrying import Carrying
from cfl_python.vetting.reading import callee_of, origin, receiver_of

FINDER = re.compile(r"_?a?(get|find|lookup|fetch|retrieve)(_\w+)?")
_OF_RECORDS = re.compile(r"find_(user|role|account|by_\w+)|get_(user|role|account)(_by_\w+)?")
"""Outside code cannot be read, so there the name must also say that a record is found."""
_ABOUT_FILES = frozenset({"exists", "isfile", "is_file", "isdir", "is_dir", "open", "stat", "path"})
_RAISING = frozenset({"get_object_or_404", "aget_object_or_404", "get_or_404"})
_AFTER_A_FILTER = {
    Outcome.RETURNED: ("one", "one_or_404", "first_or_404"),
    Outcome.TRUE: ("first", "one_or_none", "exists"),
}


def finds_a_row(unit: Unit, text: Carrying, call: Instr, outcome: int) -> bool:
    """Whether it is a query of Django or SQLAlchemy that has found a row equal to the text."""
    code = unit.body.code
    name, owner = callee_of(code, call), unwrap(code, receiver_of(code, call))
    if name in _AFTER_A_FILTER.get(outcome, ()):
        is_filter = callee_of(code, owner) in ("filter", "filter_by")
        return is_filter and _asks_for(code, text, owner)
    if outcome == Outcome.TRUE and _is_by_key(code, call):
        return _asks_for(code, text, call)
    is_raising = name in _RAISING or (name in ("get", "aget") and owner.name == "objects")
    return is_raising and _asks_for(code, text, call)


def _is_by_key(code: list[Instr], call: Instr) -> bool:
    """As are `session.get(User, key)`, `User.query.get(key)` and `find_user(name=key)`."""
    name, owner = callee_of(code, call), unwrap(code, receiver_of(code, call)).name
    if name == "get":
        return owner == "query" or (owner == "session" and _names_a_class(code, call.args[1:2]))
    return bool(_OF_RECORDS.fullmatch(name)) and all(code[each].name for each in call.args[1:])


def _names_a_class(code: list[Instr], args: tuple[int, ...]) -> bool:
    written = [unwrap(code, each) for each in args]
    return any(
        w.op is not Op.CONST and re.match(r"cls$|model$|[A-Z][a-z]", w.name) for w in written
    )


def _asks_for(code: list[Instr], text: Carrying, call: Instr) -> bool:
    """Keywords such as `name__contains` accept much else."""
    exact = [each for each in call.args[1:] if "__" not in code[each].name]
    return any(origin(code, each) in text.whole for each in exact)


def is_finder(unit: Unit) -> bool:
    """Whether it is named as a lookup, may find nothing, and does not look among files."""
    body = unit.body
    if not FINDER.fullmatch(body.name.rpartition(".")[2]):
        return False
    results = [unwrap(body.code, each.args[0]) for each in body.code if each.op is Op.RETURN]
    kinds = [body.returns, *body.returns.args] if body.returns else []
    may_fail = any(each.name.endswith(("None", "Optional")) for each in kinds) or any(
        (each.op is Op.CONST and each.name == "None")
        or callee_of(body.code, each) in ("get", "first")
        for each in results
    )
    return may_fail and _ABOUT_FILES.isdisjoint(each.name for each in body.code)
