"""Where each node of a libcst tree is in the text.

libcst's own PositionProvider costs more than twice the parse. This walks the tree in source order
with a cursor and finds each word, literal and bracket with ``str.find``. What lies between two of
them is only space, punctuation and comments, so the first match outside a comment is the right one.
"""

from collections.abc import Callable
from typing import Any

import libcst as cst

Spans = dict[int, int]
"""From ``id(node)`` to ``start << 32 | end``."""

# The tokens of each node in order. `.field` is a child, an optional one or a list of them;
# `word?field` is a word that is there only if the field is; `$field` is the text of a field.
_COMPREHENSION = ".elt .for_in"
_LAYOUTS = {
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
_WORD, _CHILD, _TEXT, _IF, _UNLESS = range(5)
_Step = tuple[int, str, str]


def _compile(item: str) -> _Step:
    if item[0] == "$" or (item[0] == "." and item != "..."):
        return _TEXT if item[0] == "$" else _CHILD, item[1:], ""
    for mark, action in (("?", _IF), ("!", _UNLESS)):
        word, found, field = item.partition(mark)
        if found:
            return action, field, word
    return _WORD, "", item


_STEPS: dict[type, tuple[_Step, ...]] = {
    # Other operators are punctuation that starts no node, so the cursor passes over them.
    **dict.fromkeys(cst.BaseBinaryOp.__subclasses__() + cst.BaseCompOp.__subclasses__(), ()),
    **{
        getattr(cst, name): tuple(map(_compile, layout.split()))
        for name, layout in _LAYOUTS.items()
        if hasattr(cst, name)
    },
}
_EXPRESSIONS = frozenset(kind for kind in _STEPS if issubclass(kind, cst.BaseExpression))


def find_spans(module: cst.Module, text: str) -> Spans:
    """The span of every node. Parentheses belong to it only for a tuple or a generator."""
    spans: Spans = {}
    find: Callable[..., int] = text.find
    cursor = 0
    comment = -1
    absent = cst.MaybeSentinel.DEFAULT

    def take(token: str) -> int:
        nonlocal cursor, comment
        start = find(token, cursor)
        while start > comment:
            comment = find("#", cursor)
            if comment < 0:
                comment = len(text)
            elif comment < start:
                cursor = find("\n", comment)
                start = find(token, cursor)
        if start < 0:
            raise ValueError(f"lost the place of {token!r}")
        cursor = start + len(token)
        return start

    def walk(node: Any) -> int:
        kind = type(node)
        steps = _STEPS.get(kind)
        outer = start = -1
        parentheses = node.lpar if steps is None or kind in _EXPRESSIONS else ()
        for _ in parentheses:
            opened = take("(")
            outer = opened if outer < 0 else outer
        if kind is cst.Name or kind is cst.SimpleString:
            start = take(node.value)
        elif kind is cst.Attribute:
            start = walk(node.value)
            take(node.attr.value)
        elif kind is cst.Call:
            start = walk(node.func)
            take("(")
            for arg in node.args:
                walk_arg(arg)
            take(")")
        elif steps is None:
            raise ValueError(f"unknown syntax: {kind.__name__}")
        else:
            for action, field, word in steps:
                first = -1
                if action == _WORD:
                    first = take(word)
                elif (child := getattr(node, field)) is None or child is absent:
                    if action == _UNLESS:
                        first = take(word)
                elif action == _CHILD:
                    if type(child) is tuple or type(child) is list:
                        for element in child:
                            at = walk_arg(element) if type(element) is cst.Arg else walk(element)
                            first = at if first < 0 else first
                    else:
                        first = walk(child)
                elif action != _UNLESS:
                    first = take(child if action == _TEXT else word)
                start = first if start < 0 else start
        if parentheses and (kind is cst.Tuple or kind is cst.GeneratorExp):
            take(")")
            spans[id(node)] = opened << 32 | cursor
            parentheses = parentheses[1:]
        else:
            spans[id(node)] = start << 32 | cursor
        for _ in parentheses:
            take(")")
        return start if outer < 0 else outer

    def walk_arg(arg: cst.Arg) -> int:
        if arg.keyword is not None:
            take(arg.keyword.value)
        elif arg.star:
            take(arg.star)
        return walk(arg.value)

    walk(module)
    return spans
