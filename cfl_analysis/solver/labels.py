"""What the labels of edges mean."""

from collections.abc import Callable, Sequence

from cfl_analysis.engine.graph import CLOSE, OPEN, PLAIN
from cfl_analysis.errors import CflError

NO_EDGE = 2
"""The meaning of the POCR solver's ``src``, which only mentions a node."""

_MEANINGS = {
    **dict.fromkeys(("call", "call_i", "(", "+1", "1"), OPEN),
    **dict.fromkeys(("return", "ret_i", ")", "-1", "a^-1", "a⁻¹"), CLOSE),
    **dict.fromkeys(("flow", "0"), PLAIN),
    "src": NO_EDGE,
}
_OF_THE_PAPER = {"a^-1", "a⁻¹"}
_OF_POCR = {"call_i", "ret_i"}

# Word processors and typeset papers turn a hyphen into one of these.
_HYPHENS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--")


def meanings(labels: Sequence[str], place: Callable[[int], str]) -> list[int]:
    """The cost of each of a graph's labels. ``place`` says where the label at an index is used."""
    words = [label.strip().lower().translate(_HYPHENS) for label in labels]
    for index, word in enumerate(words):
        if word != "a" and word not in _MEANINGS:
            raise CflError(
                f"{place(index)}: unknown label {excerpt(labels[index])}; write call, ( or +1 to "
                "open, return, ) or -1 to close, and flow or 0 for a plain edge"
            )
    paper, pocr = not _OF_THE_PAPER.isdisjoint(words), not _OF_POCR.isdisjoint(words)
    if "a" in words and paper == pocr:
        raise CflError(
            f"{place(words.index('a'))}: the label 'a' is ambiguous: it opens beside a^-1 and is "
            f"plain beside call_i or ret_i, and this graph has {'both' if paper else 'neither'}; "
            "write call for an opening edge or flow for a plain one"
        )
    return [_MEANINGS.get(word, OPEN if paper else PLAIN) for word in words]


def excerpt(value: object) -> str:
    """The value as a message quotes it, cut short if it is long."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
