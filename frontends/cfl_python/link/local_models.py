"""The outside functions whose effect depends on the code around the call."""

import re
from collections.abc import Callable
from string import Formatter
from typing import Final

from cfl_analysis.program import Action, Effect, Field
from cfl_python.ir import Constant, Instr, Op, Part, unwrap
from cfl_python.link import attributes, calls, control, fields, lists, pairs, records
from cfl_python.link.copying import mapping_copied
from cfl_python.link.frames import Frame
from cfl_python.link.graph import DERIVE, Role
from cfl_python.link.versions import ABSENT, Operand, Ref
from cfl_python.resolve.classes import MODELS
from cfl_python.resolve.units import Site
from cfl_python.resolve.values import Instance

_Rule = Callable[[Frame, Instr, Site, list[Operand], Ref], bool]
"""It may change the arguments, and says whether it has linked the whole call."""


def _name(site: Site) -> str:
    return site.targets[0].name


def _being_handled(f: Frame, instr: Instr, site: Site, args: list[Operand], result: Ref) -> bool:
    control.ask_for_exception(f, _name(site), result)
    return False


def _is_plain(site: Site, count: int) -> bool:
    """Whether the model reaches no property, descriptor, hook or shared variable."""
    model = site.targets[0].unit
    return site.keys == ("",) * count and model is not None and not (model.sites or model.variables)


def _setattr(f: Frame, instr: Instr, site: Site, args: list[Operand], result: Ref) -> bool:
    if not (_is_plain(site, 3) and (mapping := mapping_copied(f, *instr.args[2:]))):
        return False
    attributes.assign_entries(f, args[0], mapping, instr.span)
    f.heap.hold(args[0].ref, fields.ANY_ATTRIBUTE, args[2].ref, loaded=False, certain=False)
    return True


def _delattr(f: Frame, instr: Instr, site: Site, args: list[Operand], result: Ref) -> bool:
    names = fields.constant_keys(f.unit.cells[instr.args[2]]) if _is_plain(site, 2) else None
    if names and len(names) == 1:
        field = Field(fields.ATTRIBUTE, names[0])
        f.heap.store(args[0], field, ABSENT, f.node(Role.INTERNAL, instr.span), (field,))
    return False


def _number(f: Frame, instr: Instr, site: Site, args: list[Operand], result: Ref) -> bool:
    if args and f.scope.handler() >= 0:
        control.refuse(f, "builtins.ValueError", f.graph.through(args[0].node, DERIVE), instr.span)
    return False


def _receiver(f: Frame, instr: Instr, site: Site) -> int | None:
    """The object whose method is called, if the call is written so and has only plain arguments."""
    method = f.code[instr.args[0]]
    is_plain = method.op is Op.ATTR and not (site.unknown or "*" in site.keys or "**" in site.keys)
    return method.args[0] if is_plain and site.targets[0].bound else None


def _pop(f: Frame, instr: Instr, site: Site, args: list[Operand], result: Ref) -> bool:
    owner = _receiver(f, instr, site)
    position = lists.integer(f, instr.args[1]) if args else -1
    return owner is not None and lists.remove(f, owner, position, instr.span, result)


def _move_items(f: Frame, instr: Instr, site: Site, args: list[Operand], result: Ref) -> bool:
    value, method = _receiver(f, instr, site), _name(site).rpartition(".")[2]
    if value is None or (items := lists.after(f, method, value, instr.args[1:])) is None:
        return False
    owner = f.operand(value)
    calls.call(f, site, f.operand(instr.args[0]), args, result, instr.span)
    lists.rearrange(f, owner, items, instr.span)
    return True


def _format(f: Frame, instr: Instr, site: Site, args: list[Operand], result: Ref) -> bool:
    """A literal takes only the arguments that it names."""
    method = f.code[instr.args[0]]
    text = unwrap(f.code, method.args[0]) if method.op is Op.ATTR else method
    if "*" in site.keys or (text.op, text.number) != (Op.CONST, Constant.STR):
        return False
    try:
        used = _placeholders(text.name)
    except ValueError:
        return False
    used += map(str, range(used.count("")))
    for owner, name in re.findall(r"\{(\w+)\.(\w+)", text.name):
        for position, keyword in enumerate(site.keys):
            if owner == (keyword or str(position)):
                wanted = f.graph.load((Field(fields.ATTRIBUTE, name),))
                f.graph.edge(f.graph.through(args[position].node, wanted), result.node, DERIVE)
    for position, keyword in enumerate(site.keys):
        if keyword == "**" or method.name == "format_map":
            args[position] = _with_only(f, args[position], used)
        elif (keyword or str(position)) not in used:
            args[position] = ABSENT
    return False


def _with_only(f: Frame, mapping: Operand, names: list[str]) -> Operand:
    if mapping.ref.cell is None or any(type(each) is Instance for each in mapping.ref.cell.values):
        return mapping
    kept = tuple([Field(Part.VALUE, name) for name in sorted(set(names))])
    effect = f.graph.effect(Effect(Action.KEEP, (*kept, fields.ANY_ENTRY)))
    return Operand(mapping.ref, f.graph.through(mapping.node, effect))


def _placeholders(text: str) -> list[str]:
    found = []
    for _, name, spec, _ in Formatter().parse(text):
        if name is not None:
            found.append(re.split(r"[.\[]", name)[0])
            found += _placeholders(spec or "")
    return [str(int(name)) if name.isdecimal() else name for name in found]


RULES: Final[dict[str, _Rule]] = {
    **dict.fromkeys(("sys.exc_info", "sys.exception", "traceback.format_exc"), _being_handled),
    **dict.fromkeys(("builtins.int", "builtins.float"), _number),
    **{f"builtins.list.{name}": _move_items for name in ("extend", "insert", "reverse")},
    **{f"{model}.{name}": records.dump for model in MODELS for name in ("model_dump", "dict")},
    **{f"{m}.{name}": records.dump_as_text for m in MODELS for name in ("model_dump_json", "json")},
    "builtins.list.pop": _pop,
    "builtins.setattr": _setattr,
    "builtins.delattr": _delattr,
    "builtins.dict": pairs.as_dict,
    "builtins.zip": pairs.transposed,
    "fastapi.encoders.jsonable_encoder": records.encode,
    "dataclasses.asdict": records.as_dict,
    **dict.fromkeys(("builtins.str.format", "builtins.str.format_map"), _format),
}
