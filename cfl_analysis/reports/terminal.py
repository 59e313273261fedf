"""Keeps users' text from acting on a terminal."""


def printable(text: str) -> str:
    """The text with every control, format and line-break character spelt as an escape."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
