"""The reads of a route's parameter by its name, where every route that has it keeps it plain."""

from collections.abc import Iterator, Mapping
from typing import Final

from cfl_python.ir import Op, unwrap
from cfl_python.resolve.units import Unit
from cfl_python.vetting import routes
from cfl_python.vetting.reading import key_taken, taken_from

_TABLES: Final = ("kwargs", "match_info", "path_params", "view_args", "matchdict")
_METHODS: Final = (
    *(".get", ".post", ".put", ".patch", ".delete", ".dispatch"),
    *(".get_context_data", ".get_redirect_url"),
)
_PLAIN: Final = frozenset({"int", "float", "uuid", "slug", "any", routes.PLAIN})


def plain_route_reads(
    units: list[Unit], kinds: Mapping[str, set[str]]
) -> Iterator[tuple[int, int]]:
    """The identity of a unit and a span for each. `kinds` has the converters of each name."""
    plain = {name for name, found in kinds.items() if found <= _PLAIN}
    for unit in units if plain else ():
        code = unit.body.code
        for instr in code:
            if (instr.op is Op.ITEM or instr.op is Op.CALL) and key_taken(code, instr) in plain:
                table = unwrap(code, taken_from(code, instr))
                is_given = table.op is Op.PARAM and unit.body.name.endswith(_METHODS)
                if table.name in _TABLES and (table.op is Op.ATTR or is_given):
                    yield id(unit), instr.span
