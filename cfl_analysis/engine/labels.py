"""The labels of edges, apart from the graph so that reading them does not load numpy."""

from typing import Final

PLAIN: Final = 0
OPEN: Final = 1
CLOSE: Final = -1
GLOBAL: Final = 2
"""An edge that forgets the call stack. It is never part of a balanced stretch."""
