"""Where each node of a libcst tree is in the text.

libcst's own PositionProvider costs more than twice the parse. This walks the tree in source order
with a cursor and finds each word, literal and bracket with ``str.find``. What lies between two of
them is only space, punctuation and comments, so the first match outside a comment is the right one.
"""

from typing import Any, Final

import libcst as cst

Spans = dict[int, int]
"""From ``id(node)`` to ``start << 32 | end``."""

# The tokens of each node in order. `.field` is a child, an optional one or a list of them;
# `word?field` is a word that is there only if the field is; `$field` is the text of a field.
_COMPREHENSION: Final = ".elt .for_in"
_LAYOUTS: Final = {
    "Module": ".body",
    "IndentedBlock": ".body",
    "SimpleStatementLine": ".body",
    "SimpleStatementSuite": ".body",
    "Expr": ".value",
    "Assign": ".targets .value",
    "AssignTarget": ".target",
    "AnnAssign": ".target .annotation .value",
    "AugAssign": ".target =?operator .value",
    "Annotation": ".annotation",
    "Assert": "assert .test .msg",
    "Break": "break",
    "Continue": "continue",
    "Pass": "pass",
    "Del": "del .target",
    "Return": "return .value",
    "Raise": "raise .exc .cause",
    "From": "from .item",
    "Global": "global .names",
    "Nonlocal": "nonlocal .names",
    "NameItem": ".name",
    "Import": "import .names",
    "LazyImport": "lazy import .names",
    "ImportFrom": "from .module import .lpar .names .rpar",
    "LazyImportFrom": "lazy from .module import .lpar .names .rpar",
    "ImportAlias": ".name .asname",
    "ImportStar": "*",
    "AsName": "as .name",
    "TypeAlias": "type .name .type_parameters .value",
    "TypeParameters": "[ .params ]",
    "TypeParam": ".param .default",
    "TypeVar": ".name .bound",
    "TypeVarTuple": ".name",
    "ParamSpec": ".name",
    "If": "if .test .body .orelse",
    "Else": "else .body",
    "While": "while .test .body .orelse",
    "For": ".asynchronous for .target in .iter .body .orelse",
    "Try": "try .body .handlers .orelse .finalbody",
    "TryStar": "try .body .handlers .orelse .finalbody",
    "ExceptHandler": "except .type .name .body",
    "ExceptStarHandler": "except * .type .name .body",
    "Finally": "finally .body",
    "With": ".asynchronous with .lpar .items .rpar .body",
    "WithItem": ".item .asname",
    "Asynchronous": "async",
    "FunctionDef": (
        ".decorators .asynchronous def .name .type_parameters ( .params ) .returns .body"
    ),
    "ClassDef": ".decorators class .name .type_parameters .lpar .bases .keywords .rpar .body",
    "Decorator": "@ .decorator",
    "Parameters": ".posonly_params .params .star_arg .kwonly_params .star_kwarg",
    "Param": ".name .annotation .default",
    "ParamStar": "*",
    "LeftParen": "(",
    "RightParen": ")",
    "LeftSquareBracket": "[",
    "RightSquareBracket": "]",
    "Match": "match .subject .cases",
    "MatchCase": "case .pattern if?guard .guard .body",
    "MatchValue": ".value",
    "MatchSingleton": ".value",
    "MatchList": ".lpar .lbracket .patterns .rbracket .rpar",
    "MatchTuple": ".lpar .patterns .rpar",
    "MatchSequenceElement": ".value",
    "MatchStar": "* _!name .name",
    "MatchMapping": ".lpar { .elements .rest } .rpar",
    "MatchMappingElement": ".key .pattern",
    "MatchClass": ".lpar .cls ( .patterns .kwds ) .rpar",
    "MatchKeywordElement": ".key .pattern",
    "MatchAs": ".lpar .pattern as?pattern _!name .name .rpar",
    "MatchOr": ".lpar .patterns .rpar",
    "MatchOrElement": ".pattern",
    "Integer": "$value",
    "Float": "$value",
    "Imaginary": "$value",
    "Ellipsis": "...",
    "ConcatenatedString": ".left .right",
    "FormattedString": "$start .parts $end",
    "TemplatedString": "$start .parts $end",
    "FormattedStringText": "$value",
    "TemplatedStringText": "$value",
    "FormattedStringExpression": "{ .expression $conversion :?format_spec .format_spec }",
    "TemplatedStringExpression": "{ .expression $conversion :?format_spec .format_spec }",
    "Await": "await .expression",
    "Yield": "yield .value",
    "Lambda": "lambda .params .body",
    "NamedExpr": ".target .value",
    "IfExp": ".body if .test else .orelse",
    "BinaryOperation": ".left .operator .right",
    "BooleanOperation": ".left .operator .right",
    "UnaryOperation": ".operator .expression",
    "Comparison": ".left .comparisons",
    "ComparisonTarget": ".operator .comparator",
    "Subscript": ".value [ .slice ]",
    "SubscriptElement": ".slice",
    "Index": ".value",
    "Slice": ".lower .upper .step",
    "Tuple": ".elements",
    "List": "[ .elements ]",
    "Set": "{ .elements }",
    "Dict": "{ .elements }",
    "Element": ".value",
    "StarredElement": "* .value",
    "DictElement": ".key .value",
    "StarredDictElement": "** .value",
    "GeneratorExp": _COMPREHENSION,
    "ListComp": f"[ {_COMPREHENSION} ]",
    "SetComp": f"{{ {_COMPREHENSION} }}",
    "DictComp": "{ .key .value .for_in }",
    "StarredDictComp": "{ ** .value .for_in }",
    "CompFor": ".asynchronous for .target in .iter .ifs .inner_for_in",
    "CompIf": "if .test",
    "And": "and",
    "Or": "or",
    "Not": "not",
    "In": "in",
    "NotIn": "not in",
    "Is": "is",
    "IsNot": "is not",
    "Minus": "-",
    "Plus": "+",
    "Add": "+",
    "Subtract": "-",
    "BitInvert": "~",
}
_WORD: Final = 0
_CHILD: Final = 1
_TEXT: Final = 2
_IF: Final = 3
_UNLESS: Final = 4
_Step = tuple[int, str, str]


def _compile(item: str) -> _Step:
    if item[0] == "$" or (item[0] == "." and item != "..."):
        return _TEXT if item[0] == "$" else _CHILD, item[1:], ""
    for mark, action in (("?", _IF), ("!", _UNLESS)):
        word, found, field = item.partition(mark)
        if found:
            return action, field, word
    return _WORD, "", item


_STEPS: Final[dict[type, tuple[_Step, ...]]] = {
    # Other operators are punctuation that starts no node, so the cursor passes over them.
    **dict.fromkeys(cst.BaseBinaryOp.__subclasses__() + cst.BaseCompOp.__subclasses__(), ()),
    **{
        getattr(cst, name): tuple(map(_compile, layout.split()))
        for name, layout in _LAYOUTS.items()
        if hasattr(cst, name)
    },
}
_EXPRESSIONS: Final = frozenset(kind for kind in _STEPS if issubclass(kind, cst.BaseExpression))
_ABSENT: Final = cst.MaybeSentinel.DEFAULT
_NAME: Final[type] = cst.Name
_STRING: Final[type] = cst.SimpleString
_ATTRIBUTE: Final[type] = cst.Attribute
_CALL: Final[type] = cst.Call
_ARG: Final = cst.Arg


def find_spans(module: cst.Module, text: str) -> Spans:
    """The span of every node. Parentheses belong to it only for a tuple or a generator."""
    reader = _Reader(text)
    reader.walk(module)
    return reader.spans


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.spans: Spans = {}
        self.cursor = 0
        self.comment = -1
        """Where the next `#` is, if that is not behind the cursor."""

    def take(self, token: str) -> int:
        start = self.text.find(token, self.cursor)
        while start > self.comment:
            self.comment = self.text.find("#", self.cursor)
            if self.comment < 0:
                self.comment = len(self.text)
            elif self.comment < start:
                self.cursor = self.text.find("\n", self.comment)
                start = self.text.find(token, self.cursor)
        if start < 0:
            raise ValueError(f"lost the place of {token!r}")
        self.cursor = start + len(token)
        return start

    def walk(self, node: Any) -> int:
        kind = type(node)
        steps = _STEPS.get(kind)
        outer = start = -1
        parentheses = node.lpar if steps is None or kind in _EXPRESSIONS else ()
        for _ in parentheses:
            opened = self.take("(")
            outer = opened if outer < 0 else outer
        if kind is _NAME or kind is _STRING:
            start = self.take(node.value)
        elif kind is _ATTRIBUTE:
            start = self.walk(node.value)
            self.take(node.attr.value)
        elif kind is _CALL:
            start = self.walk(node.func)
            self.take("(")
            for arg in node.args:
                self.walk_arg(arg)
            self.take(")")
        elif steps is None:
            raise ValueError(f"unknown syntax: {kind.__name__}")
        else:
            for action, field, word in steps:
                first = -1
                if action == _WORD:
                    first = self.take(word)
                elif (child := getattr(node, field)) is None or child is _ABSENT:
                    if action == _UNLESS:
                        first = self.take(word)
                elif action == _CHILD:
                    if type(child) is tuple or type(child) is list:
                        for element in child:
                            at = (
                                self.walk_arg(element)
                                if type(element) is _ARG
                                else self.walk(element)
                            )
                            first = at if first < 0 else first
                    else:
                        first = self.walk(child)
                elif action != _UNLESS:
                    first = self.take(child if action == _TEXT else word)
                start = first if start < 0 else start
        if parentheses and (kind is cst.Tuple or kind is cst.GeneratorExp):
            self.take(")")
            self.spans[id(node)] = opened << 32 | self.cursor
            parentheses = parentheses[1:]
        else:
            self.spans[id(node)] = start << 32 | self.cursor
        for _ in parentheses:
            self.take(")")
        return start if outer < 0 else outer

    def walk_arg(self, arg: cst.Arg) -> int:
        if arg.keyword is not None:
            self.take(arg.keyword.value)
        elif arg.star:
            self.take(arg.star)
        return self.walk(arg.value)
