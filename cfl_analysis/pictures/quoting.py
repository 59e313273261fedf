"""Writes users' text so that Graphviz shows it and interprets none of it."""

import re

_LONGEST_TOOLTIP = 400
"""Graphviz rejects a quoted string of 16,384 bytes, and escapes make text longer."""
_SPECIAL = re.compile(r"""[&<>"\\\]]""")
# Even in an HTML-like label, Graphviz replaces \N with the node's name. A bare ] can end its XML.
_IN_LABEL = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\\": "\\\\", "]": "&#93;"}
# It undoes backslashes twice in a tooltip.
_IN_TOOLTIP = {**_IN_LABEL, "\\": "\\" * 4}


def _visible(text: str) -> str:
    """XML cannot hold control characters, and a bidirectional override would mislead."""
    return text if text.isprintable() else "".join(map(_spell, text))


def _spell(character: str) -> str:
    return character if character.isprintable() else ascii(character)[1:-1]


def markup(text: str) -> str:
    """One line of text for an HTML-like label."""
    return _SPECIAL.sub(lambda found: _IN_LABEL[found[0]], _visible(text))


def tooltip(text: str) -> str:
    """The value of a tooltip, with its quotes."""
    shown = _visible(cut(text, _LONGEST_TOOLTIP))
    return '"' + _SPECIAL.sub(lambda found: _IN_TOOLTIP[found[0]], shown) + '"'


def cut(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"
