"""What reads all the fields of a record at once: its text, and a Pydantic model's dump."""

from typing import Final

from cfl_analysis.program import Action, Effect, Field
from cfl_python import ir
from cfl_python.ir import Instr, Op, Part, unwrap
from cfl_python.link import fields
from cfl_python.link.frames import FieldRead, Frame
from cfl_python.link.graph import CONTENTS, DERIVE, NO_NODE, Role
from cfl_python.link.versions import Operand, Path, Ref
from cfl_python.resolve.annotations import names_a_class
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.units import Site
from cfl_python.resolve.values import Class, Instance
from cfl_python.vetting.records import is_a_stand_in

MOST_CLASSES: Final = 8
"""An object that may be of more is taken as a whole, as one with no declared fields is."""
LOGGING: Final = frozenset({"debug", "info", "warning", "error", "exception", "critical", "log"})
"""These methods make text of their arguments."""
_Declared = dict[str, tuple[ir.Field, list[Class]]]


def _classes(cell: Cell) -> list[Class]:
    """Empty unless it is sure to be a record."""
    found: list[Class] = []
    for value in cell.values:
        if is_a_stand_in(value):
            continue
        if type(value) is not Instance or not value.cls.record:
            return []
        found += value.cls.subclasses if value.open else [value.cls]
    return found if len(found) <= MOST_CLASSES else []


def _declared(classes: list[Class]) -> _Declared:
    found: _Declared = {}
    for cls in classes:
        own = {f.name: f for each in reversed(cls.mro) if each.body for f in each.body.fields}
        for name, field in own.items():
            if not field.annotation.name.endswith("ClassVar"):
                found.setdefault(name, (field, []))[1].append(cls)
    return found


def _load(f: Frame, owner: int, field: ir.Field, classes: list[Class], span: int) -> int:
    """`classes` are those of which selectors take this for a read."""
    node, wanted = f.node(Role.INTERNAL, span), (Field(fields.ATTRIBUTE, field.name),)
    f.graph.edge(owner, node, f.graph.effect(Effect(Action.LOAD, wanted, is_declared=True)))
    if classes:
        f.scope.linker.field_reads.append(FieldRead(classes, field, node))
    return node


def show(f: Frame, value: int, text: int, span: int) -> None:
    """Give the text what the generated `__repr__` shows, if the value is a record."""
    classes = _classes(f.unit.cells[value])
    if not classes or not span:
        return
    if any(definer(cls.mro, name) for cls in classes for name in ("__str__", "__repr__")):
        return
    owner = f.now(f.refs[value]).node
    for field, owners in _declared(classes).values() if owner != NO_NODE else ():
        if not field.hidden:
            f.graph.edge(_load(f, owner, field, owners, span), text, DERIVE)


def in_text(f: Frame, value: Operand) -> int:
    """The object without what its text leaves out: an error's cause, a record's hidden fields."""
    gone: list[Path] = []
    if f.scope.errors and any(value.ref is each for each in f.scope.errors.values()):
        gone = [(fields.CAUSE,)]
    elif value.ref.cell is not None and (classes := _classes(value.ref.cell)):
        gone = [
            (Field(fields.ATTRIBUTE, name),)
            for name, (field, owners) in _declared(classes).items()
            if field.hidden and len(classes) == 1
        ]
    if not gone:
        return value.node
    return f.graph.through(value.node, f.graph.without(tuple(gone)))


def as_dict(f: Frame, instr: Instr, site: Site, args: list[Operand], result: Ref) -> bool:
    """`dataclasses.asdict` also converts the records that a record holds."""
    classes = _classes(site.args[0]) if site.keys == ("",) else []
    for name, (field, _) in _declared(classes).items():
        inner = _nested(f, _load(f, args[0].node, field, [], instr.span))
        f.graph.edge(inner, result.node, f.graph.store(Field(Part.VALUE, name)))
    return False


def _nested(f: Frame, node: int) -> int:
    """A record as a dict, or a list of records as one of dicts."""
    graph, both = f.graph, f.graph.node()
    graph.edge(_as_entries(f, node, []), both)
    item = _as_entries(f, graph.through(node, graph.load((fields.ANY_ITEM,))), [])
    graph.edge(item, both, graph.store(fields.ANY_ITEM))
    return both


def dump(f: Frame, instr: Instr, site: Site, args: list[Operand], result: Ref) -> bool:
    """Each field goes under its own key, so that what is declared of it still holds."""
    method = f.code[instr.args[0]]
    return method.op is Op.ATTR and _dump(f, instr, site, method.args[0], result)


def encode(f: Frame, instr: Instr, site: Site, args: list[Operand], result: Ref) -> bool:
    """FastAPI's `jsonable_encoder` dumps a model, and takes the same options."""
    return site.keys[:1] == ("",) and _dump(f, instr, site, instr.args[1], result)


def _dump(f: Frame, instr: Instr, site: Site, record: int, result: Ref) -> bool:
    classes = _classes(f.unit.cells[record])
    if not classes or site.unknown or f.is_model:
        return False
    graph, owner, declared = f.graph, f.operand(record).node, _declared(classes)
    given = {f.code[arg].name: _names(f.code, arg) for arg in instr.args[1:]}
    left_out, only = given.get("exclude", []), given.get("include")
    is_clear = "**" not in given and left_out is not None and (only or "include" not in given)
    for name, (field, owners) in declared.items():
        if name not in (left_out or ()) and (only is None or name in only):
            node = _load(f, owner, field, owners if is_clear else [], instr.span)
            nested = _nested(f, node) if names_a_class(field.annotation) else NO_NODE
            for key in (name, field.alias) if field.alias and "by_alias" in given else (name,):
                graph.edge(node, result.node, graph.store(Field(Part.VALUE, key)))
                graph.edge(nested, result.node, graph.store(Field(Part.VALUE, key)))
    if only is None:
        graph.edge(_as_entries(f, owner, [*declared, *(left_out or ())]), result.node)
    return True


def dump_as_text(f: Frame, instr: Instr, site: Site, args: list[Operand], result: Ref) -> bool:
    entries = f.temporary()
    if is_linked := dump(f, instr, site, args, entries):
        f.graph.edge(entries.node, result.node, DERIVE)
    return is_linked


def _as_entries(f: Frame, owner: int, without: list[str]) -> int:
    """The attributes that have been stored in it."""
    graph, gone = f.graph, tuple([(Field(fields.ATTRIBUTE, name),) for name in without])
    kept = graph.through(owner, graph.without(gone))
    return graph.through(graph.through(kept, CONTENTS), graph.effect(fields.AS_MAPPING))


def _names(code: list[Instr], value: int) -> list[str] | None:
    """The strings in a set or a list that is written out."""
    made = unwrap(code, value)
    items = [unwrap(code, arg) for arg in made.args]
    is_plain = made.op is Op.BUILD and made.name != "builtins.dict" and not made.number
    return [i.name for i in items] if is_plain and all(i.op is Op.CONST for i in items) else None
