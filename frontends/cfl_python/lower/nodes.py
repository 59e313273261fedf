"""Makes libcst's nodes cheap to build, in a process that does nothing but lower files.

Half of a parse goes into the constructors of frozen dataclasses, which set each field through
`object.__setattr__`, and into checks that are meant for trees built by hand.
"""

from dataclasses import field, fields, make_dataclass
from functools import cache
from typing import Any

import libcst as cst
from msgspec import defstruct

_STILL_CHECKED = (cst.Try, cst.TryStar, cst.ExceptHandler, cst.ConcatenatedString, cst.Parameters)
"""The nodes whose checks refuse what the grammar lets through."""
_HOOK = "__post_init__"
_CHECK = getattr(cst.CSTNode, _HOOK)
_LAYOUT = (
    *("ParenthesizedWhitespace", "TrailingWhitespace", "Newline", "EmptyLine", "Comment"),
    *("Dot", "Comma", "Colon", "AssignEqual"),
)
"""With spaces, three nodes in five are of these kinds, which lowering never looks at."""
_COMMON = (
    *(cst.Name, cst.Attribute, cst.Call, cst.Arg, cst.SimpleString, cst.Integer, cst.Element),
    *(cst.SimpleStatementLine, cst.Assign, cst.AssignTarget, cst.Expr, cst.Return, cst.If),
    *(cst.IndentedBlock, cst.FunctionDef, cst.Param, cst.LeftParen, cst.RightParen, cst.Tuple),
    *(cst.LeftSquareBracket, cst.RightSquareBracket, cst.Subscript, cst.SubscriptElement),
    *(cst.Index, cst.Comparison, cst.ComparisonTarget, cst.DictElement, cst.ImportAlias),
    *(cst.Annotation, cst.BinaryOperation, cst.BooleanOperation, cst.List),
)
"""Making a constructor costs as much as it saves on several hundred nodes."""


def set_checks(enabled: bool) -> None:
    """Those of `_STILL_CHECKED` stay."""
    for kind in _STILL_CHECKED:
        if _HOOK not in vars(kind):
            setattr(kind, _HOOK, _CHECK)
    setattr(cst.CSTNode, _HOOK, _CHECK if enabled else tuple)


@cache
def thaw() -> None:
    """Give the common nodes plain constructors. It cannot be undone."""
    set_checks(False)
    for kind in _COMMON:
        _thaw(kind)
    # The parser looks each class up here. None of these needs a Python frame.
    is_empty = property(lambda space: space.value == "")
    spaces = defstruct("Spaces", ["value"], namespace={"empty": is_empty}, gc=False)
    vars(cst).update(dict.fromkeys(_LAYOUT, "".format), SimpleWhitespace=spaces)


def _thaw(kind: Any) -> None:
    declared: list[Any] = list(fields(kind))
    same = [
        (each.name, object, field(default=each.default, default_factory=each.default_factory))
        for each in declared
    ]
    plain: Any = make_dataclass(kind.__name__, same, eq=False, repr=False)
    kind.__init__ = plain.__init__
    kind.__setattr__, kind.__delattr__ = object.__setattr__, object.__delattr__
