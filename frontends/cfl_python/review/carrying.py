"""Which values of one body carry a given text, whole or in part."""

import re
from collections.abc import Callable, Collection

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.link.fields import constant_keys
from cfl_python.resolve.units import Unit
from cfl_python.vetting.reading import (
    KEEPING,
    callee_of,
    is_normalised,
    origin,
    receiver_of,
    taken_from,
)

_ALSO_KEEPING = KEEPING | {
    *("unquote", "unquote_plus", "decode", "encode", "fsdecode", "format", "replace", "casefold"),
    *("lstrip", "rstrip", "removeprefix", "PosixPath", "relpath", "list", "tuple", "set", "sorted"),
    *("urlparse", "urlsplit", "URL", "parse_url", "keys"),
}
_JOINING = frozenset({Op.PHI, Op.FORMAT, Op.DERIVE, Op.BUILD, Op.AWAIT, Op.ITERATE, Op.REST})
_READING = frozenset({Op.ATTR, Op.ITEM, Op.CALL, Op.CELL})
_LISTING_KEYS = ("keys", "list", "tuple", "set", "sorted")
_DEEPEST_OPERAND = 3
_HOSTS = ("hostname", "netloc", "host")
_OF_A_HOST = (Op.CALL, Op.PHI, Op.SLICE, Op.ITEM, Op.UNPACK, Op.BUILD)
_REQUEST = re.compile(r"^(req|request|websocket)$|^get_\w*arguments?$")
_SETTING = re.compile(r"^(self|cls|[A-Z][A-Z_0-9]+)$|conf|setting|environ|getenv")

Holders = frozenset[tuple[int, str]]
"""The values that have the text in an entry or an attribute, each with the name of that."""


def is_request(name: str) -> bool:
    return bool(_REQUEST.search(name))


def _mapping_of(code: list[Instr], value: int) -> int:
    """The mapping, if this is one of its values in a loop over `values()` or `items()`, or -1."""
    instr, method = code[value], "values"
    if instr.op is Op.UNPACK and instr.number == 1:
        instr, method = unwrap(code, instr.args[0]), "items"
    call = unwrap(code, instr.args[0]) if instr.op is Op.ITERATE else instr
    is_value = call is not instr and callee_of(code, call) == method
    return origin(code, receiver_of(code, call)) if is_value else -1


class Carrying:
    def __init__(
        self,
        unit: Unit,
        subjects: Collection[int],
        holders: Holders,
        keeps: Callable[[int, "Carrying"], bool],
    ) -> None:
        """`keeps` says whether a call of one of the tree's functions returns the whole text."""
        self._code = code = unit.body.code
        self.whole = {origin(code, each) for each in subjects}
        """Those that have all of it, or that are each of its parts in turn."""
        self._holders = {
            origin(code, each): (key, max((at for at in subjects if at <= each), default=-1))
            for each, key in sorted(holders)
        }
        """Each with the name, and the last instruction at which it cannot have the text yet."""
        self._unit = unit
        self.hosts: set[int] = set()
        """Those that are its host, if it is a URL."""
        self.dependent: set[int] = set()
        self.covering: set[int] = set()
        """Those that depend on it, or on the whole of something that holds it."""
        self.signatures: set[int] = set()
        """Those that depend on an HMAC of one of those."""
        self.untrusted: set[int] = set()
        """Those that depend on it or on a request."""
        self.settings: set[int] = set()
        """Those that depend on something that looks like a setting."""
        spellings = {self._spelling(each) for each in self.whole}
        self._cells: set[str] = set()
        self._attributes: set[object] = set()
        """The spellings of those to which it was last assigned."""
        self._variables = {unit.body.params[at].name for at in self.whole if at < len(unit.params)}
        self._mappings = {at for each in self.whole if (at := _mapping_of(code, each)) >= 0}
        """Those of which the text is a value. A loop over one gives only its keys."""
        self._pieces: set[int] = set()
        self._again: set[int] = set()
        """Other reads of the same place. Only a test of such a read itself counts."""
        for index, instr in enumerate(code):
            if (source := origin(code, index)) != index:
                self._assign(instr, source)
                continue
            args = [origin(code, each) for each in instr.args]
            is_read = instr.op in _READING and self._spelling(index) in spellings
            is_kept = self._takes_it_out(index, instr) or self._keeps(index, instr, args)
            if is_kept or (instr.op is Op.CALL and keeps(index, self)):
                self.whole.add(index)
            self._again.update([index] * is_read)
            self._spread(index, instr, args)
        self.whole |= self._again

    def tests_a_normal_path(self, test: int) -> bool:
        """Whether an operand of this, or of one of its own, is the text with no `..` left."""
        code, operands = self._code, [test]
        for _ in range(_DEEPEST_OPERAND):
            operands = [origin(code, arg) for each in operands for arg in code[each].args]
            if any(each in self.whole and self._is_normal(each) for each in operands):
                return True
            operands = [each for each in operands if each not in self.whole]
        return False

    def _is_normal(self, value: int) -> bool:
        """Of a value that branches join, only the ways that bring the text matter."""
        code = self._code
        ways = code[value].args if code[value].op is Op.PHI else (value,)
        return all(is_normalised(code, e) for e in ways if origin(code, e) in self.dependent)

    def _assign(self, instr: Instr, source: int) -> None:
        """After `name = tidy(name)`, the variable still stands for the text."""
        if instr.op is Op.COPY and source in self.whole:
            self._variables.add(instr.name)
        elif instr.op is Op.COPY and instr.name in self._variables:
            call = self._code[source]
            is_of_it = call.op is Op.CALL and len(call.args) == 2
            self.whole.update(
                [source] * (is_of_it and origin(self._code, call.args[1]) in self.whole)
            )

    def _spelling(self, value: int, depth: int = 0) -> object:
        """The same for two reads of `self.name`, of `data["name"]` or of `data.get("name")`."""
        code = self._code
        instr = unwrap(code, value)
        is_read = instr.op in (Op.ATTR, Op.ITEM, Op.CONST, Op.CELL, Op.GLOBAL)
        if depth < 6 and callee_of(code, instr) == "get" and len(instr.args) == 2:
            parts = receiver_of(code, instr), instr.args[1]
            return Op.ITEM, "", *(self._spelling(each, depth + 1) for each in parts)
        if depth < 6 and (is_read or callee_of(code, instr) == "get"):
            return instr.op, instr.name, *(self._spelling(each, depth + 1) for each in instr.args)
        return origin(code, value)

    def holders_at(self, index: int) -> dict[str, list[int]]:
        """By the name under which they have the text when this instruction runs."""
        found: dict[str, list[int]] = {}
        for holder, (key, since) in self._holders.items():
            if index > since:
                found.setdefault(key, []).append(holder)
        return found

    def _takes_it_out(self, index: int, instr: Instr) -> bool:
        code = self._code
        is_get = callee_of(code, instr) == "get" and len(instr.args) > 1
        if not self._holders or not (is_get or instr.op in (Op.ITEM, Op.ATTR)):
            return False
        key, since = self._holders.get(origin(code, taken_from(code, instr)), ("", index))
        if index <= since or instr.op is Op.ATTR:
            return index > since and key == instr.name
        return key in (constant_keys(self._unit.cells[instr.args[1]]) or ())

    def _keeps(self, index: int, instr: Instr, args: list[int]) -> bool:
        is_of_keys = instr.op is Op.ITERATE or callee_of(self._code, instr) in _LISTING_KEYS
        operand = args[-1] if len(args) > 1 or instr.op is Op.ITERATE else -1
        if is_of_keys and (operand in self._mappings or self._lists_keys(instr)):
            return False
        if instr.op is Op.CALL:
            operands = [origin(self._code, receiver_of(self._code, instr)), *args[1:]]
            if callee_of(self._code, instr) == "set" and operands[-1] in self._pieces:
                return True
            is_keeping = callee_of(self._code, instr) in _ALSO_KEEPING
            return is_keeping and not self.whole.isdisjoint(operands)
        if instr.op is Op.CELL:
            return instr.name in self._cells
        if instr.op is Op.ATTR:
            return self._spelling(index) in self._attributes
        if instr.op is Op.ITERATE and args[0] in self._pieces:
            return True
        if instr.op is Op.ITERATE and self._code[args[0]].name == "builtins.dict":
            keys = self._code[args[0]].args[::2]
            if keys and self.whole.isdisjoint(origin(self._code, each) for each in keys):
                return False
        is_joining = instr.op is Op.OPERATOR and instr.name in ("add", "iadd", "truediv", "mod")
        return (is_joining or instr.op in _JOINING) and not self.whole.isdisjoint(args)

    def _lists_keys(self, instr: Instr) -> bool:
        is_method = callee_of(self._code, instr) == "keys"
        return is_method and origin(self._code, receiver_of(self._code, instr)) in self._mappings

    def _spread(self, index: int, instr: Instr, args: list[int]) -> None:
        code = self._code
        owner = origin(code, receiver_of(code, instr)) if instr.op is Op.CALL else -1
        if instr.op is Op.ATTR and args[0] in self.whole:
            self.hosts.update([index] * (instr.name in _HOSTS))
            self._pieces.update([index] * (instr.name == "parts"))
        elif owner in self.whole and callee_of(code, instr) == "split":
            self._pieces.add(index)
        elif instr.op is Op.SET_CELL and args[0] in self.whole:
            self._cells.add(instr.name)
        elif instr.op is Op.SET_ATTR:
            note = self._attributes.add if args[1] in self.whole else self._attributes.discard
            note((Op.ATTR, instr.name, self._spelling(instr.args[0], 1)))
        elif not self.hosts.isdisjoint([owner, *args]) and instr.op in _OF_A_HOST:
            self.hosts.add(index)
        is_text = index in self.whole or index in self._again
        is_named = instr.op in (Op.PARAM, Op.GLOBAL, Op.ATTR, Op.CELL)
        filled = args[0] if instr.op in (Op.PUT, Op.SET_ITEM) else index
        is_part = instr.op in (Op.ATTR, Op.ITEM) and args[0] in self._holders
        if is_text or (not is_part and any(a in self.covering or a in self._holders for a in args)):
            self.covering.add(index)
            is_signing = (
                owner >= 0
                and code[owner].name == "hmac"
                and "compare" not in callee_of(code, instr)
            )
            if is_signing or not self.signatures.isdisjoint(args):
                self.signatures.add(index)
        for marked, is_start in (
            (self.dependent, is_text),
            (self.untrusted, is_text or (is_named and is_request(instr.name))),
            (self.settings, is_named and _SETTING.search(instr.name)),
        ):
            if is_start or not marked.isdisjoint(args):
                marked.update([index] if unwrap(code, filled).op is Op.PARAM else [index, filled])
