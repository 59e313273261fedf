"""The error and the warning that users are meant to see."""

from collections.abc import Iterable


class CflError(Exception):
    """Bad input. The message names the place, the cause and, where there is one, the remedy."""


class CflWarning(UserWarning):
    """Something that does not stop the analysis but may make its result misleading."""


def suggestion(wanted: str, known: Iterable[str]) -> str:
    """A sentence with the known names nearest to a misspelt one, or nothing if none is near."""
    import difflib

    names = sorted(set(known))
    last = wanted.rpartition(".")[2]
    by_last: dict[str, list[str]] = {}
    for name in names:
        by_last.setdefault(name.rpartition(".")[2], []).append(name)
    alike = [name for tail in difflib.get_close_matches(last, by_last) for name in by_last[tail]]
    near = difflib.get_close_matches(wanted, alike, cutoff=0) or difflib.get_close_matches(
        wanted, names
    )
    return f" Nearest: {', '.join(near)}." if near else ""
