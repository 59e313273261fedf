"""Calls that the code does not spell out, which are followed as guesses.

Outside code may call a function that it is given or told the name of, a task queue calls a task,
and a name that is computed at run time may be that of any method.
"""

from collections.abc import Sequence
from typing import Final

from cfl_python.binding import bind
from cfl_python.ir import CallKind, Instr, Op, unwrap
from cfl_python.link import fields, passing
from cfl_python.link.frames import Frame
from cfl_python.link.graph import DERIVE
from cfl_python.link.versions import ABSENT, Operand, Ref
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.cells import Cell, Value
from cfl_python.resolve.units import Site, Target
from cfl_python.resolve.values import Bound, Const, Func, Instance, Module, Prefix
from cfl_python.vetting.reading import callee_of

MOST_CALLBACKS: Final = 4
MOST_MEMBERS: Final = 40
"""How many functions a computed name may stand for."""
_QUEUING: Final = frozenset({"delay", "s", "si", "send", "enqueue", "defer", "remote", "kiq"})
_QUEUING_PACKED: Final = frozenset({"apply_async", "apply", "signature", "send_with_options"})
_NAMING: Final = frozenset({"enqueue", "enqueue_job", "async_task"})
_NAMING_PACKED: Final = frozenset({"send_task", "signature"})
_APPLYING: Final = frozenset({"apply", "applymap", "map", "pipe", "transform"})
"""These give the function their receiver, or its parts."""
_PACKED: Final = {"args": "*", "kwargs": "**"}
_Passed = list[tuple[str, Operand]]


def guess_calls(f: Frame, instr: Instr, site: Site, args: Sequence[Operand], result: Ref) -> None:
    """For a written call that may leave the tree."""
    if instr.number != CallKind.WRITTEN or not args or site.intrinsic:
        return
    callee = unwrap(f.code, instr.args[0])
    if lookup := _lookup_by_name(f.code, callee):
        _by_computed_name(f, lookup, site, args, result, instr.span)
        return
    for target in site.targets:
        if target.unit is not None:
            return
    method = callee.name if callee.op is Op.ATTR else ""
    if method in _QUEUING or method in _QUEUING_PACKED:
        values, passed = f.unit.cells[callee.args[0]].values, _paired(site, args)
        passed = _unpacked(passed) if method in _QUEUING_PACKED else passed
        if _are_functions(values):
            _queued(f, values, f.operand(callee.args[0]), passed, instr.span)
    if callee.name in _NAMING or callee.name in _NAMING_PACKED or callee.name == "call_command":
        _by_given_name(f, callee.name, site, args, instr.span)
    elif method and f.code[callee.args[0]].name in ("hook", "ihook"):
        _hooked(f, method, _paired(site, args), result, instr.span)
    elif method in ("load", "loads") and site.keys[0] in ("", "data", "json_data"):
        _loaded(f, callee.args[0], args[0], instr.span)
    for position, cell in enumerate(site.args):
        if len(cell.values) > MOST_CALLBACKS and all(type(v) is Func for v in cell.values):
            f.scope.linker.w.bounds_hit["functions for one callback"] += 1
        elif _are_functions(cell.values) and (len(args) > 1 or method in _APPLYING):
            owner = [f.operand(callee.args[0])] if method in _APPLYING else []
            _called_back(f, instr, site, args, position, owner)


def _lookup_by_name(code: list[Instr], callee: Instr) -> tuple[int, ...]:
    """The owner and the name, if it comes from `getattr` or from `globals()`."""
    if callee.op is Op.EITHER and callee.args:
        callee = code[callee.args[0]]
    if callee.op is Op.NAMED_ATTR:
        return callee.args
    return callee.args[1:3] if callee_of(code, callee) == "getattr" and len(callee.args) > 2 else ()


def _are_functions(values: tuple[Value, ...]) -> bool:
    for value in values:
        if type(value.func if type(value) is Bound and not value.guessed else value) is not Func:
            return False
    return 0 < len(values) <= MOST_CALLBACKS


def _target(value: Value, bound: bool = False) -> list[Target]:
    if type(value) is Bound:
        return _target(value.func, value.receiver is not None)
    unit = value.any_unit() if type(value) is Func else None
    return [] if unit is None else [unit.target(bound, True)]


def _call(
    f: Frame, targets: list[Target], callee: Operand, passed: _Passed, result: Ref, span: int
) -> None:
    site = Site(f.unit, [], Cell(), tuple([key for key, _ in passed]))
    site, targets = passing.directly_or_dispatched(f, site, targets)
    f.heap.uncertain += 1
    passing.call_each(f, site, targets, callee, [each for _, each in passed], result, span)
    f.heap.uncertain -= 1


def _paired(site: Site, args: Sequence[Operand]) -> _Passed:
    return list(zip(site.keys, args, strict=True))


def _unpacked(passed: _Passed) -> _Passed:
    """For `task.apply_async([a, b], {"c": d})`."""
    spreads = [
        (_PACKED.get(key, "") if key else "*" * (at + 1), each)
        for at, (key, each) in enumerate(passed)
    ]
    return [(key, each) for key, each in spreads if key in ("*", "**")]


def _queued(f: Frame, tasks: Sequence[Value], callee: Operand, passed: _Passed, span: int) -> None:
    """A bound task is first given itself."""
    for value in tasks if passed else []:
        is_bound = type(value) is Func and [p.name for p in value.body.params[:1]] == ["self"]
        first: _Passed = [("", ABSENT)] if is_bound else []
        _call(f, _target(value), callee, first + passed, f.temporary(), span)


def _by_given_name(f: Frame, caller: str, site: Site, args: Sequence[Operand], span: int) -> None:
    """`send_task("mail.send", [a])`, `enqueue("mail.send", a)` and `call_command("send", to=a)`."""
    if (names := fields.constant_keys(site.args[0])) is None:
        return
    known, passed = f.scope.linker.registered(), _paired(site, args)[1:]
    table = known.commands if caller == "call_command" else known.tasks
    funcs = [func for name in names for func in table.get(str(name), [])]
    if funcs and caller == "call_command":
        # Its parser makes options of the positional arguments too.
        options = f.temporary(span)
        for each in [each for key, each in passed if not key]:
            f.graph.edge(each.node, options.node, f.graph.store(fields.ANY_VALUE))
        passed.append(("**", f.now(options)))
    elif caller == "enqueue_job":
        passed.insert(0, ("", ABSENT))
    _queued(f, funcs, ABSENT, _unpacked(passed) if caller in _NAMING_PACKED else passed, span)


def _hooked(f: Frame, name: str, passed: _Passed, result: Ref, span: int) -> None:
    """In `manager.hook.name(a=b)`, Pluggy gives each plugin the keywords that it takes."""
    funcs = f.scope.linker.registered().hooks.get(name, [])
    f.scope.linker.w.bounds_hit["functions for one computed name"] += len(funcs) > MOST_MEMBERS
    for func in funcs if len(funcs) <= MOST_MEMBERS else []:
        names = ["**", *[param.name for param in func.body.params]]
        answer, taken = f.temporary(span), [each for each in passed if each[0] in names]
        _call(f, _target(func, func.home.cls is not None), ABSENT, taken, answer, span)
        f.graph.edge(f.now(answer).node, result.node, f.graph.store(fields.ANY_ITEM))


def _loaded(f: Frame, schema: int, data: Operand, span: int) -> None:
    """A marshmallow schema gives the data to its `post_load` methods and their kind."""
    known, funcs = f.scope.linker.registered().loaders, dict[Func, None]()
    for value in f.unit.cells[schema].values if known else ():
        if type(value) is Instance:
            for cls in value.cls.family if value.open else value.cls.mro:
                for func in known.get(cls, []):
                    owner = definer(value.cls.mro, func.name.rpartition(".")[2])
                    if value.open or owner is cls:
                        funcs[func] = None
    for func in funcs:
        _call(f, _target(func, True), f.operand(schema), [("", data)], f.temporary(), span)


def _called_back(
    f: Frame, instr: Instr, site: Site, args: Sequence[Operand], position: int, owner: list[Operand]
) -> None:
    """It gets the arguments that follow it, as from `spawn(function, a, b)`.

    With none, its first parameter gets a part of the others, as from `visit(tree, function)`.
    """
    given = [at for at, arg in enumerate(instr.args[1:]) if unwrap(f.code, arg).op is not Op.CONST]
    data = [at for at in given if not _are_functions(site.args[at].values)]
    if not (data or owner):
        return
    keys = [_PACKED.get(key, key) for key in site.keys]
    following = ("*",) if "args" in site.keys else ("", "*")
    for value in site.args[position].values:
        for target in _target(value):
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
            _call(f, [target], args[position], passed, f.temporary(), instr.span)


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
            for target in _target(member, type(owner) is Instance):
                assert target.unit is not None
                is_other = target.unit.body is not f.unit.body
                if is_other and bind(target.unit.body, site.keys, target.bound).possible:
                    found[target] = None
    f.scope.linker.w.bounds_hit["functions for one computed name"] += len(found) > MOST_MEMBERS
    if 0 < len(found) <= MOST_MEMBERS:
        _call(f, list(found), f.operand(lookup[0]), _paired(site, args), result, span)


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
