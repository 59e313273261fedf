"""The comments that silence a finding on their line."""

import re
import tokenize
from collections.abc import Callable
from contextlib import suppress

from cfl_analysis.program import Place

_NOQA = re.compile(r"#\s*noqa\b(?:\s*:\s*((?:[A-Z]+[0-9]*\b[,\s]*)*))?", re.IGNORECASE)
_IGNORE = re.compile(
    r"#\s*cfl\s*:\s*ignore(?![\w-])"
    r"(?:\s*(?:\[|:?\s*(?=CFL[0-9]))([^\]]*)\]?)?",
    re.IGNORECASE,
)


def is_silenced(rule: str, place: Place, line: Callable[[str, int], str]) -> bool:
    """Whether a comment on a line of the place names the rule, or names none and so means all."""
    numbers = range(place.line, place.end_line + 1)
    marked = [number for number in numbers if _silences(line(place.document, number), rule)]
    if not marked:
        return False
    # The same words inside a string are no comment, and only reading from the top can tell.
    lines = (line(place.document, number) + "\n" for number in range(1, marked[-1] + 1))
    reached = 0
    with suppress(tokenize.TokenError, SyntaxError):
        for token in tokenize.generate_tokens(lambda: next(lines, "")):
            reached = token.start[0]
            if (
                token.type == tokenize.COMMENT
                and reached in marked
                and _silences(token.string, rule)
            ):
                return True
    # Syntax newer than this Python may stop the tokenizer short, and then the words must do.
    after_quotes = re.split("['\"]", line(place.document, marked[0]))[-1]
    return reached < marked[0] and _silences(after_quotes, rule)


def _silences(text: str, rule: str) -> bool:
    for match in (*_NOQA.finditer(text), *_IGNORE.finditer(text)):
        if match[1] is None or rule.startswith(tuple(match[1].upper().replace(",", " ").split())):
            return True
    return False
