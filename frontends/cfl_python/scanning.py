"""Cuts text into rough tokens. Unlike `tokenize`, it takes any text and any version's syntax."""

import re
from collections.abc import Iterator

_TOKEN = re.compile(
    r"""(?P<comment> \#[^\n]* )
    | (?P<string> [rRbBuUfFtT]{0,2} (?:
        \"\"\"(?:[^"\\]++|\\.|"(?!""))*+\"\"\" | '''(?:[^'\\]++|\\.|'(?!''))*+'''
        | "(?:[^"\\\n]++|\\.)*+" | '(?:[^'\\\n]++|\\.)*+' ))
    | (?P<word> \w+ ) | (?P<open> [(\[{] ) | (?P<close> [)\]}] )
    | (?P<joint> \\\n ) | (?P<newline> \n ) | (?P<mark> \*\* | [:=!<>]= | \S )""",
    re.VERBOSE | re.DOTALL,
)
Token = re.Match[str]


def tokens_in(text: str) -> Iterator[Token]:
    """All of them, with comments and ends of lines."""
    return _TOKEN.finditer(text)


def statement_at(text: str, start: int) -> tuple[list[Token], int]:
    """The tokens of the logical line that starts here, and where the next one starts."""
    tokens: list[Token] = []
    depth = 0
    for token in _TOKEN.finditer(text, start):
        kind = token.lastgroup
        if kind == "newline" and depth <= 0:
            return tokens, token.end()
        depth += (kind == "open") - (kind == "close")
        if kind not in ("comment", "joint", "newline"):
            tokens.append(token)
    return tokens, len(text)


def statements(text: str) -> Iterator[tuple[int, list[Token]]]:
    """Where each logical line starts, and its tokens."""
    start = 0
    while start < len(text):
        tokens, end = statement_at(text, start)
        yield start, tokens
        start = end
