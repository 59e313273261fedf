"""Spells records out as plain classes, which mypyc can lay out as C structs.

The source declares its records as structs and dataclasses, which are short to write and quick in
the interpreter. To mypyc they are opaque objects whose every field is looked up by name. Each line
keeps its number, so a traceback from compiled code is true of the source.
"""

import ast

_ONLY_FOR_MYPYC = """
MYPY = False
if MYPY:
    from mypy_extensions import mypyc_attr
"""


def spelled_out(source: str) -> str:
    lines = source.split("\n")
    for node in ast.parse(source).body:
        if isinstance(node, ast.ClassDef) and _is_record(node):
            _spell_out(node, lines)
    return "\n".join([*lines, _ONLY_FOR_MYPYC])


def _is_record(node: ast.ClassDef) -> bool:
    """Only those that compare by identity, which is what a plain class does."""
    if node.decorator_list:
        (marker,) = node.decorator_list
        if not isinstance(marker, ast.Call) or ast.unparse(marker.func) != "dataclass":
            return False
        options = marker.keywords
    else:
        options = node.keywords if list(map(ast.unparse, node.bases)) == ["Struct"] else []
    return "eq=False" in map(ast.unparse, options)


def _spell_out(node: ast.ClassDef, lines: list[str]) -> None:
    def replace(part: ast.stmt | ast.expr, text: str) -> None:
        count = (part.end_lineno or 0) - part.lineno
        lines[part.lineno - 1 : part.end_lineno] = [text, *[""] * count]

    for marker in node.decorator_list:
        replace(marker, "")
    if "gc=False" in map(ast.unparse, node.keywords):
        assert not lines[node.lineno - 2]
        lines[node.lineno - 2] = "@mypyc_attr(acyclic=True)"
    lines[node.lineno - 1] = f"class {node.name}:"
    parameters, statements = ["self"], []
    for member in node.body:
        if isinstance(member, ast.AnnAssign):
            name, kind = ast.unparse(member.target), ast.unparse(member.annotation)
            replace(member, f"    {name}: {kind}")
            if member.value is not None and (fresh := _fresh(member.value)):
                parameters.append(f"{name}: {f'{kind} | None'!r} = None")
                statements.append(f"self.{name} = {fresh} if {name} is None else {name}")
            else:
                default = f" = {ast.unparse(member.value)}" if member.value else ""
                parameters.append(f"{name}: {kind}{default}")
                statements.append(f"self.{name} = {name}")
        elif ast.unparse(member) == "__hash__ = object.__hash__":
            replace(member, "")
    assert node.end_lineno is not None and not lines[node.end_lineno]
    lines[node.end_lineno] = (
        f"    def __init__({', '.join(parameters)}) -> None: {'; '.join(statements)}"
    )


def _fresh(default: ast.expr) -> str:
    """The expression for a default that each record gets anew, if it is one."""
    if isinstance(default, ast.List | ast.Dict):
        return ast.unparse(default)
    if isinstance(default, ast.Call) and ast.unparse(default.func) == "field":
        made = ast.unparse(default.keywords[0].value)
        return {"list": "[]", "dict": "{}"}.get(made, f"{made}()")
    return ""
