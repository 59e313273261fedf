"""Loops that copy a mapping entry by entry, so that each value stays under its own key."""

from typing import Final

from cfl_analysis.program import Action, Effect, Field
from cfl_python.ir import Instr, Op, Part
from cfl_python.link import fields
from cfl_python.link.frames import Frame
from cfl_python.link.graph import Role
from cfl_python.link.versions import Operand
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.values import Heap, Instance, Key, Obj
from cfl_python.vetting.reading import origin

_MOST_BRANCHES: Final = 12
"""How many blocks above the store are searched for tests of the key."""
_VALUES: Final = Effect(Action.MOVE, (fields.ANY_VALUE, fields.ANY_ENTRY, fields.ANY_VALUE))


def mapping_copied(f: Frame, key: int, value: int) -> Operand | None:
    """The values of a mapping that get here, if the value is the one that it has under the key."""
    if f.is_model:
        return None
    written, key, value = key, origin(f.code, key), _untested(f.code, value)
    if f.refs[value].changed:
        return None
    owner, listed = _looped_over(f, key, value), None
    if owner < 0 and (owner := _looked_up(f, key, value)) >= 0:
        listed = fields.constant_keys(f.unit.cells[key])
    if owner < 0:
        return None
    mapping, graph = f.operand(owner), f.graph
    allowed, refused = _tests_of(f, key)
    if allowed is not None:
        listed = allowed if listed is None else [each for each in listed if each in allowed]
    if listed is None:
        gone = [fields.ANY_KEY, *fields.subscript(None, refused)]
        without = graph.without(tuple([(each,) for each in gone]))
        kept = graph.through(mapping.node, without)
        if _untested(f.code, written) != key:
            # A mapping that is a source as a whole would bring its keys past their test.
            kept = graph.through(kept, graph.effect(_VALUES))
        return Operand(mapping.ref, kept)
    node = graph.node()
    for each in listed:
        if each not in refused:
            entry = f.node(Role.INTERNAL, f.code[value].span)
            graph.edge(mapping.node, entry, graph.load(fields.subscript(None, [each])))
            graph.edge(entry, node, graph.store(Field(Part.VALUE, each)))
    return Operand(mapping.ref, node)


def _looped_over(f: Frame, key: int, value: int) -> int:
    """The mapping whose items or keys the loop goes over, or -1."""
    code = f.code
    first, second = code[key], code[value]
    owner = _read_under(f, key, value)
    if owner >= 0 and first.op is Op.ITERATE:
        mapping, looped = _untested(code, owner), _untested(code, first.args[0])
        if (keyed := _receiver(code, code[looped], "keys", 0)) >= 0:
            looped = _untested(code, keyed)
        values = f.unit.cells[mapping].values
        if looped == mapping and values and all(isinstance(v, Heap) and v.mapping for v in values):
            is_plain = not any(type(v) is Instance for v in values)
            if is_plain or (second.op is Op.ITEM and keyed < 0):
                return owner
    if not (first.op is second.op is Op.UNPACK and first.args == second.args):
        return -1
    pair = code[first.args[0]]
    if (first.number, second.number) != (0, 1) or pair.op is not Op.ITERATE:
        return -1
    owner = _receiver(code, code[pair.args[0]], "items", 0)
    targets = f.unit.sites[pair.args[0]][""].targets if owner >= 0 else ()
    return -1 if any(target.unit and target.unit.func for target in targets) else owner


def _looked_up(f: Frame, key: int, value: int) -> int:
    """The plain dict that is read under each name of some list, or -1."""
    owner = _read_under(f, key, value) if f.code[key].op is Op.ITERATE else -1
    values = f.unit.cells[owner].values if owner >= 0 else ()
    is_plain = all(type(each) is Obj and each.type == "builtins.dict" for each in values)
    return owner if values and is_plain else -1


def _read_under(f: Frame, key: int, value: int) -> int:
    read = f.code[value]
    is_item = read.op is Op.ITEM and value not in f.unit.sites
    owner = read.args[0] if is_item else _receiver(f.code, read, "get", 1)
    return owner if owner >= 0 and origin(f.code, read.args[1]) == key else -1


def _tests_of(f: Frame, key: int) -> tuple[list[Key] | None, list[Key]]:
    """The only keys for which the current block runs, if known, and some for which it does not."""
    blocks, number = f.unit.body.blocks, f.heap.versions.block
    allowed: list[Key] | None = None
    refused: list[Key] = []
    for _ in range(_MOST_BRANCHES):
        if len(blocks[number].preds) != 1 or blocks[number].start <= key:
            break
        below, number = number, blocks[number].preds[0]
        fork = blocks[number]
        if fork.test < 0 or fork.yes == fork.no or below not in (fork.yes, fork.no):
            continue
        test = f.code[fork.test]
        if test.op is Op.COMPARE and origin(f.code, test.args[0]) == key:
            if (named := _compared_with(f, test)) is None:
                continue
            if (below == fork.yes) == bool(test.number):
                refused += named
            else:
                allowed = named if allowed is None else [e for e in allowed if e in named]
    return allowed, refused


def _compared_with(f: Frame, test: Instr) -> list[Key] | None:
    """The constant after `==`, or those of a collection after `in` that nothing adds to."""
    other = f.unit.cells[test.args[1]]
    if len(other.values) != 1 or (not other.fixed and _may_vary(f.code, test.args[1])):
        return None
    (only,) = other.values
    if test.name in ("eq", "ne"):
        return _texts([other])
    if test.name != "contains" or type(only) is not Obj or only.mapping or not only.initial:
        return None
    if only.contents is not None and only.contents.loose.values:
        return None
    written = [entry[1] for entry in only.initial if type(entry) is tuple]
    is_whole = only.length is not None or only.type == "builtins.set"
    return _texts(written) if is_whole and len(written) == len(only.initial) else None


def _may_vary(code: list[Instr], value: int) -> bool:
    """Whether it is other than a global. A cell does not show that it may also be `None`."""
    return code[origin(code, value)].op is not Op.GLOBAL


def _texts(cells: list[Cell]) -> list[Key] | None:
    found = [fields.constant_keys(cell) or [] for cell in cells]
    is_sure = all(len(keys) == 1 and isinstance(keys[0], str) for keys in found)
    return [keys[0] for keys in found] if is_sure else None


def _receiver(code: list[Instr], call: Instr, name: str, count: int) -> int:
    """The object, if this calls its method of that name with so many arguments, or else -1."""
    if call.op is not Op.CALL or len(call.args) != count + 1:
        return -1
    method = code[call.args[0]]
    return method.args[0] if method.op is Op.ATTR and method.name == name else -1


def _untested(code: list[Instr], value: int) -> int:
    """A test of the value may cleanse it, so that must stay on its path."""
    while code[value].op is Op.COPY or code[value].op is Op.ARG:
        value = code[value].args[0]
    return value
