"""Where a path takes an uploaded file for what only its name can be."""

from collections.abc import Iterator, Sequence

from cfl_analysis.program import Action, Effect, ValueGraph
from cfl_python.ir import Instr, Op, TypeExpr, unwrap
from cfl_python.link.fields import ATTRIBUTE
from cfl_python.resolve.units import Unit
from cfl_python.review.kinds import Made
from cfl_python.vetting.reading import callee_of, origin

_UPLOADS = ("files", "FILES")
_TAKING = ("get", "getlist", "values")
_TEXTS = ("str", "bytes", "Path", "PurePath", "PathLike")
_KINDS = ("UploadFile", "FileStorage", "UploadedFile")
_STREAMS = ("file", "stream")
_OF_PATHS = ("join", "joinpath", "Path", "abspath", "realpath", "dirname", "fspath")
_Step = tuple[Effect, list[tuple[list[Instr], int]], bool]
"""An edge's effect, the instructions that make its head, and whether one takes an entry."""


def upload_as_path(graph: ValueGraph, made: Made, source: int, edges: Sequence[int]) -> int:
    """The position of the edge by which the open file itself is used as a path, or -1."""
    is_taken = any(_is_an_upload(unit, index) for unit, index in made(source))
    if not (is_taken or any(_has_uploads(unit.body.code, at) for unit, at in made(source))):
        return -1
    for position, (effect, steps, takes), held in _not_carrying(graph, made, edges):
        if takes:
            is_taken = True
        elif effect.action is Action.DERIVE:
            is_joined = any(_joins(code, code[at]) for code, at in steps)
            return position if is_taken and is_joined else -1
        elif not held and _looks_inside(effect):
            return -1
    return len(edges) - 1 if is_taken else -1


def name_of_upload(graph: ValueGraph, made: Made, source: int, edges: Sequence[int]) -> int:
    """The position of the edge that reads a Django upload's `name`, which has no folder, or -1."""
    reads = [(unit.body.code, unit.body.code[at]) for unit, at in made(source)]
    if not any(_is_of_the_request(code, each, ("FILES", "data")) for code, each in reads):
        return -1
    for position, (effect, steps, takes), held in _not_carrying(graph, made, edges):
        if effect.action is Action.DERIVE and not takes:
            break
        if not held and _looks_inside(effect):
            is_read = any(code[at].op is Op.ATTR for code, at in steps)
            return position if is_read and effect.fields[0].key == "name" else -1
    return -1


def _not_carrying(
    graph: ValueGraph, made: Made, edges: Sequence[int]
) -> Iterator[tuple[int, _Step, int]]:
    """The steps that neither store it nor take it back, each with how many fields then hold it."""
    held = 0
    for position, step in enumerate(_along(graph, made, edges)):
        if step[0].action is Action.STORE:
            held += len(step[0].fields)
        elif step[0].action is Action.LOAD and held:
            held -= 1
        else:
            yield position, step, held


def _along(graph: ValueGraph, made: Made, edges: Sequence[int]) -> Iterator[_Step]:
    for edge in edges:
        steps = [(unit.body.code, index) for unit, index in made(int(graph.heads[edge]))]
        takes = any(c[at].op is Op.ITEM or callee_of(c, c[at]) in _TAKING for c, at in steps)
        yield graph.effect_table[graph.effects[edge]], steps, takes


def _joins(code: list[Instr], instr: Instr) -> bool:
    return callee_of(code, instr) in _OF_PATHS or instr.name == "truediv"


def _looks_inside(effect: Effect) -> bool:
    """Whether it takes attributes, other than the open file that the upload wraps."""
    if effect.action not in (Action.LOAD, Action.MOVE):
        return False
    return effect.fields[0].family == ATTRIBUTE and effect.fields[0].key not in _STREAMS


def _is_an_upload(unit: Unit, index: int) -> bool:
    """Whether it is a parameter that is declared as one, or as several."""
    is_parameter = unit.body.code[index].op is Op.PARAM
    written = unit.body.params[index].annotation if is_parameter else None
    return written is not None and _names_uploads(written)


def _names_uploads(written: TypeExpr) -> bool:
    parts = written.args[:1] if written.name.endswith("Annotated") else written.args
    if given := [each for each in parts if each.name != "None"]:
        return all(map(_names_uploads, given))
    return written.name.endswith(_KINDS)


def upload_as_text(graph: ValueGraph, made: Made, source: int, edges: Sequence[int]) -> int:
    """The position of the edge by which an uploaded file passes `isinstance(..., str)`, or -1."""
    if not any(_has_uploads(unit.body.code, index) for unit, index in made(source)):
        return -1
    is_taken = False
    for position, (effect, steps, takes) in enumerate(_along(graph, made, edges)):
        is_taken |= takes
        if effect.action is Action.DERIVE and not takes:
            break
        if effect.action is Action.LOAD and effect.fields[0].family == ATTRIBUTE and not takes:
            break
        if is_taken and any(_is_given_as_text(code, at) for code, at in steps):
            return position
    return -1


def _has_uploads(code: list[Instr], index: int) -> bool:
    return _is_of_the_request(code, code[index], _UPLOADS)


def _is_of_the_request(code: list[Instr], read: Instr, names: tuple[str, ...]) -> bool:
    is_named = read.op is Op.ATTR and read.name in names
    return is_named and unwrap(code, read.args[0]).name == "request"


def _is_given_as_text(code: list[Instr], index: int) -> bool:
    """Whether it passes on, or gathers, what `isinstance` has found to be a text or a path."""
    value = code[index].args[1] if code[index].op is Op.PUT else index
    while value != origin(code, value):
        instr = code[value]
        if instr.op is Op.NARROW:
            given = unwrap(code, instr.args[1])
            classes = given.args if given.op in (Op.BUILD, Op.OPERATOR) else instr.args[1:]
            return all(unwrap(code, each).name in _TEXTS for each in classes)
        value = instr.args[0]
    return False
