"""The modules of an application, read with `ast`, and the edits to make in them."""

import ast
import tokenize
import warnings
from dataclasses import dataclass, field
from pathlib import Path

Function = ast.FunctionDef | ast.AsyncFunctionDef
_LEFT_OUT = {"migrations", "node_modules", "__main__"}
_LEFT_OUT |= {"test", "tests", "testing", "test_utils", "conftest"}


@dataclass(eq=False)
class Module:
    path: Path
    name: str
    syntax: ast.Module
    lines: list[str]
    encoding: str
    imports: set[str]
    """The top-level packages that it imports."""
    _added: dict[int, list[str]] = field(default_factory=dict)

    def append(self, code: str) -> None:
        self._added.setdefault(len(self.lines), []).extend(["", "", *code.splitlines()])

    def insert(self, function: Function, code: str) -> None:
        """Make the code the first thing that the function does."""
        first = function.body[0]
        indent = self.lines[first.lineno - 1][: first.col_offset]
        if ast.get_docstring(function) is not None:
            index = first.end_lineno or first.lineno
        else:
            index = min(node.lineno for node in [first, *getattr(first, "decorator_list", ())]) - 1
        self._added.setdefault(index, []).extend(indent + line for line in code.splitlines())

    def has_room(self, function: Function) -> bool:
        first = function.body[0]
        return not self.lines[first.lineno - 1][: first.col_offset].strip()

    def save(self) -> list[str]:
        """Write the edits, and return the new lines, or none if there was no edit."""
        if not self._added:
            return []
        lines = list(self.lines)
        for index in sorted(self._added, reverse=True):
            lines[index:index] = self._added[index]
        text = "\n".join(lines) + "\n"
        with warnings.catch_warnings(action="ignore"):
            compile(text, self.path, "exec", dont_inherit=True)
        self.path.write_text(text, self.encoding)
        return lines


def read_modules(root: Path) -> list[Module]:
    """The modules that can be imported from `root`, apart from tests and migrations."""
    modules = []
    for path in sorted(root.rglob("*.py")):
        parts = path.relative_to(root).with_suffix("").parts
        folders = path.parents[: len(parts) - 1]
        if _LEFT_OUT.intersection(parts) or not all(map(str.isidentifier, parts)):
            continue
        if not all((folder / "__init__.py").exists() for folder in folders):
            continue
        try:
            with tokenize.open(path) as file, warnings.catch_warnings(action="ignore"):
                text, encoding = file.read(), file.encoding
                syntax = ast.parse(text)
        except (SyntaxError, ValueError, OSError):
            continue
        name = ".".join(parts).removesuffix(".__init__")
        # The last, empty line keeps what is appended apart from what ends the last function.
        lines = (text + "\n").split("\n")
        modules.append(Module(path, name, syntax, lines, encoding, _imports(syntax)))
    return modules


def _imports(syntax: ast.Module) -> set[str]:
    names = []
    for node in ast.walk(syntax):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.append(node.module)
    return {name.partition(".")[0] for name in names}
