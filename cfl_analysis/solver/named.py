"""A labelled graph together with what its user calls the nodes and the sites."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

from cfl_analysis.engine.graph import LabelledGraph
from cfl_analysis.errors import CflError, suggestion
from cfl_analysis.solver.labels import excerpt


@dataclass(frozen=True)
class NamedGraph:
    graph: LabelledGraph
    nodes: Sequence[Hashable]
    sites: Sequence[Hashable]
    """The sites of the parentheses. ``None`` is the one that those without a site share."""
    origin: str
    """What to call the graph in a message."""

    @cached_property
    def numbers(self) -> dict[Hashable, int]:
        return {node: number for number, node in enumerate(self.nodes)}

    def number(self, node: Hashable) -> int:
        try:
            return self.numbers[node]
        except (KeyError, TypeError):
            names = (name for name in self.nodes if isinstance(name, str))
            near = suggestion(str(node), names) if isinstance(node, str | int) else ""
            raise CflError(
                f"{self.origin} has no node {excerpt(node)}; name one of its nodes.{near}"
            ) from None
