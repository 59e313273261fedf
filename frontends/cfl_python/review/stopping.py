"""The calls that never return."""

from cfl_python.ir import Op
from cfl_python.resolve.units import Site, Target, Unit

_STOPPING = frozenset(
    {"sys.exit", *(f"{name}.abort" for name in ("flask", "flask_restful", "quart", "bottle"))}
)
_DEEPEST = 3


def never_returns(site: Site, depth: int = 0) -> bool:
    is_known = bool(site.targets) and not site.unknown
    return is_known and all(_stops(target, depth) for target in site.targets)


def _stops(target: Target, depth: int) -> bool:
    if target.unit is None or target.unit.func is None:
        return target.name in _STOPPING
    body = target.unit.body
    # A method that only raises `NotImplementedError` stands for those that override it.
    is_abstract = any(each.name == "NotImplementedError" for each in body.code)
    if body.is_generator or body.is_async or is_abstract or target.guessed:
        return False
    is_declared = body.returns is not None and body.returns.name.endswith(("NoReturn", "Never"))
    return body.exit < 0 or is_declared or (depth < _DEEPEST and _ends_in_stops(target.unit, depth))


def _ends_in_stops(unit: Unit, depth: int) -> bool:
    """Whether each way to its end has such a call as its last."""
    code, blocks = unit.body.code, unit.body.blocks
    pending, seen = [unit.body.exit], {unit.body.exit}
    while pending:
        block = blocks[pending.pop()]
        calls = [at for at in range(block.start, block.end) if code[at].op is Op.CALL]
        if calls:
            site = unit.sites.get(calls[-1], {}).get("")
            if site is None or block.handler >= 0 or not never_returns(site, depth + 1):
                return False
        elif not block.preds:
            return False
        else:
            pending += [pred for pred in block.preds if pred not in seen]
            seen.update(block.preds)
    return True
