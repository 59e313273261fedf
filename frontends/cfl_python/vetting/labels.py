"""Constants that only name something, however secret their own names sound."""

from collections.abc import Iterable, Iterator

from cfl_python.ir import Instr, Op, TypeExpr
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Const, Instance, Type
from cfl_python.vetting.records import is_enumeration

LABEL = "<label>"
_KINDS = ("ENV_", "VAR_", "KEY_", "PROP_", "SETTING_", "ARG_", "COLUMN_", "RESOURCE_")
"""As in `ENV_PASSWORD = "APP_PASSWORD"`."""


def labels(reads: Iterable[tuple[Unit, int, int]]) -> Iterator[int]:
    """The reads of an enumeration's members, of routes, and of keys that spell their own name.

    Also those of a sentence about a secret, and of a secret that does not show itself.
    """
    for unit, index, node in reads:
        instr = unit.body.code[index]
        if node >= 0 and instr.name.isupper():
            values = unit.cells[index].values
            is_spelt = bool(values) and all(_spells(value, instr.name) for value in values)
            if is_spelt or _is_member(unit, instr):
                yield node
        elif node >= 0 and instr.op is Op.ATTR and _is_wrapped(unit, instr):
            yield node


def _is_wrapped(unit: Unit, instr: Instr) -> bool:
    """Whether it is declared as a `SecretStr`, whose text is stars."""
    for owner in unit.cells[instr.args[0]].values:
        for cls in owner.cls.mro if type(owner) is Instance and owner.cls.outside else ():
            if (kind := cls.annotations.get(instr.name)) is not None:
                return hides_itself(kind)
    return False


def hides_itself(kind: TypeExpr) -> bool:
    return any(each.name.endswith("SecretStr") for each in (kind, *kind.args))


def _spells(value: Value, name: str) -> bool:
    text = value.key if isinstance(value, Const) else None
    if not isinstance(text, str):
        return False
    last = name.rpartition("_")[2]
    if len(words := text.upper().split()) > 3:
        return any(last in word for word in words)
    if len(words) > 1:
        return name.endswith("_".join(words))
    spelt = text.strip("/").upper().replace("-", "_")
    return spelt == name or (name.startswith(_KINDS) and spelt.endswith((last, f"{last}S")))


def _is_member(unit: Unit, instr: Instr) -> bool:
    owners = unit.cells[instr.args[0]].values if instr.op is Op.ATTR else ()
    return bool(owners) and all(
        isinstance(owner, Type) and is_enumeration(owner.cls) for owner in owners
    )
