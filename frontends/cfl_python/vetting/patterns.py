"""What a regular expression lets through."""

import re
import string
from itertools import pairwise
from typing import Final

from cfl_python.vetting.facts import CONFINED, NOTHING, ONE_WORD, PLAIN, Facts

_WORD: Final = string.ascii_letters + string.digits + "_"
_HARMLESS: Final = frozenset(_WORD + "-.,@+")
_CLASSES: Final = {r"\w": _WORD, r"\d": string.digits, r"\s": string.whitespace}
_ANY: Final = frozenset(string.printable)
_PIECE: Final = re.compile(
    r"\[(?P<set>(?:\\.|[^\]\\])+)\]|\(\?(?:P<\w+>|:|[ai]+\))|\{\d*,?\d*\}|\\[AZz]|[()|?*+^$]"
    r"|(?P<one>\\.|.)",
    re.DOTALL,
)
_BRACKETING: Final = re.compile(
    r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?P<(?P<name>\w+)>|\(\??|\)", re.DOTALL
)
_ONE_HOST: Final = re.compile(r"\^https?\??:\\?/\\?/(?:\\[.-]|[\w-])+\\?/(?![?*{])")
_BY_LINE: Final = re.compile(r"\(\?[a-z]*m[a-z]*\)")
_MEMBER: Final = re.compile(r"(\\\W|[^\\])-(\\.|.)|\\.|.", re.DOTALL)


def characters(pattern: str) -> frozenset[str] | None:
    """Those that a match can have, with ASCII standing for all words, or None if it may be any."""
    found: set[str] = set()
    for piece in _PIECE.finditer(pattern):
        members = piece["set"] or piece["one"] or ""
        if piece["one"] == "." or (piece["set"] or "").startswith("^"):
            return None
        for member in _MEMBER.finditer(members):
            text = member[0]
            if member[1] and len(member[2]) == 1:
                found.update(map(chr, range(ord(member[1][-1]), min(ord(member[2]), 0x7F) + 1)))
            elif member[1]:
                return None
            elif text in _CLASSES:
                found.update(_CLASSES[text])
            elif len(text) == 2 and text[1].isalnum():
                return None
            else:
                found.add(text[-1])
    return frozenset(found)


def is_plain(pattern: str) -> bool:
    """Whether nothing that it matches has a quote, a space, a slash or the like."""
    allowed = characters(pattern)
    return allowed is not None and allowed <= _HARMLESS


def facts_of(pattern: str) -> Facts:
    """What holds of a text that it matches from end to end."""
    if is_plain(pattern):
        return PLAIN
    allowed = characters(pattern)
    is_one_word = allowed is not None and allowed <= _HARMLESS | {"/", ":"}
    facts = CONFINED if is_one_name(pattern) or _refuses_slashes(pattern) else NOTHING
    return facts | ONE_WORD if is_one_word else facts


def _refuses_slashes(pattern: str) -> bool:
    """Whether each set that says what is not allowed has the slash, and the rest is one name."""

    def without_refusal(piece: re.Match[str]) -> str:
        members = piece["set"] or ""
        is_refusal = members.startswith("^") and "/" in (characters(f"[{members[1:]}]") or "")
        return "a" if is_refusal else piece[0]

    return is_one_name(_PIECE.sub(without_refusal, pattern))


def fixes_the_host(pattern: str) -> bool:
    """Whether a text that it finds starts with one host, and a slash."""
    return bool(_ONE_HOST.match(pattern)) and len(_alternatives(pattern)) == 1


def is_one_name(pattern: str) -> bool:
    """Whether nothing that it matches leads into another folder."""
    allowed = characters(pattern)
    return allowed is not None and allowed.isdisjoint("/\\")


def admits_syntax(pattern: str) -> bool:
    """Whether a match can end a text or a command, make a call, or be a URL with any host."""
    runs = _runs(pattern)
    if any(not each.isdisjoint(";|&`'") or each >= {"(", "a"} for each in runs):
        return True
    has_a_host = "://" in pattern.replace("\\", "") and any("." in each for each in runs)
    is_fixed = fixes_the_host("^" + pattern.removeprefix("^"))
    return not is_fixed and (has_a_host or any(each >= {":", "/", "."} for each in runs))


def admits_commands(pattern: str) -> bool:
    """To a shell, a new line starts a command too."""
    return admits_syntax(pattern) or any(each >= {"\n", "a"} for each in _runs(pattern))


def admits_parents(pattern: str) -> bool:
    """Whether a match can have `../`, as far as one run of characters shows."""
    return any(each >= {".", "/"} for each in _runs(pattern))


def _runs(pattern: str) -> list[frozenset[str]]:
    """The characters of each set that is repeated, if they are known."""
    pieces = [each[0] for each in _PIECE.finditer(pattern)]
    if any(each == "!" and before == "?" for before, each in pairwise(pieces)):
        return []  # A lookahead may forbid anything.
    return [_members(one) for one, then in pairwise(pieces) if then in "*+" or then[0] == "{"]


def _members(piece: str) -> frozenset[str]:
    if piece in (".", r"\S"):
        return _ANY
    if piece.startswith("[^"):
        refused = characters(f"[{piece[2:]}")
        return frozenset() if refused is None else _ANY - refused
    return (characters(piece) if piece.startswith("[") else None) or frozenset()


def is_anchored(pattern: str, needs_start: bool) -> bool:
    """Whether it must match to the end of the text, and from its start if that is not given."""
    return not _BY_LINE.match(pattern) and all(
        each.endswith(("$", r"\Z", r"\z")) and (not needs_start or each.startswith(("^", r"\A")))
        for each in _alternatives(pattern)
    )


def _alternatives(pattern: str) -> list[str]:
    """The outermost ones, with a letter for each set, group and escape in them."""
    outermost = re.sub(r"\\[^AZz]|\[(?:\\.|[^\]\\])+\]", "x", pattern)
    while (flatter := re.sub(r"\([^()]*\)", "x", outermost)) != outermost:
        outermost = flatter
    return outermost.split("|")


def admits_only_plain(pattern: str, needs_start: bool = True) -> bool:
    """Whether a text that passes it is plain from end to end."""
    return is_anchored(pattern, needs_start) and is_plain(pattern)


def kept_by(pattern: str) -> str:
    """A pattern for what is left once all matches of this one are taken out, if that is clear."""
    match = re.fullmatch(r"(?:\[\^((?:\\.|[^\]\\])+)\]|(\\[WD]))[+*]?(?:\|.+)?", pattern)
    return f"[{match[1] or match[2].lower()}]" if match else ""


def takes_out_slashes(pattern: str) -> bool:
    """Whether it is a set of characters with the slash among them."""
    match = re.fullmatch(r"\[(?!\^)((?:\\.|[^\]\\])+)\][+*]?", pattern)
    return match is not None and "/" in match[1]


def groups(pattern: str) -> dict[str, str]:
    """The pattern of each group, by its number and by its name. The whole is group 0."""
    found = {"0": pattern}
    opened: list[tuple[int, list[str]]] = []
    count = 0
    for piece in _BRACKETING.finditer(pattern):
        if piece[0].startswith("("):
            is_counted = piece["name"] is not None or piece[0] == "("
            count += is_counted
            keys = [str(count), piece["name"]] if is_counted else []
            opened.append((piece.end(), [key for key in keys if key]))
        elif piece[0] == ")":
            if not opened:
                return {}
            start, keys = opened.pop()
            found |= dict.fromkeys(keys, pattern[start : piece.start()])
    # In a verbose pattern, a comment may have brackets in it.
    return {} if opened or ("#" in pattern and "\n" in pattern) else found
