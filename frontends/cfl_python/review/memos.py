"""Where a path takes what a function remembers of one argument for its answer to another."""

from collections.abc import Iterator, Sequence

from cfl_python.ir import Op
from cfl_python.review.outline import Outlines
from cfl_python.review.visits import Visit, stretch
from cfl_python.vetting.reading import callee_of, is_same, parts_of, taken_from


def another_argument(outlines: Outlines, visits: Sequence[Visit]) -> tuple[int, ...]:
    """One call stores `table[x] = f(x)`, and another one is given `table[x]` for its own `x`.

    That finds the entry only if it has the same `x`, which has a path of its own through the call.
    """
    runs: dict[int, list[Visit]] = {}
    for visit in visits:
        if visit.unit is None or visit.caller is None:
            continue
        earlier = runs.setdefault(id(visit.unit.body), [])
        for first in earlier:
            is_elsewhere = first.call != visit.call and first.position < visit.position
            if is_elsewhere and _reads_what_is_stored(outlines, first, visit):
                return stretch(first.position, visit.position)
        earlier.append(visit)
    return ()


def _reads_what_is_stored(outlines: Outlines, storing: Visit, reading: Visit) -> bool:
    assert storing.unit is not None
    code = storing.unit.body.code
    given = {at for at in _steps(outlines, storing, True) if code[at].op is Op.PARAM}
    stores = [code[at] for at in _steps(outlines, storing) if code[at].op is Op.SET_ITEM]
    loads = [code[at] for at in _steps(outlines, reading)]
    if any(each.op is Op.PARAM for each in loads):
        return False
    return any(
        is_same(code, store.args[0], taken_from(code, load))
        and given.intersection(parts_of(code, store.args[1]), parts_of(code, load.args[1]))
        for store in stores
        for load in loads
        if load.op is Op.ITEM or (callee_of(code, load) == "get" and len(load.args) > 1)
    )


def _steps(outlines: Outlines, visit: Visit, only_texts: bool = False) -> Iterator[int]:
    by_span = outlines[visit.unit].by_span if visit.unit else {}
    for stop in visit.stops:
        yield from by_span.get(stop.span, ()) if stop.is_text or not only_texts else ()
