"""Looks at one path or chain as a whole: whether a run can take it, and what is tested on it.

The graph matches calls with returns, but not a branch with the argument that decides it.
"""
