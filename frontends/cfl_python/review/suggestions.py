"""What tests and steps may suggest of a text, beside the facts that vetting proves."""

from cfl_python.vetting.facts import CONFINED, PLAIN

KNOWN_HOST = frozenset({"known host"})
LISTED = PLAIN | KNOWN_HOST | {"listed"}
"""It is one of some values that the program has chosen."""
EXCERPT = frozenset({"excerpt"})
LITERAL = frozenset({"literal"})
"""It is written as Python writes a constant."""
EMPTY = LISTED | EXCERPT
PREFIXED = frozenset({"prefixed"})
"""As a path, it starts with a folder of the program's, which shows nothing while it has `..`."""
NEEDED = {
    "listed": LISTED,
    "plain": PLAIN,
    "confined": CONFINED,
    "known-host": KNOWN_HOST,
    "excerpt": EXCERPT,
}
