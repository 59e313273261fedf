"""Finds the sinks that a flow rule's sources reach."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from cfl_analysis.program import Place, Role, Tree
from cfl_analysis.queries import selectors
from cfl_analysis.queries.access_paths import Follow
from cfl_analysis.queries.flows import Flow, find_flows
from cfl_analysis.queries.selectors import Pick
from cfl_analysis.queries.steps import brief
from cfl_analysis.rules.definitions import Rule
from cfl_analysis.rules.findings import Finding

_Start = tuple[frozenset[int], frozenset[int], Follow]


def flow_findings(
    tree: Tree,
    rules: Sequence[Rule],
    silenced: Callable[[str, Place], bool],
    warnings: list[str],
) -> Iterator[Finding]:
    values = tree.values()

    @cache
    def picked(text: str) -> list[Pick]:
        return selectors.pick(tree, selectors.parse(text))

    def nodes(texts: Sequence[str]) -> frozenset[int]:
        return frozenset(each.node for text in texts for each in picked(text))

    # A search costs as much for one sink as for many, so rules that start alike share one.
    groups: dict[_Start, list[tuple[Rule, list[Pick]]]] = {}
    for rule in rules:
        for text in rule.own:
            if not picked(text):
                warnings.append(
                    f"{rule.id}: {selectors.explain_empty(tree, selectors.parse(text))}"
                )
        sources = nodes(rule.sources)
        if sinks := [each for text in rule.sinks if sources for each in picked(text)]:
            groups.setdefault((sources, nodes(rule.barriers), rule.follow), []).append((rule, sinks))
    for (sources, barriers, follow), members in groups.items():
        ends = list(dict.fromkeys(each for _, sinks in members for each in sinks))
        barred = [*sorted(barriers), *values.nodes_with_role(Role.CHECKED)]
        by_sink: dict[Place, list[Flow]] = {}
        for flow in find_flows(values, sorted(sources), ends, barred, "site", follow, {}):
            by_sink.setdefault(flow.sink, []).append(flow)
        for rule, sinks in members if by_sink else ():
            for place in sorted({values.place(each.node) for each in sinks} & by_sink.keys()):
                if not silenced(rule.id, place):
                    yield _finding(rule, by_sink[place])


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
