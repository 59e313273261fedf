"""Which entry of a table of functions a run picks."""

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.values import Bound, Func, Instance, Obj, as_key
from cfl_python.review.literals import are_equal, literal_of
from cfl_python.review.runs import Run
from cfl_python.vetting.reading import callee_of, defining, taken_from


def is_under_another_key(run: Run, fetch: Instr, func: Func) -> bool:
    """As in `{Mode.RUN: run, Mode.SHOW: show}[mode]`, where this run knows the mode."""
    code = run.unit.body.code
    if fetch.op is not Op.ITEM and (callee_of(code, fetch) != "get" or len(fetch.args) < 2):
        return False
    if (key := run.constant(fetch.args[1])) is None:
        return _is_under_another_class(run, fetch, func)
    home, at = defining(run.unit, taken_from(code, fetch))
    table = home.body.code[at]
    if table.op is not Op.BUILD or table.name != "builtins.dict" or table.number:
        return False
    entries = [
        (are_equal(key, literal_of(home, written)), _has(home.cells[value], func))
        for written, value in zip(table.args[::2], table.args[1::2], strict=True)
    ]
    is_listed = any(is_equal for is_equal, _ in entries)
    return is_listed and {is_equal for is_equal, has_it in entries if has_it} == {False}


def _is_under_another_class(run: Run, fetch: Instr, func: Func) -> bool:
    """As in `HANDLERS[type(command)]`, where this run knows the command's class."""
    code = run.unit.body.code
    key = unwrap(code, fetch.args[1])
    is_call = callee_of(code, key) == "type" and len(key.args) == 2
    if not is_call and (key.op is not Op.ATTR or key.name != "__class__"):
        return False
    given = run.possible(key.args[-1])
    keys = [as_key(each.cls.exact) for each in given if type(each) is Instance and not each.open]
    tables = run.unit.cells[taken_from(code, fetch)].values
    held = tables[0].contents if len(tables) == 1 and type(tables[0]) is Obj else None
    if not keys or len(keys) < len(given) or held is None or held.origins or held.loose.values:
        return False
    having = [each for each, entry in held.slots.items() if _has(entry, func)]
    is_listed = all(each in held.slots and held.slots[each].values for each in keys if each)
    return is_listed and bool(having) and not set(having).intersection(keys)


def _has(entry: Cell, func: Func) -> bool:
    values = [each.func if type(each) is Bound else each for each in entry.values]
    return any(type(each) is Func and each.body is func.body for each in values)
