"""Text to a libcst tree."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import libcst as cst

from cfl_python.lower.repair import repaired
from cfl_python.source import Unreadable, pythons_complaint

_REFUSALS = (cst.ParserSyntaxError, cst.CSTValidationError, AttributeError)
"""libcst raises the last for a line break between `async` and `for`."""
_RIGHT_IF_PARSED = (
    *(cst.SimpleWhitespace, cst.ParenthesizedWhitespace, cst.TrailingWhitespace, cst.Newline),
    *(cst.EmptyLine, cst.Comment, cst.Comma, cst.Dot, cst.Colon, cst.AssignEqual),
    *(cst.LeftParen, cst.RightParen, cst.Name, cst.SimpleString, cst.Attribute, cst.Call, cst.Arg),
    *(cst.Element, cst.Expr, cst.Assign, cst.AssignTarget, cst.SimpleStatementLine, cst.Param),
)
"""The commonest nodes. Their checks are for trees built by hand, and take a quarter of a parse."""


def parse(text: str) -> tuple[cst.Module, str]:
    """The tree, and the text that it is of, which has the same offsets as the one given."""
    with _unchecked():
        try:
            return cst.parse_module(text), text
        except _REFUSALS as error:
            line = getattr(error, "raw_line", 1)
        if (respelt := repaired(text)) != text:
            with suppress(*_REFUSALS):
                return cst.parse_module(respelt), respelt
    raise Unreadable(pythons_complaint(text, line))


@contextmanager
def _unchecked() -> Iterator[None]:
    """Only for a while, since a linter in this process may build trees of its own."""
    hook = "__post_init__"
    kinds = [kind for kind in _RIGHT_IF_PARSED if hook not in vars(kind)]
    for kind in kinds:
        setattr(kind, hook, tuple)
    try:
        yield
    finally:
        for kind in kinds:
            with suppress(AttributeError):
                delattr(kind, hook)
