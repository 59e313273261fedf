"""Labelled graphs and reachability. The engine knows nothing of programs.

Matching parentheses is reduced to plain reachability. ``summaries`` adds an edge across each
balanced stretch from an opening edge to a closing one, ``closure`` answers many plain
reachability questions at once, and ``witness`` opens summaries into real edges again.
``feasible`` puts these together for paths that may leave parentheses unmatched. ``exact`` does so
for paths of an exact cost, and for small graphs also has ``doubling`` and ``sign_closure``.
"""
