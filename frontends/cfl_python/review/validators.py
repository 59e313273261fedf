"""What the validators of a model, a dataclass or a view suggest about a field or a parameter."""

from collections.abc import Iterator

from cfl_python.ir import VALIDATOR, CallKind, Instr, Op, ParamKind, TypeExpr, unwrap
from cfl_python.link.dependencies import values_named
from cfl_python.resolve.entries import ROUTES
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Alias, Class, Func, Module
from cfl_python.review.screening import Screenings
from cfl_python.vetting.facts import NOTHING, Facts
from cfl_python.vetting.reading import callee_of, constant_text
from cfl_python.vetting.records import models_read

_DECORATORS = ("field_validator", "validator")
_OF_WHOLE = frozenset({"model_validator", "root_validator"})
_DEEPEST_TYPE = 8
_AFTER_INIT = (".__post_init__", ".model_post_init")


class Validators:
    def __init__(self, funcs: list[Func], screenings: Screenings) -> None:
        self._screenings = screenings
        self._methods: dict[Class, list[Func]] = {}
        for func in funcs:
            if func.home.cls is not None:
                self._methods.setdefault(func.home.cls, []).append(func)

    def of_read(self, unit: Unit, index: int) -> Iterator[tuple[Func, Facts]]:
        """Each validator that the value has passed, whichever its model is."""
        models, name = models_read(unit, index), unit.body.code[index].name
        if unit.func is not None and unit.func.routed and index < len(unit.params):
            for func in _dependencies(unit.func):
                yield func, self._of_parameter(func, name)
            for func in _in_annotation(unit.body.params[index].annotation, unit.module):
                yield func, self._suggests(func)
        for func in _wrappers(unit.func) if unit.func and index < len(unit.params) else ():
            yield func, self._before_passing_on(func, name)
        for cls in [c for c in models[0].mro if all(c in m.mro for m in models)] if models else ():
            for func in _named_by(cls, name):
                yield func, self._suggests(func)
            for func in self._methods.get(cls, ()):
                if self._validates(func, name):
                    yield func, self._suggests(func)
                yield from self._of_whole([func], name)

    def of_record(self, unit: Unit, index: int, name: str) -> Iterator[tuple[Func, Facts]]:
        """What the class that this call constructs does with the field once it has them all."""
        site = unit.sites.get(index, {}).get("")
        for cls in site.classes[0].mro if site and len(site.classes) == 1 else ():
            yield from self._of_whole(self._methods.get(cls, []), name)

    def _of_whole(self, methods: list[Func], name: str) -> Iterator[tuple[Func, Facts]]:
        for func in methods:
            if func.name.endswith(_AFTER_INIT) or not _OF_WHOLE.isdisjoint(func.decorator_names()):
                yield func, self._suggests(func, name)

    def _of_parameter(self, func: Func, name: str) -> Facts:
        """FastAPI gives a view and its dependencies the same value for one name."""
        params = frozenset(at for at, each in enumerate(func.body.params) if each.name == name)
        unit = func.any_unit()
        screening = self._screenings.of(unit, params, 1) if unit and params else None
        return screening.on_returning() if screening else NOTHING

    def _before_passing_on(self, wrapper: Func, name: str) -> Facts:
        """A wrapper of a view gets a route's parameter under its name, or among its keywords."""
        params, code, unit = wrapper.body.params, wrapper.body.code, wrapper.any_unit()
        named = [at for at, each in enumerate(params) if each.name == name]
        rest = [at for at, each in enumerate(params) if each.kind is ParamKind.DOUBLE_STAR]
        wrapped = {each.name for each in wrapper.home.body.params}
        calls = [
            at
            for at, each in enumerate(code)
            if callee_of(code, each) in wrapped and code[each.args[0]].op is Op.CELL
        ]
        if unit is None or not calls or not (named or rest):
            return NOTHING
        screening = self._screenings.of(unit, frozenset(named or rest), 1, "" if named else name)
        return screening.before(calls, (), (), ()) if screening else NOTHING

    def _validates(self, func: Func, name: str) -> bool:
        return any(_is_for(func.home, each, name) for each in func.decorators())

    def _suggests(self, func: Func, name: str = "") -> Facts:
        """With a name, it is given the whole record."""
        unit = next(iter(func.units.values()), None)
        skipped = ("cls",) if name else ("cls", "self")
        position = int(bool(func.body.params) and func.body.params[0].name in skipped)
        if unit is None or position >= len(func.body.params):
            return NOTHING
        screening = self._screenings.of(unit, frozenset({position}), 1, name)
        return screening.on_returning() if screening else NOTHING


def _is_for(unit: Unit, decorator: Instr, name: str) -> bool:
    code = unit.body.code
    return callee_of(code, decorator) in _DECORATORS and any(
        not code[arg].name and constant_text(unit, arg) in (name, "*") for arg in decorator.args[1:]
    )


def _named_by(cls: Class, name: str) -> Iterator[Func]:
    """The validators of a field that are written elsewhere than in the class."""
    if (unit := cls.unit) is None:
        return
    yield from _in_annotation(cls.annotations.get(name), unit.module)
    for call in unit.body.code:
        is_applied = call.op is Op.CALL and len(call.args) == 2 and call.number == CallKind.WRITTEN
        if is_applied and _is_for(unit, unwrap(unit.body.code, call.args[0]), name):
            yield from (each for each in unit.cells[call.args[1]].values if type(each) is Func)


def _in_annotation(written: TypeExpr | None, module: Module, depth: int = 0) -> Iterator[Func]:
    """As in `Annotated[str, AfterValidator(check)]`, also under an alias or beside None."""
    if written is None or depth > _DEEPEST_TYPE:
        return
    if written.name == VALIDATOR:
        yield from (each for each in values_named(module, written.args[0]) if type(each) is Func)
    parts = [each for each in written.args if each.name != "None"]
    if written.name.endswith("Annotated") or len(parts) == 1:
        for each in parts:
            yield from _in_annotation(each, module, depth + 1)
    for alias in values_named(module, written) if not parts else ():
        if type(alias) is Alias:
            yield from _in_annotation(alias.type, alias.module, depth + 1)


def _wrappers(func: Func) -> Iterator[Func]:
    """What the tree's own decorators make of it, up to one that routes it."""
    for number, name in enumerate(func.decorator_names(), 1):
        if name in ROUTES:
            return
        made = func.home.cells[func.decorated(number)].values
        if len(made) == 1 and type(made[0]) is Func and made[0] is not func:
            yield made[0]


def _dependencies(view: Func) -> Iterator[Func]:
    """What `Depends` is given in its defaults and its decorators."""
    code = view.home.body.code
    parts = [*view.decorators(), *(unwrap(code, each) for each in code[view.at].args)]
    for instr in parts:
        if callee_of(code, instr) in ("Depends", "Security") and len(instr.args) > 1:
            values = view.home.cells[instr.args[1]].values
            yield from (each for each in values if type(each) is Func and len(values) == 1)
        elif instr.op in (Op.CALL, Op.BUILD):
            parts += [unwrap(code, each) for each in instr.args]
