"""Respells the valid Python that libcst refuses, and keeps every offset, though not every line."""

import keyword
import re
from collections.abc import Iterator
from itertools import accumulate, pairwise

from cfl_python.scanning import Token, statements

_Edits = Iterator[tuple[int, str]]
_JOINED_INDENT = re.compile(r"(?:[ \t\f]*\\\n)+[ \t\f]*")
_NUMBER_AND_DOT = re.compile(r"[0-9_eEjJ]+\.")
_MOST_ADJACENT = 1000
"""libcst takes up to 3,000 strings in a row."""


def repaired(text: str) -> str:
    text = _edited(text, _joined_indents(text))
    return _edited(text, _in_statements(text))


def _edited(text: str, edits: _Edits) -> str:
    characters = list(text)
    for offset, new in edits:
        characters[offset : offset + len(new)] = new
    return "".join(characters)


def _in_statements(text: str) -> _Edits:
    for start, tokens in statements(text):
        depths = list(
            accumulate((t.lastgroup == "open") - (t.lastgroup == "close") for t in tokens)
        )
        yield from _parenthesised_targets(text, start, tokens, depths)
        yield from _late_bases(text, tokens, depths)
        yield from _fractions_after_keywords(text, tokens)
        yield from _adjacent_strings(text, tokens)
        yield from _breaks_after_async(tokens)


def _joined_indents(text: str) -> _Edits:
    """A line that starts with a backslash. The first piece that has an indent gives it."""
    for start, _ in statements(text):
        if match := _JOINED_INDENT.match(text, start):
            indent = next(filter(None, match[0].split("\\\n")), "")
            yield start, indent.rjust(len(match[0]), "\n")


def _breaks_after_async(tokens: list[Token]) -> _Edits:
    for left, right in pairwise(tokens):
        if (left[0], right[0]) == ("async", "for"):
            yield left.end(), " " * (right.start() - left.end())


def _parenthesised_targets(text: str, start: int, tokens: list[Token], depths: list[int]) -> _Edits:
    """`(x): int`, at the start of a line or after a `;` or a `:`."""
    for first, token in enumerate(tokens):
        if token[0] != "(" or depths[first] != 1:
            continue
        if first and tokens[first - 1][0] not in (";", ":"):
            continue
        last = next((i for i in range(first, len(tokens)) if not depths[i]), len(tokens))
        # In `if lambda: (a, b): pass` the same marks are no target, but there they end a lambda.
        if last + 1 >= len(tokens) or tokens[last + 1][0] != ":" or _in_lambda(tokens, first):
            continue
        while tokens[first][0] == "(" and min(depths[first:last], default=0) >= depths[first]:
            first, last = first + 1, last - 1
        if first > last:
            continue
        begin = start if token is tokens[0] else token.start()
        inside = tokens[first : last + 1]
        padding = "\n" if token is tokens[0] else " "
        yield begin, text[begin : token.start()].rjust(inside[0].start() - begin, padding)
        colon = next(each for each in tokens[last + 1 :] if each[0] == ":")
        for left, right in pairwise([*inside, colon]):
            yield left.end(), " " * (right.start() - left.end())


def _in_lambda(tokens: list[Token], index: int) -> bool:
    before = [token[0] for token in tokens[:index]]
    return before[-1:] == [":"] and "lambda" in before


def _late_bases(text: str, tokens: list[Token], depths: list[int]) -> _Edits:
    """`class A(key=1, *bases)`. They become keywords, or with no room a factor of the last one."""
    if not tokens or tokens[0][0] != "class":
        return
    has_keyword = False
    for before, token, depth in zip(tokens, tokens[1:], depths[1:], strict=False):
        if depth == 0 and token[0] == ":":
            return
        has_keyword = depth > 0 and (has_keyword or (depth == 1 and token[0] == "="))
        if has_keyword and depth == 1 and (before[0], token[0]) == (",", "*"):
            has_room = text[token.start() - 1] in " \t"
            yield (token.start() - 1, "*") if has_room else (before.start(), " ")


def _fractions_after_keywords(text: str, tokens: list[Token]) -> _Edits:
    """`a if.5 else b`. The value of a fraction never matters here."""
    for word, dot, digits in zip(tokens, tokens[1:], tokens[2:], strict=False):
        is_tight = dot[0] == "." and word.end() + 1 == digits.start() and digits[0][0].isdigit()
        if is_tight and keyword.iskeyword(word[0].lstrip("0123456789")):
            has_attribute = _NUMBER_AND_DOT.match(text, digits.start())
            yield dot.start(), "()".ljust(1 + len(digits[0])) if has_attribute else " 1"


def _adjacent_strings(text: str, tokens: list[Token]) -> _Edits:
    run = 0
    for left, right in pairwise(tokens):
        run = run + 1 if left.lastgroup == right.lastgroup == "string" else 0
        gap = text[left.end() : right.start()]
        if run >= _MOST_ADJACENT and gap:
            run = 0
            yield left.end(), "+".ljust(len(gap))
