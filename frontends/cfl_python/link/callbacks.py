"""Calls that the code does not spell out, which are followed as guesses.

Outside code may call a function that it is given, or one that it knows of (see frameworks.py), and
a name that is computed at run time may be that of any method.
"""

from collections.abc import Sequence
from typing import Final

from cfl_python.binding import bind
from cfl_python.ir import CallKind, Instr, Op, unwrap
from cfl_python.link import frameworks, guessed
from cfl_python.link.frames import Frame
from cfl_python.link.graph import DERIVE
from cfl_python.link.versions import Operand, Ref
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Site, Target
from cfl_python.resolve.values import Const, Func, Instance, Module, Prefix
from cfl_python.vetting.reading import callee_of

_APPLYING: Final = frozenset({"apply", "applymap", "map", "pipe", "transform"})
"""These give the function their receiver, or its parts."""


def guess_calls(f: Frame, instr: Instr, site: Site, args: Sequence[Operand], result: Ref) -> None:
    """For a written call that may leave the tree."""
    if instr.number != CallKind.WRITTEN or not args:
        return
    if len(args) > 1:
        frameworks.handed_on(f, instr, site, args, result)
        frameworks.sent_to_consumers(f, instr, args)
    if site.intrinsic:
        return
    callee = unwrap(f.code, instr.args[0])
    if lookup := _lookup_by_name(f.code, callee):
        _by_computed_name(f, lookup, site, args, result, instr.span)
        return
    for target in site.targets:
        if target.unit is not None:
            return
    method = callee.name if callee.op is Op.ATTR else ""
    for rule in frameworks.rules_for(f.code, callee):
        rule(f, frameworks.Written(callee, site, guessed.paired(site, args), result, instr.span))
    for position, cell in enumerate(site.args):
        if len(cell.values) > guessed.MOST_CALLBACKS and all(type(v) is Func for v in cell.values):
            f.scope.linker.w.bounds_hit["functions for one callback"] += 1
        elif guessed.are_functions(cell.values) and (len(args) > 1 or method in _APPLYING):
            owner = [f.operand(callee.args[0])] if method in _APPLYING else []
            _called_back(f, instr, site, args, position, owner)


def _lookup_by_name(code: list[Instr], callee: Instr) -> tuple[int, ...]:
    """The owner and the name, if it comes from `getattr` or from `globals()`."""
    if callee.op is Op.EITHER and callee.args:
        callee = code[callee.args[0]]
    if callee.op is Op.NAMED_ATTR:
        return callee.args
    return callee.args[1:3] if callee_of(code, callee) == "getattr" and len(callee.args) > 2 else ()


def _called_back(
    f: Frame, instr: Instr, site: Site, args: Sequence[Operand], position: int, owner: list[Operand]
) -> None:
    """It gets the arguments that follow it, as from `spawn(function, a, b)`.

    With none, its first parameter gets a part of the others, as from `visit(tree, function)`.
    """
    given = [at for at, arg in enumerate(instr.args[1:]) if unwrap(f.code, arg).op is not Op.CONST]
    data = [at for at in given if not guessed.are_functions(site.args[at].values)]
    if not (data or owner):
        return
    keys = [guessed.PACKED.get(key, key) for key in site.keys]
    following = ("*",) if "args" in site.keys else ("", "*")
    for value in site.args[position].values:
        for target in guessed.targets_of(value):
            assert target.unit is not None
            names = [param.name for param in target.unit.body.params]
            later = [
                at
                for at, key in enumerate(keys)
                if (at > position and key in following) or key == "**" or key in names
            ]
            passed = [(keys[at], args[at]) for at in later if at != position]
            if owner or not any(at in data for at in later):
                part = f.temporary(instr.span)
                for each in owner or [args[at] for at in data if not keys[at]]:
                    f.graph.edge(each.node, part.node, DERIVE)
                passed = [("", f.now(part)), *passed]
            guessed.call(f, [target], args[position], passed, f.temporary(), instr.span)


def _by_computed_name(
    f: Frame, lookup: tuple[int, ...], site: Site, args: Sequence[Operand], result: Ref, span: int
) -> None:
    """`getattr(owner, name)(a, b)`, where nothing is known of the name."""
    names = f.unit.cells[lookup[1]].values
    if any(type(name) is Const or type(name) is Prefix for name in names):
        return
    found: dict[Target, None] = {}
    for owner in f.unit.cells[lookup[0]].values:
        for member in _public_members(owner):
            for target in guessed.targets_of(member, type(owner) is Instance):
                assert target.unit is not None
                is_other = target.unit.body is not f.unit.body
                if is_other and bind(target.unit.body, site.keys, target.bound).possible:
                    found[target] = None
    if found and not guessed.are_too_many(f, len(found)):
        guessed.call(f, list(found), f.operand(lookup[0]), guessed.paired(site, args), result, span)


def _public_members(owner: Value) -> list[Value]:
    variables = list(owner.variables.items()) if type(owner) is Module else []
    if type(owner) is Instance:
        for cls in owner.cls.family if owner.open else owner.cls.mro:
            variables += [
                (name, variable)
                for name, variable in cls.variables.items()
                if cls not in owner.cls.mro or definer(owner.cls.mro, name) is cls
            ]
    public = [variable for name, variable in variables if not name.startswith("_")]
    return [value for variable in public for value in variable.cell.values]
