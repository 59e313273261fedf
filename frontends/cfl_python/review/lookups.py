"""Calls that succeed only if the program already has a record under the given text."""

import re

from cfl_python.ir import Instr, Op, Outcome, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.review.carrying import Carrying
from cfl_python.vetting.reading import callee_of, maker, origin, receiver_of

FINDER = re.compile(r"_?a?(get|find|lookup|fetch|retrieve)(_\w+)?")
_OF_RECORDS = re.compile(r"find_(user|role|account|by_\w+)|get_(user|role|account)(_by_\w+)?")
"""Outside code cannot be read, so there the name must also say that a record is found."""
_ABOUT_FILES = frozenset({"exists", "isfile", "is_file", "isdir", "is_dir", "open", "stat", "path"})
_RAISING = frozenset({"get_object_or_404", "aget_object_or_404", "get_or_404"})
_FETCHING = {
    Outcome.RETURNED: re.compile(r"(scalar_)?one|(one|first)_or_404"),
    Outcome.TRUE: re.compile(r"a?(first|exists)|scalar|(scalar_)?one_or_none|fetch(_?one|row|val)"),
}
_FINDING_ONE = ("find_one", "get_or_none", "fetchrow", "fetchval", "fetch_one")
_NARROWING = ("filter", "filter_by", "where", "execute")
_STORE = re.compile(r"(?i)_?(db|database|data_?store|storage)")
_OF_A_PLACE = re.compile(r"(path|name|url|dir|location)$")
_MOST_PARTS = 40


def finds_a_row(unit: Unit, text: Carrying, call: Instr, outcome: int) -> bool:
    """Whether it is a query of a database that has found a row equal to the text."""
    code = unit.body.code
    name, owner = callee_of(code, call), unwrap(code, receiver_of(code, call))
    if outcome == Outcome.TRUE and (name in _FINDING_ONE or _is_by_key(code, call)):
        return _asks_for(code, text, call)
    if outcome in _FETCHING and _FETCHING[outcome].fullmatch(name):
        return any(_asks_for(code, text, each) for each in _filters(code, call))
    is_raising = name in _RAISING or (name in ("get", "aget") and owner.name == "objects")
    return is_raising and _asks_for(code, text, call)


def _filters(code: list[Instr], fetch: Instr) -> list[Instr]:
    """The calls that make the query, or else the last that the same cursor has executed."""
    parts = [fetch]
    for instr in parts:
        if instr.op in (Op.CALL, Op.ATTR, Op.AWAIT) and len(parts) < _MOST_PARTS:
            parts += [unwrap(code, each) for each in instr.args]
    cursor = origin(code, receiver_of(code, fetch))
    executed = [
        each
        for each in code[: fetch.args[0]]
        if callee_of(code, each) == "execute" and origin(code, receiver_of(code, each)) == cursor
    ]
    return [each for each in parts if callee_of(code, each) in _NARROWING] or executed[-1:]


def _is_by_key(code: list[Instr], call: Instr) -> bool:
    """As are `session.get(User, key)`, `User.query.get(key)` and `find_user(name=key)`."""
    name, owner = callee_of(code, call), unwrap(code, receiver_of(code, call)).name
    if name == "get":
        is_of_a_model = owner == "session" and _names_a_class(code, call.args[1:2])
        return owner == "query" or is_of_a_model or asks_a_store(code, call)
    return bool(_OF_RECORDS.fullmatch(name)) and all(code[each].name for each in call.args[1:])


def asks_a_store(code: list[Instr], call: Instr) -> bool:
    """Whether it asks something named like `datastore`, or a part of that, for what it keeps."""
    name = callee_of(code, call)
    if not (FINDER.fullmatch(name) or name.endswith("search")) or _OF_A_PLACE.search(name):
        return False
    read = unwrap(code, receiver_of(code, call))
    while read.op is Op.ATTR and not _STORE.fullmatch(read.name):
        read = unwrap(code, read.args[0])
    return read.op is not Op.CONST and bool(_STORE.fullmatch(read.name))


def _names_a_class(code: list[Instr], args: tuple[int, ...]) -> bool:
    written = [unwrap(code, each) for each in args]
    return any(
        w.op is not Op.CONST and re.match(r"cls$|model$|[A-Z][a-z]", w.name) for w in written
    )


def _asks_for(code: list[Instr], text: Carrying, call: Instr) -> bool:
    """Keywords such as `name__contains` accept much else."""
    exact = [each for each in call.args[1:] if "__" not in code[each].name]
    if callee_of(code, call) in ("execute", "fetchrow", "fetchval", "fetch_one"):
        query = unwrap(code, exact.pop(0)) if exact else call
        if query.op is not Op.CONST or re.search(r"(?i)\bi?like\b|count\(", query.name):
            return False
    for each in exact:
        instr = unwrap(code, each)
        if instr.op is Op.COMPARE and instr.name == "eq" and not instr.number:
            exact += instr.args
    return any(origin(code, each) in text.whole for each in exact)


def is_finder(unit: Unit) -> bool:
    """Whether it is named as a lookup, may find nothing, and does not look among files."""
    body = unit.body
    if not FINDER.fullmatch(body.name.rpartition(".")[2]):
        return False
    results = [
        body.code[maker(body.code, each.args[0])] for each in body.code if each.op is Op.RETURN
    ]
    kinds = [body.returns, *body.returns.args] if body.returns else []
    may_fail = any(each.name.endswith(("None", "Optional")) for each in kinds) or any(
        _may_be_none(body.code, each) for each in results
    )
    return may_fail and _ABOUT_FILES.isdisjoint(each.name for each in body.code)


def _may_be_none(code: list[Instr], result: Instr) -> bool:
    if result.op is Op.CONST:
        return result.name == "None"
    name = callee_of(code, result)
    return name == "get" or name in _FINDING_ONE or bool(_FETCHING[Outcome.TRUE].fullmatch(name))
