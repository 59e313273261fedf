"""Spells `cached_property` out, since a compiled class has no `__dict__` for it to use.

Each line keeps its number, so a traceback from compiled code is true of the source.
"""

import ast


def with_own_caches(source: str) -> str:
    lines = source.split("\n")
    for cls in ast.parse(source).body:
        methods = [each for each in getattr(cls, "body", ()) if isinstance(each, ast.FunctionDef)]
        for method in methods:
            if list(map(ast.unparse, method.decorator_list)) == ["cached_property"]:
                _spell_out(method, next(e for e in methods if e.name == "__init__"), lines)
    return "\n".join(lines)


def _spell_out(method: ast.FunctionDef, constructor: ast.FunctionDef, lines: list[str]) -> None:
    """The property takes the decorator's line and the blank one above. None is never cached."""
    assert method.returns is not None and not lines[method.lineno - 3]
    kind, kept, make = (
        ast.unparse(method.returns),
        f"self.kept_{method.name}",
        f"make_{method.name}",
    )
    first = next(each for each in constructor.body if isinstance(each, ast.Assign))
    start = lines[first.lineno - 1]
    column = first.col_offset
    lines[first.lineno - 1] = f"{start[:column]}{kept}: {kind} | None = None; {start[column:]}"
    lines[method.lineno - 3] = "    @property"
    lines[method.lineno - 2] = (
        f"    def {method.name}(self) -> {kind}: "
        f"{kept} = found = self.{make}() if {kept} is None else {kept}; return found"
    )
    lines[method.lineno - 1] = lines[method.lineno - 1].replace(method.name, make, 1)
