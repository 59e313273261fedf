"""What the validators of a Pydantic model suggest about a field that is read from it."""

from collections.abc import Iterator

from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Class, Func
from cfl_python.review.screening import Screenings
from cfl_python.vetting.facts import NOTHING, Facts
from cfl_python.vetting.reading import callee_of, constant_text
from cfl_python.vetting.records import models_read

_DECORATORS = ("field_validator", "validator")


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
        for cls in models[0].mro if models else ():
            for func in self._methods.get(cls, ()) if all(cls in m.mro for m in models) else ():
                if self._validates(func, name):
                    yield func, self._suggests(func)

    def _validates(self, func: Func, name: str) -> bool:
        code = func.home.body.code
        return any(
            not code[arg].name and constant_text(func.home, arg) in (name, "*")
            for each in func.decorators()
            if callee_of(code, each) in _DECORATORS
            for arg in each.args[1:]
        )

    def _suggests(self, func: Func) -> Facts:
        unit = next(iter(func.units.values()), None)
        position = int(bool(func.body.params) and func.body.params[0].name in ("cls", "self"))
        if unit is None or position >= len(func.body.params):
            return NOTHING
        screening = self._screenings.of(unit, frozenset({position}), 1)
        return screening.on_returning() if screening else NOTHING
