"""Keeps the positions of the items of a short list, for as long as its length is sure.

The other names of the list get the change as its model has it, at no known position.
"""

from collections.abc import Sequence
from typing import Final

from cfl_analysis.program import Field
from cfl_python.ir import Constant, Instr, Op, Part, unwrap
from cfl_python.link import fields
from cfl_python.link.frames import Frame
from cfl_python.link.graph import ITSELF, Role
from cfl_python.link.versions import Operand, Ref
from cfl_python.resolve.values import Variable

LONGEST: Final = 16
Items = list[tuple[int, int | None]]
"""For each item, the node of a sequence and a position in it, or the item's own node and None."""


def items_of(f: Frame, value: int) -> Items | None:
    """The items of a list or a tuple, if it is sure how many there are."""
    length = f.length(value)
    if length is None or length > LONGEST or f.heap.uncertain:
        return None
    for home, _ in f.refs[value].shared:
        found = f.scope.linker.shared.variable(home) if isinstance(home, Variable) else None
        if found is None or found.writers or found.aliases:
            return None
    node = f.operand(value).node
    return [(node, position) for position in range(length)]


def integer(f: Frame, value: int) -> int | None:
    instr = unwrap(f.code, value)
    is_small = instr.op is Op.CONST and instr.number == Constant.INT and len(instr.name) < 4
    return int(instr.name) if is_small else None


def cut(f: Frame, instr: Instr) -> Items | None:
    """The items of a slice with constant bounds."""
    items = items_of(f, instr.args[0])
    if items is None:
        return None
    bounds = [integer(f, arg) for arg in instr.args[1:]]
    for bound, arg in zip(bounds, instr.args[1:], strict=True):
        given = f.code[arg]
        if bound is None and (given.op, given.number) != (Op.CONST, Constant.NONE):
            return None
    return None if bounds[2] == 0 else items[slice(*bounds)]


def fill(f: Frame, node: int, items: Items) -> None:
    graph = f.graph
    for position, (item, old) in enumerate(items):
        if old is not None:
            item = graph.through(item, graph.load(fields.subscript(None, [old])))
        graph.edge(item, node, graph.store(Field(Part.ITEM, position)))


def rearrange(f: Frame, owner: Operand, items: Items, span: int) -> None:
    """Make these all that the list holds."""
    node = f.node(Role.INTERNAL, span)
    f.graph.edge(owner.node, node, ITSELF)
    fill(f, node, items)
    f.heap.versions.replace(owner.ref, node)
    owner.ref.length = len(items), node


def shuffle(f: Frame, target: Operand, source: Operand, span: int) -> None:
    """Add the source's elements to the target, at no known position."""
    element = f.temporary(span)
    f.heap.load(source, fields.ELEMENTS, element, fields.ANY_ITEM)
    f.heap.store(target, fields.ANY_ITEM, f.now(element), f.node(Role.INTERNAL, span), ())


def remove(f: Frame, value: int, position: int | None, span: int, result: Ref | None) -> bool:
    """Link `pop` or `del`, if the position is known."""
    items = items_of(f, value)
    if items is None or position is None or not -len(items) <= position < len(items):
        return False
    owner, position = f.operand(value), position % len(items)
    if result is not None:
        f.heap.load(owner, fields.subscript(None, [position]), result, Field(Part.ITEM, position))
    del items[position]
    shuffle(f, owner, owner, span)
    rearrange(f, owner, items, span)
    return True


def after(f: Frame, method: str, value: int, args: Sequence[int]) -> Items | None:
    """The items that a method leaves in the list, if that is known."""
    items = items_of(f, value)
    if items is None:
        return None
    if method == "reverse":
        return items[::-1]
    if method == "extend" and len(args) == 1 and (more := items_of(f, args[0])) is not None:
        return items + more
    if method == "insert" and len(args) == 2 and (position := integer(f, args[0])) is not None:
        items.insert(position, (f.operand(args[1]).node, None))
        return items
    return None
