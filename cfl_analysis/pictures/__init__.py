"""Pictures of flows, calls and graphs.

Each kind is first a scene, which says what is shown. Only `dot` knows the syntax of Graphviz, and
only `graphviz` runs it.
"""
