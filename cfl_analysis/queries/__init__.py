"""Questions about a tree, in the user's words: selectors, flows and chains of calls."""
