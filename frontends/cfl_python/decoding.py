"""The steps that can bring back the characters which a cleansing has kept out of a text."""

import re
from collections.abc import Iterator
from typing import Final

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.shapes import SQL
from cfl_python.vetting.reading import callee_of, origin, receiver_of

DECODED: Final = "<decoded>"
UNESCAPED: Final = "<unescaped>"
MISQUOTED: Final = "<misquoted>"
_KINDS: Final = dict.fromkeys(
    (
        *("b64decode", "urlsafe_b64decode", "standard_b64decode", "b32decode", "b16decode"),
        *("decodebytes", "a2b_base64", "urlsafe_base64_decode", "unhexlify", "a2b_hex", "fromhex"),
    ),
    DECODED,
) | dict.fromkeys(
    ("unquote", "unquote_plus", "unquote_to_bytes", "url_unescape", "unescape"), UNESCAPED
)
_BY_FORM: Final = {
    **dict.fromkeys(("hex", "hex_codec", "base64", "base64_codec"), DECODED),
    **dict.fromkeys(("unicode_escape", "unicode-escape", "NFKC", "NFKD"), UNESCAPED),
}
"""For `decode` and `normalize`, by a constant argument."""
_HOMES: Final = (
    *("?", "base64", "binascii", "codecs", "html", "unicodedata", "urllib.parse"),
    *("six.moves.urllib.parse", "requests.utils", "tornado.escape", "django.utils.http"),
)
DECODERS: Final = [f"{home}.{name}" for home in _HOMES for name in (*_KINDS, "decode", "normalize")]
QUOTERS: Final = ("shlex.quote", "shlex.join", "pipes.quote", "?.replace")
_HOLES: Final = {"mod": re.compile(r"%s"), "format": re.compile(r"\{\}")}
_QUOTES: Final = ("'", '"', "`")
_MARKS: Final = re.compile(r"""\\.|\$\(|['"`]""")
_ESCAPE: Final = re.compile(r"""\\(['"\\])""")
_BUILDING: Final = (Op.OPERATOR, Op.DERIVE, Op.CALL)
_UNKNOWN: Final = -1
_DEEPEST: Final = 40


def kind_of_decoding(code: list[Instr], call: Instr) -> str:
    """`DECODED` if it reads base64 or hex, `UNESCAPED` if it reads escapes, or else ''."""
    name = callee_of(code, call)
    if name not in ("decode", "normalize"):
        return _KINDS.get(name, "")
    given = [unwrap(code, each) for each in call.args[1:]]
    return max([_BY_FORM.get(each.name, "") for each in given if each.op is Op.CONST], default="")


def misquotings(code: list[Instr], call: int) -> Iterator[int]:
    """The spans of the texts in which what this call has quoted is not safe.

    A shell's quoted word must be in no further quotes. A text whose quotes are doubled must be
    between quotes of that kind, which only the whole of a query shows.
    """
    doubled = _doubled_by(code, code[call])
    if callee_of(code, code[call]) == "replace" and not doubled:
        return
    sources = _sources(code)
    for index in range(call + 1, len(code)):
        is_built = code[index].op in _BUILDING and code[index].span
        pieces = _pieces(code, sources, index, 0) if is_built else []
        if call not in pieces:
            continue
        around = list(_quotes_around(pieces, call))
        if doubled:
            is_query = isinstance(first := pieces[0], str) and bool(SQL.match(first))
            is_wrong = is_query and any(quote != doubled for quote, _ in around)
        else:
            is_wrong = any(is_closed and quote != "`" for quote, is_closed in around)
        if is_wrong:
            yield code[index].span


def _doubled_by(code: list[Instr], call: Instr) -> str:
    """The quote, if it is such as `text.replace("'", "''")`."""
    given = [unwrap(code, each) for each in call.args[1:]]
    if callee_of(code, call) != "replace" or [each.op for each in given] != [Op.CONST] * 2:
        return ""
    old, new = given[0].name, given[1].name
    return old if old in _QUOTES and new == old * 2 else ""


def _pieces(code: list[Instr], sources: list[int], value: int, depth: int) -> list[str | int]:
    """The constants and the other values that a text is put together from."""
    value = sources[value]
    instr = code[value]
    if instr.op is Op.CONST:
        return [instr.name] if instr.number == Constant.STR else [instr.name, _UNKNOWN]
    is_sum = instr.op is Op.OPERATOR and instr.name in ("add", "iadd")
    if depth < _DEEPEST and (is_sum or instr.op in (Op.DERIVE, Op.FORMAT)):
        parts = [piece for each in instr.args for piece in _pieces(code, sources, each, depth + 1)]
        # The text of an f-string is kept as it is written.
        is_written = instr.op is Op.DERIVE
        return [_ESCAPE.sub(r"\1", p) if is_written and isinstance(p, str) else p for p in parts]
    name = instr.name if instr.op is Op.OPERATOR else callee_of(code, instr)
    if name not in _HOLES or len(instr.args) < 2:
        return [value]
    template = unwrap(code, instr.args[0] if name == "mod" else receiver_of(code, instr))
    listed = unwrap(code, instr.args[1])
    filling = listed.args if name == "mod" and listed.op is Op.BUILD else instr.args[1:]
    texts = _HOLES[name].split(template.name)
    if (template.op, template.number) != (Op.CONST, Constant.STR) or len(texts) != len(filling) + 1:
        return [value]
    pieces: list[str | int] = [texts[0]]
    for each, text in zip(filling, texts[1:], strict=True):
        pieces += [sources[each], text]
    return pieces


def _sources(code: list[Instr]) -> list[int]:
    """The origin of each value, also through the variables at the top of a module."""
    found: list[int] = []
    defined: dict[str, int] = {}
    for index, instr in enumerate(code):
        source = origin(code, index)
        if instr.op is Op.DEFINE:
            defined[instr.name] = found[instr.args[0]]
        elif instr.op is Op.GLOBAL:
            source = defined.get(instr.name, index)
        found.append(found[source] if source < index else source)
    return found


def _quotes_around(pieces: list[str | int], word: int) -> Iterator[tuple[str, bool]]:
    """For each use of the word, the quote that is open there, or '', and whether that closes.

    It ends at a piece that leaves the quoting unknown: `$(`, or a constant that was cut short.
    """
    quote, inside = "", 0
    for piece in pieces:
        if piece == _UNKNOWN:
            return
        if piece == word and not quote:
            yield "", False
        inside += bool(piece == word and quote)
        for mark in _MARKS.findall(piece) if isinstance(piece, str) else ():
            if mark == "$(" and quote == '"':
                return
            if mark == quote:
                yield from [(quote, True)] * inside
                quote, inside = "", 0
            elif not quote and mark in _QUOTES:
                quote = mark
    yield from [(quote, False)] * inside
