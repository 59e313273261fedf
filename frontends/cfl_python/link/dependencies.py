"""Fills the parameters for which a framework calls a function that is named elsewhere."""

import re
from typing import Final

from cfl_python.ir import Op, TypeExpr
from cfl_python.link.frames import Linker
from cfl_python.resolve.cells import Value
from cfl_python.resolve.entries import ROUTES
from cfl_python.resolve.modules import variables_named
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Alias, Class, Module, Origin, Type

_OF_DATABASES: Final = re.compile(r"sqlalchemy|django\.db|peewee|mongoengine|tortoise")
PROVIDED: Final = "litestar.di.Provide"


def link_provided(linker: Linker) -> None:
    """Litestar finds a dependency by the parameter's name."""
    provided = provided_by_name(linker)
    for unit, ports in linker.ports.items() if provided else ():
        func = unit.func
        if func is not None and not ROUTES.isdisjoint(func.decorator_names()):
            for index, param in enumerate(unit.body.params):
                for node in provided.get(param.name, []):
                    linker.graph.publish(node, ports.params[index], doubt=0)


def link_metadata(linker: Linker) -> None:
    """For `Annotated[User, Login]`, where a variable has the result of `Depends(login)`."""
    for func in linker.w.funcs:
        ports = linker.ports.get(func.units[None]) if func.routed and None in func.units else None
        for index, param in enumerate(func.body.params) if ports else ():
            for name in metadata_names(param.annotation):
                for variable in variables_named(func.home.module, name):
                    assert ports is not None
                    linker.graph.edge(
                        linker.shared.variable(variable).everything, ports.params[index]
                    )


def metadata_names(written: TypeExpr | None) -> list[str]:
    if written is None or not written.name.endswith("Annotated"):
        return []
    return [each.name for each in written.args[1:] if each.name.isidentifier()]


def provided_by_name(linker: Linker) -> dict[str, list[int]]:
    """The results of the calls in mappings such as `{"user": Provide(login)}`."""
    found: dict[str, list[int]] = {}
    for call in linker.calls if (PROVIDED, Origin.NAMED, None) in linker.w.memo else []:
        if call.instr >= 0 and any(each.name == PROVIDED for each in call.site.targets):
            code = call.unit.body.code
            for made in code[call.instr :]:
                if made.op is Op.BUILD and call.instr in made.args[1::2]:
                    key = code[made.args[made.args.index(call.instr) - 1]]
                    found.setdefault(key.name, []).append(call.result)
    return found


def link_aliases(linker: Linker) -> None:
    """For an annotation that is an alias such as `Annotated[User, Depends(login)]`."""
    provided = _provided(linker)
    for unit, ports in linker.ports.items() if provided else ():
        if unit.func is None or (unit.func.called and not unit.func.routed):
            continue
        for index, param in enumerate(unit.body.params):
            for alias in _aliases(unit.module, param.annotation):
                for node in provided.get(id(alias.type), []):
                    linker.graph.publish(node, ports.params[index], doubt=0)


def _provided(linker: Linker) -> dict[int, list[int]]:
    """By the identity of an alias's type, the results of the `Depends` calls in it."""
    found: dict[int, list[int]] = {}
    for call in linker.calls:
        code, index = call.unit.body.code, call.instr
        if call.unit.home is not None or index < 0 or call.unit.func is not None:
            continue
        if code[code[index].args[0]].name in ("Depends", "Security"):
            after = [each for each in code[index + 1 : index + 4] if each.op is Op.TYPE_ALIAS]
            for alias in after:
                found.setdefault(id(call.unit.body.types[alias.number]), []).append(call.result)
    return found


def _aliases(module: Module, written: TypeExpr | None) -> list[Alias]:
    return [value for value in values_named(module, written) if isinstance(value, Alias)]


def declared_values(unit: Unit, value: int) -> list[Value]:
    """What the annotation names, if the value is a parameter with a plain name for one."""
    written = unit.body.params[value].annotation if value < len(unit.params) else None
    return values_named(unit.module, written) if written and not written.args else []


def declared_rows(unit: Unit, param: int) -> list[Class]:
    """The models of a database that its annotation names."""
    classes = [each.cls for each in declared_values(unit, param) if type(each) is Type]
    return [cls for cls in classes if any(map(_OF_DATABASES.search, cls.outside))]


def values_named(module: Module, written: TypeExpr | None) -> list[Value]:
    values: list[Value] = [module]
    for part in written.name.split(".") if written is not None else ():
        values = [
            value
            for owner in values
            if isinstance(owner, Module)
            for variable in variables_named(owner, part)
            for value in variable.cell.values
        ]
    return values
