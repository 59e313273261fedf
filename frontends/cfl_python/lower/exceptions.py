"""Lowers `try` and `with`."""

from collections.abc import Callable, Sequence
from typing import Final

import libcst as cst

from cfl_python.ir import Op
from cfl_python.lower.builder import RESULT, Builder, Cleanup, Label
from cfl_python.lower.expressions import lower
from cfl_python.lower.statements import lower_suite, rule
from cfl_python.lower.targets import assign

_DEEPEST_COPIED_CLEANUP: Final = 3
"""A `finally` clause is lowered once for each way in. Nested deeper, the ways share one copy."""


@rule("Try", "TryStar")
def _try(b: Builder, node: cst.Try | cst.TryStar) -> None:
    if node.finalbody is None:
        _try_except(b, node)
        return
    final = node.finalbody.body
    outer, raised, cleanup, after = b.handler, Label(), Cleanup(Label()), Label()
    b.enclosing.append(cleanup)
    _protect(b, raised, lambda: _try_except(b, node))
    b.enclosing.pop()
    b.set_handler(outer)
    b.cleanup_depth += 1
    copied = b.cleanup_depth <= _DEEPEST_COPIED_CLEANUP
    b.file.joined_cleanups += not copied
    if copied:
        lower_suite(b, final)
    b.branch(after if copied else cleanup.entry)
    b.place(raised)
    pending = b.emit(Op.PENDING)
    if copied:
        lower_suite(b, final)
    else:
        b.branch(cleanup.entry)
        b.fall_into(Label())
    b.emit(Op.RERAISE, (pending,))
    b.place(cleanup.entry)
    if b.block.live:
        lower_suite(b, final)
    b.cleanup_depth -= 1
    if not copied:
        b.branch(after)
    _resume(b, cleanup)
    b.place(after)


def _protect(b: Builder, handler: Label, body: Callable[[], None]) -> None:
    b.set_handler(handler)
    # Reading a name can raise too, so the state on entry always reaches the handler.
    b.may_raise()
    body()


def _try_except(b: Builder, node: cst.Try | cst.TryStar) -> None:
    if not node.handlers:
        lower_suite(b, node.body)
        return
    outer, raised, after = b.handler, Label(), Label()
    _protect(b, raised, lambda: lower_suite(b, node.body))
    b.set_handler(outer)
    if node.orelse:
        lower_suite(b, node.orelse.body)
    b.branch(after)
    b.place(raised)
    pending = b.emit(Op.PENDING)
    star = type(node) is cst.TryStar
    for clause in node.handlers:
        caught, following = pending, Label()
        if clause.type is not None:
            classes = lower(b, clause.type)
            caught = b.emit(Op.CATCH, (pending, classes), "", star)
            pending = b.emit(Op.MISS, (pending, classes), "", star)
            b.branch(following)
        b.fall_into(Label())
        if clause.name:
            span = b.spans[id(clause.name.name)]
            assign(b, clause.name.name, b.emit(Op.EXCEPTION, (caught,), span=span))
        b.handling.append(caught)
        lower_suite(b, clause.body)
        b.handling.pop()
        b.branch(after)
        if star:
            b.branch(following)
        b.place(following)
    b.emit(Op.RERAISE, (pending,))
    b.place(after)


@rule("With")
def _with(b: Builder, node: cst.With) -> None:
    _with_items(b, node, node.items)


def _with_items(b: Builder, node: cst.With, items: Sequence[cst.WithItem]) -> None:
    if not items:
        lower_suite(b, node.body)
        return
    item, is_async = items[0], node.asynchronous is not None
    span = b.spans[id(item.item)]
    manager = lower(b, item.item)
    entered = b.emit(Op.ENTER, (manager,), "", is_async, span)
    if item.asname:
        assign(b, item.asname.name, entered)
    outer, raised, cleanup, after = b.handler, Label(), Cleanup(Label()), Label()
    b.enclosing.append(cleanup)
    _protect(b, raised, lambda: _with_items(b, node, items[1:]))
    b.enclosing.pop()
    b.set_handler(outer)
    b.emit(Op.EXIT, (manager,), "", is_async, span)
    b.branch(after)

    b.place(raised)
    pending = b.emit(Op.PENDING)
    verdict = b.emit(Op.EXIT, (manager, b.emit(Op.EXCEPTION, (pending,))), "", is_async, span)
    b.emit(Op.RERAISE, (pending,))
    b.fall_into(Label())
    b.emit(Op.SWALLOW, (manager, verdict))
    b.branch(after)

    b.place(cleanup.entry)
    b.emit(Op.EXIT, (manager,), "", is_async, span)
    _resume(b, cleanup)
    b.place(after)


def _resume(b: Builder, cleanup: Cleanup) -> None:
    """Go on with each jump that the cleanup interrupted."""
    fork = b.block
    for how, span in dict.fromkeys(cleanup.exits):
        b.place(Label([fork] if fork.live else []))
        b.leave(how, b.read(f"{RESULT}{span}") if how == "return" else -1, span)
