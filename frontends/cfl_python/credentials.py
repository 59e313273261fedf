"""Values that the code around them shows to be secrets, or to hold one."""

import re
from collections.abc import Iterable, Iterator
from typing import Final

from cfl_python.ir import Body, BodyKind, Instr, Op
from cfl_python.link.frames import Linker
from cfl_python.name_index import NameIndex
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Const, Instance
from cfl_python.strings import constant_start
from cfl_python.vetting.reading import (
    callee_of,
    constant_key,
    key_taken,
    maker,
    receiver_of,
    taken_from,
)

CREDENTIALS: Final = "<credentials>"
NAMED_SECRET: Final = "<named-secret>"
_PARSERS: Final = ("?.json", "json.loads")
_IN_A_REPLY: Final = re.compile(
    r"(?i)(access|refresh|id|auth|user_auth|session)_?token|client_?secret"
)
_NAMES: Final = frozenset(
    {
        *("password", "passwd", "passphrase", "new_password", "temp_password", "db_password"),
        *("api_key", "apikey", "apiKey", "secret_key", "client_secret", "clientSecret"),
        *("access_token", "refresh_token", "auth_token", "api_token", "bearer_token"),
        *("Authorization", "X-API-Key", "X-Api-Key", "x-api-key", "X-Auth-Token", "PRIVATE-TOKEN"),
    }
)
_GIVING_TEXT: Final = re.compile(
    r"read(line|_text)?|input|prompt|token_(hex|urlsafe)|get_random_string"
)
"""Other calls may as well make a field, a mask, a hash or an object."""
_OF_A_VALUE: Final = re.compile(
    r"(?i)(?!(ask|use|has|is|show|hashed|masked)_)[\w-]*(pass(word|wd)?|pwd?|key|token|secret|value)"
)
"""The keys under which a secret itself may be, and not its file, a flag or a message."""
_SCHEMES: Final = ("bearer ", "basic ", "token ")
_LEVELS: Final = frozenset({"debug", "info", "warning", "warn", "error", "exception", "critical"})
_JOINING: Final = frozenset({Op.ARG, Op.FORMAT, Op.DERIVE, Op.OPERATOR, Op.BUILD})
_AS_TEXT: Final = frozenset({"str", "repr", "dumps", "pformat", "format"})


def credential_nodes(linker: Linker, calls: NameIndex) -> list[int]:
    parsed = linker.written(calls.named(_PARSERS))
    return [each.result for each in parsed if _has_credentials(each.unit.body, each.instr)]


def _has_credentials(body: Body, call: int) -> bool:
    """Whether the function takes a token from the result, and shows it before any test."""
    code = body.code
    is_taken = any(
        _IN_A_REPLY.fullmatch(key_taken(code, each))
        and maker(code, taken_from(code, each)) == call
        and callee_of(code, each) != "pop"
        for each in code[call:]
    )
    return is_taken and any(
        each.op in (Op.ARG, Op.FORMAT) and maker(code, each.args[0]) == call
        for each in code[call : _next_test(body, call)]
    )


def _next_test(body: Body, start: int) -> int:
    """What is shown only after a test, or an exception, is more likely what lacked the secret."""
    ends = [each.end for each in body.blocks if each.test > start]
    ends += [at for at in range(start, len(body.code)) if body.code[at].op is Op.PENDING]
    return min(ends, default=len(body.code))


def named_secrets(units: Iterable[Unit]) -> set[tuple[int, int]]:
    """The identity of a unit and a span, for each value that is kept under a secret's name.

    Also for a mapping from which a function reads such an entry, where it logs all of it.
    """
    found = set()
    for unit in units:
        code = unit.body.code
        if unit.body.kind is not BodyKind.MODEL and _mentions_one(code):
            found |= {(id(unit), code[at].span) for at in _kept(code) if _is_text(unit, at)}
            found |= {(id(unit), span) for span in _logged_whole(unit.body)}
    return found


def _mentions_one(code: list[Instr]) -> bool:
    for instr in code:  # noqa: SIM110  (compiled, a loop is quicker)
        if instr.name in _NAMES:
            return True
    return False


def _kept(code: list[Instr]) -> Iterator[int]:
    """What a variable, an attribute, a keyword or a key of such a name is given."""
    for instr in code:
        if instr.op in (Op.COPY, Op.ARG) and instr.name in _NAMES:
            yield maker(code, instr.args[0])
        elif instr.op is Op.SET_ATTR and instr.name in _NAMES:
            yield maker(code, instr.args[1])
        elif instr.op is Op.SET_ITEM and constant_key(code, instr.args[1]) in _NAMES:
            yield maker(code, instr.args[2])
        elif instr.op is Op.BUILD and instr.name == "builtins.dict":
            for at in range(0, len(instr.args) - 1, 2):
                if constant_key(code, instr.args[at]) in _NAMES:
                    yield maker(code, instr.args[at + 1])


def _is_text(unit: Unit, value: int) -> bool:
    """Whether it is given, read or drawn, or follows a scheme such as `Bearer`."""
    code = unit.body.code
    while callee_of(code, code[value]) in ("strip", "decode"):
        value = maker(code, receiver_of(code, code[value]))
    instr, kinds = code[value], {type(each) for each in unit.cells[value].values}
    name = callee_of(code, instr)
    if instr.op is not Op.CONST and constant_start(unit, value).lower() in _SCHEMES:
        return True
    if kinds == {Const} or Instance in kinds:
        return False
    if name == "join":
        return any(each.name in ("choice", "choices") for each in code)
    if len(instr.args) > 1 and (instr.op is Op.ITEM or name in ("get", "getenv", "pop")):
        key = constant_key(code, instr.args[1])
        return bool(_OF_A_VALUE.fullmatch(key)) if key else instr.op is Op.ITEM
    return instr.op is Op.PARAM or bool(_GIVING_TEXT.fullmatch(name))


def _logged_whole(body: Body) -> Iterator[int]:
    code = body.code
    taken = [each for each in code if key_taken(code, each) in _NAMES]
    holders = {maker(code, taken_from(code, each)) for each in taken}
    holders -= {maker(code, taken_from(code, e)) for e in taken if callee_of(code, e) == "pop"}
    holders -= {maker(code, e.args[0]) for e in code if e.op in (Op.SET_ITEM, Op.DEL_ITEM)}
    for holder in holders:
        if _is_logged(code, holder, _next_test(body, holder)):
            yield code[holder].span


def _is_logged(code: list[Instr], value: int, end: int) -> bool:
    """Whether it is an argument of a logger's method, or its text is made for one."""
    pieces = {value}
    for at in range(value + 1, end):
        instr, name = code[at], callee_of(code, code[at])
        if maker(code, at) == value:
            pieces.add(at)
        elif not pieces.isdisjoint(instr.args):
            if name in _LEVELS:
                return True
            if instr.op in _JOINING or name in _AS_TEXT:
                pieces.add(at)
    return False
