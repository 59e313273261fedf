"""What an annotation declares: the names of its types, and of the calls written in it."""

from collections.abc import Iterator

from cfl_python.ir import LITERAL, NAMED_PATTERN, PATTERN, Op, TypeExpr
from cfl_python.link.dependencies import metadata_names, values_named
from cfl_python.names import Names
from cfl_python.resolve.modules import variables_named
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Alias, Const, Module, Outside, Variable
from cfl_python.vetting import patterns, routes
from cfl_python.vetting.reading import callee_of, origin

_WRAPPERS = frozenset(
    {"|", "Optional", "Union", "list", "List", "set", "Set", "Sequence", "tuple", "Tuple"}
)
_DEEPEST_ALIAS = 8
Types = list[tuple[str, ...]]
"""For each type that a value may be or hold, all the names of that type."""


def pattern_of(module: Module, written: str) -> str:
    """The text of a field's pattern, which may be in a variable, or '' if that is not known."""
    if not written.startswith(NAMED_PATTERN):
        return written
    values = values_named(module, TypeExpr(written.removeprefix(NAMED_PATTERN)))
    return str(values[0].key) if len(values) == 1 and type(values[0]) is Const else ""


class Declared:
    def __init__(self, names: Names) -> None:
        self.names = names
        self.classes = {cls.name: cls for cls in names.w.classes}

    def callee_names(self, unit: Unit, index: int) -> list[str]:
        site = unit.sites.get(index, {}).get("")
        is_call = site is not None and unit.body.code[index].op is Op.CALL
        return self.names.of_call(site, unit, index) if site and is_call else []

    def makers(self, unit: Unit, value: int, depth: int = 0) -> list[str]:
        """What is called to make a value, in a helper or a variable such as `db = Depends(f)`."""
        code = unit.body.code
        value = origin(code, value)
        if callee_of(code, code[value]) == "cast":
            value = origin(code, code[value].args[-1])
        variables = list(unit.variables.get(value, ()))
        for reading in unit.reads.get(value, ()):
            variables += [each for found in reading.lookups for each in found.variables]
        names = self.callee_names(unit, value)
        if depth >= _DEEPEST_ALIAS:
            return names
        for target in unit.sites[value][""].targets if names else ():
            if (helper := target.unit) is not None and helper.func is not None:
                results = [each.args[0] for each in helper.body.code if each.op is Op.RETURN]
                names += self.makers(helper, results[0], depth + 1) if results else []
        return names + self._definers(variables, depth)

    def _definers(self, variables: list[Variable], depth: int) -> list[str]:
        names = []
        for variable in self.names.origins(variables):
            for module in self.names.w.modules.get(variable.name.rpartition(".")[0], ()):
                top = module.unit
                for index, defined in top.variables.items() if top else ():
                    if top and top.body.code[index].op is Op.DEFINE and defined[0] is variable:
                        names += self.makers(top, top.body.code[index].args[0], depth + 1)
        return names

    def read(
        self, written: TypeExpr, module: Module, types: Types, markers: list[str], depth: int = 0
    ) -> None:
        """Add its types to the one list, and what its aliases call to the other."""
        last = written.name.rpartition(".")[2]
        if written.name == "None":
            return
        if written == LITERAL:
            types.append(("typing.Literal",))
            return
        matched = [each.args[0].name for each in written.args if each.name == PATTERN]
        if any(patterns.admits_only_plain(pattern_of(module, each)) for each in matched):
            types.append((routes.PLAIN,))
            return
        for name in metadata_names(written):
            markers += self._definers(variables_named(module, name), depth)
        if written.args and (last in _WRAPPERS or last == "Annotated"):
            for inner in written.args[: 1 if last == "Annotated" else None]:
                self.read(inner, module, types, markers, depth)
            return
        names = [written.name, *self.names.spellings(f"{module.name}.{written.name}")]
        variables = self.names.origins(variables_named(module, written.name.partition(".")[0]))
        for value in dict.fromkeys(each for v in variables for each in v.cell.values):
            if type(value) is Alias and depth < _DEEPEST_ALIAS:
                markers += self._calls_in_alias(value)
                self.read(value.type, value.module, types, markers, depth + 1)
                return
        values = [each for variable in variables for each in variable.cell.values]
        if len(set(values)) == 1 and type(values[0]) is Outside and "." not in written.name:
            names.append(values[0].name.removeprefix("builtins."))
        classes = [self.classes[name] for name in names if name in self.classes]
        types.append((*names, *(base for cls in classes for base in cls.outside)))

    def _calls_in_alias(self, alias: Alias) -> Iterator[str]:
        unit = alias.module.unit
        assert unit is not None
        code, types = unit.body.code, unit.body.types
        pending = [
            index
            for index, instr in enumerate(code)
            if instr.op is Op.TYPE_ALIAS and types[instr.number] is alias.type
        ]
        while pending:
            index = pending.pop()
            yield from self.callee_names(unit, index)
            if code[index].op not in (Op.CALL, Op.GLOBAL, Op.PHI):
                pending += code[index].args
