"""Random edits to comments, blank lines and docstrings. Some land where they change the code."""

import re

COMMENTS = (
    *("# plain", "#", "# noqa", "# noqa: CFL102", "# noqa: CFL3", "# cfl: ignore"),
    *(
        "# it's (",
        '# ) "',
        "# é \U0001d518 \u2028 x",
        "# <int:name>",
        "# ends in \\",
        "# at app/web.py:4",
    ),
)
STRINGS = ('"""Doc."""', "'# noqa'", 'r"""Two\n\n  # lines."""', "b'bytes'")
_COMMENT = re.compile(r"[ \t]*#[^\n]*")
_STRING = re.compile(rf"^[ \t]*(?:{'|'.join(map(re.escape, STRINGS))})\n", re.MULTILINE)


def remarked(text, rng):
    lines = text.split("\n")
    at = rng.randrange(len(lines))
    indent = re.match(r"[ \t]*", lines[at])[0]
    kind = rng.choice(["above", "after", "after", "blank", "string", "removal"])
    if kind == "above":
        lines.insert(at, rng.choice(["", " ", "\t", indent]) + rng.choice(COMMENTS))
    elif kind == "after":
        lines[at] += rng.choice(["", "  "]) + rng.choice(COMMENTS)
    elif kind == "blank":
        lines.insert(at, rng.choice(["", "   ", "\n"]))
    elif kind == "string":
        lines.insert(at, indent + rng.choice(STRINGS))
    elif found := [*_COMMENT.finditer(text), *_STRING.finditer(text)]:
        match = rng.choice(found)
        return text[: match.start()] + text[match.end() :]
    return "\n".join(lines)
