"""Signs that a client is meant to pick any place on the server, as that of a local tool is.

Injection leaves a folder that the program has chosen. Where the program chooses none, and takes the
value for a folder of the client's, there is nothing to leave.
"""

import re
from collections.abc import Sequence

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.review.outline import Outline, Outlines
from cfl_python.review.visits import Stop, Visit
from cfl_python.vetting.reading import callee_of, origin, parts_of, receiver_of

_JOINING = ("Path", "PurePath", "joinpath")
_OF_THE_USER = re.compile(
    r"(?i)((project|workspace|repo|notebook|working)_?(dir|directory|folder|root|path)|cwd)$"
)
"""A name such as `folder` would not do: it is that of many a careless parameter."""


def chosen_place(outlines: Outlines, visits: Sequence[Visit]) -> Stop | None:
    """Where the value must be absolute, has its `~` expanded, or is the user's project folder.

    None if anything is put before it first.
    """
    anywhere = based = None
    is_a_folder = False
    for visit in visits:
        if visit.unit is None:
            continue
        code, by_span = visit.unit.body.code, outlines[visit.unit].by_span
        steps = {at: s for s in visit.stops if s.is_text for at in by_span.get(s.span, ())}
        own = _with_captured(code, {origin(code, at) for at in steps})
        joins = [at for at in steps if _follows_another(code, code[at], own)]
        ends = joins[:1] or [*steps, *by_span.get(visit.stops[-1].span, [])] if steps else []
        if ends and _must_be_absolute(outlines[visit.unit], code, own, max(ends)):
            return steps[min(steps)]
        if joins:
            return None
        for at, stop in steps.items():
            pieces = _pieces(code, code[at])
            is_a_folder |= bool(_OF_THE_USER.search(_name(code, code[at])))
            if callee_of(code, code[at]) == "expanduser":
                anywhere = anywhere or stop
            elif pieces and code[at].name != "add" and code[at].op is not Op.DERIVE:
                based = based or stop
    return anywhere or (based if is_a_folder else None)


def _with_captured(code: list[Instr], values: set[int]) -> set[int]:
    """Also the reads of the variables that have them, and that a closure shares."""
    names = {i.name for i in code if i.op is Op.SET_CELL and origin(code, i.args[0]) in values}
    return values | {at for at, i in enumerate(code) if i.op is Op.CELL and i.name in names}


def _follows_another(code: list[Instr], instr: Instr, own: set[int]) -> bool:
    pieces = _pieces(code, instr)
    return bool(pieces) and _without_format(code, pieces[0]) not in own


def _must_be_absolute(outline: Outline, code: list[Instr], own: set[int], last: int) -> bool:
    for fork in outline.forks(last):
        test = unwrap(code, fork.test)
        name = callee_of(code, test)
        if name in ("is_absolute", "isabs") and outline.needs(last, fork, True):
            subject = test.args[-1] if name == "isabs" else receiver_of(code, test)
            if not own.isdisjoint(parts_of(code, subject)):
                return True
    return False


def _pieces(code: list[Instr], instr: Instr) -> Sequence[int]:
    """What it puts together, in order, if that is more than one thing."""
    name, pieces = callee_of(code, instr), instr.args
    if name == "join" and len(pieces) == 2:
        listed = unwrap(code, pieces[1])
        return listed.args if listed.op is Op.BUILD else pieces
    if name in ("joinpath", "format", "replace"):
        pieces = (receiver_of(code, instr), *pieces[1:])
    elif name in ("join", *_JOINING):
        pieces = pieces[1:]
    elif instr.op is not Op.DERIVE and instr.op is not Op.OPERATOR:
        return ()
    return pieces if len(pieces) > 1 else ()


def _without_format(code: list[Instr], value: int) -> int:
    return origin(code, code[value].args[0] if code[value].op is Op.FORMAT else value)


def _name(code: list[Instr], instr: Instr) -> str:
    """That of a variable or an attribute, or the key by which it is fetched."""
    is_fetch = instr.op is Op.ITEM or callee_of(code, instr) in ("get", "get_argument")
    return unwrap(code, instr.args[1]).name if is_fetch and len(instr.args) > 1 else instr.name
