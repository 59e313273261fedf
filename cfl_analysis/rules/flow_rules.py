"""Finds the sinks that a flow rule's sources reach."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from cfl_analysis.program import Place, Role, Tree, ValueGraph
from cfl_analysis.queries import selectors
from cfl_analysis.queries.access_paths import Follow
from cfl_analysis.queries.gates import Gate
from cfl_analysis.queries.members import finish_picking
from cfl_analysis.queries.search import Question, Search
from cfl_analysis.queries.selectors import Pick
from cfl_analysis.queries.steps import Teller, brief, place_of
from cfl_analysis.rules.definitions import Rule
from cfl_analysis.rules.findings import Finding
from cfl_analysis.rules.judging import CUT_SHORT, End, Judge, Verdict
from cfl_analysis.rules.shipped import Shipped, serving_tests
from cfl_analysis.rules.sifting import Sieve


class _Member(NamedTuple):
    rule: Rule
    sinks: list[Pick]
    barriers: frozenset[int]
    """Those that nothing in the tree undoes."""
    gates: list[Gate]


def flow_findings(
    tree: Tree,
    rules: Sequence[Rule],
    shipped: Shipped,
    sieve: Sieve,
    warnings: list[str],
    stats: dict[str, float],
) -> Iterator[Finding]:
    values = tree.values()

    @cache
    def picked(text: str) -> list[Pick]:
        return selectors.pick(tree, selectors.parse(text))

    def nodes(texts: Sequence[str]) -> frozenset[int]:
        return frozenset(each.node for text in texts for each in picked(text))

    # A search costs as much for one sink as for many, so rules that start alike share one.
    groups: dict[tuple[frozenset[int], Follow], list[_Member]] = {}
    for rule in rules:
        for text in rule.own:
            if not picked(text):
                warnings.append(
                    f"{rule.id}: {selectors.explain_empty(tree, selectors.parse(text))}"
                )
        sources = nodes(rule.sources) - nodes(rule.spared)
        sinks = [each for text in rule.sinks if sources for each in picked(text)]
        if sinks := [each for each in sinks if rule.follow == "all" or not each.is_spare]:
            groups.setdefault((sources, rule.follow), []).append(_member(rule, sinks, nodes))
    stats |= finish_picking(values)
    for (sources, follow), members in groups.items():
        yield from _search(values, sources, follow, members, shipped, sieve, stats)


def _member(
    rule: Rule, sinks: list[Pick], nodes: Callable[[Sequence[str]], frozenset[int]]
) -> _Member:
    barriers = unclaimed = nodes(rule.barriers)
    gates = []
    for undoing in rule.undoings if any(nodes(each.by) for each in rule.undoings) else ():
        shutting = unclaimed & nodes(undoing.cleansers)
        unclaimed -= shutting
        if shutting and (opening := nodes(undoing.by)):
            gates.append(Gate(shutting, opening))
            barriers -= shutting
    return _Member(rule, sinks, barriers, gates)


def _search(
    values: ValueGraph,
    sources: frozenset[int],
    follow: Follow,
    members: list[_Member],
    shipped: Shipped,
    sieve: Sieve,
    stats: dict[str, float],
) -> Iterator[Finding]:
    ends = list(dict.fromkeys(each for member in members for each in member.sinks))
    common = frozenset.intersection(*(each.barriers for each in members))
    others = [node for each in members for node in each.barriers - common]
    others += {n for each in members for gate in each.gates for n in gate.shutting | gate.opening}
    barred = [*common, *values.nodes_with_role(Role.CHECKED)]
    question = Question(
        sorted(sources),
        ends,
        barred,
        follow=follow,
        exhaustive=follow == "all",
        later_barriers=others,
    )
    search = Search(values, question)
    for name, count in search.stats.items():
        stats[name] = stats.get(name, 0) + count
    index, teller = {sink: number for number, sink in enumerate(ends)}, Teller(values)
    for rule, sinks, barriers, gates in members:
        own = search.without(barriers - common, [index[each] for each in sinks]).through(gates)
        by_sink: dict[Place, list[End]] = {}
        for source, sink in zip(*(each.tolist() for each in own.pairs()), strict=True):
            place = teller.place(ends[sink].node)
            if source != ends[sink].node and shipped.counts(rule, place, teller.place(source)):
                by_sink.setdefault(place, []).append((source, sink))
        judge = Judge(values, own, rule)
        found: dict[tuple[Place, int], tuple[Finding, str]] = {}
        places = sorted(by_sink)
        for place in places:
            by_sink[place].sort(key=lambda pair: _nearness(teller.place(pair[0]), place))
        verdicts = judge.verdicts([by_sink[place] for place in places])
        for place, verdict in zip(places, verdicts, strict=True):
            if verdict is None:
                continue
            # The arguments that one call has on one line make one finding.
            end = ends[verdict.ends[1]]
            key = (teller.place(end.call) if end.call >= 0 else place), place.line
            starts = [teller.place(source) for source, _ in by_sink[place]]
            doubt = verdict.doubt or min(serving_tests(rule, each) for each in starts)
            if key not in found or (found[key][1] and not doubt):
                found[key] = _finding(rule, teller, place, verdict, len(set(starts)) - 1), doubt
        if judge.cut_short:
            stats[CUT_SHORT] = stats.get(CUT_SHORT, 0) + judge.cut_short
        cause = None if follow == "all" else _far_text if follow == "text" else _far_source
        yield from sieve.sift(rule, list(found.values()), cause)


def _nearness(source: Place, sink: Place) -> tuple[bool, bool, str, int, Place]:
    is_far = source.function != sink.function, source.path != sink.path
    return *is_far, source.path, source.cell or 0, source


def _far_text(finding: Finding) -> Place | None:
    """A secret that a general helper returns reaches all its callers, and that is one cause."""
    is_returned = any(step.depth < finding.steps[0].depth for step in finding.steps)
    return place_of(finding.steps[0]) if is_returned else _far_source(finding)


def _far_source(finding: Finding) -> Place | None:
    """A value that has gone into shared state, or down several calls, reaches many places.

    If a helper reads the source and returns it, each use of the helper is a cause of its own.
    """
    kinds = [step.kind for step in finding.steps]
    if "global" not in kinds and kinds.count("call") <= 2:
        return None
    own = finding.steps[: kinds.index("global") + 1] if "global" in kinds else finding.steps
    return place_of(min(own, key=lambda step: step.depth))


def _finding(rule: Rule, teller: Teller, sink: Place, verdict: Verdict, others: int) -> Finding:
    """One finding for all the flows to a sink."""
    source = teller.place(verdict.ends[0])
    more = f" and {others} other source{'s' * (others > 1)}" if others else ""
    origin = f"from `{brief(source.text)}` at {source.document}:{source.line}{more}"
    steps = teller.steps(source, sink, verdict.edges)
    return Finding(rule.id, f"{rule.message} ({origin})", sink, steps)
