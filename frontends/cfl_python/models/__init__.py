"""What code outside the tree does, kept as data.

A model maps ``dotted.name(parameters)`` to a few statements that say where values go. It is
compiled to the IR and copied into each call, so the resolver and the linker need no rules of their
own for it. docs/models.md gives the form.
"""

import builtins
import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from importlib import resources
from typing import Any

from cfl_analysis.errors import CflError
from cfl_python.ir import Body
from cfl_python.models.compiler import BadModel, compile_model
from cfl_python.models.tables import Table

ANY_RECEIVER = "*"
"""Stands for the type in the models used when nothing is known of a method's receiver."""
_KEY = re.compile(r"([\w.{},*\s]+)\((.*)\)", re.DOTALL)
_CHOICE = re.compile(r"\{([^{}]*)\}")


class Models:
    def __init__(self, own: Mapping[str, str] | None = None, origin: str = "") -> None:
        """The built-in models, overridden by the user's own, which come from the file `origin`."""
        written, self._like = _built_in()
        self._written = dict(written)
        self._compiled: dict[str, Body | None] = {}
        for key, statements in (own or {}).items():
            try:
                for name, parameters in _expand(key):
                    self._written[name] = parameters, statements
                    self._compiled[name] = compile_model(name, parameters, statements)
            except BadModel as error:
                raise CflError(f"{origin}: models: {key!r}: {error}") from None
        self.types = {
            name.rpartition(".")[0]
            for name, (parameters, _) in written.items()
            if parameters.startswith("self")
        } | set(self._like)
        tables = _read("frameworks.toml")
        self.elements, self.attributes = Table(tables["elements"]), Table(tables["attributes"])
        self.entries, self.queries = Table(tables["entries"]), Table(tables["queries"])
        self.properties, self.bases = Table(tables["properties"]), Table(tables["bases"])
        self.handed_back = Table(tables["handed-back"])
        self.finders, self._decorators = Table(tables["finders"]), Table(tables["decorators"])

    def makes_property(self, decorator: str) -> bool:
        return self._decorators.group_of(decorator) == "property"

    def names(self) -> list[str]:
        return list(self._written)

    def find(self, name: str) -> Body | None:
        if name not in self._compiled:
            owner, _, member = name.rpartition(".")
            if name in self._written:
                self._compiled[name] = compile_model(name, *self._written[name])
            else:
                like = self._like.get(owner)
                self._compiled[name] = self.find(f"{like}.{member}") if like else None
        return self._compiled[name]

    def first_parameter(self, name: str) -> str:
        """That of the model, if there is one. `self` and `cls` take what it is called on."""
        model = self.find(name)
        return model.params[0].name if model and model.params else ""

    def exception(self, name: str) -> Body | None:
        """The constructor of a builtin exception that keeps its arguments only in `args`."""
        key = f"{name}()"
        if key not in self._compiled:
            kind = getattr(builtins, name.removeprefix("builtins."), None)
            is_plain = isinstance(kind, type) and set(dir(kind)) == set(dir(Exception))
            statements = f"error = new({name!r}); error.args = args; return error"
            self._compiled[key] = compile_model(name, "*args", statements) if is_plain else None
        return self._compiled[key]

    def root_type(self, name: str) -> str:
        """The type whose models this one borrows: `dict` for `OrderedDict`."""
        while name in self._like:
            name = self._like[name]
        return name


def _expand(key: str) -> Iterator[tuple[str, str]]:
    match = _KEY.fullmatch(key.strip())
    if match is None:
        raise BadModel("the key must be a dotted name and its parameters, as in 'pkg.f(a, b)'")
    pending = ["".join(match[1].split())]
    while pending:
        name = pending.pop()
        if choice := _CHOICE.search(name):
            before, after = name[: choice.start()], name[choice.end() :]
            pending += [before + option + after for option in choice[1].split(",")]
        else:
            yield name if "." in name else f"builtins.{name}", match[2].strip()


@cache
def _read(name: str) -> dict[str, Any]:
    return tomllib.loads(resources.files(__name__).joinpath(name).read_text("utf-8"))


@cache
def _built_in() -> tuple[dict[str, tuple[str, str]], dict[str, str]]:
    written: dict[str, tuple[str, str]] = {}
    like: dict[str, str] = {}
    for file in sorted(resources.files(__name__).iterdir(), key=lambda file: file.name):
        if file.name.endswith(".toml"):
            data = _read(file.name)
            like |= data.get("like", {})
            for key, statements in data["models"].items():
                written |= {name: (parameters, statements) for name, parameters in _expand(key)}
    return written, like
