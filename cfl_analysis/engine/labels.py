"""The labels of edges, apart from the graph so that reading them does not load numpy."""

PLAIN = 0
OPEN = 1
CLOSE = -1
GLOBAL = 2
"""An edge that forgets the call stack. It is never part of a balanced stretch."""
