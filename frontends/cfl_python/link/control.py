"""Links the ways out of a body: returns, yields, exceptions and context managers."""

from typing import Final

from cfl_analysis.program import Action, Effect, Field
from cfl_python.ir import Instr, Op, Part, unwrap
from cfl_python.ir.code import last_on_every_way_to
from cfl_python.link import calls, containers, deferred, fields, files
from cfl_python.link.frames import Frame, Linker
from cfl_python.link.graph import CONTENTS, COPY, DERIVE, NO_NODE, Role
from cfl_python.link.versions import ABSENT, Operand, Ref
from cfl_python.resolve.cells import Value, Values
from cfl_python.resolve.classes import builtin_class
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Func, Instance, Obj, Outside, Type

_CATCH_ALL: Final = frozenset({"builtins.Exception", "builtins.BaseException"})
_EXCEPTIONS: Final = Field(fields.ATTRIBUTE, "exceptions")


def give_back_changes(f: Frame) -> None:
    """Hand the caller what has been added to each parameter so far."""
    scope = f.scope
    for param in scope.heap.deep:
        added = scope.params[param].added
        assert added is not None
        f.graph.edge(f.heap.versions.current(added), scope.linker.out(scope.ports, param))


def returned(f: Frame, index: int, instr: Instr) -> None:
    value, ports = f.operand(instr.args[0]), f.scope.ports
    if f.is_model:
        f.results.append(value)
    elif instr.span:
        node = f.show(value, Role.RETURN, instr.span).node
        ports.returns.append(node)
        if f.unit.generator is None:
            f.graph.edge(node, ports.result)
            f.scope.returned.append(value.ref)
            if f.scope.files:
                files.returned(f, instr.args[0])
            if f.unit.func is not None and _is_singleton(f.unit.func, value.ref):
                home = f.scope.linker.shared.node((returned, id(f.unit.body)))
                f.graph.edge(home, node)
                value.ref.shared += ((home, ()),)
        else:
            f.graph.edge(node, ports.result, f.graph.store(fields.RETURNED))


def _is_singleton(func: Func, result: Ref) -> bool:
    """Whether all its callers get the one object, and so see each other's changes to that."""
    return not (result.inert or func.body.params) and func.keeps_its_result()


def yielded(f: Frame, index: int, instr: Instr) -> None:
    value, ports, graph = f.operand(instr.args[0]), f.scope.ports, f.graph
    result = f.fresh(index, Role.INTERNAL)
    if instr.op is Op.YIELD:
        graph.edge(ports.sent, result.node)
        if f.scope.handler() >= 0:
            f.scope.linker.raised["+"] = frozenset(), True
            graph.edge(ports.thrown, f.scope.raised_to(), graph.store(Field(fields.RAISED, "+")))
    else:
        if inner := _generators(f, instr):
            both = f.temporary()
            f.include(both, value)
            graph.edge(calls.resume(f, inner, ports.sent, instr.span), both.node)
            value = f.now(both)
        graph.edge(value.node, result.node, graph.load((fields.RETURNED,)))
        element = f.temporary()
        containers.iterate_into(f, index, value, element, fields.ELEMENTS, fields.ANY_ITEM)
        value = f.now(element)
    node = f.show(value, Role.YIELD, instr.span).node
    ports.returns.append(node)
    graph.edge(node, ports.result, graph.store(fields.ANY_ITEM))
    if f.scope.yields is None:
        f.scope.yields = f.heap.phantom()
        f.scope.returned.append(f.scope.yields)
    f.heap.hold(f.scope.yields, fields.ANY_ITEM, value.ref, loaded=False, certain=False)
    if instr.op is Op.YIELD and (value.ref.named or value.ref.members):
        deferred.handed_out(f, value)
    give_back_changes(f)


def wait(f: Frame, index: int, instr: Instr) -> None:
    value = f.operand(instr.args[0])
    if index not in f.unit.sites:
        f.alias(index, f.show(value, Role.INTERNAL, instr.span) if value.node >= 0 else value)
        return
    result, awaited = f.fresh(index), f.temporary(instr.span)
    if containers.special(f, index, value, [], awaited):
        f.include(result, value)
    targets = [t.unit for site in f.unit.sites[index].values() for t in site.targets if t.unit]
    if any(unit.generator for unit in targets):
        f.graph.edge(awaited.node, result.node, f.graph.load((fields.RETURNED,)))
    if not all(unit.generator for unit in targets):
        f.include(result, f.now(awaited))


def enter(f: Frame, index: int, instr: Instr) -> None:
    manager, result = f.operand(instr.args[0]), f.fresh(index, Role.INTERNAL)
    if index in f.unit.sites:
        # Its `__exit__` will read it again.
        f.heap.name(manager.ref)
    if containers.special(f, index, manager, [], result):
        f.include(result, manager, certain=index not in f.unit.sites)
    if f.scope.managers and not f.is_model:
        deferred.entered(f, manager.ref, result)


def leave(f: Frame, index: int, instr: Instr) -> None:
    if index in f.unit.sites:
        manager, *raised = f.operands(instr)
        containers.special(f, index, manager, [ABSENT, *raised], None)
    if len(instr.args) > 1 and (generators := _generators(f, instr)):
        thrown = f.operand(instr.args[1]).node
        resumed = calls.resume(f, generators, thrown, instr.span, thrown=True)
        deferred.resumed(f, f.refs[instr.args[0]], thrown, is_thrown=True)
        may_raise_on_resuming(f, instr, Operand(ABSENT.ref, resumed))
    if f.scope.targets and not f.is_model:
        deferred.left(f, f.refs[instr.args[0]])


def _generators(f: Frame, instr: Instr) -> list[Unit]:
    values = f.unit.cells[instr.args[0]].values
    return [value.generator for value in values if type(value) is Obj and value.generator]


def _classes(value: Value) -> tuple[frozenset[str], str, bool]:
    """All that an exception is an instance of, its own class, and whether it may be a subclass."""
    if isinstance(value, Instance | Type):
        own, is_open = value.cls.name, value.open
        names = [cls.name for cls in value.cls.mro] + value.cls.outside
    elif isinstance(value, Outside | Obj):
        own = value.name if isinstance(value, Outside) else value.type
        names, is_open = [own], type(value) is Obj and value.opaque
    else:
        return frozenset(), "", True
    for name in list(names):
        builtin = builtin_class(name)
        names += [f"builtins.{base.__name__}" for base in builtin.__mro__] if builtin else []
    if "builtins.BaseException" not in names:
        # Some base is outside the tree, and may descend from anything.
        names.append("?")
    return frozenset(names), own, is_open


def raised(f: Frame, index: int, instr: Instr) -> None:
    value, *cause = f.operands(instr)
    graph = f.graph
    node = f.show(value, Role.RAISE, instr.span).node
    for each in cause:
        graph.edge(each.node, node, graph.store(fields.CAUSE))
    for site in f.unit.sites.get(index, {}).values():
        calls.call(f, site, ABSENT, [], Ref(node, f.heap.versions.block), instr.span)
    _raise(f, node, f.unit.cells[instr.args[0]].values)
    _leave_by_exception(f)


def _raise(f: Frame, node: int, values: Values) -> None:
    linker = f.scope.linker
    for value in values or linker.w.unknown.alone:
        names, own, is_open = _classes(value)
        key = own + "+" * is_open
        linker.raised[key] = names, is_open
        f.graph.edge(node, f.scope.raised_to(), f.graph.store(Field(fields.RAISED, key)))


def _leave_by_exception(f: Frame) -> None:
    if f.scope.handler() < 0:
        give_back_changes(f)


def may_raise_on_resuming(f: Frame, instr: Instr, source: Operand) -> None:
    if _generators(f, instr):
        raised = f.graph.through(source.node, f.graph.load((fields.RAISES,)))
        f.graph.edge(raised, f.scope.raised_to(), CONTENTS)


def stop_iteration(f: Frame, generator: Operand) -> None:
    """What a generator returns comes out of `next` as an exception's value."""
    key = "builtins.StopIteration"
    f.scope.linker.raised[key] = _classes(f.scope.linker.w.outside(key))[0], False
    node = f.graph.through(generator.node, f.graph.load((fields.RETURNED,)))
    node = f.graph.through(node, f.graph.store(Field(fields.ATTRIBUTE, "value")))
    f.graph.edge(node, f.scope.raised_to(), f.graph.store(Field(fields.RAISED, key)))


def refuse(f: Frame, kind: str, argument: int, span: int) -> None:
    """Raise a builtin exception that quotes a value."""
    graph, node = f.graph, f.node(Role.INTERNAL, span)
    f.scope.linker.raised[kind] = _classes(f.scope.linker.w.outside(kind))[0], False
    arguments = graph.through(argument, graph.store(Field(Part.ITEM, 0)))
    graph.edge(arguments, node, graph.store(Field(fields.ATTRIBUTE, "args")))
    graph.edge(node, f.scope.raised_to(), graph.store(Field(fields.RAISED, kind)))


def pending(f: Frame, index: int, instr: Instr) -> None:
    block = f.heap.versions.block
    node = f.scope.caught[block] = f.scope.pending_at(block)
    f.refs[index] = Ref(node, 0, inert=True)


def reraise(f: Frame, index: int, instr: Instr) -> None:
    f.graph.edge(f.refs[instr.args[0]].node, f.scope.raised_to())
    if (error := f.scope.errors.get(instr.args[0])) is not None and error.changed:
        _raise(f, f.now(error).node, error.cell.values if error.cell else ())
    _leave_by_exception(f)


def clause(linker: Linker, unit: Unit, classes: int, op: Op = Op.CATCH) -> int:
    """The effect of `except` with these classes, which `finish_handlers` fills in."""
    key = (op, _handled(unit, classes))
    if key not in linker.handlers:
        linker.handlers[key] = len(linker.graph.table)
        linker.graph.table.append(Effect(Action.KEEP))
    return linker.handlers[key]


def _handled(unit: Unit, value: int) -> tuple[tuple[frozenset[str], str, bool], ...]:
    instr = unwrap(unit.body.code, value)
    if instr.op is Op.BUILD:
        return tuple(each for arg in instr.args for each in _handled(unit, arg))
    values = unit.cells[value].values
    known = [_classes(v) for v in values if isinstance(v, Type | Outside)]
    return tuple(known) if known and len(known) == len(values) else ((frozenset(), "", True),)


def filtered(f: Frame, index: int, instr: Instr) -> None:
    """The part of the pending exceptions that an `except` clause takes, or that it leaves."""
    graph, linker, source = f.graph, f.scope.linker, f.refs[instr.args[0]].node
    if instr.number:
        if instr.op is Op.CATCH:
            # A lone exception arrives wrapped in a group.
            lone = graph.through(source, graph.load((Field(fields.RAISED),)))
            for field in (fields.ANY_ITEM, _EXCEPTIONS, Field(fields.RAISED, "")):
                lone = graph.through(lone, graph.store(field))
            source = graph.through(source, 0)
            graph.edge(lone, source)
        f.refs[index] = Ref(source, 0, inert=True)
        return
    effect = clause(linker, f.unit, instr.args[1], instr.op)
    f.refs[index] = Ref(graph.through(source, effect), 0, inert=True)
    # The clause's own code is the next block. What it leaves goes on to the further clauses.
    f.scope.caught[f.heap.versions.block + (instr.op is Op.CATCH)] = f.refs[index].node


def finish_handlers(linker: Linker) -> None:
    """Say which exceptions each clause takes, now that all that are raised are known."""
    for (op, classes), number in linker.handlers.items():
        taken = []
        for key, (names, is_open) in linker.raised.items():
            surely = any(own in names and not inexact for _, own, inexact in classes)
            surely |= "?" in names and any(own in _CATCH_ALL for _, own, _ in classes)
            maybe = any(
                not own
                or not names
                or own in names
                or ("?" in names and (own in _CATCH_ALL or "?" in bases or builtin_class(own)))
                or (is_open and key[:-1] in bases)
                for bases, own, _ in classes
            )
            if maybe if op is Op.CATCH else surely:
                taken.append(Field(fields.RAISED, key))
        linker.graph.table[number] = (
            Effect(Action.KEEP, tuple(taken))
            if op is Op.CATCH
            else Effect(Action.WITHOUT, paths=tuple((field,) for field in taken))
        )


def exception(f: Frame, index: int, instr: Instr) -> None:
    source, error = f.refs[instr.args[0]], f.fresh(index, Role.CATCH)
    f.graph.edge(source.node, error.node, f.graph.load((Field(fields.RAISED),)))
    f.scope.errors[instr.args[0]] = error


def _being_handled(f: Frame) -> int:
    """The exception of the innermost `except` clause around this point."""
    caught, block = f.scope.caught, f.heap.versions.block
    while caught and block and block not in caught:
        block = last_on_every_way_to(f.scope.unit.body.blocks, block)
    return f.graph.through(caught.get(block, NO_NODE), f.graph.load((Field(fields.RAISED),)))


def ask_for_exception(f: Frame, name: str, result: Ref) -> None:
    """What `sys.exc_info` and its kind give."""
    effects = {"sys.exception": COPY, "sys.exc_info": f.graph.store(Field(Part.ITEM, 1))}
    f.graph.edge(_being_handled(f), result.node, effects.get(name, DERIVE))


def log_exception(f: Frame, call: Instr, args: list[Operand]) -> None:
    """The message of `log.exception(...)`, or `exc_info=True`, stands for the traceback too."""
    keys = [f.code[each].name for each in call.args[1:]]
    at = keys.index("exc_info") if "exc_info" in keys else -1
    if at >= 0 and unwrap(f.code, call.args[at + 1]).name in ("True", "1"):
        f.graph.edge(_being_handled(f), args[at].node, DERIVE)
    elif at < 0 and args and f.code[call.args[0]].name == "exception":
        f.graph.edge(_being_handled(f), args[0].node, DERIVE)


def derive(f: Frame, index: int, instr: Instr) -> None:
    node = f.fresh(index).node
    for arg in instr.args:
        f.graph.edge(f.operand(arg).node, node, DERIVE)


def either(f: Frame, index: int, instr: Instr) -> None:
    choices = [each for each in f.operands(instr) if each.node >= 0]
    if len(choices) == 1:
        f.alias(index, choices[0])
    elif choices:
        result = f.fresh(index)
        for each in choices:
            f.include(result, each)


def if_given(f: Frame, index: int, instr: Instr) -> None:
    if (f.refs[instr.args[0]] is not ABSENT.ref) == (instr.name == "when"):
        f.alias(index, f.operand(instr.args[1]))
