"""What one comparison or one call of outside code suggests about a text, short of proving it."""

import re

from cfl_python.commands import is_split_command
from cfl_python.decoding import DECODED, kind_of_decoding
from cfl_python.ir import Constant, Instr, Op, Outcome, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Outside
from cfl_python.review import probing, tidying
from cfl_python.review.carrying import Carrying, is_request
from cfl_python.review.lookups import finds_a_row
from cfl_python.review.suggestions import EMPTY, KNOWN_HOST, LISTED, PREFIXED
from cfl_python.vetting import direct, patterns
from cfl_python.vetting.facts import CONFINED, NO_DOTS, NOTHING, PLAIN, RELATIVE, Facts
from cfl_python.vetting.reading import (
    callee_of,
    compiled_pattern,
    constant_text,
    defining,
    is_normalised,
    makers_of_path,
    origin,
    receiver_of,
)

_OBJECTING = re.compile(
    r"^[A-Z]\w*(Error|Exception)$|^(Http|JSON|Json|Plain\w+)?Response"
    r"|^(jsonify|make_response|json_response|redirect|gettext|_)$"
)
_INSISTING = dict.fromkeys(
    (
        *("validate_slug", "validate_ipv4_address", "validate_ipv46_address", "inet_aton"),
        *("inet_pton", "ip_network", "fromhex", "unhexlify", "ObjectId"),
    ),
    PLAIN,
) | {"validate_filename": CONFINED, "unsign": LISTED}
"""What outside code shows of its last argument by not raising."""
_OF_VALIDATORS = ("domain", "hostname", "slug", "uuid", "ipv4", "ipv6", "md5", "sha1", "sha256")
_HAVING = re.compile(r"hasattr|has|has_(table|column|key|section|node)|is_registered")
_FIXED_HOST = re.compile(r"\^?https?\??:\\?/\\?/(?:\\\.|[\w().?:|-])+\\?/")
_SIGNATURES = ("compare_digest", "constant_time_compare")


def is_surely_true(code: list[Instr], instr: Instr) -> bool:
    """Whether it is a message, a response or a pair, such as a test returns when it objects."""
    if instr.op is Op.BUILD:
        return instr.name == "builtins.tuple" and bool(instr.args) and not instr.number
    if instr.op is Op.DERIVE:
        return any(code[each].op is Op.CONST and code[each].name for each in instr.args)
    return bool(_OBJECTING.search(callee_of(code, instr)))


def of_comparison(unit: Unit, text: Carrying, instr: Instr, holds: bool) -> Facts:
    """`holds` is of the plain form: `in`, `==` or `is`."""
    code = unit.body.code
    about, facts = direct.of_comparison(code, instr, holds)
    if facts and origin(code, about) in text.whole:
        return facts
    if facts := probing.of_comparison(code, text, instr, holds):
        return facts
    left, right = (origin(code, each) for each in instr.args)
    is_equality = instr.name in ("eq", "ne", "is")
    if holds and instr.name in ("le", "ge"):
        part, table = (left, right) if instr.name == "le" else (right, left)
        return _among(text, part, table) if callee_of(code, code[part]) == "set" else NOTHING
    if not (is_equality or instr.name == "contains"):
        return NOTHING
    if holds:
        if not is_equality and left in text.whole and _is_looked_up(unit, text, right):
            return LISTED
        for one, other in [(left, right), *[(right, left)] * is_equality]:
            is_empty = code[other].op is Op.CONST and not code[other].name
            if is_empty and one in text.whole:
                return EMPTY
            if other not in text.untrusted and _is_its_first_word(code, text, code[one]):
                return RELATIVE
            if other not in text.untrusted and (one in text.whole or one in text.hosts):
                return LISTED if one in text.whole else KNOWN_HOST
            is_folder = is_equality and other not in text.dependent
            if is_folder and one in text.whole and is_normalised(code, one):
                return CONFINED
            # It is the same once it has been cleaned.
            cleaner = callee_of(code, code[other])
            is_again = is_equality and one in text.whole and cleaner and other in text.dependent
            if is_again and (facts := direct.of_result(unit, other)):
                return facts
            is_signed = other in text.covering and re.search("hmac|signature", cleaner)
            if is_equality and (is_signed or other in text.signatures):
                return LISTED
            if (
                is_equality
                and one in text.whole
                and re.search("saniti|secure|safe|slug|normpath|clean|normali[sz]", cleaner)
            ):
                return CONFINED if other in text.dependent else NOTHING
        return NOTHING
    if not is_equality and right in text.whole and code[left].op is Op.ITERATE:
        return CONFINED if left not in text.untrusted else NOTHING
    is_each = left in text.whole and code[left].op is Op.ITERATE
    if is_each and not is_equality and tidying.has_a_slash(*defining(unit, right)):
        looped = unwrap(code, code[left].args[0])
        if callee_of(code, looped) != "split" and looped.name != "parts":
            return CONFINED
    constants = code[right].args if code[right].op is Op.BUILD else [right]
    has_dots = any(unwrap(code, each).name in ("..", "pardir") for each in constants)
    if not (has_dots and is_each):
        return NOTHING
    pieces = unwrap(code, code[left].args[0])
    is_name = callee_of(code, pieces) == "split" and unwrap(code, pieces.args[-1]).name == "/"
    is_kept = any(i.op is Op.PUT and origin(code, i.args[1]) == left for i in code)
    return CONFINED if is_name and is_kept else NO_DOTS


def _is_its_first_word(code: list[Instr], text: Carrying, piece: Instr) -> bool:
    if piece.op is not Op.ITEM or unwrap(code, piece.args[1]).name != "0":
        return False
    words = origin(code, piece.args[0])
    return words in text.dependent and is_split_command(code, words)


def _is_looked_up(unit: Unit, text: Carrying, table: int) -> bool:
    """As in `projects_of(user)`: a request may say whose table it is, but not what is in it."""
    code, site = unit.body.code, unit.sites.get(table, {}).get("")
    if site is None or table in text.dependent or not any(each.unit for each in site.targets):
        return False
    return not any(is_request(unwrap(code, each).name) for each in code[table].args[1:])


def of_library(unit: Unit, text: Carrying, call: Instr, outcome: int) -> Facts:
    code = unit.body.code
    about, facts = direct.of_library(unit, call, outcome)
    if facts and origin(code, about) in text.whole:
        return facts
    name, receiver = callee_of(code, call), origin(code, receiver_of(code, call))
    args = [origin(code, each) for each in call.args[1:]]
    if finds_a_row(unit, text, call, outcome):
        return LISTED
    if name == "safe_join" and not text.whole.isdisjoint(args[1:]):
        # Django's raises, and Werkzeug's returns None.
        is_raising = any(
            "django" in getattr(v, "name", "") for v in unit.cells[call.args[0]].values
        )
        return CONFINED if is_raising or outcome == Outcome.TRUE else NOTHING
    if name == "relative_to" and receiver in text.whole:
        return PREFIXED
    if args and args[-1] in text.whole and (facts := _of_argument(unit, text, call, outcome)):
        return facts
    if name == "getattr" and outcome == Outcome.TRUE and len(args) == 3:
        is_member = args[0] not in text.untrusted and code[args[2]].name == "None"
        return LISTED if is_member and args[1] in text.whole else NOTHING
    if name == "url_has_allowed_host_and_scheme" and outcome == Outcome.TRUE:
        return NOTHING if text.whole.isdisjoint(args[:1]) else KNOWN_HOST
    if outcome == Outcome.RETURNED or not args:
        return NOTHING
    if (name, outcome) in (("issubset", Outcome.TRUE), ("difference", Outcome.FALSE)):
        return _among(text, receiver, args[0])
    if (name, outcome) == ("issuperset", Outcome.TRUE):
        return _among(text, args[0], receiver)
    if name in ("match", "fullmatch") and outcome == Outcome.TRUE and args[-1] in text.hosts:
        return KNOWN_HOST
    if name in ("match", "fullmatch", "search", "findall") and args[-1] in text.whole:
        pattern = compiled_pattern(unit, receiver) or constant_text(unit, args[0])
        is_search = name in ("search", "findall")
        if outcome == Outcome.TRUE:
            if not is_search and _FIXED_HOST.match(pattern):
                return KNOWN_HOST
            return NOTHING if pattern or is_search else PLAIN | KNOWN_HOST
        kept = patterns.kept_by(pattern) if is_search else ""
        if kept and patterns.is_one_name(kept):
            return PLAIN if patterns.is_plain(kept) else CONFINED
    if outcome == Outcome.FALSE:
        if facts := probing.of_measure(code, text, call, {0}):
            return facts
        is_upward = name == "startswith" and code[args[0]].name in direct.UPWARD
        if not is_upward or receiver not in text.whole:
            return NOTHING
        is_relative = makers_of_path(code, receiver, ("replace",)) == {"relpath"}
        return CONFINED if is_relative else NO_DOTS
    if name in _SIGNATURES:
        return NOTHING if text.covering.isdisjoint(args) else LISTED
    if name == "get" and args == args[:1] and args[0] in text.whole:
        is_client = any(type(each) is Outside for each in unit.cells[receiver].values)
        return NOTHING if is_client or receiver in text.untrusted else LISTED
    if args[0] in text.untrusted:
        return NOTHING
    if name == "startswith" and receiver in text.whole:
        given = code[args[0]].args if code[args[0]].op is Op.BUILD else args[:1]
        starts = [unwrap(code, each) for each in given]
        written = [s.name for s in starts if s.op is Op.CONST and s.number == Constant.STR]
        has_host = all(re.search("://[^/]+/", each) for each in written)
        inside = CONFINED if _is_normalised_by_a_helper(unit, receiver) else RELATIVE | PREFIXED
        return inside | KNOWN_HOST if has_host else inside
    return KNOWN_HOST if name == "endswith" and receiver in text.hosts else NOTHING


def _of_argument(unit: Unit, text: Carrying, call: Instr, outcome: int) -> Facts:
    """For a call whose last argument is the text."""
    code = unit.body.code
    name, receiver = callee_of(code, call), origin(code, receiver_of(code, call))
    others = [receiver, *(origin(code, each) for each in call.args[1:-1])]
    is_decoded = kind_of_decoding(code, call) == DECODED
    if is_decoded and any(unwrap(code, a) is call for each in code for a in each.args):
        # Its result is used, and may be any text.
        return NOTHING
    if name in _INSISTING:
        return _INSISTING[name]
    is_position = name == "index" and len(call.args) == 2 and not code[call.args[1]].name
    is_table = code[receiver].op in (Op.GLOBAL, Op.ATTR, Op.BUILD)
    if (is_position and is_table) or (outcome == Outcome.TRUE and _HAVING.fullmatch(name)):
        return LISTED if text.untrusted.isdisjoint(others) else NOTHING
    is_valid = name in _OF_VALIDATORS and code[receiver].name == "validators"
    return PLAIN if is_valid and outcome == Outcome.TRUE else NOTHING


def _is_normalised_by_a_helper(unit: Unit, value: int) -> bool:
    site = unit.sites.get(value, {}).get("")
    bodies = [each.unit.body for each in site.targets if each.unit] if site else []
    results = [(b.code, i.args[0]) for b in bodies for i in b.code if i.op is Op.RETURN]
    return bool(results) and all(is_normalised(code, each) for code, each in results)


def of_lookup(unit: Unit, text: Carrying, instr: Instr) -> Facts:
    """What it suggests that `table[text]` has not raised."""
    table, key = (origin(unit.body.code, each) for each in instr.args)
    return _among(text, key, table)


def of_no_difference(unit: Unit, text: Carrying, instr: Instr) -> Facts:
    """What it suggests that `set(texts) - table` is empty."""
    part, table = (origin(unit.body.code, each) for each in instr.args)
    return _among(text, part, table)


def _among(text: Carrying, part: int, table: int) -> Facts:
    return LISTED if part in text.whole and table not in text.untrusted else NOTHING
