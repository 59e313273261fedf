"""How a selector is written."""

import re
from dataclasses import dataclass, replace

from cfl_analysis.errors import CflError, suggestion

KINDS = ("call", "arg", "param", "return", "read", "handler", "item", "string", "checked")
MOST_ALTERNATIVES = 2000
_FORMS = (
    "call:NAME, arg:NAME[:WHICH], param:NAME[:WHICH], return:NAME, read:NAME,"
    " handler:NAME[:WHICH], item:KEY, string:START, checked:NAME or FILE:LINE[:COLUMN]"
)
_LOCATION = re.compile(
    r"(.+?)(?::cell[ _]?([0-9]{1,9}))?:([0-9]{1,9})(?::([0-9]{1,9}))?", re.DOTALL
)
_CALLED = re.compile(r"\((\.\.\.)?\)")
_NAME = re.compile(r"[^\s:.()]+(\.[^\s:.()]+)*")
_PIECES = re.compile(r"[{},]|[^{},]+")
_AFTER_COMMA = re.compile(r",\s+")
_TRAITS = ("type", "marker", "position", "name")
Which = tuple[int | str, ...]


@dataclass(frozen=True, slots=True)
class Condition:
    wanted: bool
    """True after `if`, and False after `unless`."""
    which: Which
    value: str | None


@dataclass(frozen=True, slots=True)
class Selector:
    text: str
    kind: str
    """One of KINDS, or `line`."""
    name: str
    which: Which = ()
    """Arguments or parameters; or, for a line, its number and perhaps a column."""
    conditions: tuple[Condition, ...] = ()
    owner: "Selector | None" = None
    """What follows `of`: the objects whose attributes and methods are meant."""
    cell: int | None = None
    """For a line of a notebook, its cell."""


def alternatives(pattern: str) -> list[str]:
    """All that a pattern with `{a,b}` in it stands for."""
    # For each open brace: what stood before it, and the choices that are finished.
    enclosing: list[tuple[list[str], list[str]]] = []
    texts = [""]
    for piece in _PIECES.findall(pattern):
        if piece == "{":
            enclosing.append((texts, []))
            texts = [""]
        elif piece in ",}" and enclosing:
            before, choices = enclosing[-1]
            choices += [text.strip() for text in texts]
            texts = [""]
            if len(before) * len(choices) > MOST_ALTERNATIVES:
                raise CflError(
                    f"'{pattern}' has more than {MOST_ALTERNATIVES} alternatives; use * for some"
                )
            if piece == "}":
                texts = [start + choice for start in enclosing.pop()[0] for choice in choices]
        else:
            texts = [text + piece for text in texts]
    if enclosing or "}" in texts[0]:
        raise CflError(f"the braces in '{pattern}' do not match")
    return list(dict.fromkeys(texts))


def check_name(pattern: str) -> None:
    if not all(map(_NAME.fullmatch, alternatives(pattern))):
        raise CflError(f"'{pattern}' is not a dotted name")


def parse(text: str) -> Selector:
    try:
        return _parse(text)
    except CflError as error:
        raise CflError(f"bad selector '{text}': {error}") from None


def _parse(text: str) -> Selector:
    kind, _, rest = text.strip().partition(":")
    if kind not in KINDS:
        if (location := _LOCATION.fullmatch(text.strip())) is None:
            near = suggestion(kind, KINDS) if rest else f" Did you mean call:{kind} or arg:{kind}?"
            raise CflError(f"it must be {_FORMS}.{near if kind else ''}")
        numbers = tuple(int(each) for each in location.groups()[2:] if each)
        cell = int(location[2]) if location[2] else None
        if cell == 0:
            raise CflError("cells count from 1")
        if "\0" in text:
            raise CflError("a file's name cannot hold a null character")
        if (cell is not None) != location[1].lower().endswith(".ipynb"):
            raise CflError(
                "only a notebook has cells"
                if cell
                else f"a notebook's lines count by cell; write '{location[1]}:cell N:LINE'"
            )
        if 0 in numbers:
            raise CflError("lines and columns count from 1")
        return Selector(text, "line", location[1], numbers, cell=cell)
    first, *words = _AFTER_COMMA.sub(",", rest).split() or [""]
    selector = _simple(text, kind, "" if rest[:1].isspace() else first)
    while words:
        word, *words = words
        if word not in ("if", "unless", "of") or not words:
            raise CflError(
                f"'{kind}:' must be followed by a dotted name, and then only by"
                " 'if CONDITION', 'unless CONDITION' or 'of SELECTOR'"
            )
        if word == "of":
            if kind not in ("read", "call", "item") or words.count("of") > 1:
                raise CflError("only read:, call: and item: take 'of', and at most twice")
            return replace(selector, owner=_parse(" ".join(words)))
        condition = _condition(kind, word == "if", words.pop(0))
        selector = replace(selector, conditions=(*selector.conditions, condition))
    return selector


def _simple(text: str, kind: str, rest: str) -> Selector:
    if kind in ("item", "string"):
        if not all(alternatives(rest)):
            raise CflError(f"'{kind}:' must be followed by a pattern")
        return Selector(text, kind, rest)
    name, has_which, which = _CALLED.sub("", rest).partition(":")
    if not all(map(_NAME.fullmatch, alternatives(name))):
        raise CflError(f"'{kind}:' must be followed by a dotted name")
    if has_which and kind not in ("arg", "param", "handler"):
        raise CflError("only arg: and param: take a position or a name, as handler: does")
    return Selector(text, kind, name, _which(which) if has_which else ())


def _which(written: str) -> Which:
    found: list[int | str] = []
    for each in alternatives(written):
        if each.isascii() and each.isdigit() and len(each) < 9:
            found.append(int(each))
        elif each.isidentifier():
            found.append(each)
        else:
            raise CflError(f"'{each}' is not a position from 0 or a name")
    return tuple(found)


def _condition(kind: str, wanted: bool, written: str) -> Condition:
    key, has_value, value = written.partition("=")
    if kind not in ("call", "arg", "checked", "handler"):
        raise CflError("only call:, arg:, checked: and handler: take a condition")
    if kind == "handler" and key not in _TRAITS:
        raise CflError(f"a handler's condition is on one of {', '.join(_TRAITS)}, not '{key}'")
    if (has_value or kind == "handler") and not all(alternatives(value)):
        raise CflError(f"the condition '{written}' needs a value after '='")
    return Condition(wanted, _which(key), value or None)
