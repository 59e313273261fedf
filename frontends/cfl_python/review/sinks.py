"""What the call that a path ends in suggests about the harm that the value can do there."""

import re

from cfl_python.commands import is_split_command
from cfl_python.ir import Instr, Op, unwrap
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Class, Func
from cfl_python.review.suggestions import LITERAL
from cfl_python.vetting.facts import CONFINED, RELATIVE, Facts
from cfl_python.vetting.reading import (
    call_given,
    callee_of,
    origin,
    receiver_of,
    site_given,
    taken_from,
)

_IMPORTING = dict.fromkeys(("import_module", "__import__", "import_string"), RELATIVE)
_IMPORTING |= dict.fromkeys(("spec_from_file_location", "SourceFileLoader", "run_path"), CONFINED)
_ENOUGH = _IMPORTING | dict.fromkeys(("eval", "exec"), LITERAL)
_GUARDING = re.compile(
    r"(?i)ssrf|(public|secure)\w*(address|transport|resolver)"
    r"|(?<!un)(?<!thread)(?<!thread_)(safe|guarded)_?(adapter|transport|connector|resolver|http)"
)
_CONFINING = re.compile(r"relative_to|common(path|prefix)|(real|abs)path|resolve|within|safe")
_MOST_MAKERS, _MANY_CALLEES = 30, 5


def _call_of(code: list[Instr], argument: int) -> Instr | None:
    return code[at] if (at := call_given(code, argument)) >= 0 else None


def needed_to_run(unit: Unit, argument: int) -> list[Facts]:
    """What keeps a module's name or path, a statement or a command to the program's own code."""
    code = unit.body.code
    if (call := _call_of(code, argument)) is None:
        return []
    if is_split_command(code, argument):
        shells = [unwrap(code, each).name for each in call.args[1:] if code[each].name == "shell"]
        return [RELATIVE] if shells in ([], ["False"]) else []
    name = callee_of(code, call)
    return [_ENOUGH[name]] if name in _ENOUGH else []


def tested_members(unit: Unit, index: int) -> int:
    """The span of a test of paths, in a loop over a tar file's members before it is extracted."""
    code = unit.body.code
    if callee_of(code, code[index]) not in ("extractall", "extract"):
        return 0
    archive, is_listed = origin(code, receiver_of(code, code[index])), False
    for instr in code[archive:index]:
        name = callee_of(code, instr)
        if instr.op is Op.ITERATE or name in ("getmembers", "getnames"):
            is_listed |= origin(code, taken_from(code, instr)) == archive
        is_dots = instr.op is Op.COMPARE and unwrap(code, instr.args[0]).name == ".."
        if is_listed and (is_dots or _CONFINING.search(name)):
            return instr.span
    return 0


def restricted_loader(unit: Unit, argument: int) -> int:
    """The span of a call that makes an unpickler whose `find_class` may refuse, or 0."""
    code = unit.body.code
    if (call := _call_of(code, argument)) is None:
        return 0
    if any(each.op is Op.SET_ATTR and each.name == "find_global" for each in code):
        return call.span
    classes = list(site.classes) if (site := site_given(unit, argument)) else []
    if callee_of(code, call) == "__init__" and unit.func and unit.func.home.cls:
        classes = [unit.func.home.cls]
    return call.span * (bool(classes) and all(map(_may_refuse, classes)))


def _may_refuse(cls: Class) -> bool:
    owner = definer(cls.mro, "find_class")
    methods = owner.variables["find_class"].cell.values if owner else ()
    return any(type(m) is Func and any(i.op is Op.RAISE for i in m.body.code) for m in methods)


def one_of_many(unit: Unit, argument: int) -> int:
    """The span of a call that may as well go to many of the tree's own functions, or 0."""
    call, site = _call_of(unit.body.code, argument), site_given(unit, argument)
    if call is None or site is None:
        return 0
    own = {each.name for each in site.targets if each.unit and each.unit.func and not each.guessed}
    return call.span * (len(own) >= _MANY_CALLEES)


def guarded_client(unit: Unit, argument: int) -> int:
    """The span of a part of the client that is named as one which refuses private hosts, or 0."""
    code = unit.body.code
    if (call := _call_of(code, argument)) is None:
        return 0
    client = origin(code, receiver_of(code, call))
    makers = [client]
    for each in code:
        if callee_of(code, each) == "mount" and origin(code, receiver_of(code, each)) == client:
            makers += [origin(code, arg) for arg in each.args[1:]]
    for maker in makers:
        instr = code[maker]
        if _GUARDING.search(callee_of(code, instr)):
            return instr.span
        if instr.op in (Op.CALL, Op.ENTER, Op.AWAIT) and len(makers) < _MOST_MAKERS:
            makers += [origin(code, arg) for arg in instr.args]
    return 0
