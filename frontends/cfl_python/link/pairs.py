"""`dict` and `zip`, where the code shows which value goes with which key or position."""

from typing import Final

from cfl_analysis.program import Field
from cfl_python.ir import Instr, Op, Part
from cfl_python.link import containers, fields
from cfl_python.link.frames import Frame
from cfl_python.link.versions import Operand, Ref
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.units import Site
from cfl_python.resolve.values import Instance, Obj

COLUMNS: Final = 6
"""How many columns `zip(*rows)` keeps apart."""


def as_dict(f: Frame, instr: Instr, site: Site, args: list[Operand], result: Ref) -> bool:
    if site.keys != ("",) or site.unknown:
        return False
    given = f.code[instr.args[1]].args[0]
    return _of_display(f, given, result) or _of_zip(f, given, result) or _of_items(f, given, result)


def _of_display(f: Frame, given: int, result: Ref) -> bool:
    entries = [_display(f, pair) or () for pair in _display(f, given) or ()]
    if not entries or any(len(entry) != 2 for entry in entries):
        return False
    for key, value in entries:
        f.graph.edge(f.operand(key).node, result.node, f.graph.store(fields.ANY_KEY))
        _enter(f, result, f.unit.cells[key], f.operand(value))
    return True


def _of_zip(f: Frame, given: int, result: Ref) -> bool:
    """`dict(zip(names, row))`, where the names are written out."""
    if _callee(f, given) != "builtins.zip" or f.unit.sites[given][""].keys[:2] != ("", ""):
        return False
    names, row = [f.code[arg].args[0] for arg in f.code[given].args[1:3]]
    listed, length = f.unit.cells[names].values, f.length(names)
    if not length or len(listed) != 1 or type(only := listed[0]) is not Obj:
        return False
    keys = [entry[1] for entry in only.initial if type(entry) is tuple]
    is_sequence = not any(type(value) is Instance for value in f.unit.cells[row].values)
    if len(keys) != length or not is_sequence or not all(map(fields.constant_keys, keys)):
        return False
    for position, key in enumerate(keys):
        item, field = f.temporary(f.code[given].span), Field(Part.ITEM, position)
        f.heap.load(f.operand(row), (field, fields.ANY_ENTRY, fields.ANY_KEY), item, field)
        _enter(f, result, key, f.now(item))
    return True


def _of_items(f: Frame, given: int, result: Ref) -> bool:
    """`dict(mapping.items())`, sorted or not."""
    if _callee(f, given) == "builtins.sorted" and len(f.code[given].args) > 1:
        given = f.code[f.code[given].args[1]].args[0]
    if not _callee(f, given).endswith(".items"):
        return False
    method = f.code[f.code[given].args[0]]
    values = f.unit.cells[method.args[0]].values if method.op is Op.ATTR else ()
    if not values or not all(type(value) is Obj and value.mapping for value in values):
        return False
    mapping = f.operand(method.args[0])
    f.graph.edge(containers.entries_of(f, mapping, f.code[given].span), result.node)
    containers.share_members(f, result, mapping.ref)
    return True


def _enter(f: Frame, mapping: Ref, key: Cell, value: Operand) -> None:
    for each in fields.each_key(fields.constant_keys(key)):
        field = Field(Part.VALUE, each)
        f.graph.edge(value.node, mapping.node, f.graph.store(field))
        f.heap.hold(mapping, field, value.ref, loaded=False, certain=False)


def _callee(f: Frame, value: int) -> str:
    """The name of the one thing that a call goes to."""
    site = f.unit.sites[value][""] if f.code[value].op is Op.CALL else None
    is_sure = site is not None and len(site.targets) == 1 and not site.unknown
    return site.targets[0].name if site and is_sure else ""


def _display(f: Frame, value: int) -> tuple[int, ...] | None:
    """The items of a list or tuple that is written out in place."""
    instr = f.code[value]
    is_whole = instr.op is Op.BUILD and not (instr.number or f.refs[value].changed)
    return instr.args if is_whole and instr.name in ("builtins.list", "builtins.tuple") else None


def transposed(f: Frame, instr: Instr, site: Site, args: list[Operand], result: Ref) -> bool:
    """`zip(*rows)` gives the first items of the rows, then the second ones, and so on."""
    model = site.targets[0].unit
    is_plain = not any(type(value) is Instance for value in site.args[0].values) if args else False
    if site.keys != ("*",) or site.unknown or not is_plain or model is None or model.sites:
        return False
    graph = f.graph
    row = graph.through(args[0].node, graph.load(fields.ELEMENTS))
    first = [Field(Part.ITEM, position) for position in range(COLUMNS)]
    rest = graph.through(row, graph.without(tuple([(each,) for each in first])))
    for column in (*first, fields.ANY_ITEM):
        wanted = fields.ELEMENTS if column.key is None else (column,)
        item = graph.through(rest if column.key is None else row, graph.load(wanted))
        graph.edge(
            graph.through(item, graph.store(fields.ANY_ITEM)), result.node, graph.store(column)
        )
    return True
