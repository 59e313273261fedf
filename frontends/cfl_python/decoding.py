"""The calls that decode a text, and so can bring back what a cleansing has kept out of it."""

from typing import Final

from cfl_python.ir import Instr, Op, unwrap
from cfl_python.vetting.reading import callee_of

DECODED: Final = "<decoded>"
UNESCAPED: Final = "<unescaped>"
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


def kind_of_decoding(code: list[Instr], call: Instr) -> str:
    """`DECODED` if it reads base64 or hex, `UNESCAPED` if it reads escapes, or else ''."""
    name = callee_of(code, call)
    if name not in ("decode", "normalize"):
        return _KINDS.get(name, "")
    given = [unwrap(code, each) for each in call.args[1:]]
    return max([_BY_FORM.get(each.name, "") for each in given if each.op is Op.CONST], default="")
