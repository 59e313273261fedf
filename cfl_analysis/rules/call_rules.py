"""Finds the calls by which a call rule's functions reach what they must not."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import PurePath

from cfl_analysis.errors import suggestion
from cfl_analysis.program import Call, Function, Place, Tree
from cfl_analysis.program.review import ReviewsChains
from cfl_analysis.queries.routes import Chain, Routes, node_of
from cfl_analysis.queries.selectors import explain_empty, matcher, parse, pick
from cfl_analysis.queries.steps import place_of, step_at
from cfl_analysis.rules.definitions import ALONE, ASYNC, BRIEF, CALL, ONCE, Rule
from cfl_analysis.rules.findings import Finding
from cfl_analysis.rules.shipped import Shipped, serving_tests
from cfl_analysis.rules.sifting import Sieve

_LONGEST_PLAIN = 12
"""A likely chain of more calls is doubtful: some branch on the way is usually shut."""
_SELDOM = 8
"""A call seldom leads to an end if only one in so many of its possible callees does."""
_COMPUTED = ".<computed>"
_EXAMPLES = re.compile(r"(\w+_)?(example|demo)s?|testing")


def call_findings(
    tree: Tree,
    rules: Sequence[Rule],
    shipped: Shipped,
    sieve: Sieve,
    warnings: list[str],
) -> Iterator[Finding]:
    functions = tree.functions()
    for rule in rules:
        for pattern in rule.own:
            if pattern.startswith(CALL) or pattern.endswith(_COMPUTED):
                selector = CALL + pattern.removeprefix(CALL)
                if not _places(tree, [selector]):
                    warnings.append(f"{rule.id}: {explain_empty(tree, parse(selector))}")
                continue
            is_function, is_callee = _tests(tree, [pattern])
            if not (any(map(is_function, functions)) or any(map(is_callee, tree.calls()))):
                known = [function.name for function in functions]
                known += [c.callee for c in tree.calls() if c.resolution != "unresolved"]
                near = suggestion(pattern, (name.removeprefix("builtins.") for name in known))
                warnings.append(f"{rule.id}: '{pattern}' picks nothing.{near}")
        found = [
            (_finding(rule, chain), doubt)
            for chain, doubt in _chains(tree, functions, rule)
            if shipped.counts(rule, chain[0].place, chain[-1].place)
        ]
        yield from sieve.sift(rule, found, None if rule.follow == "all" else _last_call)


def _last_call(finding: Finding) -> Place:
    return place_of(finding.steps[-1])


def _tests(
    tree: Tree, patterns: Sequence[str]
) -> tuple[Callable[[Function], bool], Callable[[Call], bool]]:
    """Whether the patterns name a function, or a callee. A class's name is its constructor's."""
    plain = [each for each in patterns if not each.startswith(ASYNC)]
    wanted = matcher(tree, *plain, *(f"{each}.__init__" for each in plain))
    if_async = matcher(tree, *(each.removeprefix(ASYNC) for each in patterns if each not in plain))
    return (
        lambda f: wanted(f.name) or (f.is_async and if_async(f.name)),
        lambda call: wanted(f"?.{call.callee}" if call.resolution == "unresolved" else call.callee),
    )


def _places(tree: Tree, selectors: Sequence[str]) -> set[Place]:
    """Where the calls are that the selectors pick."""
    picks = [each for text in selectors for each in pick(tree, parse(text))]
    return {tree.values().place(each.node) for each in picks}


def _chains(tree: Tree, functions: Sequence[Function], rule: Rule) -> Iterator[tuple[Chain, str]]:
    """A shortest chain from each call in a start that leads to an end, and why it is doubtful.

    No chain passes through another start, which has a finding of its own nearer the cause.
    """
    names = [each for each in rule.barriers if not each.startswith(CALL)]
    tests = [_tests(tree, each) for each in (rule.sources, rule.sinks, names)]
    starts, ends, barred = ({f.id for f in functions if test(f)} for test, _ in tests)
    starts -= {f.id for f in filter(_tests(tree, rule.spared)[0], functions)}
    is_end, is_barred = tests[1][1], tests[2][1]

    def followed(call: Call) -> Call | None:
        is_elsewhere = call.kind == "scheduled" or call.resolution == "guessed"
        return None if rule.same_thread and is_elsewhere else call

    def is_shut(call: Call) -> bool:
        return call.callee in barred or is_barred(call)

    routes = Routes(tree, starts - barred, followed, is_shut, rule.follow == "likely")
    ends |= {node_of(call) for call in routes.calls() if is_end(call)}
    ends |= _computed_ends(tree, rule, routes)
    if ends and (selectors := [each for each in rule.barriers if each not in names]):
        routes.leave_out(_places(tree, selectors))
    doubts, found = _Doubts(tree, functions, rule, routes, ends), dict[Place, tuple[Chain, str]]()
    for is_avoided in (doubts.may_excuse, *[lambda _: False] * bool(rule.minor or rule.doubts)):
        for chain in routes.chains(ends, False, is_avoided):
            known = found.get(chain[0].place)
            if known is None or (known[1] and not doubts.of(chain)):
                found[chain[0].place] = chain, doubts.of(chain)
    return iter(found.values())


def _computed_ends(tree: Tree, rule: Rule, routes: Routes) -> set[str]:
    """The unresolved calls that `NAME.<computed>` stands for, which only the value graph knows."""
    selectors = [CALL + each for each in rule.sinks if each.endswith(_COMPUTED)]
    if not (selectors and (calls := routes.unresolved())):
        return set()
    places = _places(tree, selectors)
    found = {node_of(call) for call in calls if call.place in places}
    # Such a call is known by its text, which another may have too.
    if alike := {call.place for call in calls if node_of(call) in found} - places:
        routes.leave_out(alike)
    return found


class _Doubts:
    def __init__(
        self, tree: Tree, functions: Sequence[Function], rule: Rule, routes: Routes, ends: set[str]
    ) -> None:
        self._routes, self._leading = routes, cache(lambda: routes.leading_to(ends))
        self._chains = tree if isinstance(tree, ReviewsChains) else None
        self._rule, self._functions = rule, {each.id: each for each in functions}
        selectors = [each for each in rule.minor if each.startswith(CALL)]
        self._is_named = _tests(tree, [each for each in rule.minor if each not in selectors])[1]
        self._places = _places(tree, selectors) if ends else set()
        self._reviewer = self._chains if ONCE in rule.doubts else None
        self._once = cache(self._once_because)

    def _is_minor(self, call: Call) -> bool:
        return self._is_named(call) or call.place in self._places

    def _once_because(self, call: Call) -> str:
        if self._reviewer and self._reviewer.runs_once(call.caller):
            return f"{call.place.function} seems to run only once"
        if self._reviewer and self._reviewer.fills_a_gap(call):
            return f"{call.place.function} seems to make the call only the first time"
        return ""

    def may_excuse(self, call: Call) -> bool:
        return self._is_minor(call) or bool(self._once(call))

    def of(self, chain: Chain) -> str:
        """Why it is doubtful, if it is."""
        is_minor = self._is_minor(chain[-1]) or any(c.place in self._places for c in chain)
        if is_minor and (len(chain) > 1 or BRIEF in self._rule.doubts):
            return "the last call is usually quick"
        if BRIEF in self._rule.doubts and self._chains and self._chains.ends_soon(chain):
            return "what it waits for has been told to stop, or is over"
        if once := next(filter(None, map(self._once, chain)), None):
            return once
        if ALONE in self._rule.doubts and self._chains and self._chains.is_alone(chain[0]):
            return "a command or a job runs it, and no other task seems to wait"
        if self._rule.follow != "likely":
            return ""
        if doubt := serving_tests(self._rule, chain[0].place):
            return doubt
        if any(self._lands_in_an_example(call, chain[0].place) for call in chain):
            return "the chain goes into an example"
        return self._of_choice(chain) or "the chain is long" * (len(chain) > _LONGEST_PLAIN)

    def _of_choice(self, chain: Chain) -> str:
        """Why a call with several callees is likelier to go to another than the chain's."""
        if self._chains is None or (choice := self._routes.choice(chain)) is None:
            return ""
        call, others = choice
        if self._chains.is_on_itself(call):
            ways = [self._functions.get(each.callee) for each in (call, *(c for c, _ in others))]
            has_twin = self._rule.same_thread and len({f.is_async for f in ways if f}) > 1
            return "another class has an asynchronous method of that name" * has_twin
        count = len({other.callee for other, _ in others}) + 1
        leading = len({other.callee for other, copy in others if copy in self._leading()}) + 1
        if count < _SELDOM * leading:
            return ""
        return f"it holds for only {leading} of the {count} functions that one call may reach"

    def _lands_in_an_example(self, call: Call, start: Place) -> bool:
        """Whether code that is no example calls a method or a callback, and gets an example's."""
        if call.outside or (callee := self._functions.get(call.callee)) is None:
            return False
        around = {*PurePath(start.path).parts, *PurePath(call.place.path).parts}
        if not any(map(_EXAMPLES.fullmatch, set(PurePath(callee.place.path).parts[:-1]) - around)):
            return False
        return bool(callee.owner) or f"{callee.name.rpartition('.')[2]}(" not in call.place.text


def _finding(rule: Rule, chain: Chain) -> Finding:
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
