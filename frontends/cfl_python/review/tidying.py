"""What a step that makes one text from another suggests about the new one, short of proving it."""

import re

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Const
from cfl_python.review.carrying import Carrying
from cfl_python.review.suggestions import EXCERPT, KNOWN_HOST, LISTED, LITERAL
from cfl_python.strings import constant_start
from cfl_python.vetting import patterns
from cfl_python.vetting.direct import without_flags
from cfl_python.vetting.facts import CONFINED, NO_DOTS, NOTHING, PLAIN, RELATIVE, Facts
from cfl_python.vetting.pieces import end_of_first_piece, is_between_dots
from cfl_python.vetting.reading import (
    callee_of,
    compiled_pattern,
    constant_text,
    defining,
    origin,
    parts_of,
    receiver_of,
    taken_from,
)

_LONGEST_EXCERPT = 12
_DEEPEST = 4
_PATHS_OF_REQUESTS = ("path", "full_path", "path_qs", "get_full_path")
_OWN_HOSTS = ("host_url", "url_root", "host")
_OF_FIRST_PIECES = {"/": CONFINED, ":": EXCERPT, " ": EXCERPT}
"""By what it was split at. Credentials start with a scheme, and then a user's name."""
_AFTER_THE_SEPARATOR = dict.fromkeys(("split", "rsplit"), ("1", "-1")) | dict.fromkeys(
    ("partition", "rpartition"), ("2", "-1")
)
_FILLING = ("format", "mod", "replace", "with_query", "with_path", "update_query")
_ARITHMETIC = ("add", "iadd", "sub", "isub", "floordiv", "truediv")
"""With a number, each of these raises for a text."""
_NUMERALS = (Constant.INT, Constant.FLOAT)
_JOINING = ("join", "truediv")
_HAS_A_HOST = re.compile(r"\w+://[^/{%$]+/|/[^/]")
_PAST_THE_HOST = re.compile(r"(?<![:/])/(?!/)|[?&]")
_A_BASE = re.compile(r"(?i)(url|uri|base|endpoint|upstream|target|api_?root|cdn)$")
_CHARACTER_SET = re.compile(r"\[(?:\\.|[^\]\\])+\][+*]?")


def of_step(unit: Unit, text: Carrying, instr: Instr) -> Facts:
    code = unit.body.code
    if _is_a_repr(unit, instr):
        return LITERAL | RELATIVE
    if instr.op is Op.SLICE:
        if unwrap(code, instr.args[1]).name == "1" and _is_rooted(code, instr.args[0]):
            return CONFINED
        if _is_past_the_last_slash(code, instr.args[1]):
            return CONFINED
        return EXCERPT if _is_short(unit, instr) else NOTHING
    if instr.op in (Op.ITEM, Op.UNPACK):
        if facts := _of_piece(unit, instr):
            return facts
        of_first = _OF_FIRST_PIECES.get(end_of_first_piece(code, instr), NOTHING)
        return NO_DOTS if is_between_dots(code, instr) else of_first
    if instr.op is Op.OPERATOR and instr.name in _ARITHMETIC and _has_a_number(code, instr):
        return LISTED
    if instr.op is Op.DERIVE or (instr.op is Op.OPERATOR and instr.name in ("add", "iadd")):
        first = [origin(code, each) for each in instr.args[:1]]
        if not first or not text.dependent.isdisjoint(first):
            return RELATIVE if first and _start(code, first[0]) not in text.dependent else NOTHING
        given = [each for each in instr.args if origin(code, each) in text.dependent]
        is_late = (given and _has_a_slash_first(code, given[0])) or _ends_the_host(code, first[0])
        is_late = is_late or (bool(given) and _follows_a_base(unit, instr, given[0]))
        return RELATIVE | KNOWN_HOST if is_late else RELATIVE
    if instr.op is Op.OPERATOR and instr.name == "and":
        is_limited = any(origin(code, each) not in text.untrusted for each in instr.args)
        return LISTED if is_limited else NOTHING
    name = callee_of(code, instr)
    if name == "intersection":
        operands = [receiver_of(code, instr), *instr.args[1:]]
        return LISTED if any(origin(code, e) not in text.untrusted for e in operands) else NOTHING
    if name in ("min", "max") and _has_a_number(code, instr):
        return LISTED
    if name in ("_replace", "copy_with", "with_host"):
        hosts = [
            a for a in instr.args[1:] if code[a].name in ("netloc", "host") or name == "with_host"
        ]
        return KNOWN_HOST if any(origin(code, a) not in text.untrusted for a in hosts) else NOTHING
    if name == "translate" and len(instr.args) == 2:
        return CONFINED if _maps_slashes(*defining(unit, instr.args[1])) else NOTHING
    if name == "replace" and [constant_text(unit, each) for each in instr.args[1:2]] == [".."]:
        new = unwrap(code, instr.args[-1])
        if len(instr.args) == 3 and new.op is Op.CONST and "." not in new.name:
            return NO_DOTS
    if _fills_in_a_url(unit, text, instr) or (name == "replace" and _redirects(code, text, instr)):
        return KNOWN_HOST
    if name == "format" or (instr.op is Op.OPERATOR and instr.name == "mod"):
        template = constant_text(unit, taken_from(code, instr))
        return RELATIVE if template[:1] not in ("", "%", "{") else NOTHING
    if name in ("strip", "lstrip") and len(instr.args) == 2:
        if "/" not in constant_text(unit, instr.args[1]):
            return NOTHING
        return CONFINED if _is_rooted(code, receiver_of(code, instr)) else RELATIVE
    is_whole = name == "sub" and len(without_flags(code, instr)) == 4
    return _of_substitution(unit, instr) if is_whole else NOTHING


def _is_a_repr(unit: Unit, instr: Instr) -> bool:
    code = unit.body.code
    if instr.op is Op.FORMAT:
        return instr.name == "__repr__"
    if instr.op is Op.OPERATOR and instr.name == "mod":
        return set(re.findall("%.", constant_text(unit, instr.args[0]))) == {"%r"}
    if (name := callee_of(code, instr)) == "format":
        holes = re.findall(r"\{[^{}]*\}", constant_text(unit, receiver_of(code, instr)))
        return bool(holes) and all(each.endswith("!r}") for each in holes)
    return name in ("repr", "ascii")


def _has_a_number(code: list[Instr], instr: Instr) -> bool:
    operands = [unwrap(code, each) for each in instr.args]
    return any(each.op is Op.CONST and each.number in _NUMERALS for each in operands)


def of_loop(unit: Unit, phi: Instr) -> Facts:
    """What is suggested of a variable after a loop that replaces each of some constants in it."""
    code = unit.body.code
    for call in (unwrap(code, each) for each in phi.args):
        if callee_of(code, call) == "replace" and len(call.args) == 3:
            old, new = (origin(code, each) for each in call.args[1:])
            if (
                code[old].op is Op.ITERATE
                and code[new].op is Op.CONST
                and "/" not in code[new].name
            ):
                return CONFINED if has_a_slash(*defining(unit, code[old].args[0])) else NOTHING
    return NOTHING


def has_a_slash(unit: Unit, value: int) -> bool:
    """Whether it is a constant text that has one, or a display with one among its items."""
    code = unit.body.code
    instr = unwrap(code, value)
    if instr.op is Op.BUILD:
        return any(unwrap(code, each).name in ("/", "sep") for each in instr.args)
    return instr.op is Op.CONST and "/" in instr.name


def _maps_slashes(unit: Unit, table: int) -> bool:
    made = unit.body.code[table]
    is_made = callee_of(unit.body.code, made) == "maketrans"
    return is_made and any(has_a_slash(unit, each) for each in made.args[1::2])


def _of_piece(unit: Unit, piece: Instr) -> Facts:
    """What follows the last `@` of a URL has no password, and a name in a path no slash."""
    code = unit.body.code
    call = unwrap(code, piece.args[0])
    position = unwrap(code, piece.args[1]).name if piece.op is Op.ITEM else str(piece.number)
    name = callee_of(code, call)
    at = constant_text(unit, call.args[1]) if name and len(call.args) > 1 else ""
    if at == "@" and position in _AFTER_THE_SEPARATOR.get(name, ()):
        return EXCERPT
    if name == "split" and at == "." and position == "1" and _has_base64(code):
        # The claims of a signed token.
        return EXCERPT | NO_DOTS
    if name == "split" and at == "/" and len(call.args) == 2:
        return CONFINED
    is_at_slashes = (
        name == "split" and _CHARACTER_SET.fullmatch(at) and patterns.takes_out_slashes(at)
    )
    return CONFINED if is_at_slashes else NOTHING


def _has_base64(code: list[Instr]) -> bool:
    return any(each.name.endswith("b64decode") for each in code)


def _start(code: list[Instr], value: int) -> int:
    """The first term of a sum."""
    while code[value].op is Op.OPERATOR and code[value].name in ("add", "iadd"):
        value = origin(code, code[value].args[0])
    return value


def _redirects(code: list[Instr], text: Carrying, call: Instr) -> bool:
    """Whether a proxy puts a host of its choice for its own in the URL of a request."""
    if len(call.args) < 3 or origin(code, call.args[2]) in text.untrusted:
        return False
    parts = [code[each] for each in parts_of(code, call.args[1])]
    trimmed = [receiver_of(code, each) for each in parts if callee_of(code, each) == "rstrip"]
    return any(each.name in _OWN_HOSTS for each in (*parts, *(code[at] for at in trimmed)))


def _fills_in_a_url(unit: Unit, text: Carrying, instr: Instr) -> bool:
    """Whether the text goes into a template that is kept elsewhere, or after a base."""
    code = unit.body.code
    name = instr.name if instr.op is Op.OPERATOR else callee_of(code, instr)
    if name not in (*_FILLING, *_JOINING) or len(instr.args) < 2:
        return False
    base = instr.args[0] if instr.op is Op.OPERATOR else receiver_of(code, instr)
    if name == "join":
        is_separator = unwrap(code, base).name in ("/", "path", "posixpath")
        listed = code[_start(code, origin(code, instr.args[1]))]
        base = listed.args[0] if listed.op is Op.BUILD and listed.args else instr.args[1]
        if not is_separator:
            return False
    known = [str(each.key) for each in unit.cells[base].values if type(each) is Const]
    if known := known or list(filter(None, [constant_text(unit, base)])):
        return all(_HAS_A_HOST.match(each + "/" * (name == "join")) for each in known)
    return origin(code, base) not in text.dependent and unwrap(code, base).op is not Op.DERIVE


def _follows_a_base(unit: Unit, joining: Instr, piece: int) -> bool:
    """Whether the piece comes straight after a URL that is kept in a setting or an attribute."""
    code, at = unit.body.code, joining.args.index(piece)
    base = joining.args[at - 1] if at else piece
    if code[base].op is Op.FORMAT:
        base = code[base].args[0]
    elif callee_of(code, code[base]) == "str":
        base = code[base].args[-1]
    if not at or constant_start(unit, base):
        return False
    if default := constant_text(unit, base):
        return bool(_HAS_A_HOST.match(default))
    read = unwrap(code, base)
    if read.op is Op.ITEM or (callee_of(code, read) in ("get", "getenv") and len(read.args) > 1):
        read = unwrap(code, read.args[1])
    name = code[base].name or read.name or callee_of(code, read)
    return read.op not in (Op.DERIVE, Op.PARAM) and bool(_A_BASE.search(name))


def _is_past_the_last_slash(code: list[Instr], bound: int) -> bool:
    """Whether it is such as `text.rfind("/") + 1`."""
    total = unwrap(code, bound)
    if total.op is not Op.OPERATOR or total.name != "add":
        return False
    found, step = (unwrap(code, each) for each in total.args)
    is_last = callee_of(code, found) in ("rfind", "rindex") and len(found.args) == 2
    return is_last and step.name == "1" and unwrap(code, found.args[1]).name in ("/", "sep")


def _is_rooted(code: list[Instr], value: int) -> bool:
    """Whether it is such as `normpath("/" + text)`, which leaves no `..` to climb by."""
    made = unwrap(code, value)
    is_normal = callee_of(code, made) == "normpath" and len(made.args) == 2
    return is_normal and _has_a_slash_first(code, made.args[1])


def _has_a_slash_first(code: list[Instr], value: int, depth: int = 0) -> bool:
    instr = unwrap(code, value)
    if instr.op is Op.CONST:
        return instr.name.startswith("/")
    is_sum = instr.op is Op.OPERATOR and instr.name in ("add", "iadd")
    if is_sum or instr.op in (Op.PHI, Op.FORMAT):
        parts = instr.args[:1] if is_sum else instr.args
        return depth < _DEEPEST and all(_has_a_slash_first(code, p, depth + 1) for p in parts)
    read = code[instr.args[0]] if instr.op is Op.CALL else instr
    is_path = read.op is Op.ATTR and read.name in _PATHS_OF_REQUESTS
    return is_path and unwrap(code, read.args[0]).name in ("request", "req")


def _ends_the_host(code: list[Instr], value: int, depth: int = 0) -> bool:
    """Whether a URL that is built over several statements already has a path or a query."""
    instr = unwrap(code, value)
    if instr.op is Op.CONST:
        return instr.number == Constant.STR and bool(_PAST_THE_HOST.search(instr.name))
    is_sum = instr.op is Op.DERIVE or (instr.op is Op.OPERATOR and instr.name in ("add", "iadd"))
    if depth >= _DEEPEST or not (is_sum or instr.op is Op.PHI):
        return False
    return (any if is_sum else all)(_ends_the_host(code, each, depth + 1) for each in instr.args)


def _is_short(unit: Unit, cut: Instr) -> bool:
    """Whether the slice takes only the first few characters, the last few, or a small share."""
    made = [defining(unit, each) for each in cut.args[1:3]]
    lower, upper = (home.body.code[at] for home, at in made)
    start, end = (
        int(each.name) if each.op is Op.CONST and re.fullmatch(r"-?\d+", each.name) else None
        for each in (lower, upper)
    )
    if end is not None:
        return 0 <= end <= _LONGEST_EXCERPT
    if upper.op is Op.OPERATOR:
        return upper.name == "floordiv"
    is_open = upper.op is Op.CONST and upper.number == Constant.NONE
    return is_open and start is not None and -_LONGEST_EXCERPT <= start < 0


def _of_substitution(unit: Unit, call: Instr) -> Facts:
    """`re.sub` with a set of characters, or with a named pattern that is made elsewhere."""
    code = unit.body.code
    written, new = unwrap(code, call.args[1]), unwrap(code, call.args[2])
    if new.op is not Op.CONST or new.name not in ("", "_", "-"):
        return NOTHING
    pattern = compiled_pattern(unit, call.args[1]) or constant_text(unit, call.args[1])
    if not pattern:
        return PLAIN if written.op in (Op.GLOBAL, Op.ATTR) else NOTHING
    if kept := patterns.kept_by(pattern):
        return (
            PLAIN
            if patterns.is_plain(kept)
            else CONFINED
            if patterns.is_one_name(kept)
            else NOTHING
        )
    removed = (_CHARACTER_SET.fullmatch(pattern) and patterns.characters(pattern)) or NOTHING
    return CONFINED if "/" in removed else NO_DOTS if "." in removed else NOTHING
