"""The receivers of a Django model's signals, which are given its instances."""

from functools import partial

from cfl_python.ir import CallKind, Op
from cfl_python.resolve import instructions
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Site
from cfl_python.resolve.values import Func, Type
from cfl_python.resolve.world import World


def note(w: World, site: Site, callee: str) -> None:
    """For `@receiver(post_save, sender=Model)`, and `post_save.connect(function, sender=Model)`."""
    if callee.startswith("django.db.models.signals.") and callee.endswith(".connect"):
        _connect(w, site, site.args[0])
    elif callee.startswith("django.dispatch.") and callee.endswith(".receiver"):
        # The function comes later in the code than this call.
        w.guesses.append(lambda: _connect(w, site, _decorated(w, site)))


def _decorated(w: World, site: Site) -> Cell:
    code = site.unit.body.code
    for index in range(site.index + 1, len(code)):
        instr = code[index]
        if instr.op is Op.CALL and instr.args[0] == site.index:
            return (
                site.unit.cells[instr.args[1]] if instr.number == CallKind.DECORATOR else w.nothing
            )
    return w.nothing


def _connect(w: World, site: Site, functions: Cell) -> None:
    senders = site.args[site.keys.index("sender")]
    w.watch(functions, lambda func: w.watch(senders, partial(_join, w, func)))


def _join(w: World, func: Value, sender: Value) -> None:
    if type(func) is Func and type(sender) is Type:
        for index, param in enumerate(func.body.params):
            if param.name == "instance":
                w.receivers.setdefault(func, []).append((index, sender.cls))
                w.add(instructions.unit_of(w, func).params[index], sender.cls.any_instance)
