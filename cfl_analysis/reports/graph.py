"""The labelled graph as JSON, and as the edge list that `cfl solve` reads."""

import json
from collections.abc import Iterator, Sequence
from functools import cache

from cfl_analysis.program import Action, Effect, Place, Skipped
from cfl_analysis.queries.steps import brief
from cfl_analysis.queries.subgraph import Subgraph, action_of
from cfl_analysis.reports.flows import document_json, place_json
from cfl_analysis.reports.terminal import printable


def _place(place: Place | None) -> dict[str, object] | None:
    return None if place is None else place_json(place)


def _effect(effect: Effect) -> str:
    entry: dict[str, object] = {"action": action_of(effect)}
    if effect.fields:
        entry["fields"] = [field._asdict() for field in effect.fields]
    if effect.paths:
        entry["paths"] = [[field._asdict() for field in path] for path in effect.paths]
    if effect.action is Action.MOVE:
        entry["offset"] = effect.offset
    return json.dumps(entry)


def graph_json(graph: Subgraph, skipped: Sequence[Skipped]) -> Iterator[str]:
    values = graph.values
    effect_of = cache(lambda effect: _effect(values.effect_table[effect]))
    nodes = (
        json.dumps({"id": node, "role": role, "place": _place(place)})
        for node, role, place in graph.described(graph.nodes)
    )
    edges = (
        f'{{"from": {tail}, "to": {head}, "label": "{label}", '
        f'"site": {"null" if site is None else site}, "effect": {effect_of(effect)}}}'
        for tail, head, label, site, effect in graph.links()
    )
    sites = (
        json.dumps({"id": site, "place": _place(values.site_place(site))}) for site in graph.sites()
    )
    return document_json({"nodes": nodes, "edges": edges, "sites": sites}, skipped)


def graph_edges(graph: Subgraph) -> Iterator[str]:
    """No balanced path takes a global edge, so those are comments, which `cfl solve` skips."""
    yield "# cfl graph, version 1. A 'src' line declares a node. An edge is u v LABEL [SITE].\n"
    for node, role, place in graph.described(graph.nodes):
        about = printable(f" {place} {brief(place.text[:200])}") if place else ""
        yield f"{node} {node} src # {role}{about}\n"
    for tail, head, label, site, _ in graph.links():
        line = f"{tail} {head} {label}\n" if site is None else f"{tail} {head} {label} {site}\n"
        yield f"# {line}" if label == "global" else line
