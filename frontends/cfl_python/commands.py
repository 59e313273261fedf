"""What a command is like: whether it is over at once, and whether it is a text that was split."""

import re

from cfl_python.binding import bind
from cfl_python.ir import Constant, Instr, Op, Route, unwrap
from cfl_python.resolve.units import Site, Unit
from cfl_python.vetting.reading import callee_of, constant_text, origin, receiver_of, site_given

_PROBE = re.compile(
    r"\S+( \w+)? (--version|-V|--help)|\S+ -?version|(which|uname|nproc|whoami|hostname|id)( \S+)?"
    r"|git( -C \S+)? (rev-parse|describe|symbolic-ref|config --get|branch --show-current)( .*)?"
    r"|git( -C \S+)? (worktree list|remote get-url)( .*)?"
    r"|(where|command -v|ps|pgrep|pidof|lsof|tasklist|vm_stat|sysctl|getconf|lscpu|free|uptime"
    r"|sw_vers|kill|pkill|killall|taskkill|stty|tput|clear|cls)( (?!.*(&&|xargs)).*)?"
)
_RUNNERS = re.compile(r"subprocess\.\w+|os\.(system|popen)")
_DEEPEST, _MOST_SPELLINGS = 8, 8
_Given = dict[int, list[str]]
"""By parameter, the spellings of what a helper is given."""


def is_a_probe(unit: Unit, value: int) -> bool:
    """Whether the argument is such a command, or goes to a helper that then runs only those."""
    site = site_given(unit, value)
    is_helper = site is not None and any(each.unit and each.unit.func for each in site.targets)
    commands = _run_by(site, {}, 0) if site and is_helper else _spellings(unit, value, {}, 0)
    return bool(commands) and all(map(_PROBE.fullmatch, commands))


def is_split_command(code: list[Instr], value: int) -> bool:
    """Whether it is all the words of one text, so that the start of the text names the program."""
    words = origin(code, value)
    if code[words].op is Op.REST and not code[words].number:
        words = origin(code, code[words].args[0])
    if callee_of(code, call := code[words]) != "split":
        return False
    is_lexed = code[receiver_of(code, call)].name in ("shlex", "split")
    return is_lexed or [unwrap(code, each).name for each in call.args[1:2]] in ([], [" "])


def _run_by(site: Site, given: _Given, depth: int) -> list[str]:
    """The commands that a call runs, itself or through up to two functions."""
    args = site.unit.body.code[site.index].args[1:]
    if len(site.targets) != 1 or len(args) != len(site.keys) or not args:
        return []
    target, spelt = site.targets[0], [_spellings(site.unit, each, given, 0) for each in args]
    if target.unit is None or target.unit.func is None:
        at = site.keys.index("args") if "args" in site.keys else 0
        return spelt[at] if _RUNNERS.fullmatch(target.name) else []
    if depth >= 2:
        return []
    inner: _Given = {}
    for argument, param, route, _ in bind(target.unit.body, site.keys, target.bound).passings:
        words = spelt[argument - target.bound] if argument >= target.bound else ["?"]
        is_plain = route in (Route.DIRECT, Route.INTO_SEQUENCE, Route.SEQUENCE)
        inner[param] = _joined([inner.get(param, [""]), words if is_plain else ["?"]], " ")
    sites = [each[""] for each in target.unit.sites.values() if "" in each]
    return [command for each in sites for command in _run_by(each, inner, depth + 1)]


def _spellings(unit: Unit, value: int, given: _Given, depth: int) -> list[str]:
    """Each text that it may be, with `?` for what is computed, and spaces between the items."""
    code = unit.body.code
    instr = code[value := origin(code, value)]
    parts, gap = list(instr.args), ""
    if instr.op is Op.PARAM and instr.number in given:
        return given[instr.number]
    if instr.op is Op.CONST and instr.number == Constant.LONG_STR:
        return [f"{instr.name}?"]
    if instr.op is Op.BUILD and not instr.number and instr.name != "builtins.dict":
        gap = " "
    elif instr.op is Op.OPERATOR and instr.name == "add":
        gap = " " * any(unwrap(code, each).op in (Op.BUILD, Op.REST) for each in parts)
    elif callee_of(code, instr) in ("split", "list"):
        parts = parts[1:2] or [receiver_of(code, instr)]
    elif instr.op not in (Op.PHI, Op.DERIVE, Op.FORMAT, Op.REST):
        return [constant_text(unit, value) or _found_by_which(unit, instr) or "?"]
    if depth >= _DEEPEST or len(parts) > _MOST_SPELLINGS**2:
        return ["?"]
    spelt = [_spellings(unit, each, given, depth + 1 + 2 * (instr.op is Op.PHI)) for each in parts]
    if instr.op is Op.PHI:
        return [text for each in spelt for text in each]
    return _joined(spelt + [["?"]] * any(i.op is Op.PUT and i.args[0] == value for i in code), gap)


def _found_by_which(unit: Unit, call: Instr) -> str:
    """The program's name, if it is such as `shutil.which("git")`."""
    is_lookup = callee_of(unit.body.code, call) == "which" and len(call.args) == 2
    return constant_text(unit, call.args[1]) if is_lookup else ""


def _joined(parts: list[list[str]], gap: str) -> list[str]:
    found = [""]
    for part in parts:
        found = [f"{start}{gap * bool(start)}{each}" for start in found for each in part]
        if len(found) > _MOST_SPELLINGS:
            return ["?"]
    return found
