"""The functions that a framework finds by name: tasks, management commands and hooks."""

from typing import Final

from cfl_python.ir import Op, unwrap
from cfl_python.resolve.values import Class, Func
from cfl_python.vetting.reading import callee_of

_COMMANDS: Final = ".management.commands."
_HANDLE: Final = ".Command.handle"
_LOADING: Final = frozenset({"pre_load", "post_load", "validates_schema", "validates"})


class Registered:
    def __init__(self, funcs: list[Func]) -> None:
        self.tasks: dict[str, list[Func]] = {}
        """By their dotted names, and by the names that their decorators or arq give them."""
        self.commands: dict[str, list[Func]] = {}
        self.hooks: dict[str, list[Func]] = {}
        self.loaders: dict[Class, list[Func]] = {}
        """The methods to which a marshmallow schema gives the data that it loads."""
        self.consumers: dict[str, list[Func]] = {}
        """By name, the methods of Channels' consumers."""
        for func in funcs:
            if func.home.func is None:
                self._add(func)

    def _add(self, func: Func) -> None:
        last, params = func.name.rpartition(".")[2], func.body.params
        if func.home.cls is None:
            is_arq = func.body.is_async and bool(params) and params[0].name == "ctx"
            for name in [func.name, *_given_names(func), *[last] * is_arq]:
                self.tasks.setdefault(name, []).append(func)
        elif _COMMANDS in func.name and func.name.endswith(_HANDLE):
            name = func.name.removesuffix(_HANDLE).rpartition(".")[2]
            self.commands.setdefault(name, []).append(func)
        if any(name.endswith(("hookimpl", "hook_impl")) for name in func.decorator_names()):
            self.hooks.setdefault(last, []).append(func)
        if func.home.cls and any(
            each.startswith("channels.") for each in func.home.cls.mixed_with()
        ):
            self.consumers.setdefault(last, []).append(func)
        if func.home.cls is not None and loading_step(func):
            self.loaders.setdefault(func.home.cls, []).append(func)


def loading_step(func: Func) -> str:
    """The decorator, such as `post_load`, by which a schema's method is given the data."""
    return next((name for name in func.decorator_names() if name in _LOADING), "")


def validated_fields(func: Func) -> list[str]:
    """As in `@validates("name")`."""
    code = func.home.body.code
    calls = [each for each in func.decorators() if callee_of(code, each) == "validates"]
    given = [unwrap(code, arg) for each in calls for arg in each.args[1:]]
    return [each.name for each in given if each.op is Op.CONST]


def _given_names(func: Func) -> list[str]:
    """As in `@app.task(name="mail.send")`."""
    code = func.home.body.code
    calls = [each for each in func.decorators() if each.op is Op.CALL]
    given = [unwrap(code, arg) for each in calls for arg in each.args if code[arg].name == "name"]
    return [each.name for each in given if each.op is Op.CONST]
