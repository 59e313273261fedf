"""Links operators, comparisons and formatting, with the special methods they call."""

import re

from cfl_analysis.program import Field
from cfl_python.ir import Constant, Instr, Op, Part, unwrap
from cfl_python.link import containers, fields, lists, records
from cfl_python.link.frames import Frame
from cfl_python.link.graph import CLONE, DERIVE, FAIR, Role
from cfl_python.link.heap import Change
from cfl_python.link.versions import ABSENT, Operand
from cfl_python.resolve.attributes import definer, type_name
from cfl_python.resolve.containers import builtin_base
from cfl_python.resolve.operators import REFLECTED
from cfl_python.resolve.values import Heap, Instance, Obj


def operator(f: Frame, index: int, instr: Instr) -> None:
    left, *rest = f.operands(instr)
    result, graph = f.fresh(index), f.graph
    name = instr.name.removeprefix("i") if rest else instr.name
    reflected = f"__r{name}__"
    is_text = _joins_text(f, instr)
    without = (reflected, "__str__", "__iadd__") if is_text else (reflected, "__str__")
    native = containers.special(f, index, left, rest, result, without)
    if rest and index in f.unit.sites:
        if reflected in f.unit.sites[index]:
            native &= containers.special(
                f, index, rest[0], [left], result, _only(f, index, reflected), 1
            )
        containers.special(f, index, rest[0], [], result, _only(f, index, "__str__"), 1)
    if not native:
        return
    values = f.unit.cells[instr.args[0]].values
    heaps = [v for v in values if isinstance(v, Heap) and not getattr(v, "opaque", False)]
    collections = [v for v in heaps if type(v) is Obj or builtin_base(f.scope.linker.w, v)]
    if name == "mod" and _has_its_own_text(f, index, instr.args[1]):
        rest = [ABSENT]
    elif name == "mod":
        rest = [_entries_shown(f, instr, rest[0])]
    if not rest or len(collections) < len(values) or not values:
        for operand in (left, *rest):
            graph.edge(operand.node, result.node, DERIVE)
    if not rest or not collections or is_text:
        return
    right = rest[0]
    is_mapping = any(value.mapping for value in collections)
    adds = name not in ("mul", "sub", "mod")
    if name != instr.name and any(type_name(value) != "builtins.tuple" for value in collections):
        if adds and is_mapping:
            f.heap.change(
                left,
                Change(containers.entries_of(f, right, instr.span), containers.replaced_by(right)),
            )
        else:
            is_list = name == "add" and left.ref.length is not None
            items = lists.after(f, "extend", instr.args[0], instr.args[1:]) if is_list else None
            lists.shuffle(f, left, right if adds else left, instr.span)
            if items is not None:
                lists.rearrange(f, left, items, instr.span)
                result.length = len(items), result.node
        f.include(result, f.now(left.ref), certain=len(collections) == len(values))
        return
    anywhere = graph.effect(fields.shift(None))
    kept = left.node
    if is_mapping and name == "or" and (replaced := containers.replaced_by(right)):
        kept = graph.through(kept, graph.without(replaced))
    graph.edge(kept, result.node, anywhere if name == "mul" else CLONE)
    containers.share_members(f, result, left.ref, moved=True)
    if adds:
        is_display = f.code[instr.args[0]].op is Op.BUILD
        lengths = {
            v.length if type(v) is Obj and (is_display or v.type == "builtins.tuple") else None
            for v in collections
        }
        if not is_display and (items := lists.items_of(f, instr.args[0])) is not None:
            lengths = {len(items)}
        after = graph.effect(fields.shift(lengths.pop() if len(lengths) == 1 else None))
        graph.edge(right.node, result.node, CLONE if is_mapping else after)
        containers.share_members(f, result, right.ref, moved=True)


def _has_its_own_text(f: Frame, index: int, value: int) -> bool:
    """Whether a constant template shows the value only through a `__str__` of the tree's."""
    template = unwrap(f.code, f.code[index].args[0])
    site, values = f.unit.sites.get(index, {}).get("__str__"), f.unit.cells[value].values
    if site is None or template.op is not Op.CONST or template.number != Constant.STR:
        return False
    return "%s" in template.name and all(each in site.handled for each in values)


def _joins_text(f: Frame, instr: Instr) -> bool:
    """In `url += path`, a list among the values of `url` is there only by imprecision."""
    if instr.name != "iadd":
        return False
    if any(type(value) is Instance for value in f.unit.cells[instr.args[0]].values):
        return False
    left, right = [{type_name(value) for value in f.unit.cells[arg].values} for arg in instr.args]
    return "builtins.str" in left and right - {""} == {"builtins.str"}


def _entries_shown(f: Frame, instr: Instr, mapping: Operand) -> Operand:
    """The part of a dict that constant templates name as `%(key)s`."""
    templates, given = [f.unit.cells[arg] for arg in instr.args]
    if any(type(v) is Instance and definer(v.cls.mro, "__getitem__") for v in given.values):
        return mapping
    keys = [
        key
        for text in fields.constant_keys(templates) or ()
        for key in re.findall(r"%(?:\(([^()]*)\))?", str(text).replace("%%", ""))
    ]
    if not keys and f.code[instr.args[1]].op is Op.EITHER:
        # It is `locals()`, of which a template that is not known uses only a few.
        some = f.graph.through(mapping.node, f.graph.doubted(DERIVE, FAIR))
        return Operand(mapping.ref, some)
    if not keys or not all(keys):
        return mapping
    shown = f.graph.load(tuple([Field(Part.VALUE, key) for key in sorted(set(keys))]))
    return Operand(mapping.ref, f.graph.through(mapping.node, shown))


def compare(f: Frame, index: int, instr: Instr) -> None:
    result = f.fresh(index)
    if index not in f.unit.sites:
        return
    left, right = f.operands(instr)
    if instr.name == "contains":
        containers.special(f, index, right, [left], None, which=1)
    else:
        mirrored = [] if instr.name in ("eq", "ne") else [f"__{REFLECTED[instr.name]}__"]
        containers.special(f, index, left, [right], result, mirrored)
        for role in mirrored:
            containers.special(f, index, right, [left], result, _only(f, index, role), 1)


def test(f: Frame, index: int, instr: Instr) -> None:
    if index in f.unit.sites:
        containers.special(f, index, f.operand(instr.args[0]), [], None)


def text(f: Frame, index: int, instr: Instr) -> None:
    value = f.operand(instr.args[0])
    if value.node >= 0:
        result = f.fresh(index, Role.INTERNAL if index in f.unit.sites else Role.HIDDEN)
        if containers.special(f, index, value, [], result):
            f.graph.edge(records.in_text(f, value), result.node, DERIVE)
            records.show(f, instr.args[0], result.node, f.span or instr.span)


def _only(f: Frame, index: int, role: str) -> list[str]:
    return [other for other in f.unit.sites.get(index, ()) if other != role]
