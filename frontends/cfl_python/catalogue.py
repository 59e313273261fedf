"""Lists what selectors can pick from: the calls, the reads and the functions."""

from cfl_analysis.program import Signature
from cfl_python.link.frames import Linker
from cfl_python.name_index import NameIndex
from cfl_python.names import Names
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.entries import receiver_of
from cfl_python.resolve.values import Func


def calls(linker: Linker, names: Names) -> NameIndex:
    def names_of(number: int) -> list[str]:
        call = linker.calls[number]
        return names.of_call(call.site, call.unit, call.instr)

    return NameIndex(names_of, [""] * len(linker.calls))


def reads(linker: Linker, names: Names) -> NameIndex:
    def names_of(number: int) -> list[str]:
        unit, index, _ = linker.reads[number]
        return names.of_read(unit, index)

    return NameIndex(names_of, [names.last_of_read(unit, index) for unit, index, _ in linker.reads])


def signatures(linker: Linker) -> list[Signature]:
    found = []
    for unit, ports in linker.ports.items():
        if unit.func is not None:
            name = unit.func.name
            signature = Signature(
                name,
                tuple([(p.name, ports.params[i]) for i, p in enumerate(unit.body.params)]),
                tuple(ports.returns),
                tuple([(ports.params[i], node) for i, node in ports.outs.items() if i >= 0]),
                receiver_of(unit.func) is not None,
                _constructed_by(unit.func),
            )
            found.append(signature)
    return found


def _constructed_by(func: Func) -> tuple[str, ...]:
    """For a constructor, its class and those that inherit it."""
    own, cls = func.name.removesuffix(".__init__"), func.home.cls
    if own == func.name:
        return ()
    heirs = [each for each in cls.subclasses if definer(each.mro, "__init__") is cls] if cls else []
    return own, *(each.name for each in heirs)
