"""Links calls: a parenthesis to each function, a model in place, or the default for the rest."""

from collections.abc import Sequence
from typing import Final

from cfl_analysis.engine.graph import CLOSE, OPEN
from cfl_analysis.program import Action, Effect, Field
from cfl_python.binding import bind
from cfl_python.ir import Body, BodyKind, CallKind, Instr, Op
from cfl_python.link import (
    callbacks,
    control,
    deferred,
    fields,
    files,
    local_models,
    passing,
    records,
    rules,
    variables,
)
from cfl_python.link.frames import Frame, LinkedCall
from cfl_python.link.graph import DERIVE, FAIR, ITSELF, UNDERIVED, WILD, Role
from cfl_python.link.heap import Change
from cfl_python.link.versions import ABSENT, Operand, Ref
from cfl_python.resolve import held_entries, intrinsics
from cfl_python.resolve.cells import Cell
from cfl_python.resolve.units import Site, Target, Unit
from cfl_python.resolve.values import Func, Instance, Module, Origin, Outside
from cfl_python.vetting.reading import is_a_position

MOST_GUESSED: Final = 4
"""Values are not followed into guessed callees if a call has more than this."""
MOST_OVERRIDES: Final = 12
"""The same, if they are all of one hierarchy."""
_FUNCTION: Final = Field("partial's function", "")


def written(f: Frame, index: int, instr: Instr) -> None:
    site = f.unit.sites[index][""]
    callee, *args = f.operands(instr)
    attribute = f.code[instr.args[0]]
    if f.is_model and callee.node < 0:
        return
    result = f.fresh(index, Role.RESULT)
    receiver = callee
    if attribute.op is Op.ATTR:
        receiver = f.operand(attribute.args[0])
        owners = f.unit.cells[attribute.args[0]].values
        if owners and all(_is_module(value) for value in owners):
            receiver = callee
        elif f.is_model and receiver.node < 0:
            return
    if not f.is_model or attribute.op is not Op.ATTR:
        nodes = [arg.node for arg in args]
        f.scope.linker.calls.append(LinkedCall(site, f.unit, index, result.node, nodes))
    if attribute.name in records.LOGGING and not f.is_model:
        for at, arg in zip(instr.args[1:], args, strict=True):
            records.show(f, at, arg.node, f.code[at].span)
        if f.scope.caught:
            control.log_exception(f, instr, args)
    if len(site.targets) == 1 and (name := site.targets[0].name) in local_models.RULES:
        is_linked = local_models.RULES[name](f, instr, site, args, result)
        if is_linked:
            return
    is_unknown_find = attribute.name == "find" and not any(each.unit for each in site.targets)
    if is_unknown_find and is_a_position(f.code, index):
        return
    method = attribute.name if attribute.op is Op.ATTR and receiver is not callee else ""
    call(f, site, callee, args, result, instr.span, receiver, method)
    if attribute.name in held_entries.METHODS:
        variables.kept_entries(f, index, instr, result)
    if attribute.name in files.NAMES and not f.is_model:
        files.called(f, index, instr, site, result)
    if not (f.is_model or site.classes or site.partials):
        callbacks.guess_calls(f, instr, site, args, result)


def _is_module(value: object) -> bool:
    return type(value) is Module or (type(value) is Outside and value.origin is Origin.MODULE)


def call(
    f: Frame,
    site: Site,
    callee: Operand,
    args: Sequence[Operand],
    result: Ref,
    span: int,
    receiver: Operand | None = None,
    method: str = "",
) -> None:
    """Link one call. The receiver and the method's name matter only to outside code."""
    if len(site.targets) == 1 and not (site.unknown or site.partials or site.classes):
        (target,) = site.targets
        if target.unit is not None and target.unit.func is not None:
            passing.call_each(f, site, [target], callee, args, result, span)
            return
    functions: list[Target] = []
    models: list[Target] = []
    outside: list[Target] = []
    for target in site.targets:
        if target.unit is None:
            outside.append(target)
        else:
            (models if target.unit.body.kind is BodyKind.MODEL else functions).append(target)
    if len(functions) > 1:
        functions = [target for target in functions if _fits(target, site)] or functions
    if len(functions) > MOST_GUESSED and _has_too_many_guesses(functions):
        functions = [target for target in functions if not target.guessed]
        f.scope.linker.w.bounds_hit["guessed callees of one call"] += 1
    others = len(site.partials) + bool(site.classes)
    unknown = site.unknown or not (site.targets or others or f.is_model)
    ways = bool(functions) + len(models) + bool(outside or unknown) + others
    f.heap.uncertain += ways > 1
    if functions:
        is_vague = (site.unknown or ways > 1) and all(t.bound for t in functions)
        called = doubtful_receiver(f, callee) if is_vague else callee
        linked, reached = passing.directly_or_dispatched(f, site, functions)
        passing.call_each(f, linked, reached, called, args, result, span)
    for target in models:
        assert target.unit is not None
        passed = [callee, *args] if target.bound else args
        _inline(f, target.unit, ("",) * target.bound + site.keys, passed, result, span, ways == 1)
    if site.classes:
        _construct(f, site, args, result, span)
    for value, inner in site.partials:
        _call_partial(f, inner, len(value.args), callee, args, result, span)
    if site.intrinsic:
        _intrinsic(f, site, callee, args, result, span)
    if unknown or (outside and not site.intrinsic):
        _call_outside(f, site, outside, receiver or callee, method, args, result, span)
    f.heap.uncertain -= ways > 1


def _has_too_many_guesses(targets: list[Target]) -> bool:
    homes = [each.unit.home for each in targets if each.guessed and each.unit]
    roots = {home.cls.mro[-1] if home and home.cls else None for home in homes}
    return len(homes) > (MOST_OVERRIDES if len(roots) == 1 and None not in roots else MOST_GUESSED)


def _fits(target: Target, site: Site) -> bool:
    assert target.unit is not None
    return bind(target.unit.body, site.keys, target.bound).possible


def doubtful_receiver(f: Frame, receiver: Operand) -> Operand:
    """A receiver that may be one of the tree's instances or something else altogether.

    What was computed from a source is taken for the something else, which the default rule covers.
    Letting it be `self` would make every attribute of every candidate class a flow.
    """
    return Operand(receiver.ref, f.graph.through(receiver.node, UNDERIVED))


def _call_outside(
    f: Frame,
    site: Site,
    targets: list[Target],
    receiver: Operand,
    method: str,
    args: Sequence[Operand],
    result: Ref,
    span: int,
) -> None:
    graph, heap = f.graph, f.heap
    if site.kind == CallKind.DECORATOR:
        f.include(result, args[0])
        return
    if method == "__init__" or any(t.bound and t.name.endswith(".__init__") for t in targets):
        _initialise_outside(f, site, targets, receiver, args, span)
        return
    fallback = f.scope.linker.w.fallbacks.get(method)
    if fallback is not None and bind(fallback.body, site.keys, True).passings:
        heap.uncertain += 1
        _inline(f, fallback, ("", *site.keys), [receiver, *args], result, span, False)
        heap.uncertain -= 1
        if _gives_nothing(fallback.body):
            return
        if method in _CONTAINER_READS and not targets:
            # With no sign that the receiver is outside code, it is taken to be a container.
            return
    if not f.is_model or targets:
        is_followed = any(target.unit and target.unit.func for target in site.targets)
        is_known = any(t.unit and t.unit.func and not t.guessed for t in site.targets)
        for each in (receiver, *args):
            if method in _TEXT_METHODS and (each is receiver or method not in _OF_A_CODEC):
                doubt = 0 if each is receiver or method in _JOINING else WILD
            elif method in _LOOKUPS and args and each is args[0]:
                doubt = WILD
            elif len(targets) == 1 and _is_builtin_error(targets[0].name):
                doubt = 0
            else:
                doubt = WILD if is_known or not (targets or method) else FAIR
            # What the tree's instances and closures hold has been followed into the known callees.
            values = each.ref.cell.values if is_followed and each.ref.cell else ()
            own = (Instance, Func) if each is receiver and not method else (Instance,)
            is_own = any(type(value) in own for value in values)
            node = graph.through(each.node, ITSELF) if is_own else each.node
            is_read = (method == "get" and bool(args)) or (method in _CONTAINER_READS and not args)
            if each is receiver and is_read and not is_own:
                # The model has taken the entries, or the one that the key finds.
                node = graph.through(node, graph.effect(_WITHOUT_ENTRIES))
            graph.edge(node, result.node, graph.doubted(DERIVE, doubt))
    if method in _CREATING and targets and result.cell and _are_instances(result.cell):
        _initialise_outside(f, site, [], f.now(result), args, span)


def _are_instances(cell: Cell) -> bool:
    return bool(cell.values) and all(type(value) is Instance for value in cell.values)


def _is_builtin_error(name: str) -> bool:
    return name.startswith("builtins.") and name.endswith(("Error", "Exception"))


def _gives_nothing(model: Body) -> bool:
    """Whether it returns something new that is computed from nothing, as a test does."""
    results = [model.code[instr.args[0]] for instr in model.code if instr.op is Op.RETURN]
    return any(result.op is Op.DERIVE and not result.args for result in results)


_TEXT_METHODS: Final = frozenset(dir(str)) | frozenset(dir(bytes))
_OF_A_CODEC: Final = ("encode", "decode", "translate")
"""Other objects than texts have these too, and are given their data as an argument."""
_LOOKUPS: Final = ("get", "getlist", "getall", "pop")
_JOINING: Final = ("format", "format_map", "join", "replace")
"""The methods of a string whose result has their arguments in it."""
_WITHOUT_ENTRIES: Final = Effect(Action.WITHOUT, paths=tuple([(each,) for each in fields.MAPPING]))
_CREATING: Final = ("create", "acreate")
"""If outside code so makes an instance of the tree's, it passes the keywords to the class."""
_CONTAINER_READS: Final = ("keys", "values", "items", "setdefault")


def _initialise_outside(
    f: Frame, site: Site, targets: list[Target], owner: Operand, args: Sequence[Operand], span: int
) -> None:
    """A constructor with no model keeps its arguments, and a keyword names its attribute."""
    passed = list(zip(site.keys, args, strict=True))
    if targets and not any(target.bound for target in targets) and passed:
        owner = passed.pop(0)[1]
    delta = f.node(Role.INTERNAL, span)
    for key, arg in passed:
        if key == "**":
            f.graph.edge(arg.node, delta, f.graph.effect(fields.AS_ATTRIBUTES))
        elif key.isidentifier():
            f.graph.edge(arg.node, delta, f.graph.store(Field(fields.ATTRIBUTE, key)))
        else:
            f.graph.edge(f.graph.through(arg.node, DERIVE), delta, f.graph.store(fields.STATE))
    if passed:
        f.heap.change(owner, Change(delta))


def _construct(f: Frame, site: Site, args: Sequence[Operand], result: Ref, span: int) -> None:
    made = Ref(f.graph.node(), f.heap.versions.block, result.cell)
    if inner := site.inner_call("__new__"):
        call(f, inner, ABSENT, [ABSENT, *args], made, span)
    if inner := site.inner_call("__call__"):
        call(f, inner, ABSENT, args, result, span)
    if inner := site.inner_call("__init__"):
        # A wrapper gets it in `*args`, from where a change must come back to it.
        made.named = True
        call(f, inner, f.now(made), args, f.temporary(), span, method="__init__")
    if result.shared:
        # A metaclass has kept the object, and may give it to other callers.
        f.heap.change(f.now(result), Change(f.now(made).node))
    f.graph.edge(f.now(made).node, result.node, f.scope.linker.class_tests.of_construction(site))
    f.heap.same(result, made, not f.heap.uncertain)


def _call_partial(
    f: Frame,
    site: Site,
    count: int,
    callee: Operand,
    args: Sequence[Operand],
    result: Ref,
    span: int,
) -> None:
    def stored(field: Field) -> Operand:
        ref = f.temporary(span)
        f.heap.load(callee, (field,), ref, field)
        return f.now(ref)

    first = [callee] * (len(site.args) - count - len(args))
    keys = site.keys[len(first) :]
    replaced = {key for key in keys[count:] if key.isidentifier()}
    kept = [
        ABSENT if keys[at] in replaced else stored(Field("partial's argument", at))
        for at in range(count)
    ]
    passed = [*first, *kept, *args]
    nodes = [f.show(each, Role.INTERNAL, span).node for each in passed[: len(passed) - len(args)]]
    f.scope.linker.calls.append(
        LinkedCall(site, f.unit, -1, result.node, nodes + [arg.node for arg in args])
    )
    call(f, site, stored(_FUNCTION), passed, result, span)


def _intrinsic(
    f: Frame, site: Site, callee: Operand, args: Sequence[Operand], result: Ref, span: int
) -> None:
    kind, graph = site.intrinsic, f.graph
    if kind in (intrinsics.FIRST, intrinsics.SECOND):
        f.include(result, args[0 if kind == intrinsics.FIRST else -1], certain=True)
    elif kind == intrinsics.SELF and f.scope.params.get(0):
        f.include(result, variables.own_receiver(f), certain=True)
    elif kind == intrinsics.PARTIAL:
        for position, arg in enumerate(args, -1):
            field = _FUNCTION if position < 0 else Field("partial's argument", position)
            graph.edge(arg.node, result.node, graph.store(field))
            f.heap.hold(result, field, arg.ref, loaded=False, certain=False)
    elif kind in (intrinsics.SEND, intrinsics.THROW):
        yielded = resume(f, site.resumed, args[0].node, span, kind == intrinsics.THROW)
        deferred.resumed(f, callee.ref, args[0].node, kind == intrinsics.THROW)
        f.heap.change(callee, Change(yielded))
        f.heap.load(f.now(callee.ref), (fields.ANY_ITEM,), result, fields.ANY_ITEM)


def resume(f: Frame, generators: Sequence[Unit], sent: int, span: int, thrown: bool = False) -> int:
    """Send a value to running generators, and return the node of what that makes them yield."""
    graph, number, yielded = f.graph, f.site(span), f.graph.node()
    for unit in generators:
        ports = f.scope.linker.ports_of(unit)
        graph.parenthesis(sent, ports.thrown if thrown else ports.sent, OPEN, number)
        graph.parenthesis(ports.result, yielded, CLOSE, number)
    return yielded


def _inline(
    f: Frame,
    model: Unit,
    keywords: tuple[str, ...],
    args: Sequence[Operand],
    result: Ref,
    span: int,
    certain: bool,
) -> None:
    inner = Frame(f.scope, model, f.span or span)
    given: dict[int, list[Operand]] = {}
    for param, operand in passing.arrange(f, model, keywords, args, span)[0]:
        given.setdefault(param, []).append(operand)
    for param, operands in given.items():
        if len(operands) == 1:
            inner.alias(param, operands[0])
        else:
            either = inner.fresh(param)
            for operand in operands:
                inner.include(either, operand)
    for index in range(len(model.params), len(inner.code)):
        instr = inner.code[index]
        rules.table()[instr.op](inner, index, instr)
    for operand in inner.results:
        f.include(result, operand, certain)
