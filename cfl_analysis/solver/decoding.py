"""From the bytes of a text file, as any editor may have saved it, to tidy UTF-8."""

import codecs
import re

from cfl_analysis.errors import CflError

# The mark of UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def tidy_utf8(data: bytes, origin: str) -> bytes:
    """The text with every line ended by a line feed, no comments, and only ASCII white space."""
    encoding = _encoding(data)
    if encoding != "utf-8" or not data.isascii():
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            before = _line_feeds(data[: error.start].decode(encoding).encode())
            line = 1 + before.count(b"\n")
            raise CflError(
                f"{origin}, line {line}: byte 0x{data[error.start]:02x} is not valid "
                f"{encoding.upper()}; save the graph as UTF-8 text"
            ) from error
        # Joining files leaves byte-order marks in the middle, too.
        text = re.sub("[\ufeff\u200b]", "", text)
        text = re.sub("[\x85\u2028\u2029]", "\n", text)
        data = re.sub(r"[^\S\x00-\x7f]", " ", text).encode()
    # Old Windows tools end a file with Ctrl-Z.
    data = _line_feeds(data).rstrip(b"\x1a") + b"\n"
    if (null := data.find(b"\0")) >= 0:
        line = 1 + data.count(b"\n", 0, null)
        raise CflError(f"{origin}, line {line}: a null byte; save the graph as UTF-8 text")
    return re.sub(rb"#[^\n]*", b"", data) if b"#" in data else data


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the null half of each ASCII character.
    even, odd = data[:1000:2].count(0), data[1:1000:2].count(0)
    if 16 * abs(even - odd) > len(data[:1000]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _line_feeds(data: bytes) -> bytes:
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data
