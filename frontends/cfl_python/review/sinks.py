"""What the call that a path ends in suggests about the harm that the value can do there."""

import re

from cfl_python.ir import Instr, Op
from cfl_python.resolve.units import Unit
from cfl_python.review.suggestions import LITERAL
from cfl_python.vetting.facts import CONFINED, RELATIVE, Facts
from cfl_python.vetting.reading import callee_of, origin, receiver_of

_IMPORTING = dict.fromkeys(("import_module", "__import__", "import_string"), RELATIVE)
_IMPORTING |= dict.fromkeys(("spec_from_file_location", "SourceFileLoader", "run_path"), CONFINED)
_ENOUGH = _IMPORTING | dict.fromkeys(("eval", "exec"), LITERAL)
_GUARDING = re.compile(
    r"(?i)ssrf|(public|secure)\w*(address|transport|resolver)"
    r"|(?<!un)(?<!thread)(?<!thread_)(safe|guarded)_?(adapter|transport|connector|resolver|http)"
)
_MOST_MAKERS, _MANY_CALLEES = 30, 5


def _call_of(code: list[Instr], argument: int) -> Instr | None:
    calls = (each for each in code[argument:] if each.op is Op.CALL and argument in each.args)
    return next(calls, None) if code[argument].op is Op.ARG else None


def needed_to_run(unit: Unit, argument: int) -> list[Facts]:
    """What keeps a module's name, its file's path or a statement to the program's own code."""
    call = _call_of(unit.body.code, argument)
    name = callee_of(unit.body.code, call) if call else ""
    return [_ENOUGH[name]] if name in _ENOUGH else []


def one_of_many(unit: Unit, argument: int) -> int:
    """The span of a call that may as well go to many of the tree's own functions, or 0."""
    code = unit.body.code
    if (call := _call_of(code, argument)) is None:
        return 0
    sites = [each[""] for at, each in unit.sites.items() if code[at] is call and "" in each]
    targets = [each for site in sites for each in site.targets if not each.guessed]
    own = {each.name for each in targets if each.unit and each.unit.func}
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
