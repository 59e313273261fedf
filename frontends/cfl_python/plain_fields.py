"""The reads of a model's fields that are declared so that they can hold no syntax."""

import re
from collections.abc import Iterator
from functools import cache

from cfl_python.declared import Declared, Types, pattern_of
from cfl_python.ir import Op
from cfl_python.link.frames import Linker
from cfl_python.resolve.values import Class, Instance
from cfl_python.vetting import patterns
from cfl_python.vetting.facts import AFTER_HOST, NOTHING, PLAIN, Facts
from cfl_python.vetting.records import converts_its_fields, is_model, models_read

_PLAIN = re.compile(
    r"<plain>|int|float|bool|typing\.Literal|uuid\.UUID|decimal\.Decimal|(datetime|enum|ipaddress)\.\w+"
    r"|pydantic(\.\w+)*\.(\w*(Int|Float|Bool|Date|Datetime)|UUID\d|IPvAny\w+)"
)


def declared_fields(linker: Linker, declared: Declared) -> Iterator[tuple[int, Facts]]:
    """The node of each read of a field, with what the declaration shows of its value."""
    classes = filter(converts_its_fields, linker.w.classes)
    names = {name for cls in classes for name in cls.annotations}
    if not names:
        return
    assigned = _assigned(linker, names)

    @cache
    def of_class(cls: Class, name: str) -> Facts:
        is_assigned = any((each, name) in assigned for each in (None, *cls.mro))
        is_sure = converts_its_fields(cls) and not is_assigned
        return _declared(declared, cls, name) if is_sure else NOTHING

    reads = [(read.node, read.field.name, list(read.classes)) for read in linker.field_reads]
    for unit, index, node in linker.reads:
        if node >= 0 and (name := unit.body.code[index].name) in names:
            reads.append((node, name, models_read(unit, index)))
    for node, name, models in reads:
        if models:
            yield node, frozenset.intersection(*(of_class(cls, name) for cls in models))


def is_plain_everywhere(declared: Declared, name: str, models: tuple[Class, ...]) -> bool:
    """Whether these models, or else all that have a field of this name, declare it plain."""
    known = declared.classes.values()
    owners = models or [cls for cls in known if name in cls.annotations and is_model(cls)]
    return bool(owners) and all(_declared(declared, cls, name) >= PLAIN for cls in owners)


def _assigned(linker: Linker, names: set[str]) -> set[tuple[Class | None, str]]:
    """A model does not test what is assigned to it later. None stands for an unknown class."""
    found: set[tuple[Class | None, str]] = set()
    for unit in linker.units:
        for instr in unit.body.code:
            if instr.op is Op.SET_ATTR and instr.name in names:
                for owner in unit.cells[instr.args[0]].values or [None]:
                    found.add((owner.cls if type(owner) is Instance else None, instr.name))
    return found


def _declared(declared: Declared, cls: Class, name: str) -> Facts:
    owner = next((each for each in cls.mro if name in each.annotations), None)
    if owner is None or owner.body is None or owner.unit is None:
        return NOTHING
    field = [each for each in owner.body.fields if each.name == name][-1]
    if any(each.name.endswith("SkipValidation") for each in field.annotation.args):
        return NOTHING
    pattern = pattern_of(owner.unit.module, field.pattern)
    facts = AFTER_HOST if patterns.fixes_the_host(pattern) else NOTHING
    if pattern and patterns.is_anchored(pattern, needs_start=True):
        return facts | patterns.facts_of(pattern)
    types: Types = []
    declared.read(field.annotation, owner.unit.module, types, [])
    is_plain = bool(types) and all(any(map(_PLAIN.fullmatch, t)) for t in types)
    return PLAIN if field.in_init and is_plain else facts
