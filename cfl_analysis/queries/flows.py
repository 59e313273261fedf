"""Flows: the pairs of a source and a sink that a feasible path joins."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import count, repeat
from operator import attrgetter, getitem

import numpy as np

from cfl_analysis.engine.graph import Context
from cfl_analysis.program import Place, Role, ValueGraph
from cfl_analysis.queries.access_paths import Follow
from cfl_analysis.queries.search import Question, Search
from cfl_analysis.queries.selectors import Pick
from cfl_analysis.queries.steps import Step, Teller

_ORIGINS = (Role.VALUE, Role.RESULT, Role.PARAMETER)
_DESTINATIONS = (Role.ARGUMENT, Role.ASSIGNMENT, Role.RETURN, Role.YIELD, Role.RAISE)


class Flow:
    """A value that can get from the source to the sink."""

    __slots__ = ("_number", "_steps", "sink", "source")

    def __init__(
        self, source: Place, sink: Place, steps: Callable[[int], tuple[Step, ...]], number: int
    ) -> None:
        self.source = source
        self.sink = sink
        self._steps = steps
        self._number = number

    @property
    def steps(self) -> tuple[Step, ...]:
        """One short path, with the source and the sink at its ends, found when asked for."""
        return self._steps(self._number)

    def __reduce__(self) -> tuple[object, ...]:
        """A copy takes its steps along, and leaves the search behind."""
        return Flow, (self.source, self.sink, partial(getitem, [self.steps]), 0)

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
    follow: Follow,
    exhaustive: bool,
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
            exits = [*signature.returns, *(added for _, added in signature.changes)]
            within |= dict.fromkeys([*params, *exits], number)
            sources += params
            sinks += map(Pick, exits)
    if sources is None:
        sources = [node for role in _ORIGINS for node in values.nodes_with_role(role)]
    if sinks is None:
        sinks = [Pick(node) for role in _DESTINATIONS for node in values.nodes_with_role(role)]
    search = Search(
        values, Question(sources, sinks, barriers, context, follow, bool(within), exhaustive)
    )
    stats.update(search.stats)
    return flows_of(values, search, shown, within)


def flows_of(
    values: ValueGraph, search: Search, shown: Mapping[int, int], within: Mapping[int, int]
) -> list[Flow]:
    """`shown` gives the node that stands for a sink, and `within` the function of each end."""
    sinks = search.question.sinks
    teller = Teller(values)
    ends = np.array([shown.get(sink.node, sink.node) for sink in sinks], dtype=np.int64)
    starts, indices = search.pairs()
    if not len(starts):
        return []
    wanted = starts != ends[indices]
    if within:
        function = np.zeros(values.size, dtype=np.int64)
        function[list(within)] = list(within.values())
        wanted &= function[starts] == function[ends[indices]]
    starts, indices = starts[wanted], indices[wanted]

    # Copies of one function have the same places, so pairs are told apart by the rank of those.
    nodes = np.union1d(starts, ends[indices]).tolist()
    places = [teller.place(node) for node in nodes]
    order = sorted(
        set(places),
        key=attrgetter("path", "cell", "line", "column", "end_line", "end_column", "function"),
    )
    ranks = {place: rank for rank, place in enumerate(order)}
    rank = np.zeros(values.size, dtype=np.int64)
    rank[nodes] = [ranks[place] for place in places]
    _, first = np.unique(rank[starts] * len(order) + rank[ends[indices]], return_index=True)
    starts, indices = starts[first], indices[first]

    def steps(number: int) -> tuple[Step, ...]:
        source, index = int(starts[number]), int(indices[number])
        source_place, sink_place = teller.place(source), teller.place(int(ends[index]))
        return teller.steps(source_place, sink_place, search.witness(source, index))

    source_places = map(order.__getitem__, rank[starts].data)
    sink_places = map(order.__getitem__, rank[ends[indices]].data)
    return list(map(Flow, source_places, sink_places, repeat(steps), count()))
