"""Finds the sinks that a flow rule's sources reach."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from cfl_analysis.program import Place, Role, Tree, ValueGraph
from cfl_analysis.queries import selectors
from cfl_analysis.queries.access_paths import Follow
from cfl_analysis.queries.flows import Flow, flows_of
from cfl_analysis.queries.search import Question, Search
from cfl_analysis.queries.selectors import Pick
from cfl_analysis.queries.steps import brief, place_of
from cfl_analysis.rules.definitions import Rule
from cfl_analysis.rules.findings import Finding, by_cause
from cfl_analysis.rules.shipped import Shipped

_Member = tuple[Rule, list[Pick], frozenset[int]]
"""A rule, its sinks and its barriers."""


def flow_findings(
    tree: Tree,
    rules: Sequence[Rule],
    shipped: Shipped,
    silenced: Callable[[str, Place], bool],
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
        if sinks := [each for text in rule.sinks if sources for each in picked(text)]:
            groups.setdefault((sources, rule.follow), []).append(
                (rule, sinks, nodes(rule.barriers))
            )
    for (sources, follow), members in groups.items():
        for finding in _search(values, sources, follow, members, shipped, stats):
            if not silenced(finding.rule, finding.location):
                yield finding


def _search(
    values: ValueGraph,
    sources: frozenset[int],
    follow: Follow,
    members: list[_Member],
    shipped: Shipped,
    stats: dict[str, float],
) -> Iterator[Finding]:
    ends = list(dict.fromkeys(each for _, sinks, _ in members for each in sinks))
    common = frozenset.intersection(*(barriers for _, _, barriers in members))
    others = [node for _, _, barriers in members for node in barriers - common]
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
    for rule, sinks, barriers in members:
        by_sink: dict[Place, list[Flow]] = {}
        for flow in flows_of(values, search.without(barriers - common, set(sinks)), {}, {}):
            if shipped.counts(rule, flow.sink, flow.source):
                by_sink.setdefault(flow.sink, []).append(flow)
        found = [_finding(rule, by_sink[place]) for place in sorted(by_sink)]
        cause = _far_text if follow == "text" else _far_source
        yield from found if follow == "all" else by_cause(found, cause)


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


def _finding(rule: Rule, flows: list[Flow]) -> Finding:
    """One finding for all the flows to a sink, which shows a source near it if there is one."""
    sink = flows[0].sink
    shown = min(
        flows,
        key=lambda flow: (flow.source.function != sink.function, flow.source.path != sink.path),
    )
    source, others = shown.source, len(flows) - 1
    more = f" and {others} other source{'s' * (others > 1)}" if others else ""
    origin = f"from `{brief(source.text)}` at {source.document}:{source.line}{more}"
    return Finding(rule.id, f"{rule.message} ({origin})", sink, shown.steps)
