"""Selectors: how a user names the values that a flow starts from or ends at."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from cfl_analysis.errors import CflError, suggestion
from cfl_analysis.program import Effect, Tree, ValueGraph

KINDS = ("call", "arg", "param", "return", "read")
_FORMS = (
    "call:NAME, arg:NAME[:WHICH], param:NAME[:WHICH], return:NAME, read:NAME or FILE:LINE[:COLUMN]"
)
_LOCATION = re.compile(r"(.+?):([0-9]{1,9})(?::([0-9]{1,9}))?", re.DOTALL)
_CALLED = re.compile(r"\((\.\.\.)?\)")
_NAME = re.compile(r"[^\s:.()]+(\.[^\s:.()]+)*")


@dataclass(frozen=True, slots=True)
class Selector:
    text: str
    kind: str
    """One of KINDS, or `line`."""
    name: str
    which: int | str | None = None
    """An argument or a parameter; or, for a line, its number."""
    column: int | None = None


class Pick(NamedTuple):
    node: int
    part: Effect | None = None
    """If only a part of the node's value is meant, how to load it."""


def parse(text: str) -> Selector:
    kind, _, rest = text.strip().partition(":")
    if kind not in KINDS:
        if (location := _LOCATION.fullmatch(text.strip())) is None:
            near = suggestion(kind, KINDS) if rest else f" Did you mean call:{kind} or arg:{kind}?"
            raise CflError(f"bad selector '{text}': it must be {_FORMS}.{near if kind else ''}")
        line, column = int(location[2]), int(location[3]) if location[3] else None
        if line == 0 or column == 0:
            raise CflError(f"bad selector '{text}': lines and columns count from 1")
        return Selector(text, "line", location[1], line, column)
    name, has_which, which = _CALLED.sub("", rest).partition(":")
    if not _NAME.fullmatch(name):
        raise CflError(f"bad selector '{text}': '{kind}:' must be followed by a dotted name")
    if not has_which:
        return Selector(text, kind, name)
    if kind not in ("arg", "param"):
        raise CflError(f"bad selector '{text}': only arg: and param: take a position or a name")
    if which.isascii() and which.isdigit() and len(which) < 9:
        return Selector(text, kind, name, int(which))
    if not which.isidentifier():
        raise CflError(f"bad selector '{text}': '{which}' is not a position from 0 or a name")
    return Selector(text, kind, name, which)


def matcher(tree: Tree, pattern: str) -> Callable[[str], bool]:
    """Whether a name is one that the pattern stands for. `*` matches any run of characters."""
    spellings = tree.spellings(pattern)
    exact = frozenset(name for name in spellings if "*" not in name)
    globs = [name for name in spellings if "*" in name]
    if not globs:
        return exact.__contains__
    known = dict.fromkeys(exact, True)
    expression = re.compile("|".join(map(_glob, globs)), re.DOTALL)

    def matches(name: str) -> bool:
        found = known.get(name)
        if found is None:
            found = known[name] = expression.fullmatch(name) is not None
        return found

    return matches


def _glob(pattern: str) -> str:
    """Each middle piece takes its first match for good, so many stars cannot make it slow."""
    first, *middle, last = map(re.escape, pattern.split("*"))
    return first + "".join(f"(?>.*?{piece})" for piece in middle) + f".*{last}"


def pick(tree: Tree, selector: Selector) -> list[Pick]:
    if selector.kind == "line":
        return [Pick(node) for node in _on_line(tree.values(), selector)]
    return list(dict.fromkeys(_named(tree.values(), selector, matcher(tree, selector.name))))


def _named(values: ValueGraph, selector: Selector, wanted: Callable[[str], bool]) -> Iterator[Pick]:
    kind, which = selector.kind, selector.which
    if kind == "read":
        yield from map(Pick, values.reads(wanted))
    elif kind == "call":
        yield from (Pick(site.result) for site in values.call_sites(wanted))
    elif kind == "arg":
        for site in values.call_sites(wanted):
            yield from (Pick(argument.node, argument.part) for argument in site.arguments(which))
    else:
        for signature in values.signatures():
            if kind == "return" and wanted(signature.name):
                yield from map(Pick, signature.returns)
            elif kind == "param" and any(map(wanted, (signature.name, *signature.constructs))):
                for position, (name, node) in enumerate(signature.parameters, -signature.is_method):
                    if which is None or which in (name, position):
                        yield Pick(node)


def _on_line(values: ValueGraph, selector: Selector) -> list[int]:
    nodes = values.nodes_in(Path(selector.name).absolute())
    if nodes is None:
        cause = (
            "is not among the files analysed" if Path(selector.name).exists() else "does not exist"
        )
        raise CflError(f"bad selector '{selector.text}': {selector.name} {cause}")
    places = {node: values.place(node) for node in nodes}
    line, column = selector.which, selector.column
    assert isinstance(line, int)
    starting = [n for n, p in places.items() if p.line == line and column in (None, p.column)]
    if starting or column is None:
        return starting
    around = {
        node: (len(place.text), place)
        for node, place in places.items()
        if (place.line, place.column) <= (line, column) < (place.end_line, place.end_column)
    }
    smallest = min(around.values(), default=None)
    return [node for node, size in around.items() if size == smallest]


def explain_empty(tree: Tree, selector: Selector) -> str:
    """Why a selector picked nothing, with what may have been meant."""
    problem = f"'{selector.text}' picks nothing"
    if selector.kind == "line":
        return f"{problem}: no value is computed there, or the code cannot be reached."
    values, wanted = tree.values(), matcher(tree, selector.name)
    known: set[str] = set()

    def collect(name: str) -> bool:
        known.add(name)
        return False

    whole = Selector(
        selector.text, "call" if selector.kind == "arg" else selector.kind, selector.name
    )
    list(_named(values, whole, collect))
    if not any(map(wanted, known)):
        spelt = (name.removeprefix("builtins.").replace("?", "*") for name in known)
        return f"{problem}.{suggestion(selector.name, spelt)}"
    if selector.kind == "param":
        names = {n for s in values.signatures() if wanted(s.name) for n, _ in s.parameters}
        return f"{problem}: the parameters are {', '.join(sorted(names)) or 'none'}."
    lack = "no call to it has such an argument" if selector.kind == "arg" else "it returns no value"
    return f"{problem}: {lack}."
