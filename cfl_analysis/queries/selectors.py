"""Selectors: how a user names the values that a flow starts from or ends at."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple
from weakref import WeakKeyDictionary

from cfl_analysis.errors import CflError, suggestion
from cfl_analysis.program import CallSite, Effect, Parameter, Signature, Tree, ValueGraph
from cfl_analysis.program.review import Flag
from cfl_analysis.queries.patterns import AnyOf
from cfl_analysis.queries.selector_syntax import Condition, Selector, alternatives, parse

__all__ = ["Pick", "Selector", "explain_empty", "matcher", "parse", "pick"]

_Test = Callable[[str], bool]
_MEMBERS: WeakKeyDictionary[ValueGraph, dict[str, set[int]]] = WeakKeyDictionary()
"""By the text of a selector, since many rules ask about the members of one kind of object."""
_BY_PARAMETER: WeakKeyDictionary[ValueGraph, dict[str | int, list[tuple[int, Signature]]]] = (
    WeakKeyDictionary()
)
_FALSE = ("False", "None", "0")
_ONLY = "<only>"
_SHAPES = (
    "<text>",
    "<path>",
    "<sql>",
    "<shell>",
    "<probe>",
    "<split>",
    "<script>",
    "<request>",
    "<record>",
    "<unguarded>",
)


class Pick(NamedTuple):
    node: int
    part: Effect | None = None
    """If only a part of the node's value is meant, how to load it."""
    provided: Flag | None = None
    """Another argument, which must be true for this one to be meant."""
    call: int = -1
    """For an argument, the result of its call."""
    is_spare: bool = False
    """It is spread, and the call has written out as many of those meant as they have positions."""


def matcher(tree: Tree, *patterns: str) -> _Test:
    """Whether a name is one that a pattern stands for. `*` matches any run of characters."""
    written = [each for pattern in patterns for each in alternatives(pattern)]
    return AnyOf([name for each in written for name in tree.spellings(each)])


def pick(tree: Tree, selector: Selector) -> list[Pick]:
    if selector.kind == "line":
        return [Pick(node) for node in _on_line(tree.values(), selector)]
    picks = list(dict.fromkeys(_named(tree, selector, _name_test(tree, selector))))
    if selector.owner is None or not picks:
        return picks
    from cfl_analysis.queries.members import members_of

    known = _MEMBERS.setdefault(tree.values(), {})
    if (owner := selector.owner.text) not in known:
        objects = [each.node for each in pick(tree, selector.owner)]
        known[owner] = members_of(tree.values(), objects)
    return [each for each in picks if each.node in known[owner]]


def _name_test(tree: Tree, selector: Selector) -> _Test:
    if selector.kind in ("item", "string"):
        return AnyOf(alternatives(selector.name))
    return matcher(tree, selector.name)


def _named(tree: Tree, selector: Selector, wanted: _Test) -> Iterator[Pick]:
    values, kind, which = tree.values(), selector.kind, selector.which
    tests = [(c, matcher(tree, c.value) if c.value else None) for c in selector.conditions]
    if kind == "read":
        yield from map(Pick, values.reads(wanted))
    elif kind == "string":
        yield from map(Pick, values.strings(wanted))
    elif kind == "item":
        from cfl_analysis.queries.members import items

        yield from map(Pick, items(values, wanted))
    elif kind in ("call", "arg", "checked"):
        for site in values.call_sites(wanted):
            if any(_passes(site, c, test) != c.wanted for c, test in tests):
                continue
            if kind != "arg":
                yield from map(Pick, [site.result] if kind == "call" else site.checked)
                continue
            flags = [c.which for c, test in tests if c.wanted and test is None]
            passed = [a for names in flags[:1] for n in names for a in site.arguments(n)]
            # What is written out cannot be in a mapping that is spread as well.
            given = [a.node for a in passed if a.part is None] or [a.node for a in passed]
            keywords = tuple(n for names in flags[:1] for n in names if isinstance(n, str))
            provided = Flag(given[0], keywords) if len(set(given)) == 1 else None
            sought = [a for each in which or (None,) for a in site.arguments(each)]
            written = len({a.node for a in sought if a.part is None})
            is_full = written >= (sum(type(each) is int for each in which) or len(which))
            for a in sought:
                yield Pick(a.node, a.part, provided, site.result, is_full and a.part is not None)
    elif kind == "handler":
        for param in values.handlers(wanted):
            is_meant = not which or param.name in which or param.position in which
            if is_meant and all(_has(param, c, test) == c.wanted for c, test in tests):
                yield Pick(param.node)
    elif kind == "return":
        for signature in values.signatures():
            yield from map(Pick, signature.returns) if wanted(signature.name) else ()
    elif kind == "param":
        meant = frozenset(which)
        for signature in _having(values, meant):
            if wanted(signature.name) or any(map(wanted, signature.constructs)):
                for position, (name, node) in enumerate(signature.parameters, -signature.is_method):
                    if not meant or name in meant or position in meant:
                        yield Pick(node)


def _having(values: ValueGraph, meant: Collection[str | int]) -> Iterable[Signature]:
    """The functions that may have one of these parameters."""
    if not meant or any(isinstance(each, int) for each in meant):
        return values.signatures()
    if values not in _BY_PARAMETER:
        known = _BY_PARAMETER[values] = {}
        for number, signature in enumerate(values.signatures()):
            for name, _ in signature.parameters:
                known.setdefault(name, []).append((number, signature))
    found = dict(each for name in meant for each in _BY_PARAMETER[values].get(name, ()))
    return [found[number] for number in sorted(found)]


def _passes(site: CallSite, condition: Condition, test: _Test | None) -> bool:
    """Whether the call passes the argument with that value; or, with none, one that may be true."""
    passed = [each for which in condition.which for each in site.arguments(which)]
    if test is None:
        given = [each for each in passed if each.part is None or each.is_written]
        return any(each.constant not in _FALSE for each in given)
    if condition.value in _SHAPES:
        return any(each.has_shape and each.has_shape(str(condition.value)) for each in passed)
    named = [each.one_of for each in passed]
    named += [(each.constant,) for each in passed if each.constant is not None]
    return any(names and all(map(test, names)) for names in named)


def _has(param: Parameter, condition: Condition, test: _Test | None) -> bool:
    assert test is not None and condition.value is not None
    if condition.which == ("type",):
        return bool(param.types) and all(any(map(test, names)) for names in param.types)
    # A pattern such as `*` stands for real markers alone.
    if condition.which == ("marker",) and param.is_only and _ONLY in alternatives(condition.value):
        return True
    traits: dict[object, Iterable[str]] = {
        "marker": param.markers,
        "name": [param.name],
        "position": [str(param.position)],
    }
    return any(map(test, traits[condition.which[0]]))


def _on_line(values: ValueGraph, selector: Selector) -> list[int]:
    nodes = (
        values.nodes_in(Path(selector.name).absolute()) if os.path.exists(selector.name) else None
    )
    if nodes is None:
        cause = (
            "is not among the files analysed" if os.path.exists(selector.name) else "does not exist"
        )
        raise CflError(f"bad selector '{selector.text}': {selector.name} {cause}")
    places = {n: place for n in nodes if (place := values.place(n)).cell == selector.cell}
    line, *rest = map(int, selector.which)
    column = rest[0] if rest else None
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
    values, wanted = tree.values(), _name_test(tree, selector)
    known: set[str] = set()

    def collect(name: str) -> bool:
        known.add(name)
        return False

    list(_named(tree, Selector(selector.text, selector.kind, selector.name), collect))
    if selector.kind == "param":
        known.update(signature.name for signature in values.signatures())
    if not any(map(wanted, known)):
        plain = (name for name in known if not name.startswith("<"))
        spelt = (name.removeprefix("builtins.").replace("?", "*") for name in plain)
        return f"{problem}.{suggestion(selector.name, spelt)}"
    if selector.name.startswith("<") and selector.name.endswith(">"):
        return f"{problem}: the code has no such value."
    if selector.conditions or selector.owner:
        return f"{problem}: the name is there, but never as the rest of the selector asks."
    if selector.kind == "param":
        names = {n for s in values.signatures() if wanted(s.name) for n, _ in s.parameters}
        return f"{problem}: the parameters are {', '.join(sorted(names)) or 'none'}."
    lacks = {
        "arg": "no call to it has such an argument",
        "handler": "there is no such parameter",
        "checked": "no call to it is a condition on a local variable,"
        " or a statement that is named like `check` or `validate`",
    }
    return f"{problem}: {lacks.get(selector.kind, 'it returns no value')}."
