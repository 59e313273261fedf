"""The constants that a replay knows, and how they compare."""

import operator
from typing import NamedTuple

from cfl_python.ir import Constant, Instr, Op, unwrap
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import (
    Class,
    Const,
    Func,
    Instance,
    Origin,
    Outside,
    Type,
    Variable,
    Wrapped,
)
from cfl_python.vetting.reading import callee_of, defining, origin
from cfl_python.vetting.records import is_enumeration

_NAMED = -1
_MOST_DIGITS = 18
_KNOWN = (Constant.NONE, Constant.STR, Constant.INT, Constant.BOOL)
_SURE = {"PY2": "False", "PY3": "True", "TYPE_CHECKING": "False"}
_SETTINGS = ("settings", "config", "conf", "env")
ORDERS = {"lt": operator.lt, "le": operator.le, "gt": operator.gt, "ge": operator.ge}
_ARITHMETIC = ("add", "sub", "mul", "floordiv", "mod")
TEXT_METHODS = {"lower": 0, "upper": 0, "strip": 0, "startswith": 1, "endswith": 1}
"""Each with how many arguments it takes."""
_INERT_BASES = {"builtins.object", "abc.ABC", "typing.Generic"}


class Literal(NamedTuple):
    kind: int
    """A `Constant`, or `_NAMED`."""
    text: str
    owner: str = ""
    """The module or class of a named constant. Its value may be a setting that people edit, so it
    is compared only with that owner's others."""


NONE = Literal(Constant.NONE, "None")


def boolean(answer: bool) -> Literal:
    return Literal(Constant.BOOL, str(answer))


def truth(known: Literal | None) -> bool | None:
    if known is None or known.kind == _NAMED:
        return None
    is_text = known.kind == Constant.STR
    return bool(known.text) if is_text else known.text not in ("None", "False", "0")


def are_equal(one: Literal | None, other: Literal | None) -> bool | None:
    if one is None or other is None or one.owner != other.owner:
        return None
    # `True == 1`, though their texts differ.
    return None if {one.kind, other.kind} == {Constant.BOOL, Constant.INT} else one == other


def in_order(name: str, one: Literal, other: Literal | None) -> bool | None:
    """The answer of `<` or its kind."""
    left, right = _number(one), _number(other)
    if left is None or right is None or name not in ORDERS:
        return None
    return bool(ORDERS[name](left, right))


def _number(known: Literal | None) -> int | None:
    if known is None or known.kind != Constant.INT or len(known.text) > _MOST_DIGITS:
        return None
    return int(known.text) if known.text.removeprefix("-").isdecimal() else None


def computed(instr: Instr, one: Literal | None, other: Literal | None) -> Literal | None:
    """The result of arithmetic on integers, or of an index into a text."""
    left, right = _number(one), _number(other)
    if one is None or right is None:
        return None
    if instr.op is Op.ITEM:
        is_inside = one.kind == Constant.STR and -len(one.text) <= right < len(one.text)
        return (
            Literal(Constant.STR, one.text[right]) if is_inside and "\\" not in one.text else None
        )
    divides_by_zero = right == 0 and instr.name in ("floordiv", "mod")
    if left is None or instr.name not in _ARITHMETIC or divides_by_zero:
        return None
    return Literal(Constant.INT, str(getattr(operator, instr.name)(left, right)))


def of_method(name: str, text: Literal | None, args: list[Literal | None]) -> Literal | None:
    """What one of the plainest methods of a string gives."""
    given = [each.text for each in (text, *args) if each and each.kind == Constant.STR]
    if len(given) != len(args) + 1 or TEXT_METHODS.get(name) != len(args):
        return None
    result = getattr(str, name)(*given)
    return Literal(Constant.STR, result) if isinstance(result, str) else boolean(result)


def is_in(part: Literal, whole: Literal) -> bool | None:
    return part.text in whole.text if part.kind == whole.kind == Constant.STR else None


def is_among(known: Literal | None, unit: Unit, value: int) -> bool | None:
    """Whether it is in a collection that is written out in place, or is named and cannot change."""
    home, at = defining(unit, value)
    code, made = home.body.code, home.body.code[at]
    is_frozen = callee_of(code, made) == "frozenset" and len(made.args) == 2
    is_fixed = is_frozen or made.name == "builtins.tuple" or unit.body.code[value] is made
    at = origin(code, made.args[1]) if is_frozen else at
    if known is None or not is_fixed or code[at].op is not Op.BUILD or code[at].number:
        return None
    if code[at].name == "builtins.dict" or any(i.op is Op.PUT and i.args[0] == at for i in code):
        return None
    if home is not unit and _may_be_replaced(unit, origin(unit.body.code, value)):
        return None
    answers = {are_equal(known, literal_of(home, each)) for each in code[at].args}
    return True if True in answers else None if None in answers else False


def literal_of(unit: Unit, value: int) -> Literal | None:
    """The constant that is written there, or named in capitals."""
    value = origin(unit.body.code, value)
    instr = unit.body.code[value]
    if instr.op not in (Op.GLOBAL, Op.ATTR) or not instr.name.isupper():
        return _written(instr)
    if instr.name in _SURE:
        return Literal(Constant.BOOL, _SURE[instr.name])
    owners = unit.cells[instr.args[0]].values if instr.op is Op.ATTR else ()
    if len(owners) == 1 and type(owner := owners[0]) is Type and is_enumeration(owner.cls):
        return _member(owner.cls, instr.name)
    if instr.op is Op.GLOBAL and instr.name.startswith("_") and not _may_be_replaced(unit, value):
        # A private flag is no setting.
        home, at = defining(unit, value)
        if (flag := _written(home.body.code[at])) and flag.kind == Constant.BOOL:
            return flag
    values = unit.cells[value].values
    if len(values) != 1 or _may_be_replaced(unit, value):
        return None
    only = values[0]
    if type(only) is Outside and only.origin is not Origin.MADE and not only.calls:
        module, _, name = only.name.rpartition(".")
        return None if module.lower().endswith(_SETTINGS) else Literal(_NAMED, name, module)
    if type(only) is Const and (variables := _variables(unit, value)):
        return Literal(_NAMED, repr(only.key), variables[0].name.rpartition(".")[0])
    return None


def _member(cls: Class, name: str) -> Literal | None:
    """Two members with one value are the same. One that is computed may be, too."""
    code = cls.body.code if cls.body else []
    given = [unwrap(code, i.args[0]) for i in code if i.op is Op.DEFINE and i.name == name]
    if len(given) != 1 or not (given[0].op is Op.CONST or callee_of(code, given[0]) == "auto"):
        return None
    return Literal(_NAMED, repr(given[0].name) if given[0].op is Op.CONST else name, cls.name)


def _written(instr: Instr) -> Literal | None:
    if instr.op is not Op.CONST or instr.number not in _KNOWN or instr.name == "...":
        return None
    return NONE if instr.number == Constant.NONE else Literal(instr.number, instr.name)


def _variables(unit: Unit, read: int) -> list[Variable]:
    found = [v for each in unit.reads.get(read, ()) for at in each.lookups for v in at.variables]
    return [*unit.variables.get(read, ()), *found]


def _may_be_replaced(unit: Unit, read: int) -> bool:
    """Whether a function assigns to what is read, or a subclass has its own."""
    variables = _variables(unit, read)
    is_stored = any(at.stored for each in unit.reads.get(read, ()) for at in each.lookups)
    if is_stored or len(set(variables)) > 1 or unit.body.code[read].name in unit.module.shared:
        return True
    return any(each.foreign.values for each in variables)


def class_flag(name: str, receivers: list[Value]) -> Literal | None:
    """What an attribute is for these objects, if it is a constant by which related classes differ.

    One that all classes of the tree share is an option, which a subclass elsewhere may set.
    """
    owners = [each for each in receivers if isinstance(each, Instance | Type)]
    if not owners or len(owners) < len(receivers) or any(name in each.fields for each in owners):
        return None
    classes = {c for each in owners for c in (each.cls.subclasses if each.open else [each.cls])}
    found = {_flag(cls, name) for cls in classes}
    if len(found) != 1 or (known := found.pop()) is None:
        return None
    kin = (each for base in owners[0].cls.mro for each in base.subclasses if name in each.variables)
    return known if any(_flag(each, name) not in (known, None) for each in kin) else None


def _flag(cls: Class, name: str) -> Literal | None:
    """The constant in a variable of the class, or the one that a property always returns."""
    owner = definer(cls.mro, name)
    if owner is None or owner.unit is None or name not in owner.variables or cls.protocol:
        return None
    if any(each.record or name in each.stored for each in cls.mro) or cls.metaclass:
        return None
    objects: list[Instance | Type] = [cls.instance]
    objects += [each for c in cls.mro for each in (c.any_instance, c.exact, c.any_type)]
    if any(name in each.fields for each in objects):
        return None
    variable, code = owner.variables[name], owner.unit.body.code
    given = [each.args[0] for each in code if each.op is Op.DEFINE and each.name == name]
    if len(given) != 1 or variable.foreign.values or not _INERT_BASES.issuperset(cls.outside):
        return None
    for member in variable.cell.values:
        if type(member) is Wrapped and member.form == "property":
            getters = [each for each in member.roles["get"].values if type(each) is Func]
            inner = getters[0].body.code if len(getters) == 1 else []
            results = {_written(unwrap(inner, i.args[0])) for i in inner if i.op is Op.RETURN}
            return results.pop() if len(results) == 1 else None
    return literal_of(owner.unit, given[0])
