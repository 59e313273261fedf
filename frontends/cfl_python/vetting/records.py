"""The classes that test what they are given: Pydantic's models, and enumerations."""

import re

from cfl_python.ir import Op
from cfl_python.resolve.cells import Value
from cfl_python.resolve.classes import MODELS
from cfl_python.resolve.units import Site, Unit
from cfl_python.resolve.values import Class, Instance, Outside

_STAND_INS = re.compile(
    r"(unittest\.)?mock\.|(fastapi|ninja)\.(params\.)?(Query|Body|Form|Header|Cookie)$"
)


def is_model(cls: Class) -> bool:
    return not MODELS.isdisjoint(cls.outside)


def converts_its_fields(cls: Class) -> bool:
    """A dataclass that the tree never fills is filled by a framework, which goes by its types."""
    is_left = cls.record == "dataclass" and not any(each.given_values for each in cls.family)
    return is_left or is_model(cls)


def is_a_stand_in(value: Value) -> bool:
    """A test's mock, or a default such as `Query()`, which only says where a model comes from."""
    return type(value) is Outside and bool(_STAND_INS.match(value.name))


def models_read(unit: Unit, index: int) -> list[Class]:
    """The classes of the object, if this reads an attribute of what is sure to be a model."""
    instr = unit.body.code[index]
    found: list[Class] = []
    for value in unit.cells[instr.args[0]].values if instr.op is Op.ATTR else ():
        if is_a_stand_in(value):
            continue
        if type(value) is not Instance or not converts_its_fields(value.cls):
            return []
        found += value.cls.subclasses if value.open else [value.cls]
    return found


def is_enumeration(cls: Class) -> bool:
    return any(
        base.startswith("enum.") or base.endswith((".TextChoices", ".IntegerChoices"))
        for base in cls.outside
    )


def finds_a_member(site: Site) -> bool:
    """Whether it calls an enumeration, which gives one of its own members or raises."""
    return (
        bool(site.classes)
        and not (site.unknown or site.targets)
        and all(
            is_enumeration(cls) and not any("_missing_" in each.variables for each in cls.mro)
            for cls in site.classes
        )
    )
