"""Finds the calls by which a call rule's functions reach what they must not."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence

from cfl_analysis.errors import suggestion
from cfl_analysis.program import Call, Function, Place, Tree
from cfl_analysis.queries.calls import node_of
from cfl_analysis.queries.selectors import matcher
from cfl_analysis.queries.steps import step_at
from cfl_analysis.rules.definitions import ASYNC, Rule
from cfl_analysis.rules.findings import Finding


def call_findings(
    tree: Tree,
    rules: Sequence[Rule],
    silenced: Callable[[str, Place], bool],
    warnings: list[str],
) -> Iterator[Finding]:
    functions = tree.functions()
    for rule in rules:
        for pattern in rule.own:
            if not _named(tree, functions, [pattern]):
                known = [function.name for function in functions]
                known += [c.callee for c in tree.calls() if c.resolution != "unresolved"]
                near = suggestion(pattern, (name.removeprefix("builtins.") for name in known))
                warnings.append(f"{rule.id}: '{pattern}' picks nothing.{near}")
        if starts := _named(tree, functions, rule.sources):
            ends, barred = (_named(tree, functions, each) for each in (rule.sinks, rule.barriers))
            calls = [call for call in tree.calls() if _follows(rule, call)]
            for chain in _chains(calls, starts, ends, barred):
                if not silenced(rule.id, chain[0].place):
                    yield _finding(rule, chain)


def _named(tree: Tree, functions: Sequence[Function], patterns: Sequence[str]) -> set[str]:
    """The nodes of the call graph that the patterns stand for. A class's is its constructor."""
    plain = [each for each in patterns if not each.startswith(ASYNC)]
    wanted = matcher(tree, *plain, *(f"{each}.__init__" for each in plain))
    if_async = matcher(tree, *(each.removeprefix(ASYNC) for each in patterns if each not in plain))
    found = {f.id for f in functions if wanted(f.name) or (f.is_async and if_async(f.name))}
    for call in tree.calls() if plain else ():
        if wanted(f"?.{call.callee}" if call.resolution == "unresolved" else call.callee):
            found.add(node_of(call))
    return found


def _follows(rule: Rule, call: Call) -> bool:
    return not rule.same_thread or (call.kind != "scheduled" and call.resolution != "guessed")


def _chains(
    calls: list[Call], starts: set[str], ends: set[str], barred: set[str]
) -> Iterator[list[Call]]:
    """A shortest chain from each call in a start that leads to an end.

    No chain passes through another start, which has a finding of its own nearer the cause.
    """
    into: dict[str, list[Call]] = {}
    for call in sorted(calls, key=lambda call: call.resolution == "guessed"):
        into.setdefault(node_of(call), []).append(call)
    onward: dict[str, Call | None] = dict.fromkeys(sorted(ends - barred))
    queue, reported = deque(onward), set()
    while queue:
        for call in into.get(queue.popleft(), ()):
            if call.caller in barred:
                continue
            if call.caller in starts and call.place not in reported:
                reported.add(call.place)
                chain = [call]
                while following := onward[node_of(chain[-1])]:
                    chain.append(following)
                yield chain
            elif call.caller not in starts and call.caller not in onward:
                onward[call.caller] = call
                queue.append(call.caller)


def _finding(rule: Rule, chain: list[Call]) -> Finding:
    names = [call.callee.removeprefix("builtins.").partition("#")[0] for call in chain]
    steps = tuple(
        step_at(
            call.place,
            "call",
            depth,
            f"{'may call' if call.resolution == 'guessed' else 'calls'} {name}",
        )
        for depth, (call, name) in enumerate(zip(chain, names, strict=True))
    )
    shown = names if len(names) <= 4 else [*names[:2], "...", names[-1]]
    route = " -> ".join([chain[0].place.function, *shown])
    return Finding(rule.id, f"{rule.message} ({route})", chain[0].place, steps)
