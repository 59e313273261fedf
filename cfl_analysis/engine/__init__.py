"""Labelled graphs and reachability. The engine knows nothing of programs."""
