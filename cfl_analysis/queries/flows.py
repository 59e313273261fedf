"""Flows: the pairs of a source and a sink that a feasible path joins."""

from collections.abc import Callable, Sequence
from functools import partial

from cfl_analysis.engine.graph import Context
from cfl_analysis.program import Place, Role, ValueGraph
from cfl_analysis.queries.search import Question, Search
from cfl_analysis.queries.selectors import Pick
from cfl_analysis.queries.steps import Step, Teller

_ORIGINS = (Role.VALUE, Role.RESULT, Role.PARAMETER)
_DESTINATIONS = (Role.ARGUMENT, Role.ASSIGNMENT, Role.RETURN, Role.YIELD, Role.RAISE)


class Flow:
    """A value that can get from the source to the sink."""

    __slots__ = ("_steps", "sink", "source")

    def __init__(self, source: Place, sink: Place, steps: Callable[[], tuple[Step, ...]]) -> None:
        self.source = source
        self.sink = sink
        self._steps = steps

    @property
    def steps(self) -> tuple[Step, ...]:
        """One short path, from the source to the sink, both included. It is found when asked for."""
        return self._steps()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Flow) and (self.source, self.sink) == (other.source, other.sink)

    def __hash__(self) -> int:
        return hash((self.source, self.sink))

    def __repr__(self) -> str:
        return f"<Flow {self.source} -> {self.sink}>"


def find_flows(
    values: ValueGraph,
    sources: Sequence[int] | None,
    sinks: Sequence[Pick] | None,
    barriers: Sequence[int],
    context: Context,
    same_value: bool,
    stats: dict[str, float],
) -> list[Flow]:
    """None leaves that end open. With both open, the flows are each function's own facts."""
    shown: dict[int, int] = {}
    """For a sink that has no place, the node that stands for it."""
    within: dict[int, int] = {}
    if sources is None and sinks is None:
        sources, sinks = [], []
        for number, signature in enumerate(values.signatures()):
            params = [node for _, node in signature.parameters]
            shown |= {added: param for param, added in signature.changes}
            ends = [*signature.returns, *(added for _, added in signature.changes)]
            within |= dict.fromkeys([*params, *ends], number)
            sources += params
            sinks += map(Pick, ends)
    if sources is None:
        sources = [node for role in _ORIGINS for node in values.nodes_with_role(role)]
    if sinks is None:
        sinks = [Pick(node) for role in _DESTINATIONS for node in values.nodes_with_role(role)]
    search = Search(values, Question(sources, sinks, barriers, context, same_value, bool(within)))
    stats.update(search.stats)
    teller = Teller(values)
    ends = [shown.get(sink.node, sink.node) for sink in sinks]
    pairs = [
        (source, index)
        for source, index in search.pairs()
        if source != ends[index] and (not within or within[source] == within[ends[index]])
    ]
    # Copies of one function have the same places, so pairs are told apart by the rank of those.
    places = {
        node: teller.place(node) for node in {s for s, _ in pairs} | {ends[i] for _, i in pairs}
    }
    order = sorted(set(places.values()))
    ranks = {place: rank for rank, place in enumerate(order)}
    rank = {node: ranks[place] for node, place in places.items()}
    first: dict[int, tuple[int, int]] = {}
    for pair in pairs:
        first.setdefault(rank[pair[0]] * len(order) + rank[ends[pair[1]]], pair)

    def steps(source: int, index: int) -> tuple[Step, ...]:
        return teller.steps(places[source], places[ends[index]], search.witness(source, index))

    return [
        Flow(places[source], places[ends[index]], partial(steps, source, index))
        for source, index in map(first.__getitem__, sorted(first))
    ]
