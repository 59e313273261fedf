"""What the kind of a value rules out, or makes unlikely, about a path's next look inside it."""

import re
from collections.abc import Callable, Iterator, Sequence

from cfl_analysis.program import Action, Effect, ValueGraph
from cfl_python.ir import Instr, Op, ParamKind, Part, unwrap
from cfl_python.link.fields import ATTRIBUTE
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Class
from cfl_python.review.lookups import FINDER, asks_a_store
from cfl_python.review.visits import stretch
from cfl_python.vetting.reading import callee_of, receiver_of
from cfl_python.vetting.records import models_read

Made = Callable[[int], list[tuple[Unit, int]]]
"""The instructions at the place of a node."""
_IsPlain = Callable[[str, tuple[Class, ...]], bool]
"""Of a field of these models or, if none is known, of all that have it."""
_CLIENT = re.compile(r"(Client|Api|API)\.[\w.]+$")
_WRAPPING = ("get_serializer", "get_form", "get_unverified_header", "get_unverified_claims")
"""These are named as lookups, but make an object that holds what they are given."""
_GIVING_A_RECORD = re.compile(
    r"a?(verify|validate|introspect)_\w*token|a?authenticate|login|delay|apply_async|enqueue|send_task"
)
_NUMBERS = {"int", "float", "bool", "Decimal", "UUID", "UUID4", "date", "datetime"}
"""And the like: their text holds no syntax."""
_OF_A_FORM = ("data", "value")
_VALIDATING = ("model_validate", "model_validate_json", "parse_obj", "parse_raw")
_MOVING = (
    Action.COPY,
    Action.RECEIVE,
    Action.KEEP,
    Action.WITHOUT,
    Action.ITSELF,
    Action.MARK,
    Action.REFUSE,
)


def inside_a_string(
    graph: ValueGraph, made: Made, source: int, edges: Sequence[int]
) -> tuple[int, ...]:
    """Where a source that is declared `str` is read for an attribute or a named entry."""
    if not any(_is_a_string(unit, index) for unit, index in made(source)):
        return ()
    look = next_look(graph, edges, 0)
    is_astray = look >= 0 and _strings_lack(_effect(graph, edges[look]))
    return stretch(0, look) if is_astray else ()


def given_outside(
    graph: ValueGraph, made: Made, edges: Sequence[int]
) -> Iterator[tuple[int, list[tuple[Unit, int]]]]:
    """Each position at which the value is an argument of code with no model, and the call there."""
    for position, edge in enumerate(edges):
        effect = _effect(graph, edge)
        if effect.action is Action.DERIVE and effect.doubt:
            given = made(int(graph.tails[edge]))
            if any(unit.body.code[index].op is Op.ARG for unit, index in given):
                yield position, made(int(graph.heads[edge]))


def inside_a_record(graph: ValueGraph, made: Made, edges: Sequence[int]) -> tuple[int, ...]:
    """Where a store finds something by the value, or other code does and a part of that is read."""
    for position, calls in given_outside(graph, made, edges):
        if any(asks_a_store(unit.body.code, unit.body.code[index]) for unit, index in calls):
            return (position,)
        if any(_finds(unit, index) for unit, index in calls):
            look = next_look(graph, edges, position + 1)
            if look >= 0 and _strings_lack(_effect(graph, edges[look])):
                return stretch(position, look)
    return ()


def field_as_number(
    graph: ValueGraph, made: Made, edges: Sequence[int], is_plain: _IsPlain
) -> tuple[int, ...]:
    """Where a field of a message is read that seems to be a number, and where that shows.

    It goes as it is to a parameter that is declared so, or a model has made the message, and
    `is_plain` holds of its name. An entry of JSON may be text whatever is declared.
    """
    held, read, is_validated = 0, -1, False
    for position, edge in enumerate(edges):
        effect, steps = _effect(graph, edge), made(int(graph.heads[edge]))
        if effect.action is Action.STORE:
            held += len(effect.fields)
        elif effect.action is Action.LOAD and held:
            held -= 1
        elif effect.action is Action.LOAD:
            family, key = effect.fields[0]
            read = position if family == ATTRIBUTE and key not in _OF_A_FORM else -1
            models = tuple(
                cls for each in steps if effect.is_declared for cls in models_read(*each)
            )
            if read >= 0 and (models or is_validated) and is_plain(str(key), models):
                return (position,)
        elif effect.action is Action.DERIVE:
            held, read = 0, -1
        is_validated |= any(
            callee_of(u.body.code, u.body.code[at]) in _VALIDATING for u, at in steps
        )
        kinds = (
            [declared_types(unit, index) for unit, index in steps] if read >= 0 and not held else []
        )
        if any(each and {name.rpartition(".")[2] for name in each} <= _NUMBERS for each in kinds):
            return position, read
    return ()


def _effect(graph: ValueGraph, edge: int) -> Effect:
    return graph.effect_table[int(graph.effects[edge])]


def next_look(graph: ValueGraph, edges: Sequence[int], start: int) -> int:
    """The position of the first load from the value itself, or -1 if something is made of it."""
    held = 0
    for position in range(start, len(edges)):
        effect = _effect(graph, edges[position])
        if effect.action is Action.STORE:
            held += len(effect.fields)
        elif effect.action is Action.LOAD:
            if not held:
                return position
            held -= 1
        elif effect.action is Action.DERIVE or not (held or effect.action in _MOVING):
            break
    return -1


def _strings_lack(load: Effect) -> bool:
    family, key = load.fields[0]
    is_named = isinstance(key, str)
    return is_named and (
        family == Part.VALUE or (family == ATTRIBUTE and not hasattr("", str(key)))
    )


def _is_a_string(unit: Unit, index: int) -> bool:
    return declared_types(unit, index) == {"str"}


def declared_types(unit: Unit, index: int) -> set[str]:
    """The types, other than None, that a parameter's annotation gives it."""
    is_parameter = unit.body.code[index].op is Op.PARAM
    written = unit.body.params[index].annotation if is_parameter else None
    if written is None or unit.body.params[index].kind in (ParamKind.STAR, ParamKind.DOUBLE_STAR):
        return set()
    if written.name.endswith("Annotated") and written.args:
        written = written.args[0]
    choices = written.args if written.name.endswith(("|", "Optional")) else [written]
    return {each.name for each in choices} - {"None"}


def _finds(unit: Unit, index: int) -> bool:
    """Whether it is named as a lookup, signs someone in, queues a task or asks another program."""
    site = unit.sites.get(index, {}).get("")
    is_remote = site is not None and any(_CLIENT.search(each.name) for each in site.targets)
    name = callee_of(unit.body.code, unit.body.code[index])
    if name in _WRAPPING:
        return False
    if name == "decode":
        return _checks_a_token(unit.body.code, unit.body.code[index])
    is_remote |= site is not None and any(each.name == "subprocess.run" for each in site.targets)
    return is_remote or bool(FINDER.fullmatch(name) or _GIVING_A_RECORD.fullmatch(name))


def _checks_a_token(code: list[Instr], call: Instr) -> bool:
    """Whether it is `jwt.decode` with a key, and with options that leave the signature checked."""
    given = {code[each].name: unwrap(code, each) for each in call.args[1:]}
    if code[receiver_of(code, call)].name != "jwt" or "verify" in given or "options" not in given:
        return False
    options = given["options"]
    keys = [unwrap(code, each) for each in options.args[::2]]
    is_written = options.op is Op.BUILD and all(each.op is Op.CONST for each in keys)
    has_key = "key" in given or (len(call.args) > 2 and not code[call.args[2]].name)
    return is_written and has_key and all(each.name != "verify_signature" for each in keys)
