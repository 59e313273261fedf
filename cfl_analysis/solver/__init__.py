"""Dyck and semi-Dyck reachability for anyone with a labelled graph.

The engine works on numbered nodes. This package reads edge lists and networkx graphs into that
form, checks that the question makes sense for the graph, and gives the answer in the user's own
nodes.
"""

from cfl_analysis.solver.question import solve
from cfl_analysis.solver.solution import Solution

__all__ = ["Solution", "solve"]
