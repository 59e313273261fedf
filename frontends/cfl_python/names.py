"""The dotted names by which selectors pick calls and reads, whatever alias the code uses."""

from collections.abc import Iterator

from cfl_python.binding import bind
from cfl_python.ir import BodyKind, Instr, Op, unwrap
from cfl_python.resolve.attributes import definer, type_name
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.holders import is_kept
from cfl_python.resolve.modules import find_module, variables_named
from cfl_python.resolve.units import Read, Site, Unit
from cfl_python.resolve.values import Instance, Module, Origin, Outside, Super, Type, Variable
from cfl_python.resolve.world import World
from cfl_python.vetting import patterns
from cfl_python.vetting.reading import (
    callee_of,
    compiled_pattern,
    constant_text,
    is_normalised,
    origin,
    receiver_of,
)

ANY_OWNER = "?"
"""Starts the name that every attribute has, whatever object it is of."""
OUTSIDE_OWNER = "<outside>"
"""Starts the name that a call of a method has if it is not known to stay in the tree."""
COMPUTED = "<computed>"
"""Ends the name of a call of what `getattr` fetched from outside code, by an unknown name."""
ONE_OF_SEVERAL = "<one-of-several>"
"""Names a `getattr` of several names, and a read under a key for which callers pass several."""
_AWAITING = ("wait_for", "gather", "shield", "create_task", "ensure_future", "enter_async_context")
_LOOSE = {
    "<no-syntax>": patterns.admits_syntax,
    "<no-command>": patterns.admits_commands,
    "<no-parents>": patterns.admits_parents,
}
_EITHER_KIND = ("sqlalchemy.orm.sessionmaker.", "sqlalchemy.orm.scoped_session.")
"""An option decides whether what these make is asynchronous."""


class Names:
    def __init__(self, w: World) -> None:
        self.w = w
        self._imports: dict[Variable, list[Variable]] = {}
        """For each variable that an import defines, the variables that it is a copy of."""
        self._reads: dict[Read, list[str]] = {}
        for unit in w.units:
            code = unit.body.code
            for index, instr in enumerate(code) if unit.home is None else ():
                if instr.op is Op.DEFINE and code[instr.args[0]].op in (Op.IMPORT, Op.IMPORT_NAME):
                    origins = self._imports.setdefault(unit.variables[index][0], [])
                    for reading in unit.reads.get(instr.args[0], ()):
                        origins += [v for found in reading.lookups for v in found.variables]

    def origins(self, variables: list[Variable]) -> list[Variable]:
        """The variables, and all that they were imported from."""
        if len(variables) == 1 and variables[0] not in self._imports:
            return variables
        found = list(dict.fromkeys(variables))
        for variable in found:
            found += [each for each in self._imports.get(variable, ()) if each not in found]
        return found

    def _variable_names(self, variables: list[Variable]) -> list[str]:
        names: list[str] = []
        if not variables:
            return names
        for variable in self.origins(variables):
            if variable not in self._imports:
                names.append(variable.name)
            elif not self._imports[variable]:
                names += _outside_names(variable.cell)
        return names

    def of_call(self, site: Site, unit: Unit, index: int) -> list[str]:
        names = _targets(site)
        code = unit.body.code
        callee = code[index].args[0] if index >= 0 else -1
        while callee >= 0 and code[callee].op is Op.COPY:
            callee = code[callee].args[0]
        if callee >= 0 and unit.module.source and code[callee].span:
            # A decorated function is still called by its own name.
            instr = code[callee]
            variables = unit.variables.get(callee, []) if instr.op is Op.GLOBAL else []
            for reading in unit.reads.get(callee, ()):
                variables = [v for found in reading.lookups for v in found.variables]
            names += self._variable_names(variables)
            if instr.op is Op.ATTR or (not names and instr.name):
                is_undefined = instr.op is Op.GLOBAL and not variables
                names += [f"{ANY_OWNER}.{instr.name}"] + [instr.name] * is_undefined
            if site.unknown and callee_of(code, instr) == "getattr" and len(instr.args) > 2:
                owners = unit.cells[instr.args[1]].values
                names += [f"{each.name}.{COMPUTED}" for each in owners if type(each) is Outside]
            if _is_awaited_choice(site, code, index):
                names.append("<awaited>")
            if instr.op is not Op.ATTR:
                names += _passed_methods(site)
            elif instr.name == "__init__" and callee_of(code, code[instr.args[0]]) == "super":
                names += _constructed(site)
            if instr.op is Op.ATTR and _may_leave(self.w, site):
                names.append(f"{OUTSIDE_OWNER}.{instr.name}")
                if instr.name == "startswith" and is_normalised(code, instr.args[0]):
                    names.append("<normalised>.startswith")
                if site.unknown and _is_named_as_a_logger(code, instr.args[0]):
                    names.append(f"{ANY_OWNER}.logger.{instr.name}")
                if instr.name == "execute" and _is_named_as_a_kernel(code, instr.args[0]):
                    names.append(f"{ANY_OWNER}.kernel.execute")
                if instr.name == "fullmatch":
                    names += _strict_matches(unit, code[index])
                if instr.name == "open" and _is_divided(code, instr.args[0]):
                    names.append("pathlib.Path.open")
        elif unit.body.kind is BodyKind.MODEL or index < 0:
            names += _passed_methods(site)
        return names or [ANY_OWNER]

    def last_of_read(self, unit: Unit, index: int) -> str:
        """The last part of all the names of a read, if that is sure without finding them."""
        instr = unit.body.code[index]
        if instr.op is not Op.ATTR:
            return ""
        for found in unit.reads[index][0].lookups:
            if found.variables and any(each in self._imports for each in found.variables):
                return ""
        return instr.name

    def of_read(self, unit: Unit, index: int) -> list[str]:
        instr = unit.body.code[index]
        if instr.op is Op.GLOBAL:
            variables = unit.variables[index]
            if not variables:
                return _outside_names(unit.cells[index]) or [instr.name]
            return [*(v.name for v in variables), *self._variable_names(variables)]
        names = [ONE_OF_SEVERAL] * (len(unit.reads[index]) > 1)
        for reading in unit.reads[index]:
            if reading not in self._reads:
                owners = unit.cells[instr.args[0]].values
                found = [name for value in owners for name in _owner_names(value)] + [ANY_OWNER]
                variables = [v for each in reading.lookups for v in each.variables]
                self._reads[reading] = [
                    *(f"{owner}.{reading.name}" for owner in dict.fromkeys(found)),
                    *self._variable_names(variables),
                ]
            names += self._reads[reading]
        return names

    def spellings(self, name: str) -> list[str]:
        parts = name.split(".")
        found = [name]
        for cut in range(len(parts), 0, -1):
            for module in self.w.modules.get(".".join(parts[:cut]), ()):
                found += self._follow(module, parts[cut:])
        if len(parts) == 1 or parts[0] in ("str", "bytes", "list", "dict", "set"):
            found += [f"builtins.{name}"] * (not name.startswith("*"))
        return list(dict.fromkeys(found))

    def _follow(self, value: Value, parts: list[str]) -> Iterator[str]:
        if type(value) is Outside:
            yield ".".join([value.name, *parts])
        if not isinstance(value, Module | Type | Instance):
            return
        if parts or type(value) is not Instance:
            yield ".".join([value.name if isinstance(value, Module) else value.cls.name, *parts])
        if not parts:
            return
        if isinstance(value, Module):
            variables = self.origins(variables_named(value, parts[0]))
            if submodule := find_module(self.w, f"{value.name}.{parts[0]}", value):
                yield from self._follow(submodule, parts[1:])
        else:
            owner = definer(value.cls.mro, parts[0])
            variables = [owner.variables[parts[0]]] if owner and parts[0] in owner.variables else []
            if owner is None and "*" not in parts[0] and len(parts) == 1:
                yield from (f"{base}.{parts[0]}" for base in value.cls.outside if base != "?")
        for variable in variables:
            yield ".".join([variable.name, *parts[1:]])
            for each in variable.cell.values:
                if parts[1:] or variable in self._imports or type(each) is Type:
                    yield from self._follow(each, parts[1:])


def _strict_matches(unit: Unit, call: Instr) -> list[str]:
    """A pattern that is made elsewhere is trusted."""
    pattern = compiled_pattern(unit, receiver_of(unit.body.code, call))
    pattern = pattern or (constant_text(unit, call.args[1]) if len(call.args) > 2 else "")
    return [f"{name}.fullmatch" for name, admits in _LOOSE.items() if not admits(pattern)]


def _passed_methods(site: Site) -> list[str]:
    """For a call of an outside method that was fetched elsewhere, as `cursor.execute` may be."""
    names = [each.name for each in site.targets if each.unit is None or not each.unit.func]
    return [f"{OUTSIDE_OWNER}.{name.rpartition('.')[2]}" for name in names if name.count(".") > 1]


def _is_awaited_choice(site: Site, code: list[Instr], index: int) -> bool:
    """Whether it may go to several outside functions, and its result shows that it is async."""
    if index + 1 == len(code):
        return False
    is_sure = len(site.targets) + site.unknown < 2 and not _is_of_what_is_given(code, index)
    if is_sure and not any(each.name.startswith(_EITHER_KIND) for each in site.targets):
        return False
    is_outside = not any(target.unit and target.unit.func for target in site.targets)
    return is_outside and _is_awaited(site.unit, index)


def _is_awaited(unit: Unit, call: int) -> bool:
    code = unit.body.code
    after = code[call + 1]
    if after.op is not Op.ARG or after.args != (call,):
        return after.op is Op.AWAIT or (after.op is Op.ENTER and after.number == 1)
    for at in range(call + 2, len(code)):
        if code[at].op is Op.CALL and call + 1 in code[at].args:
            position = code[at].args.index(call + 1) - 1
            site = unit.sites.get(at, {}).get("")
            return callee_of(code, code[at]) in _AWAITING or bool(site and _awaits(site, position))
    return False


def _awaits(site: Site, argument: int) -> bool:
    """Whether a callee in the tree awaits what it is given there."""
    for target in site.targets:
        if target.unit is not None and target.unit.body.is_async:
            body = target.unit.body
            awaited = {origin(body.code, i.args[0]) for i in body.code if i.op is Op.AWAIT}
            passings = bind(body, site.keys, target.bound).passings
            if any(p.argument - target.bound == argument and p.param in awaited for p in passings):
                return True
    return False


def _is_of_what_is_given(code: list[Instr], call: int) -> bool:
    """As in `self.client.get()` or `session.get()`, where a caller may have another client."""
    method = code[code[call].args[0]]
    if method.op is not Op.ATTR:
        return False
    owner = unwrap(code, method.args[0])
    return (unwrap(code, owner.args[0]) if owner.op is Op.ATTR else owner).op is Op.PARAM


def _is_named_as_a_logger(code: list[Instr], value: int) -> bool:
    return unwrap(code, value).name.lstrip("_").lower() in ("logger", "log")


def _is_named_as_a_kernel(code: list[Instr], value: int) -> bool:
    """As Jupyter's client is, whose `execute` runs code and no query."""
    return unwrap(code, value).name.lstrip("_") in ("kernel", "kernel_client", "kc")


def _is_divided(code: list[Instr], value: int) -> bool:
    made = unwrap(code, value)
    return made.op is Op.OPERATOR and made.name == "truediv"


def _may_leave(w: World, site: Site) -> bool:
    sure = [t.unit for t in site.targets if not (t.guessed or (not t.unit and is_kept(w, t.name)))]
    return not site.classes and (
        not sure or any(unit is None or unit.body.kind is BodyKind.MODEL for unit in sure)
    )


def _outside_names(cell: Cell) -> list[str]:
    return [v.name for v in cell.values if type(v) is Outside and v.origin is not Origin.MADE]


def _owner_names(value: Value) -> list[str]:
    if type(value) is Super:
        value = value.receiver
    if isinstance(value, Instance | Type):
        return [cls.name for cls in value.cls.mro] + (
            value.cls.mixed_with() if value.open else value.cls.outside
        )
    if isinstance(value, Outside | Module):
        return [value.name]
    return [kind] if (kind := type_name(value)) else []


def _targets(site: Site) -> list[str]:
    names = [target.name for target in site.targets if target.name]
    for cls in site.classes:
        names.append(cls.name)
    for _, inner in site.inner:
        names += [name for name in _targets(inner) if name != "builtins.object.__init__"]
        names += _constructed(inner)
    return names


def _constructed(site: Site) -> list[str]:
    """The classes whose `__init__` it calls, for one of their subclasses."""
    return [
        each.name.removesuffix(".__init__")
        for each in site.targets
        if each.name.endswith(".__init__") and not each.name.startswith("builtins.")
    ]
