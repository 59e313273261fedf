"""Links displays, subscripts and iteration, with the special methods they call."""

from collections.abc import Sequence
from typing import Final

from cfl_analysis.program import Action, Effect, Field
from cfl_python.ir import Constant, Instr, Op, Part, unwrap
from cfl_python.link import calls, control, fields, lists, variables
from cfl_python.link.copying import mapping_copied
from cfl_python.link.frames import Frame
from cfl_python.link.graph import CLONE, DERIVE, ITSELF, Role
from cfl_python.link.heap import Change
from cfl_python.link.keys import keys_in
from cfl_python.link.versions import ABSENT, Operand, Path, Ref
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.operators import slice_shift
from cfl_python.resolve.values import Instance, Key, Obj


def special(
    f: Frame,
    index: int,
    receiver: Operand,
    args: Sequence[Operand],
    result: Ref | None,
    without: Sequence[str] = (),
    which: int = 0,
) -> bool:
    """Link the special methods of an instruction, and say if some receiver may have none."""
    sites = f.unit.sites.get(index)
    if not sites:
        return True
    instr = f.code[index]
    values = f.unit.cells[instr.args[which]].values
    chosen = [site for role, site in sites.items() if role not in without]
    native = not values or not all(any(v in site.handled for site in chosen) for v in values)
    native |= "__missing__" in sites and "__getitem__" not in sites
    uncertain = native or len(chosen) > 1
    if native and not all(type(value) is Instance for value in values):
        receiver = calls.doubtful_receiver(f, receiver)
    f.heap.uncertain += uncertain
    for site in chosen:
        if site.targets or site.partials or site.classes:
            passed = [*args, ABSENT, ABSENT, ABSENT][: len(site.args)]
            calls.call(f, site, receiver, passed, result or f.temporary(), instr.span)
    f.heap.uncertain -= uncertain
    return native


def build(f: Frame, index: int, instr: Instr) -> None:
    result, items = f.fresh(index), f.operands(instr)
    graph, heap = f.graph, f.heap
    is_dict = instr.name == "builtins.dict"
    if instr.name == "builtins.list" and not instr.number:
        result.length = len(items), result.node
    for position, item in enumerate(items):
        if not is_dict:
            stored = [Field(Part.ITEM, None if instr.name == "builtins.set" else position)]
        elif position % 2:
            keys = keys_in(f, index, instr.args[position - 1])
            result.keys += tuple(keys) if keys and len(keys) == 1 else ()
            stored = [Field(Part.VALUE, key) for key in fields.each_key(keys)]
        else:
            stored = [fields.ANY_KEY]
        for field in stored:
            graph.edge(item.node, result.node, graph.store(field))
            heap.hold(
                result,
                field,
                item.ref,
                loaded=False,
                certain=field.key is not None and len(stored) == 1,
            )


def put(f: Frame, index: int, instr: Instr) -> None:
    owner, value = f.operands(instr)
    if value.node < 0:
        return
    if instr.name == Part.WHOLE:
        delta = f.node(Role.INTERNAL, instr.span)
        f.graph.edge(value.node, delta, DERIVE)
        f.heap.change(owner, Change(delta, (), None))
        return
    ref, versions = owner.ref, f.heap.versions
    is_sure = ref.length is not None and ref.block == versions.block and not f.heap.uncertain
    end = (
        f.length(instr.args[0]) if is_sure and f.unit.body.name == "builtins.list.append" else None
    )
    f.heap.store(owner, Field(instr.name, end), value, f.node(Role.INTERNAL, instr.span), ())
    if end is not None:
        ref.length = end + 1, versions.current(ref)


def take(f: Frame, index: int, instr: Instr) -> None:
    owner = f.operand(instr.args[0])
    if owner.node >= 0:
        f.heap.load(owner, fields.PARTS[instr.name], f.fresh(index), Field(instr.name))


def merge(f: Frame, index: int, instr: Instr) -> None:
    target, source = f.operands(instr)
    if source.node < 0:
        return
    source = as_plain_mapping(f, index, source)
    f.heap.change(target, Change(entries_of(f, source, instr.span), replaced_by(source)))
    share_members(f, target.ref, source.ref)


def as_plain_mapping(f: Frame, index: int, mapping: Operand) -> Operand:
    """With the entries that its own `__getitem__` gives, if it has one."""
    site = f.unit.sites[index].get("__getitem__") if index in f.unit.sites else None
    if site is None or not site.targets:
        return mapping
    span = f.code[index].span
    value, plain = f.temporary(span), f.temporary(span)
    f.heap.uncertain += 1
    calls.call(f, site, mapping, [ABSENT], value, span)
    f.heap.uncertain -= 1
    f.include(plain, mapping)
    f.graph.edge(value.node, plain.node, f.graph.store(fields.ANY_VALUE))
    return f.now(plain)


def replaced_by(mapping: Operand) -> tuple[Path, ...]:
    return tuple((Field(Part.VALUE, key),) for key in mapping.ref.sure_keys())


def entries_of(f: Frame, mapping: Operand, span: int) -> int:
    """A delta with the mapping's entries."""
    delta = f.node(Role.INTERNAL, span)
    for moved in ((fields.ANY_KEY,) * 2, (fields.ANY_VALUE, fields.ANY_ENTRY, fields.ANY_VALUE)):
        f.graph.edge(mapping.node, delta, f.graph.effect(Effect(Action.MOVE, moved)))
    return delta


def share_members(f: Frame, copy: Ref, source: Ref, moved: bool = False) -> None:
    for link in f.heap.members(source):
        field = Field(link.field.family) if moved else link.field
        f.heap.hold(copy, field, link.member, loaded=False, certain=False)
    if not source.inert and not copy.inert:
        # A stand-in, in both, is for the members that have no name here.
        mapping = source.cell and any(getattr(v, "mapping", False) for v in source.cell.values)
        named = [] if moved or source.cell is None else _attributes(source.cell)
        for field in named or [fields.ANY_VALUE if mapping else fields.ANY_ITEM]:
            member = f.heap.phantom()
            f.heap.hold(source, field, member, loaded=True, certain=False)
            f.heap.hold(copy, field, member, loaded=False, certain=False)


def _attributes(cell: Cell) -> list[Field]:
    """Those of an instance of one small class."""
    only = cell.values[0] if len(cell.values) == 1 else None
    if type(only) is not Instance or only.cls.outside:
        return []
    names = {name for cls in only.cls.mro for name in (*cls.stored, *cls.annotations)}
    return [Field(fields.ATTRIBUTE, name) for name in sorted(names)] * (len(names) <= _MOST_SHARED)


def clear(f: Frame, index: int, instr: Instr) -> None:
    kills = tuple((field,) for field in (*fields.MAPPING, fields.ANY_ITEM))
    f.heap.change(f.operand(instr.args[0]), Change(ABSENT.node, kills))


def clone(f: Frame, index: int, instr: Instr) -> None:
    source, result = f.operand(instr.args[0]), f.fresh(index)
    f.graph.edge(source.node, result.node, CLONE)
    if instr.name != "deep":
        share_members(f, result, source.ref)


def item(f: Frame, index: int, instr: Instr) -> None:
    owner, key = f.operands(instr)
    if f.is_model and owner.node < 0:
        return
    result = f.fresh(index)
    if special(f, index, owner, [key], result):
        container = f.unit.cells[instr.args[0]]
        keys = keys_in(f, *instr.args[:2])
        family = fields.family(container, keys)
        if key.ref.param is not None and keys is not None and len(keys) > 1:
            f.scope.linker.keyed_by_callers.append(result.node)
        if keys is None and family == Part.VALUE and not f.is_model and f.scope.handler() >= 0:
            control.refuse(f, "builtins.KeyError", key.node, instr.span)
        is_computed = unwrap(f.code, instr.args[1]).op is not Op.CONST and key.node >= 0
        if is_computed and any(_is_defaultdict(value) for value in container.values):
            f.heap.store(owner, fields.ANY_KEY, key, f.node(Role.INTERNAL, instr.span), ())
        field = _stored_field(f, instr, family, keys[0] if keys and len(keys) == 1 else None)
        if keys and len(keys) == 1 and index not in f.unit.sites:
            owner = Operand(owner.ref, _last_stores(f, owner.ref).get(keys[0], owner.node))
        f.heap.load(
            owner,
            fields.subscript(f.length(instr.args[0]), keys),
            result,
            field,
            index not in f.unit.sites,
        )
    if kept := f.unit.variables.get(index):
        variables.read_variables(f, kept, result)


def _is_defaultdict(value: object) -> bool:
    return type(value) is Obj and value.type == "collections.defaultdict" and not value.opaque


def _last_stores(f: Frame, ref: Ref) -> dict[Key, int]:
    """The stores under constant keys, if nothing else has changed the object since.

    A store hides only what is known to be under its key. Reading from the store itself also leaves
    out the rest of an object that is a source as a whole.
    """
    known = f.scope.stores.get(ref)
    is_current = known is not None and not ref.shared and known[0] == f.heap.versions.current(ref)
    return known[1] if known is not None and is_current else {}


def _stored_field(f: Frame, instr: Instr, family: str, key: Key | None) -> Field:
    if isinstance(key, int) and family != Part.VALUE:
        return Field(family, fields.position(f.length(instr.args[0]), key))
    return Field(family, key)


def set_item(f: Frame, index: int, instr: Instr) -> None:
    owner, key, *given = f.operands(instr)
    value = ABSENT
    if given:
        value = given[0] if f.is_model else f.show(given[0], Role.ASSIGNMENT, instr.span)
    if kept := f.unit.variables.get(index):
        variables.write_variables(f, kept, value)
    if not special(f, index, owner, [key, value], None):
        return
    if given and (mapping := mapping_copied(f, *instr.args[1:])):
        delta = entries_of(f, mapping, instr.span)
        f.graph.edge(key.node, delta, f.graph.store(fields.ANY_KEY))
        f.heap.change(owner, Change(delta))
        f.heap.hold(owner.ref, fields.ANY_VALUE, value.ref, loaded=False, certain=False)
        return
    keys = keys_in(f, *instr.args[:2])
    family = fields.family(f.unit.cells[instr.args[0]], keys)
    is_literal = unwrap(f.code, instr.args[1]).op is Op.CONST and not f.is_model
    if not given and family != Part.VALUE:
        if lists.remove(f, instr.args[0], lists.integer(f, instr.args[1]), instr.span, None):
            return
        lists.shuffle(f, owner, owner, instr.span)
    elif given and family != Part.ITEM and not is_literal and key.node >= 0:
        f.heap.store(owner, fields.ANY_KEY, key, f.node(Role.INTERNAL, instr.span), ())
    for each in fields.each_key(keys):
        field = _stored_field(f, instr, family, each)
        # The length of a list may have changed, so an index from its end overwrites nothing sure.
        is_one = keys is not None and len(keys) == 1 and field.key == each
        kills: tuple[Field, ...] = ()
        if is_one and index not in f.unit.sites:
            kills = tuple(Field(any_.family, each) for any_ in fields.SUBSCRIPTS)
        node, earlier = f.node(Role.INTERNAL, instr.span), _last_stores(f, owner.ref)
        f.heap.store(owner, field, value, node, kills)
        if kills and isinstance(each, str) and not (f.heap.uncertain or owner.ref.inert):
            f.scope.stores[owner.ref] = f.heap.versions.current(owner.ref), earlier | {each: node}


def set_slice(f: Frame, index: int, instr: Instr) -> None:
    owner, value = f.operands(instr)
    value = f.show(value, Role.ASSIGNMENT, instr.span)
    if special(f, index, owner, [ABSENT, value], None):
        lists.shuffle(f, owner, owner, instr.span)
        lists.shuffle(f, owner, value, instr.span)


def sliced(f: Frame, index: int, instr: Instr) -> None:
    owner = f.operand(instr.args[0])
    result = f.fresh(index, Role.INTERNAL if instr.op is Op.REST else Role.VALUE)
    if instr.op is Op.REST:
        control.may_raise_on_resuming(f, instr, owner)
        upper = (
            fields.position(f.length(instr.args[0]), -int(instr.name))
            if instr.name != "0"
            else None
        )
        if index in f.unit.sites:
            element = f.temporary(instr.span)
            iterate_into(f, index, owner, element, fields.ELEMENTS, fields.ANY_ITEM)
            f.graph.edge(element.node, result.node, f.graph.store(fields.ANY_ITEM))
            return
    elif special(f, index, owner, [ABSENT], result):
        if (items := lists.cut(f, instr)) is not None:
            lists.fill(f, result.node, items)
            share_members(f, result, owner.ref, moved=True)
            return
        bound, step = (unwrap(f.code, arg) for arg in instr.args[2:])
        known = bound.op is step.op is Op.CONST and (bound.number, step.number) == (
            Constant.INT,
            Constant.NONE,
        )
        upper = int(bound.name) if known and bound.name.isdigit() else None
    else:
        return
    node = owner.node
    if upper is not None and upper <= _LONGEST_CUT:
        kept = (*(Field(Part.ITEM, i) for i in range(upper)), fields.ANY_ENTRY, fields.ANY_KEY)
        node = f.graph.through(node, f.graph.effect(Effect(Action.KEEP, kept)))
    f.graph.edge(node, result.node, f.graph.effect(fields.shift(slice_shift(f.code, instr))))
    f.graph.edge(f.graph.through(owner.node, ITSELF), result.node, DERIVE)
    share_members(f, result, owner.ref, moved=True)


_LONGEST_CUT: Final = 16
_MOST_SHARED: Final = 12


def iterate_into(
    f: Frame, index: int, source: Operand, result: Ref, wanted: tuple[Field, ...], field: Field
) -> None:
    sites, span = f.unit.sites.get(index, {}), f.code[index].span
    start = sites.get("__iter__") or sites.get("__aiter__")
    values = f.unit.cells[f.code[index].args[0]].values
    if start is None or any(value not in start.handled for value in values):
        f.heap.load(source, wanted, result, field)
        if sites and not all(type(value) is Instance for value in values):
            source = calls.doubtful_receiver(f, source)
    control.may_raise_on_resuming(f, f.code[index], source)
    if by_index := sites.get("__getitem__"):
        calls.call(f, by_index, source, [ABSENT], result, span)
    if start is not None:
        iterator = f.temporary(span)
        calls.call(f, start, source, [], iterator, span)
        if step := sites.get("__next__") or sites.get("__anext__"):
            calls.call(f, step, f.now(iterator), [], result, span)
        f.heap.load(f.now(iterator), fields.ELEMENTS, result, fields.ANY_ITEM)


def iterate(f: Frame, index: int, instr: Instr) -> None:
    source = f.operand(instr.args[0])
    if f.is_model and source.node < 0:
        return
    wanted: tuple[Field, ...] = fields.ELEMENTS
    field = fields.ANY_ITEM
    if instr.op is Op.UNPACK:
        field = Field(Part.ITEM, fields.position(f.length(instr.args[0]), instr.number))
        wanted = (field, fields.ANY_ENTRY, fields.ANY_KEY)
    iterate_into(f, index, source, f.fresh(index, Role.INTERNAL), wanted, field)


def explicit(f: Frame, index: int, instr: Instr) -> None:
    receiver, *args = f.operands(instr)
    takes = instr.name in ("__next__", "__anext__")
    if receiver.node < 0 or not (takes or instr.number or index in f.unit.sites):
        return
    result = f.fresh(index)
    native = special(f, index, receiver, args, result)
    if native and takes:
        control.may_raise_on_resuming(f, instr, receiver)
        f.heap.load(receiver, fields.ELEMENTS, result, fields.ANY_ITEM)
    elif native and instr.number:
        f.include(result, receiver)
    if instr.name == "__next__" and f.scope.handler() >= 0:
        control.stop_iteration(f, receiver)
