"""Reads rules from tables. The built-in rules and a user's own have the same form."""

import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

from cfl_analysis.errors import CflError, suggestion
from cfl_analysis.program.review import ADMIN_ONLY, CHOSEN, MASKED, TESTS
from cfl_analysis.queries.selector_syntax import check_name, parse

UNANALYSED = "CFL001"
ASYNC = "async "
"""Starts a call rule's pattern that is only for asynchronous functions."""
CALL = "call:"
"""Starts what a call rule must not pass through, if that is a selector and not a name."""
GUESSWORK, BRIEF, ONCE, ALONE = "guesswork", "brief", "once", "alone"
_DOUBTS = {"flow": (*TESTS, ADMIN_ONLY, CHOSEN, MASKED, GUESSWORK), "call": (BRIEF, ONCE, ALONE)}
_ID = re.compile(r"CFL[0-9]{3}")
_LISTS = ("from", "to", "unless-through", "unless-from")
_TEXTS = ("id", "message", "name", "help", "faulty", "fixed")
_OPTIONS = {
    "flow": ("follow", "doubtful-if", "undone"),
    "call": ("same-thread", "follow", "doubtful-if", "minor"),
}
_FOLLOWS = {"flow": ("all", "likely", "text"), "call": ("all", "likely")}
_DATA = Path(__file__).with_name("builtin")
_MOST_UNDOINGS = 8
"""A search may need a copy of its graph for each set of them."""
Kind = Literal["flow", "call", "file"]


class Undoing(NamedTuple):
    """Some of a rule's barriers, and the later steps that take their effect back."""

    cleansers: tuple[str, ...]
    by: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Rule:
    id: str
    kind: Kind
    message: str
    name: str = ""
    help: str = ""
    faulty: str = ""
    fixed: str = ""
    sources: tuple[str, ...] = ()
    sinks: tuple[str, ...] = ()
    barriers: tuple[str, ...] = ()
    undoings: tuple[Undoing, ...] = ()
    """A barrier belongs to the first that picks it."""
    same_thread: bool = False
    follow: Literal["all", "likely", "text"] = "all"
    spared: tuple[str, ...] = ()
    """What is no source, even though `sources` picks it."""
    doubts: tuple[str, ...] = ()
    """The kinds of finding that are doubtful."""
    minor: tuple[str, ...] = ()
    """The sinks of a call rule to which a chain of several calls is doubtful."""
    grouped: tuple[str, ...] = ()
    """The packages for which very many findings of a built-in call rule are shown as one."""
    shows_doubtful: bool = False
    in_tests: bool = True
    own: tuple[str, ...] = ()
    """The selectors that the user wrote, each of which is expected to pick something."""


_UNANALYSED = Rule(
    UNANALYSED,
    "file",
    "the file could not be analysed",
    "not-analysed",
    "No other rule can see into this file, or follow a value through it. Fix what the message"
    " names, or list the file under `exclude`.",
    'print "hello"\n',
    'print("hello")\n',
)
FAILED = Rule(
    "CFL000",
    "file",
    "the analysis could not run",
    "failed",
    "Only the plugins for linters report this, on the first line of each file, where `cfl check`"
    " would stop with an error and status 2. The message gives the cause, such as bad"
    " configuration. It is not a rule, so `select` and `ignore` do not take it.",
)


def strings(value: object, where: str) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(each, str) for each in value):
        example = f'["{value}"]' if isinstance(value, str) else '["a", "b"]'
        raise CflError(f"{where} must be a list of strings, such as {example}")
    return value


def flag(value: object, where: str) -> bool:
    if not isinstance(value, bool):
        raise CflError(f"{where} must be true or false")
    return value


def table_of(value: object, where: str, keys: Collection[str] | None = None) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise CflError(f"{where} must be a table")
    for key in value:
        if keys is not None and key not in keys:
            near = suggestion(key, keys) or f" The keys are {', '.join(keys)}."
            raise CflError(f"{where}: unknown key '{key}'.{near}")
    return value


def covered(prefix: str, rules: Mapping[str, Rule], where: str) -> list[str]:
    """The ids that start so. There must be one, so that a typo never passes for a clean result."""
    found = [known for known in rules if known.startswith(prefix)]
    if not prefix or not found:
        near = suggestion(prefix.upper(), rules) or " `cfl rules` lists them."
        raise CflError(f"{where}: unknown rule '{prefix}'.{near}")
    return found


@contextmanager
def _at(where: str) -> Iterator[None]:
    """Puts the place before the message of an error."""
    try:
        yield
    except CflError as error:
        raise CflError(f"{where}: {error}") from None


def _with_lists(rule: Rule, table: Mapping[str, Any], where: str, own: bool) -> Rule:
    lists = [tuple(strings(table.get(key, []), f"{where}: {key}")) for key in _LISTS]
    for key, texts in zip(_LISTS, lists, strict=True):
        for text in texts if own else ():
            with _at(f"{where}: {key}"):
                if rule.kind == "flow" or (key == "unless-through" and text.startswith(CALL)):
                    parse(text)
                else:
                    check_name(text.removeprefix(ASYNC))
    sources, sinks, barriers, spared = lists
    undoings = _undoings(table.get("undone", []), f"{where}: undone", own)
    if undoings and rule.kind != "flow":
        raise CflError(f"{where}: undone: {rule.id} is not a flow rule")
    if len(undoings + rule.undoings) > _MOST_UNDOINGS:
        raise CflError(f"{where}: undone: {rule.id} may have at most {_MOST_UNDOINGS} entries")
    added = tuple(text for each in undoings for text in (*each.cleansers, *each.by))
    return replace(
        rule,
        sources=rule.sources + sources,
        sinks=rule.sinks + sinks,
        barriers=rule.barriers + barriers,
        spared=rule.spared + spared,
        undoings=undoings + rule.undoings,
        own=rule.own + (sources + sinks + barriers + spared + added) * own,
    )


def _undoings(value: object, where: str, own: bool) -> tuple[Undoing, ...]:
    if not isinstance(value, list):
        raise CflError(f"{where} must be a list of tables with the keys cleansers and by")
    found = []
    for number, entry in enumerate(value, 1):
        place = f"{where}, entry {number}"
        table = table_of(entry, place, Undoing._fields)
        lists = [tuple(strings(table.get(key), f"{place}: {key}")) for key in Undoing._fields]
        for text in (*lists[0], *lists[1]) if own else ():
            with _at(place):
                parse(text)
        found.append(Undoing(*lists))
    return tuple(found)


def _doubts(value: object, known: Collection[str], where: str) -> tuple[str, ...]:
    for name in strings(value, where):
        if name not in known:
            raise CflError(f"{where}: '{name}' is not one of {', '.join(known)}")
    return tuple(strings(value, where))


def _names(value: object, where: str) -> tuple[str, ...]:
    for name in strings(value, where):
        with _at(where):
            parse(name) if name.startswith(CALL) else check_name(name)
    return tuple(strings(value, where))


def _read_rules(document: Mapping[str, Any], file: str, own: bool) -> Iterator[tuple[Rule, str]]:
    kinds: tuple[Kind, ...] = ("flow", "call")
    for kind in kinds:
        key = f"{kind}-rules"
        entries = document.get(key, [])
        if not isinstance(entries, list):
            raise CflError(f"{file}: {key} must be a list of tables; write its header in [[ ]]")
        for number, entry in enumerate(entries, 1):
            where = f"{file}: {key}, entry {number}"
            keys = (*_TEXTS, *_LISTS, *_OPTIONS[kind], "check-tests")
            table = table_of(entry, where, keys if own else (*keys, "grouped"))
            for name in _TEXTS:
                if not isinstance(table.get(name, ""), str):
                    raise CflError(f"{where}: {name} must be a string")
            for name in ("id", "message"):
                if not table.get(name, "").strip():
                    raise CflError(f"{where}: the key '{name}' is missing or empty")
            if not _ID.fullmatch(table["id"]):
                raise CflError(f"{where}: id must be CFL and three digits, such as CFL901")
            where = f"{file}: {key}, {table['id']}"
            if (follow := table.get("follow", "all")) not in _FOLLOWS[kind]:
                raise CflError(f"{where}: follow must be one of {', '.join(_FOLLOWS[kind])}")
            rule = Rule(
                table["id"],
                kind,
                " ".join(table["message"].split()),
                table.get("name", ""),
                " ".join(table.get("help", "").split()),
                table.get("faulty", ""),
                table.get("fixed", ""),
                same_thread=flag(table.get("same-thread", False), f"{where}: same-thread"),
                follow=follow,
                doubts=_doubts(
                    table.get("doubtful-if", []), _DOUBTS[kind], f"{where}: doubtful-if"
                ),
                minor=_names(table.get("minor", []), f"{where}: minor"),
                grouped=tuple(table.get("grouped", ())),
                in_tests=flag(table.get("check-tests", True), f"{where}: check-tests"),
            )
            yield _with_lists(rule, table, where, own), where


def _extend(rules: dict[str, Rule], document: Mapping[str, Any], file: str, own: bool) -> None:
    for prefix, entry in table_of(document.get("extend", {}), f"{file}: extend").items():
        where = f"{file}: extend.{prefix}"
        table = table_of(entry, where, (*_LISTS, "undone"))
        for known in covered(prefix, rules, f"{file}: extend"):
            if known == UNANALYSED:
                raise CflError(f"{where}: {UNANALYSED} has nothing to extend; name other rules")
            rules[known] = _with_lists(rules[known], table, where, own)


@cache
def _data(name: str) -> dict[str, Any]:
    return tomllib.loads((_DATA / f"{name}.toml").read_text("utf-8"))


def load_rules(document: Mapping[str, Any], file: str) -> dict[str, Rule]:
    """The built-in rules, with what a user's configuration adds, in the order of their ids."""
    rules = {UNANALYSED: _UNANALYSED}
    in_tests = flag(document.get("check-tests", False), f"{file}: check-tests")
    for name in ("injection", "secrets", "blocking"):
        for rule, _ in _read_rules(_data(name), name, own=False):
            rules[rule.id] = replace(rule, in_tests=in_tests)
    local = flag(document.get("local-input", False), f"{file}: local-input")
    for name in ("untrusted", "undoing", *["local"] * local):
        _extend(rules, _data(name), name, own=False)
    for rule, where in _read_rules(document, file, own=True):
        if rule.id in rules:
            raise CflError(
                f"{where}: that id is taken; use one from CFL900 up, or add to it under extend"
            )
        if not (rule.sources and rule.sinks):
            raise CflError(f"{where}: '{'to' if rule.sources else 'from'}' is missing or empty")
        rules[rule.id] = rule
    _extend(rules, document, file, own=True)
    return dict(sorted(rules.items()))
