"""What the validators of a Pydantic model or a dataclass suggest about one of its fields."""

from collections.abc import Iterator

from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Class, Func
from cfl_python.review.screening import Screenings
from cfl_python.vetting.facts import NOTHING, Facts
from cfl_python.vetting.reading import callee_of, constant_text
from cfl_python.vetting.records import models_read

_DECORATORS = ("field_validator", "validator")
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
        for cls in models[0].mro if models else ():
            for func in self._methods.get(cls, ()) if all(cls in m.mro for m in models) else ():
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
            if func.name.endswith(_AFTER_INIT) or "model_validator" in func.decorator_names():
                yield func, self._suggests(func, name)

    def _validates(self, func: Func, name: str) -> bool:
        code = func.home.body.code
        return any(
            not code[arg].name and constant_text(func.home, arg) in (name, "*")
            for each in func.decorators()
            if callee_of(code, each) in _DECORATORS
            for arg in each.args[1:]
        )

    def _suggests(self, func: Func, name: str = "") -> Facts:
        """With a name, it is given the whole record."""
        unit = next(iter(func.units.values()), None)
        skipped = ("cls",) if name else ("cls", "self")
        position = int(bool(func.body.params) and func.body.params[0].name in skipped)
        if unit is None or position >= len(func.body.params):
            return NOTHING
        screening = self._screenings.of(unit, frozenset({position}), 1, name)
        return screening.on_returning() if screening else NOTHING
