"""What the pattern of a web route says of its parameters."""

import re
from typing import Final

from cfl_python.vetting import patterns

TEXT: Final = "str"
UNCONVERTED: Final = ""
"""For `{name}`, where the handler's annotation may yet convert it."""
PLAIN: Final = "<plain>"
_CONVERTER: Final = re.compile(r"<(\w+)(?:\([^()<>]*\))?:(\w+)>|\{(\w+):(\w+)\}")
"""As in `<int:id>` and `{id:int}`."""
_TRAILING_CONVERTERS: Final = frozenset({"int", "float", "uuid"})
"""Bottle and Sanic write `<id:int>`. Such a pattern is read both ways round."""
_BARE: Final = re.compile(r"(?<!\?P)<(\w+)>")
_BRACED: Final = re.compile(r"\{([a-zA-Z_]\w*)\}")
_EXPRESSION: Final = re.compile(r"<(\w+):re:([^<>]+)>|\{(\w+):((?:[^{}]|\{[\d,]+\})+)\}")
_GROUP: Final = re.compile(r"\\.|\[(?:\\.|[^\]\\])*\]|\((?:\?P<(\w+)>|(\?))?|\)", re.DOTALL)


def converters(route: str) -> list[tuple[str | int, str]]:
    """Each parameter, by name or by position among the groups, with the type that it gets."""
    found: list[tuple[str | int, str]] = [(name, TEXT) for name in _BARE.findall(route)]
    found += [(name, UNCONVERTED) for name in _BRACED.findall(route)]
    for kind, name, braced_name, braced_kind in _CONVERTER.findall(route):
        found.append((name or braced_name, kind or braced_kind))
        if name in _TRAILING_CONVERTERS:
            found.append((kind, name))
    for name, pattern, braced_name, braced in _EXPRESSION.findall(route):
        if not braced.isidentifier():
            found.append((name or braced_name, _type_of(pattern or braced)))
    opened: list[tuple[str | int | None, int]] = []
    count = 0
    route = _CONVERTER.sub("", route) if "(?" not in route else route
    for match in _GROUP.finditer(route):
        if match[0].startswith("("):
            opened.append((None if match[2] else match[1] or count, match.end()))
            count += not match[2]
        elif match[0] == ")" and opened:
            key, start = opened.pop()
            if key is not None:
                found.append((key, _type_of(route[start : match.start()])))
    return found


def _type_of(pattern: str) -> str:
    """Dots are left out, since one part of a path may be `..`."""
    is_plain = patterns.is_plain(pattern) and "." not in (patterns.characters(pattern) or ())
    return PLAIN if is_plain else TEXT
