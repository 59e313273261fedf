"""The variables of closures that are assigned only once."""

from cfl_python.ir import Body, Instr, Op
from cfl_python.resolve.units import Site, Unit


class Captures:
    def __init__(self) -> None:
        self._stores: dict[tuple[int, str], int] = {}
        self._makers: dict[Unit, Site | None] = {}

    def only_store(self, reader: Unit, read: Instr) -> tuple[Unit, Site, int] | None:
        """The copy that assigns the variable, the one call that has that copy, and the value."""
        assert reader.module.source is not None
        bodies, owner = reader.module.source.ir.bodies, reader
        while owner.body is not bodies[read.number] and owner.home is not None:
            owner = owner.home
        if (key := (id(owner.body), read.name)) not in self._stores:
            self._stores[key] = _stored(bodies, owner.body, read)
        if self._stores[key] < 0 or owner.func is None:
            return None
        if owner not in self._makers:
            self._makers |= {unit: _site_in(each) for each, unit in owner.func.units.items()}
        site = self._makers.get(owner)
        return None if site is None else (owner, site, self._stores[key])


def _stored(bodies: list[Body], owner: Body, read: Instr) -> int:
    """The value that the owner assigns, or -1 if there are other assignments."""
    sharing = [owner, *(each for each in bodies if (read.number, read.name) in each.free)]
    stores = [
        (body, each.args[0])
        for body in sharing
        for each in body.code
        if each.op is Op.SET_CELL and each.name == read.name
    ]
    return stores[0][1] if len(stores) == 1 and stores[0][0] is owner else -1


def _site_in(context: object) -> Site | None:
    site = context[0] if type(context) is tuple else context
    return site if type(site) is Site else None
