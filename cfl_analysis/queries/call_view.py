"""The part of the call graph that a question asks for, by function or by module."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from cfl_analysis.errors import CflError
from cfl_analysis.program import Call, Function, Tree
from cfl_analysis.queries.calls import around, chains, named, without_guesses
from cfl_analysis.queries.routes import Chain, node_of


@dataclass(frozen=True)
class CallView:
    functions: Sequence[Function]
    calls: Sequence[Call]
    chains: Sequence[Chain] | None
    """None unless both ends were given."""
    starts: Collection[str]
    ends: Collection[str]
    modules: Collection[str]
    """All those of the tree."""
    by_module: bool = False


def view_calls(
    tree: Tree,
    callers: Iterable[str],
    callees: Iterable[str],
    depth: int | None,
    guessed: bool,
    by_module: bool,
) -> CallView:
    starts, ends = named(tree, callers), named(tree, callees)
    if by_module:
        starts, ends = (each | _members(tree, each) for each in (starts, ends))
    if depth is not None and (depth < 1 or not (starts or ends)):
        raise CflError("depth is a distance of 1 or more from callers or callees; give one of them")
    calls = list(tree.calls()) if guessed else without_guesses(tree.calls())
    functions, found = tree.functions(), None
    modules = {function.module for function in functions}
    if starts and ends:
        found = [
            c
            for c in chains(tree, calls, starts, ends, guessed)
            if depth is None or len(c) <= depth
        ]
        used = {call for chain in found for call in chain}
        calls = [call for call in calls if call in used]
    elif starts or ends:
        calls = around(tree, calls, starts or ends, bool(starts), depth, guessed)
    if starts or ends:
        shown = starts | ends | {name for call in calls for name in (call.caller, node_of(call))}
        functions = [function for function in functions if function.id in shown]
    view = CallView(functions, calls, found, starts, ends, modules)
    return _collapsed(view, tree.functions()) if by_module else view


def _members(tree: Tree, names: Collection[str]) -> set[str]:
    """The functions of the modules among the names."""
    return {function.id for function in tree.functions() if function.module in names}


def module_of(name: str, modules: Collection[str]) -> str:
    """The module of the tree that defines a class, or else the first part of the name."""
    while name not in modules and "." in name:
        name = name.rpartition(".")[0]
    return name


def _collapsed(view: CallView, everything: Sequence[Function]) -> CallView:
    """Each module stands for all that is in it. The calls within one are dropped."""
    homes = {function.id: function.module for function in everything}

    def home(name: str) -> str:
        return name if name.startswith("?") else homes.get(name) or module_of(name, view.modules)

    calls = []
    for call in view.calls:
        is_unresolved = call.resolution == "unresolved"
        caller, callee = home(call.caller), call.callee if is_unresolved else home(call.callee)
        if caller != callee or is_unresolved:
            calls.append(call._replace(caller=caller, callee=callee))
    shown = {function.module for function in view.functions} | set(map(node_of, calls))
    tops = [each for each in everything if each.id == each.module and each.id in shown]
    starts, ends = set(map(home, view.starts)), set(map(home, view.ends))
    return CallView(tops, list(dict.fromkeys(calls)), None, starts, ends, view.modules, True)
