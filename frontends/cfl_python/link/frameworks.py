"""The calls that a framework makes for the program: of tasks, commands, plugins and schemas."""

from collections.abc import Callable, Sequence
from typing import Final, NamedTuple

from cfl_analysis.program import Field
from cfl_python.ir import Instr, Op, Part, unwrap
from cfl_python.link import fields, guessed
from cfl_python.link.frames import Frame
from cfl_python.link.guessed import PACKED, Passed
from cfl_python.link.registered import validated_fields
from cfl_python.link.versions import ABSENT, Operand, Ref
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.cells import Value
from cfl_python.resolve.units import Site
from cfl_python.resolve.values import Func, Instance
from cfl_python.vetting.reading import callee_of, receiver_of

_SIGNING: Final = ("s", "signature")
"""These make Celery's signature of a task, to which a later call may add the first arguments."""
_OF_A_TASK: Final = {
    **dict.fromkeys(("delay", "s", "si", "send", "enqueue", "defer", "remote", "kiq"), False),
    **dict.fromkeys(("apply_async", "apply", "signature", "send_with_options"), True),
    "delay_on_commit": False,
    "apply_async_on_commit": True,
}
"""The methods that queue their receiver, each with whether it takes the arguments packed."""


class _Naming(NamedTuple):
    """How a call is told the name of a function. The arguments for that come after the name."""

    keyword: str
    position: int = 0
    is_packed: bool = False
    """They are in one sequence and one mapping."""


_OF_A_NAME: Final = {
    "enqueue": _Naming("f"),
    "enqueue_at": _Naming("f", 1),
    "enqueue_in": _Naming("func", 1),
    "enqueue_call": _Naming("func", is_packed=True),
    "enqueue_job": _Naming("function"),
    "async_task": _Naming("func"),
    "send_task": _Naming("name", is_packed=True),
    "signature": _Naming("varies", is_packed=True),
    "call_command": _Naming("command_name"),
}
_HOLDERS_OF_HOOKS: Final = ("hook", "ihook")


class Written(NamedTuple):
    """The call that the code does spell out."""

    callee: Instr
    site: Site
    passed: Passed
    result: Ref
    span: int


_Rule = Callable[[Frame, Written], None]


def rules_for(code: list[Instr], callee: Instr) -> Sequence[_Rule]:
    if callee.op is Op.ATTR and code[callee.args[0]].name in _HOLDERS_OF_HOOKS:
        return [_hooked, *_RULES.get(callee.name, ())]
    return _RULES.get(callee.name, ())


def handed_on(f: Frame, instr: Instr, site: Site, args: Sequence[Operand], result: Ref) -> None:
    """`partial(task.delay, a)` and `add_task(task.delay, a)` have the task queued later."""
    first = unwrap(f.code, instr.args[1])
    if first.op is Op.ATTR and first.name in _OF_A_TASK:
        _of_a_task(f, Written(first, site, guessed.paired(site, args)[1:], result, instr.span))


def _of_a_task(f: Frame, written: Written) -> None:
    """`task.delay(a, b)`, `task.apply_async([a, b], {"c": d})` and `task.s(b).delay(a)`."""
    if written.callee.op is not Op.ATTR:
        return
    task = written.callee.args[0]
    made = unwrap(f.code, task)
    if callee_of(f.code, made) in _SIGNING:
        task = receiver_of(f.code, made)
    if guessed.are_functions(tasks := f.unit.cells[task].values):
        passed = _unpacked(written.passed) if _OF_A_TASK[written.callee.name] else written.passed
        _queued(f, tasks, f.operand(task), passed, written.span)


def _of_a_name(f: Frame, written: Written) -> None:
    """`send_task("mail.send", [a])`, `enqueue("mail.send", a)` and `call_command("send", to=a)`."""
    caller, keys = written.callee.name, written.site.keys
    keyword, at, is_packed = _OF_A_NAME[caller]
    if keyword in keys:
        at = keys.index(keyword)
    elif at >= len(keys) or keys[at]:
        return
    known = f.scope.linker.registered()
    table = known.commands if caller == "call_command" else known.tasks
    names = fields.constant_keys(written.site.args[at]) or []
    funcs = [func for name in names for func in table.get(str(name), [])]
    if not funcs:
        return
    passed = [each for i, each in enumerate(written.passed) if i > at or (i < at and each[0])]
    if is_packed:
        passed = _unpacked(passed)
    elif caller == "call_command":
        passed.append(("**", _as_options(f, passed, written.span)))
    elif caller == "enqueue_job":
        # arq's context.
        passed.insert(0, ("", ABSENT))
    elif caller != "async_task":
        # RQ takes them either way.
        passed = [(PACKED.get(key, key), each) for key, each in passed]
    _queued(f, funcs, ABSENT, passed, written.span)


def _unpacked(passed: Passed) -> Passed:
    spreads = [
        (PACKED.get(key, "") if key else "*" * (at + 1), each)
        for at, (key, each) in enumerate(passed)
    ]
    return [(key, each) for key, each in spreads if key in ("*", "**")]


def _as_options(f: Frame, passed: Passed, span: int) -> Operand:
    """A command's parser makes options of the positional arguments too."""
    options = f.temporary(span)
    for each in [each for key, each in passed if not key]:
        f.graph.edge(each.node, options.node, f.graph.store(fields.ANY_VALUE))
    return f.now(options)


def _queued(f: Frame, tasks: Sequence[Value], callee: Operand, passed: Passed, span: int) -> None:
    """A bound task is first given itself."""
    for value in tasks if passed else []:
        is_bound = type(value) is Func and [p.name for p in value.body.params[:1]] == ["self"]
        first: Passed = [("", ABSENT)] if is_bound else []
        guessed.call(f, guessed.targets_of(value), callee, first + passed, f.temporary(), span)


def _hooked(f: Frame, written: Written) -> None:
    """In `manager.hook.name(a=b)`, Pluggy gives each plugin the keywords that it takes."""
    funcs = f.scope.linker.registered().hooks.get(written.callee.name, [])
    for func in [] if guessed.are_too_many(f, len(funcs)) else funcs:
        names = ["**", *[param.name for param in func.body.params]]
        taken = [each for each in written.passed if each[0] in names]
        targets, answer = (
            guessed.targets_of(func, func.home.cls is not None),
            f.temporary(written.span),
        )
        guessed.call(f, targets, ABSENT, taken, answer, written.span)
        f.graph.edge(f.now(answer).node, written.result.node, f.graph.store(fields.ANY_ITEM))


def sent_to_consumers(f: Frame, instr: Instr, args: Sequence[Operand]) -> None:
    """Channels gives `{"type": "chat.message", ...}` to each consumer's `chat_message`."""
    callee = unwrap(f.code, instr.args[0])
    if callee_of(f.code, callee) == "async_to_sync":
        callee = unwrap(f.code, callee.args[-1])
    event = unwrap(f.code, instr.args[-1])
    if callee.name not in ("group_send", "send") or event.name != "builtins.dict":
        return
    for key, value in zip(event.args[::2], event.args[1::2], strict=False):
        kinds = fields.constant_keys(f.unit.cells[value]) if f.code[key].name == "type" else None
        for kind in kinds or []:
            for func in f.scope.linker.registered().consumers.get(str(kind).replace(".", "_"), []):
                targets = guessed.targets_of(func, True)
                guessed.call(f, targets, ABSENT, [("", args[-1])], f.temporary(), instr.span)


def _loaded(f: Frame, written: Written) -> None:
    """A marshmallow schema gives the data to its hooks, and one entry to a field's validator."""
    key, data = written.passed[0]
    if written.callee.op is not Op.ATTR or key not in ("", "data", "json_data"):
        return
    schema = written.callee.args[0]
    for func in _loaders(f, schema):
        given = data
        if names := validated_fields(func):
            entry, wanted = f.temporary(written.span), tuple([Field(Part.VALUE, n) for n in names])
            f.graph.edge(data.node, entry.node, f.graph.load(wanted))
            given = f.now(entry)
        targets = guessed.targets_of(func, True)
        guessed.call(f, targets, f.operand(schema), [("", given)], f.temporary(), written.span)


def _loaders(f: Frame, schema: int) -> list[Func]:
    known, funcs = f.scope.linker.registered().loaders, dict[Func, None]()
    for value in f.unit.cells[schema].values if known else ():
        if type(value) is Instance:
            for cls in value.cls.family if value.open else value.cls.mro:
                for func in known.get(cls, []):
                    owner = definer(value.cls.mro, func.name.rpartition(".")[2])
                    if value.open or owner is cls:
                        funcs[func] = None
    return list(funcs)


def _table() -> dict[str, list[_Rule]]:
    rules: dict[str, list[_Rule]] = {"load": [_loaded], "loads": [_loaded]}
    for name in _OF_A_TASK:
        rules.setdefault(name, []).append(_of_a_task)
    for name in _OF_A_NAME:
        rules.setdefault(name, []).append(_of_a_name)
    return rules


_RULES: Final = _table()
"""By the last name of what is called."""
