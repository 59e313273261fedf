"""Imports, and the variables of modules. These need no propagation: names decide them."""

import builtins
import sys
from typing import Final

from cfl_python.discover import SourceModule
from cfl_python.ir import Op
from cfl_python.resolve import held_entries, holders
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.values import Module, Origin, Outside, Variable
from cfl_python.resolve.world import World

# Those of the oldest and newest Pythons too, whichever one is running.
_BUILTINS: Final = (
    frozenset(dir(builtins))
    | {"PythonFinalizationError", "WindowsError", "copyright", "credits", "exit", "help", "quit"}
) - {"_", "__name__", "__doc__", "__package__", "__spec__", "__loader__"}
_MOST_STARS: Final = 3
_MAIN: Final = "__main__"
_MODULE_STRINGS: Final = frozenset({"__name__", "__file__", "__doc__", "__package__"})


def declare_modules(w: World, sources: list[SourceModule]) -> list[Module]:
    modules = [Module(source.name, source) for source in sources]
    for module in modules:
        w.modules.setdefault(module.name, []).append(module)
    for module in modules:
        name = module.name
        while (name := name.rpartition(".")[0]) and name not in w.modules:
            w.modules[name] = [Module(name, None)]
    for module, source in zip(modules, sources, strict=True):
        w.bounds_hit["nested finally clauses"] += source.ir.joined_cleanups
        for body in source.ir.bodies:
            defines = Op.SET_GLOBAL if body.name else Op.DEFINE
            for instr in body.code:
                if instr.op is defines:
                    if instr.name not in module.variables:
                        module.variables[instr.name] = Variable(f"{module.name}.{instr.name}")
                    if body.name:
                        module.shared.add(instr.name)
                elif instr.op is Op.SET_ATTR:
                    holders.note_assignment(w, module.name, body, instr)
                elif instr.op is Op.SET_ITEM or instr.op is Op.CALL:
                    held_entries.note_keys(w, body.code, instr)
                elif instr.op is Op.IMPORT_STAR:
                    origin = body.code[instr.args[0]]
                    star = imported(w, module, origin.name, origin.number)
                    if isinstance(star, Module | Outside):
                        module.stars.append(star)
    return modules


def imported(w: World, importer: Module, name: str, dots: int = 0) -> Value:
    assert importer.source is not None
    package = importer.name if importer.source.is_package else importer.name.rpartition(".")[0]
    if dots:
        parts = package.split(".") if package else []
        kept = parts[: max(len(parts) - dots + 1, 0)]
        name = ".".join([*kept, name] if name else kept)
        if not name:
            return w.memo.setdefault(Module, Module("", None))  # type: ignore[no-any-return]
    found = find_module(w, name, importer)
    if found is not None and not dots and _shadows_library(found, importer):
        found = None
    if found is None and not dots and package and name.partition(".")[0] not in _STANDARD:
        found = _neighbour(w, importer, package, name) or _beside_a_script(
            w, importer, package, name
        )
    return found or w.outside(name, Origin.MODULE)


def _neighbour(w: World, importer: Module, package: str, name: str) -> Module | None:
    """A script finds its neighbours by their bare names, even in a package's folder.

    But `util/flask.py` is often named after the outside package that it and its neighbours import.
    """
    top = name.partition(".")[0]
    beside = find_module(w, f"{package}.{top}", importer)
    if beside is None or beside is importer or top in _imports(w, beside):
        return None
    imports = _imports(w, importer)
    is_member = "." in imports or (package.partition(".")[0] in imports and _MAIN not in imports)
    return None if is_member else find_module(w, f"{package}.{name}", importer)


def _imports(w: World, module: Module) -> set[str]:
    """The first part of each name that it imports, a dot for a relative one, and any `__main__`."""
    key = (_imports, module)
    if key not in w.memo:
        w.memo[key] = {
            "." if instr.op is Op.IMPORT and instr.number else instr.name.partition(".")[0]
            for body in (module.source.ir.bodies if module.source else [])
            for instr in body.code
            if (instr.op is Op.IMPORT and instr.number >= 0) or instr.name == _MAIN
        }
    found: set[str] = w.memo[key]
    return found


def _beside_a_script(w: World, importer: Module, package: str, name: str) -> Module | None:
    """A package that is run by its `manage.py` has its own folder on the path too."""
    while package := package.rpartition(".")[0]:
        if f"{package}.manage" in w.modules:
            return find_module(w, f"{package}.{name}", importer)
    return None


_STANDARD: Final = sys.stdlib_module_names


def _shadows_library(found: Module, importer: Module) -> bool:
    """A loose `json.py` in one folder is not what the rest of a tree imports."""
    assert importer.source is not None
    if found.source is None:
        return found.name in _STANDARD
    top = found.name.partition(".")[0]
    return top in _STANDARD and (
        found.source.root != importer.source.root
        or (found is importer and not found.source.is_package)
    )


def find_module(w: World, name: str, near: Module) -> Module | None:
    """The module of this name, preferring the one under the same root as another, or nearest it."""
    candidates = w.modules.get(name)
    if not candidates:
        return None
    if len(candidates) == 1 or near.source is None:
        return candidates[0]
    root = near.source.root

    def nearness(module: Module) -> tuple[bool, int]:
        other = module.source.root if module.source else root
        return other == root, sum(map(other.is_relative_to, (root, *root.parents)))

    return max(candidates, key=nearness)


def variables_named(module: Module, name: str, seen: tuple[Module, ...] = ()) -> list[Variable]:
    """The module's own variable, and those that its star imports bring in."""
    own = module.variables.get(name)
    found = [own] if own else []
    for star in module.stars:
        if isinstance(star, Module) and star not in seen and _exports(star, name):
            found += variables_named(star, name, (*seen, module))
    return list(dict.fromkeys(found))


def _exports(module: Module, name: str) -> bool:
    listed = module.source.ir.exported if module.source else None
    return not name.startswith("_") if listed is None else name in listed


def union(w: World, cells: list[Cell]) -> Cell:
    if len(cells) == 1:
        return cells[0]
    result = Cell()
    for cell in cells:
        w.flow(cell, result)
    return result


def undefined_global(w: World, module: Module, name: str) -> Value:
    """What a name means that no module of the tree defines."""
    if name in _MODULE_STRINGS:
        return w.const(module.name) if name == "__name__" else w.opaque("builtins.str")
    if name in _BUILTINS:
        return w.outside(f"builtins.{name}")
    if submodule := find_module(w, f"{module.name}.{name}", module):
        # Importing a submodule binds its name in the package.
        return submodule
    for star in reversed(module.stars):
        if isinstance(star, Outside):
            return w.outside(f"{star.name}.{name}")
        for package in (star, *star.stars):
            if type(package) is Module and (
                found := find_module(w, f"{package.name}.{name}", star)
            ):
                return found
    return w.unknown


def undefined_cells(w: World, module: Module, name: str) -> list[Cell]:
    """Nothing says which of several outside modules that are imported with `*` has the name."""
    value = undefined_global(w, module, name)
    stars = [star for star in module.stars if isinstance(star, Outside)]
    if len(stars) < 2 or type(value) is not Outside or name in _BUILTINS:
        return [value.cell]
    return [w.outside(f"{star.name}.{name}").cell for star in stars[-_MOST_STARS:]]


def global_cell(w: World, module: Module, name: str) -> tuple[Cell, list[Variable]]:
    """What a function of the module reads under a global name."""
    memory = module.cell.memory()
    key = (Op.GLOBAL, name)
    if key not in memory:
        variables = variables_named(module, name)
        cells = [variable.cell for variable in variables] or undefined_cells(w, module, name)
        if not variables and cells[0] is w.unknown.cell and name in w.assigned_names:
            variables = [own_variable(w, module, name)]
            cells = [_or_else(w, variables[0].cell, w.unknown)]
        memory[key] = union(w, cells), variables
    found: tuple[Cell, list[Variable]] = memory[key]
    return found


def module_attribute(w: World, module: Module, name: str) -> tuple[Cell, list[Variable]]:
    variables = variables_named(module, name)
    cells = [variable.cell for variable in variables]
    submodule = find_module(w, f"{module.name}.{name}" if module.name else name, module)
    if submodule is not None and not variables:
        cells.append(submodule.cell)
    elif not variables:
        stars = [star for star in module.stars if isinstance(star, Outside)]
        # It may be a compiled module, or the part of a namespace package that is not in the tree.
        owner = stars[-1].name if stars else module.name
        dynamic = "__getattr__" in module.variables or name in _MODULE_STRINGS
        missing = w.unknown if dynamic else w.outside(f"{owner}.{name}".lstrip("."))
        if name in w.assigned_names and module.source and not (dynamic or stars):
            variables = [own_variable(w, module, name)]
            return _or_else(w, variables[0].cell, missing), variables
        cells.append(missing.cell)
    return union(w, cells), variables


def own_variable(w: World, module: Module, name: str) -> Variable:
    """The module may at most declare it, and leave it to others to assign `state.app = x`."""
    variable = module.variables.get(name)
    if variable is None:
        variable = w.memo.setdefault((Variable, module, name), Variable(f"{module.name}.{name}"))
    return variable


def _or_else(w: World, source: Cell, missing: Value) -> Cell:
    cell = Cell()
    w.flow(source, cell)
    w.unmatched.append((cell, lambda: w.add(cell, missing)))
    return cell
