"""What can be known of a text. Each is a set, so that several tests add up."""

from typing import Final

Facts = frozenset[str]
NOTHING: Final[Facts] = frozenset()
NO_DOTS: Final = frozenset({"no dots"})
RELATIVE: Final = frozenset({"relative"})
CONFINED: Final = NO_DOTS | RELATIVE
"""As a path, it stays in its folder."""
ONE_WORD: Final = frozenset({"one word"})
"""It has no quote, space or the like, but may have slashes and colons."""
PLAIN: Final = CONFINED | ONE_WORD | {"plain"}
"""It has no quote, space, slash or the like."""
AFTER_HOST: Final = frozenset({"after the host"})
BLANK: Final = PLAIN | AFTER_HOST | {"blank"}
"""It is None or empty."""
NAMES: Final = {
    "<confined>": CONFINED,
    "<plain>": PLAIN,
    "<one-word>": ONE_WORD,
    "<after-host>": AFTER_HOST,
    "<blank>": BLANK,
}


def names_for(facts: Facts) -> list[str]:
    """The names by which `checked:` picks a value of which this is known."""
    return [name for name, needed in NAMES.items() if facts >= needed]
