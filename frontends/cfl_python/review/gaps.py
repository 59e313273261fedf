"""Finds the calls that run only while something is missing, and then make it."""

import re
from collections.abc import Iterator, Set

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.review.outline import Outline
from cfl_python.vetting.reading import callee_of, is_same, maker, origin, receiver_of

_Way = tuple[int, int]
_EMPTY = ("None", "False", "0", "")
_ENDED = re.compile(r"clos|stop|done|finish|cancel|dispos|shut|releas|terminat")
"""Such a flag is set once for each of many objects, as a service is at work."""
_READY = re.compile(r"ready|started|initiali[sz]ed|loaded")
_AGEING = re.compile(r"(?i)time|monotonic|now|expir|stale|fresh|valid|ttl|until|\bage|_age")
_ADDING = ("append", "add", "extend", "update")
_DRAINING = ("pop", "popleft", "popitem", "remove", "discard", "clear")
_FINDING_FILES = ("exists", "isfile", "is_file", "isdir", "is_dir")


def fills_a_gap(unit: Unit, outline: Outline, call: int, shut: Set[_Way] = frozenset()) -> bool:
    """As in `if self.keys is None: self.keys = fetch()`, or `if not exists(FONT): download()`.

    The run takes none of the `shut` ways from block to block.
    """
    code = unit.body.code
    for fork in outline.forks(call):
        block = unit.body.blocks[fork.block]
        asked, is_missing = _asked_about(code, fork.test)
        way = fork.block, fork.yes if is_missing else fork.no
        is_made = _is_saved(code, unwrap(code, asked), block.end) or _is_filled(
            code, asked, block.end
        )
        is_made = is_made or _is_entered(code, unwrap(code, asked), block.end)
        is_made = is_made or (asked != fork.test and _is_set_by(unit, call, asked))
        is_made = is_made or any(
            at >= call or _stays_set(unit, outline, asked, block.end)
            for at in _stores(code, asked, block.end)
            if not _empties(code, at) and not _is_given_a_flag(code, outline, at)
        )
        if (
            block.loop < 0
            and is_made
            and not outline.reaches_without(outline.block_of[call], {way, *shut})
        ):
            return True
    return False


def renews_what_is_kept(code: list[Instr], outline: Outline, call: int) -> bool:
    """Whether its result goes into the attribute or the global that an earlier branch returns.

    As in `if self.token and not self.is_stale(): return self.token`, and then a new one.
    """
    if any(unwrap(code, fork.test).op is Op.PARAM for fork in outline.forks(call)):
        # A flag such as `force` may ask for it every time.
        return False
    returned = [each.args[0] for each in code[:call] if each.op is Op.RETURN]
    stores = (at for value in returned for at in _stores(code, value, call))
    kept = {code[at].name for at in stores if maker(code, code[at].args[-1]) == call}
    # The test is of the value, which is then read twice, or of its age.
    read = [each.name for each in code[:call] if each.op in (Op.ATTR, Op.GLOBAL, Op.CELL)]
    return any(read.count(name) > 1 or any(map(_AGEING.search, read)) for name in kept)


def only_fills_a_gap(unit: Unit, outline: Outline, shut: Set[_Way]) -> bool:
    """Whether all its calls do so, in a run that leaves out a flag such as `force`."""
    calls = [at for at, each in enumerate(unit.body.code) if each.op is Op.CALL]
    return bool(calls and shut) and all(fills_a_gap(unit, outline, at, shut) for at in calls)


def waits_for_a_latch(unit: Unit, outline: Outline, call: int) -> bool:
    """Whether it waits for a lasting event such as `self.ready`, which its module never clears."""
    code, source = unit.body.code, unit.module.source
    if callee_of(code, code[call]) != "wait" or source is None:
        return False
    subject = receiver_of(code, code[call])
    event = unwrap(code, subject)
    if event.op is not Op.GLOBAL and not (event.op is Op.ATTR and _lasts(code, event.args[0])):
        return False
    if not any(each.name == "threading.Event.wait" for each in unit.sites[call][""].targets):
        return False
    is_tested = any(
        callee_of(code, test := unwrap(code, fork.test)) == "is_set"
        and is_same(code, receiver_of(code, test), subject)
        for fork in outline.forks(call)
        if unit.body.blocks[fork.block].loop < 0
    )
    if _ENDED.search(event.name) or not (is_tested or _READY.search(event.name.lower())):
        return False
    return not any(
        each.op is Op.ATTR
        and each.name == "clear"
        and unwrap(body.code, each.args[0]).name == event.name
        for body in source.ir.bodies
        for each in body.code
    )


def _asked_about(code: list[Instr], test: int) -> tuple[int, bool]:
    """The value that a condition is about, and whether it is true when that is missing."""
    instr = unwrap(code, test)
    if instr.op is Op.COMPARE and instr.name == "is" and unwrap(code, instr.args[1]).name == "None":
        return instr.args[0], not instr.number
    return test, False


def _as_read(code: list[Instr], value: int) -> Instr:
    """What computes it, with `hasattr` and `getattr` of a constant name taken for plain reads."""
    instr = unwrap(code, value)
    if callee_of(code, instr) not in ("hasattr", "getattr") or len(instr.args) < 3:
        return instr
    name = unwrap(code, instr.args[2])
    return Instr(Op.ATTR, (instr.args[1],), name.name) if name.op is Op.CONST else instr


def _stores(code: list[Instr], value: int, after: int) -> Iterator[int]:
    """The assignments to the attribute or the global that the value is read from."""
    read = _as_read(code, value)
    for at, instr in enumerate(code[after:], after):
        if instr.name != read.name:
            continue
        if read.op is Op.ATTR and instr.op is Op.SET_ATTR:
            if is_same(code, read.args[0], instr.args[0]) and _lasts(code, read.args[0]):
                yield at
        elif read.op is Op.GLOBAL and instr.op is Op.SET_GLOBAL:
            yield at


def _is_set_by(unit: Unit, call: int, value: int) -> bool:
    """Whether it is an attribute of `self`, and the call is of a method that assigns to that."""
    code, site = unit.body.code, unit.sites.get(call, {}).get("")
    read = unwrap(code, value)
    if site is None or read.op is not Op.ATTR or code[call].op is not Op.CALL:
        return False
    owners = unwrap(code, read.args[0]), unwrap(code, receiver_of(code, code[call]))
    if any(each.op is not Op.PARAM or each.name not in ("self", "cls") for each in owners):
        return False
    bodies = [each.unit.body.code if each.unit else [] for each in site.targets]
    return bool(bodies) and all(
        any(
            each.op is Op.SET_ATTR and each.name == read.name and origin(inner, each.args[0]) == 0
            for at, each in enumerate(inner)
            if each.args and not _empties(inner, at)
        )
        for inner in bodies
    )


def _is_filled(code: list[Instr], value: int, after: int) -> bool:
    """Whether it is a global collection that the function adds to, and takes nothing out of."""
    if unwrap(code, value).op is not Op.GLOBAL:
        return False
    uses = [i for i in code[after:] if i.args and is_same(code, i.args[0], value)]
    names = {each.name for each in uses if each.op is Op.ATTR}
    adds = any(each.op is Op.SET_ITEM for each in uses) or not names.isdisjoint(_ADDING)
    return adds and names.isdisjoint(_DRAINING) and not any(i.op is Op.DEL_ITEM for i in uses)


def _is_entered(code: list[Instr], read: Instr, after: int) -> bool:
    """Whether it is `table.get(KEY)` with one fixed key, which is then given an entry."""
    if callee_of(code, read) != "get" or len(read.args) != 2:
        return False
    table, key = receiver_of(code, read), unwrap(code, read.args[1])
    held = unwrap(code, table)
    if not (key.op is Op.CONST or key.name.isupper()):
        return False
    return (held.op is Op.GLOBAL or (held.op is Op.ATTR and _lasts(code, held.args[0]))) and any(
        each.op is Op.SET_ITEM
        and is_same(code, each.args[0], table)
        and is_same(code, each.args[1], read.args[1])
        for each in code[after:]
    )


def _empties(code: list[Instr], store: int) -> bool:
    new = unwrap(code, code[store].args[-1])
    return new.op is Op.CONST and new.name in _EMPTY


def _is_given_a_flag(code: list[Instr], outline: Outline, store: int) -> bool:
    """As in `if on and not self.lit: ...` and then `self.lit = on`, which may clear it again."""
    value = origin(code, code[store].args[-1])
    tested = [origin(code, fork.test) for fork in outline.forks(store)]
    return code[value].op is Op.PARAM and value in tested


def _stays_set(unit: Unit, outline: Outline, flag: int, after: int) -> bool:
    """Whether only a failure clears it. One that is cleared after the work merely says `busy`."""
    code = unit.body.code
    if _ENDED.search(_as_read(code, flag).name):
        return False
    clearing = [at for at in _stores(code, flag, after) if _empties(code, at)]
    return all(map(outline.needs_a_failure, clearing))


def _lasts(code: list[Instr], owner: int) -> bool:
    """Whether it is `self`, `cls`, a global or an `app`, and not one of many things."""
    instr = unwrap(code, owner)
    is_named = instr.op in (Op.PARAM, Op.CELL) and instr.name in ("self", "cls", "app")
    return instr.op is Op.GLOBAL or is_named


def _is_saved(code: list[Instr], test: Instr, after: int) -> bool:
    """Whether it looks for one fixed file, which the code goes on to use."""
    if callee_of(code, test) not in _FINDING_FILES:
        return False
    path = unwrap(code, test.args[1] if len(test.args) > 1 else receiver_of(code, test))
    is_fixed = path.op is Op.CONST or (path.op in (Op.GLOBAL, Op.ATTR) and path.name.isupper())
    calls = [each for each in code[after:] if each.op is Op.CALL]
    later = [unwrap(code, at) for each in calls for at in (receiver_of(code, each), *each.args)]
    return is_fixed and any((each.op, each.name) == (path.op, path.name) for each in later)
