"""Which entry of a written table of functions a run picks."""

from cfl_python.ir import Instr, Op
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.values import Bound, Func
from cfl_python.review.literals import are_equal, literal_of
from cfl_python.review.runs import Run
from cfl_python.vetting.reading import callee_of, defining, taken_from


def is_under_another_key(run: Run, fetch: Instr, func: Func) -> bool:
    """As in `{Mode.RUN: run, Mode.SHOW: show}[mode]`, where this run knows the mode."""
    code = run.unit.body.code
    if fetch.op is not Op.ITEM and (callee_of(code, fetch) != "get" or len(fetch.args) < 2):
        return False
    if (key := run.constant(fetch.args[1])) is None:
        return False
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


def _has(entry: Cell, func: Func) -> bool:
    values = [each.func if type(each) is Bound else each for each in entry.values]
    return any(type(each) is Func and each.body is func.body for each in values)
