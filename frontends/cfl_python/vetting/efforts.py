"""Whether a function that is named like a guard of paths does anything that one must."""

import re
from typing import Final

from cfl_python.ir import Instr, Op
from cfl_python.resolve.units import Site, Unit
from cfl_python.vetting.direct import CHARACTER_TESTS
from cfl_python.vetting.reading import NORMALISING, callee_of, site_given

_SIGNS: Final = CHARACTER_TESTS | {
    *("basename", "commonpath", "commonprefix", "relative_to", "is_relative_to", "relpath"),
    *("samefile", "isabs", "is_absolute", "parts", "parent", "parents", "name", "sep"),
    *("sub", "match", "fullmatch", "search", "translate", "ascii_letters", "slugify"),
}
_DELEGATING: Final = re.compile(r"safe|secure|valid|saniti")
_OF_SOMETHING_ELSE: Final = re.compile(r"_(ext|extension|suffix|\w*type|size|length|limits?)$")
_DEEPEST: Final = 4


def goes_unguarded(unit: Unit, argument: int) -> bool:
    """Whether it goes only to functions of the tree that take no look at where a path leads."""
    site = site_given(unit, argument)
    if site is None or not _is_own(site):
        return False
    found = _callees(site)
    if all(_OF_SOMETHING_ELSE.search(each.body.name) for each in found):
        return True
    for _ in range(_DEEPEST):
        inner = [to for each in found for by in each.sites.values() for to in _callees(by.get(""))]
        found = list(dict.fromkeys([*found, *inner]))
    names = {_name(each, at, instr) for each in found for at, instr in enumerate(each.body.code)}
    is_compared = "startswith" in names and not names.isdisjoint(NORMALISING)
    return names.isdisjoint(_SIGNS) and not is_compared


def _is_own(site: Site) -> bool:
    return bool(site.targets) and not site.unknown and len(_callees(site)) == len(site.targets)


def _callees(site: Site | None) -> list[Unit]:
    return [each.unit for each in site.targets if each.unit and each.unit.func] if site else []


def _name(unit: Unit, index: int, instr: Instr) -> str:
    """A slash counts as `sep`, and a call of another guard that cannot be read as `basename`."""
    if instr.op is Op.CONST:
        is_a_slash = "/" in instr.name and not re.search(r"\w|\.\.", instr.name)
        return "sep" if is_a_slash and not _only_joins(unit.body.code, index) else ""
    name, site = callee_of(unit.body.code, instr), unit.sites.get(index, {}).get("")
    if _DELEGATING.search(name) and not (site and _is_own(site)):
        return "basename"
    return instr.name if instr.op is Op.ATTR else name


def _only_joins(code: list[Instr], text: int) -> bool:
    return all(each.op in (Op.OPERATOR, Op.DERIVE) for each in code if text in each.args)
