"""What `isinstance` answers for the values that a run may have."""

from collections.abc import Sequence

from cfl_python.resolve.cells import Value
from cfl_python.resolve.values import Instance, Obj, Outside, Type

_COLLECTIONS = ("builtins.list", "builtins.tuple", "builtins.dict")


def is_an_instance(values: Sequence[Value], kinds: Sequence[Value]) -> bool | None:
    """The answer, if the values are known, and so are the classes, and all give the same."""
    if not values or not kinds:
        return None
    if all(_differs(value, kind) for value in values for kind in kinds):
        return False
    if len(kinds) == 1 and type(kind := kinds[0]) is Outside and kind.name in _COLLECTIONS:
        return all(type(each) is Obj and each.type == kind.name for each in values) or None
    # Several classes may be alternatives, and not a tuple.
    if len(kinds) > 1 or type(only := kinds[0]) is not Type or only.open:
        return None
    return all(type(each) is Instance and only.cls in each.cls.mro for each in values) or None


def _differs(value: Value, kind: Value) -> bool:
    if type(value) is Obj and value.type in _COLLECTIONS:
        return type(kind) is Outside and kind.name in ("builtins.str", "builtins.bytes")
    if type(value) is not Instance or type(kind) is not Type or kind.cls.protocol:
        return False
    return kind.cls not in value.cls.mro and not value.open
