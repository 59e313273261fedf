"""Finds the attributes that keep what a constructor put in them."""

from collections.abc import Iterator

from cfl_python.ir import Body, BodyKind, Op, unwrap
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.cells import Value
from cfl_python.resolve.records import is_field
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Class, Const, Instance
from cfl_python.vetting.reading import origin

_ANY = "*"
_HOOKS = ("__new__", "__setattr__", "__getattr__", "__getattribute__")
_OPENING = ("__dict__", "__init__", "__setattr__")
"""Code that reads one of these from an instance may set any of its attributes."""
_INERT_BASES = {"builtins.object", "abc.ABC", "typing.Generic"}


class Stores:
    def __init__(self, units: list[Unit]) -> None:
        self._units = units
        self._by_name: dict[str, list[tuple[Unit, int]]] | None = None
        self._known: dict[tuple[Class, str], tuple[Body, int] | None] = {}
        self._fields: dict[tuple[Class, str], bool] = {}

    def only(self, cls: Class, name: str) -> tuple[Body, int] | None:
        """The `__init__` that alone sets this attribute on the class's instances, and the value."""
        if (cls, name) not in self._known:
            self._known[cls, name] = self._find(cls, name) if _is_plain(cls, name) else None
        return self._known[cls, name]

    def keeps_its_field(self, cls: Class, name: str) -> bool:
        """Whether it is a dataclass's field that only the generated constructor sets."""
        if (cls, name) not in self._fields:
            self._fields[cls, name] = self._is_left_alone(cls, name)
        return self._fields[cls, name]

    def _is_left_alone(self, cls: Class, name: str) -> bool:
        if cls.record != "dataclass" or not is_field(cls, name) or not _is_plain(cls, ""):
            return False
        if (owner := definer(cls.mro, name)) is not None and default_of(owner, name) < 0:
            return False
        return not (self._may_set_any(cls) or self._setting(cls, name))

    def is_assigned(self, name: str) -> bool:
        """Whether a method sets it on an object whose class defines nothing of that name."""
        classes = [unit.func.home.cls for unit, _ in self._changing(name) if unit.func]
        return any(cls is not None and not definer(cls.mro, name) for cls in classes)

    def _may_set_any(self, cls: Class) -> bool:
        owners = [value for each in self._changing(_ANY) for value in _owners(*each)]
        return any(_may_be(each, cls) for each in owners if type(each) is Instance)

    def _setting(self, cls: Class, name: str) -> dict[tuple[int, int], Body]:
        return {
            (id(unit.body), at): unit.body
            for unit, at in self._changing(name)
            if not (owners := _owners(unit, at)) or any(_may_be(each, cls) for each in owners)
        }

    def _find(self, cls: Class, name: str) -> tuple[Body, int] | None:
        found = self._setting(cls, name)
        if len(found) != 1 or self._may_set_any(cls):
            return None
        (_, at), body = found.popitem()
        store = body.code[at]
        is_own = store.op is Op.SET_ATTR and origin(body.code, store.args[0]) == 0
        return (body, store.args[1]) if is_own and body.name.endswith(".__init__") else None

    def _changing(self, name: str) -> list[tuple[Unit, int]]:
        if self._by_name is None:
            self._by_name = self._all_changes()
        return self._by_name.get(name, [])

    def _all_changes(self) -> dict[str, list[tuple[Unit, int]]]:
        """The instructions that may change an attribute. Those that compute its name are `_ANY`."""
        found: dict[str, list[tuple[Unit, int]]] = {}
        for unit in _with_models(self._units):
            for at, instr in enumerate(unit.body.code):
                if instr.op is Op.SET_ATTR or instr.op is Op.DEL_ATTR:
                    names = [instr.name]
                elif instr.op is Op.SET_NAMED_ATTR:
                    given = unit.cells[instr.args[1]].values
                    names = [str(v.key) if type(v) is Const else _ANY for v in given] or [_ANY]
                elif instr.op is Op.SET_ATTRS or (instr.op is Op.ATTR and instr.name in _OPENING):
                    names = [_ANY]
                else:
                    continue
                for name in names:
                    found.setdefault(name, []).append((unit, at))
        return found


def _with_models(units: list[Unit]) -> Iterator[Unit]:
    """Also the models that they call, such as that of `setattr`."""
    pending, seen = list(units), set[Unit]()
    while pending:
        yield (unit := pending.pop())
        for site in (each for sites in unit.sites.values() for each in sites.values()):
            for model in (target.unit for target in site.targets):
                if model is not None and model.body.kind is BodyKind.MODEL and model not in seen:
                    seen.add(model)
                    pending.append(model)


def _is_plain(cls: Class, name: str) -> bool:
    """Whether no descriptor, default, hook or outside base has a say in the attribute."""
    has_a_say = cls.metaclass or any(definer(cls.mro, each) for each in (name, *_HOOKS))
    return not has_a_say and _INERT_BASES.issuperset(cls.outside)


def default_of(cls: Class, name: str) -> int:
    """The constant that its body gives the field, or -1. Anything else may be a descriptor."""
    code = cls.body.code if cls.body and name in cls.annotations else []
    given = [each.args[0] for each in code if each.op is Op.DEFINE and each.name == name]
    return given[0] if len(given) == 1 and unwrap(code, given[0]).op is Op.CONST else -1


def _owners(unit: Unit, store: int) -> list[Value]:
    return list(unit.cells[unit.body.code[store].args[0]].values)


def _may_be(value: Value, cls: Class) -> bool:
    if type(value) is not Instance:
        return True
    return value.cls is cls or value.cls.protocol or (value.open and value.cls in cls.mro)
