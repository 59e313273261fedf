"""Compiles a model, a few statements in a subset of Python, to a body of the IR."""

import ast
import textwrap

from cfl_python.ir import (
    Block,
    Body,
    BodyKind,
    CallKind,
    Constant,
    Instr,
    Op,
    Param,
    ParamKind,
    Part,
)

# The words that are one instruction: its op, its name and how many operands it takes.
_WORDS = {
    "each": (Op.ITERATE, "", 1),
    "items": (Op.TAKE, Part.ITEM, 1),
    "keys": (Op.TAKE, Part.KEY, 1),
    "values": (Op.TAKE, Part.VALUE, 1),
    "add": (Op.PUT, Part.ITEM, 2),
    "add_key": (Op.PUT, Part.KEY, 2),
    "add_value": (Op.PUT, Part.VALUE, 2),
    "fill": (Op.PUT, Part.WHOLE, 2),
    "merge": (Op.MERGE, "", 2),
    "clear": (Op.CLEAR, "", 1),
    "copy": (Op.CLONE, "", 1),
    "deep_copy": (Op.CLONE, "deep", 1),
    "sequence": (Op.REST, "0", 1),
    "str": (Op.FORMAT, "__str__", 1),
    "repr": (Op.FORMAT, "__repr__", 1),
    "format": (Op.FORMAT, "__format__", 1),
    "bool": (Op.TEST, "", 1),
    "enter": (Op.ENTER, "", 1),
    "leave": (Op.EXIT, "", 1),
    "when": (Op.IF_GIVEN, "when", 2),
    "unless": (Op.IF_GIVEN, "unless", 2),
    "functions": (Op.ONLY_FUNCTIONS, "", 1),
    "set_attributes": (Op.SET_ATTRS, "", 2),
    "getattr": (Op.NAMED_ATTR, "", 2),
    "setattr": (Op.SET_NAMED_ATTR, "", 3),
}
_OTHER_WORDS = ("derive", "new", "special", "convert", "operator", "later", "starting")


class BadModel(Exception):
    """The message says what in the model is wrong."""


def compile_model(name: str, parameters: str, statements: str) -> Body:
    source = (
        f"async def _({parameters}):\n{textwrap.indent(textwrap.dedent(statements), ' ')}\n pass"
    )
    try:
        (function,) = ast.parse(source).body
    except (SyntaxError, ValueError) as error:
        raise BadModel(getattr(error, "msg", "invalid syntax")) from None
    assert isinstance(function, ast.AsyncFunctionDef)
    compiler = _Compiler(Body(BodyKind.MODEL, name, params=_parameters(function.args), exit=0))
    for statement in function.body:
        compiler.statement(statement)
    compiler.body.blocks.append(Block(0, len(compiler.body.code), []))
    return compiler.body


def _parameters(args: ast.arguments) -> list[Param]:
    groups = (
        (args.posonlyargs, ParamKind.POSITIONAL_ONLY),
        (args.args, ParamKind.ORDINARY),
        ([args.vararg] if args.vararg else [], ParamKind.STAR),
        (args.kwonlyargs, ParamKind.KEYWORD_ONLY),
        ([args.kwarg] if args.kwarg else [], ParamKind.DOUBLE_STAR),
    )
    return [Param(arg.arg, kind) for group, kind in groups for arg in group]


def _qualified(node: ast.expr) -> str:
    if not (isinstance(node, ast.Constant) and isinstance(node.value, str)):
        raise BadModel(f"{ast.unparse(node)} must be the name of a type, in quotes")
    return node.value if "." in node.value else f"builtins.{node.value}"


class _Compiler:
    def __init__(self, body: Body) -> None:
        self.body = body
        self.variables = {
            param.name: self.emit(Op.PARAM, (), param.name, index)
            for index, param in enumerate(body.params)
        }

    def emit(self, op: Op, args: tuple[int, ...] = (), name: str = "", number: int = 0) -> int:
        self.body.code.append(Instr(op, args, name, number))
        return len(self.body.code) - 1

    def statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Pass():
                pass
            case ast.Expr(value):
                self.value(value)
            case ast.Return(ast.expr() as value):
                self.emit(Op.RETURN, (self.value(value),))
            case ast.Assign([ast.Name(name)], value):
                self.variables[name] = self.value(value)
            case ast.Assign([ast.Attribute(owner, name)], value):
                self.emit(Op.SET_ATTR, self.values([owner, value]), name)
            case ast.Assign([ast.Subscript(owner, key)], value):
                self.emit(Op.SET_ITEM, self.values([owner, key, value]))
            case ast.Delete([ast.Subscript(owner, key)]):
                self.emit(Op.DEL_ITEM, self.values([owner, key]))
            case _:
                raise BadModel(f"a model cannot say '{ast.unparse(node).splitlines()[0]}'")

    def values(self, nodes: list[ast.expr]) -> tuple[int, ...]:
        return tuple([self.value(node) for node in nodes])

    def value(self, node: ast.expr) -> int:
        match node:
            case ast.Name(name) if name in self.variables:
                return self.variables[name]
            case ast.Name(name):
                raise BadModel(f"'{name}' is not a parameter or a variable of the model")
            case ast.Constant(None):
                return self.emit(Op.CONST, (), "None", Constant.NONE)
            case ast.Constant(str(text)):
                return self.emit(Op.CONST, (), text, Constant.STR)
            case ast.Constant(int(number)):
                return self.emit(Op.CONST, (), str(int(number)), Constant.INT)
            case ast.Attribute(owner, name):
                return self.emit(Op.ATTR, (self.value(owner),), name)
            case ast.Subscript(owner, key):
                return self.emit(Op.ITEM, self.values([owner, key]))
            case ast.BoolOp(ast.Or(), choices):
                return self.emit(Op.EITHER, self.values(choices))
            case ast.Tuple(items):
                return self.emit(Op.BUILD, self.values(items), "builtins.tuple")
            case ast.List(items):
                return self.new("builtins.list", items)
            case ast.Await(value):
                return self.emit(Op.AWAIT, (self.value(value),))
            case ast.Call(ast.Name(word), args, keywords) if self.is_word(word):
                return self.word(word, args, keywords)
            case ast.Call(callee, args, keywords):
                return self.call(callee, args, keywords, CallKind.WRITTEN)
        raise BadModel(f"a model cannot say '{ast.unparse(node)}'")

    def is_word(self, name: str) -> bool:
        """A record's field may have the name of a word, and its constructor calls no field."""
        return name not in self.variables or "_self_" in self.variables

    def word(self, word: str, args: list[ast.expr], keywords: list[ast.keyword]) -> int:
        match word, args, keywords:
            case _, _, [] if word in _WORDS and len(args) == _WORDS[word][2]:
                return self.emit(_WORDS[word][0], self.values(args), _WORDS[word][1])
            case "derive", _, []:
                return self.emit(Op.DERIVE, self.values(args))
            case "derive", _, [ast.keyword("type", kind)]:
                return self.emit(Op.DERIVE, self.values(args), _qualified(kind))
            case "new", [kind, *items], []:
                return self.new(_qualified(kind), items)
            case "special", [owner, ast.Constant(str(name)), *rest], []:
                return self.emit(Op.SPECIAL, self.values([owner, *rest]), name)
            case "convert", [owner, ast.Constant(str(name))], []:
                return self.emit(Op.SPECIAL, (self.value(owner),), name, 1)
            case "operator", [ast.Constant(str(name)), *operands], [] if len(operands) in (1, 2):
                return self.emit(Op.OPERATOR, self.values(operands), name)
            case "starting", [ast.Constant(str())], []:
                return self.emit(Op.DERIVE, self.values(args), "builtins.str", 1)
            case "later", [callee, *rest], _:
                return self.call(callee, rest, keywords, CallKind.LATER)
        known = sorted([*_WORDS, *_OTHER_WORDS])
        if word in known:
            raise BadModel(f"'{word}' does not take these arguments")
        raise BadModel(f"'{word}' is not one of the words of a model: {', '.join(known)}")

    def new(self, kind: str, items: list[ast.expr]) -> int:
        values = self.values(items)
        result = self.emit(Op.BUILD, (), kind, 1)
        for value in values:
            self.emit(Op.PUT, (result, value), Part.ITEM)
        return result

    def call(
        self, callee: ast.expr, args: list[ast.expr], keywords: list[ast.keyword], kind: CallKind
    ) -> int:
        passed = [(a.value, "*") if isinstance(a, ast.Starred) else (a, "") for a in args]
        passed += [(keyword.value, keyword.arg or "**") for keyword in keywords]
        function = self.value(callee)
        operands = [self.emit(Op.ARG, (self.value(value),), key) for value, key in passed]
        return self.emit(Op.CALL, (function, *operands), "", kind)
