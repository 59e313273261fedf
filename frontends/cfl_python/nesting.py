"""Finds what nests too deeply without brackets: chains of operators, lambdas and `elif`."""

import keyword
import re
from dataclasses import dataclass, field

from cfl_python.scanning import Token, tokens_in

DEEPEST_CHAIN = 10_000
_LAMBDA_LEVELS = 3
"""Python takes under 3,000 lambdas in a row, and their cost here grows as the square."""
_LINKS = (
    *"+-*/%@&|^~.([",
    "<<",
    ">>",
    "not",
    "else",
    "elif",
    "await",
    *["lambda"] * _LAMBDA_LEVELS,
)
_LAMBDA, _FLAT, _NOT, _COMPARISON, _PREFIX, _TRAILER = 1, 2, 3, 4, 11, 12
"""How tightly each binds. Python keeps `and`, `or` and comparisons flat, however many there are."""
_BINARY = {"|": 5, "^": 6, "&": 7, "<<": 8, ">>": 8, "+": 9, "-": 9, "**": _PREFIX, ".": _TRAILER}
_BINARY |= dict.fromkeys("*/%@", 10)
_UNARY = {"not": _NOT, **dict.fromkeys(("+", "-", "~", "await"), _PREFIX)}
_RESETS = dict.fromkeys(("and", "or", "if"), _FLAT)
_RESETS |= dict.fromkeys(("<", ">", "<=", ">=", "==", "!=", "in", "is"), _COMPARISON)
_KEYWORDS = frozenset(keyword.kwlist) - {"None", "True", "False"}
_FIELD = re.compile(r"(?<!\{)\{([^{}]++)\}")


@dataclass(slots=True)
class _Bracket:
    """The operators that are open at one level of brackets, the loosest first."""

    runs: list[tuple[int, int]] = field(default_factory=list)
    """How tightly each run binds, and the depth of the whole expression at its end."""
    base: int = 0
    parameters: int = 0
    """How many lambdas have not yet had their colon."""

    @property
    def depth(self) -> int:
        return self.runs[-1][1] if self.runs else self.base

    def link(self, binding: int, levels: int) -> None:
        while self.runs and self.runs[-1][0] > binding:
            self.runs.pop()
        depth = self.depth + levels
        if self.runs and self.runs[-1][0] == binding:
            self.runs.pop()
        self.runs.append((binding, depth))

    def take(self, word: str, follows_value: bool) -> None:
        if word == "lambda":
            self.parameters += 1
            self.link(_LAMBDA, _LAMBDA_LEVELS)
        elif word in (",", "=", ":") and self.parameters:
            self.parameters -= word == ":"
            self.link(_LAMBDA, 0)
        elif word in (",", "=", ":", ";"):
            self.runs.clear()
        elif word == "else":
            self.link(_LAMBDA, 1)
        elif word in _RESETS:
            self.link(_RESETS[word], 0)
        elif binding := (_BINARY if follows_value else _UNARY).get(word):
            self.link(binding, 1)


def too_deep_at(text: str) -> int | None:
    """The offset at which some chain passes the limit."""
    if len(text) <= DEEPEST_CHAIN or sum(map(text.count, _LINKS)) <= DEEPEST_CHAIN:
        return None
    brackets, follows_value, starts_line = [_Bracket()], False, True
    elifs: dict[int, int] = {}
    for token in tokens_in(text):
        kind, word = token.lastgroup, token[0]
        if kind == "newline" and len(brackets) == 1:
            brackets, follows_value, starts_line = [_Bracket()], False, True
        if kind in ("comment", "joint", "newline"):
            continue
        if starts_line and _count_elif(elifs, token) > DEEPEST_CHAIN:
            return token.start()
        if kind == "open":
            brackets[-1].link(_TRAILER, follows_value)
            brackets.append(_Bracket(base=brackets[-1].depth))
        elif kind == "close":
            del brackets[max(len(brackets) - 1, 1) :]
        elif kind != "string":
            brackets[-1].take(_shift(token) or word, follows_value)
        if brackets[-1].depth > DEEPEST_CHAIN or (kind == "string" and _has_deep_field(word)):
            return token.start()
        follows_value = kind in ("close", "string") or (kind == "word" and word not in _KEYWORDS)
        starts_line = False
    return None


def _shift(token: Token) -> str:
    """The scanner gives a shift as two marks. The first stands for both."""
    if token[0] not in ("<", ">"):
        return ""
    pair, text = token[0] * 2, token.string
    if text.startswith(pair, token.start()):
        return pair
    return " " if text.endswith(pair, 0, token.end()) else ""


def _count_elif(elifs: dict[int, int], first: Token) -> int:
    """Keeps, for each indent, how many `elif` have come in a row."""
    indent = first.start() - first.string.rfind("\n", 0, first.start())
    elifs[indent] = elifs.get(indent, 0) + 1 if first[0] == "elif" else 0
    return elifs[indent]


def _has_deep_field(string: str) -> bool:
    if len(string) <= DEEPEST_CHAIN or not re.match("[rR]?[fFtT]", string):
        return False
    return any(too_deep_at(each) is not None for each in _FIELD.findall(string))
