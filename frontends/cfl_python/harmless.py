"""Gathers the nodes whose values are known to be harmless, and those that undo that."""

from collections.abc import Callable, Iterable

from cfl_python import decoding, quoting
from cfl_python.declared import Declared
from cfl_python.forms import Forms
from cfl_python.link.frames import Linker
from cfl_python.name_index import NameIndex
from cfl_python.plain_fields import declared_fields
from cfl_python.saved_fields import stored_file_reads
from cfl_python.vetting.direct import of_result
from cfl_python.vetting.facts import CONFINED, NAMES, PLAIN, Facts, names_for
from cfl_python.vetting.functions import Vetting
from cfl_python.vetting.groups import MATCHING, matched_pieces
from cfl_python.vetting.pieces import SPLITTING, last_pieces, of_an_attribute
from cfl_python.vetting.records import finds_a_member

_Spans = set[tuple[int, int]]
"""Each is the identity of a unit, and a span."""


def harmless_nodes(
    linker: Linker,
    calls: NameIndex,
    declared: Declared,
    forms: Forms,
    plain: _Spans,
    nodes_at: Callable[[_Spans], Iterable[int]],
) -> dict[str, list[int]]:
    """By the names that `checked:` has for them. `plain` has the places that are known already."""
    found: dict[str, list[int]] = {name: [] for name in NAMES}
    vetting = Vetting()
    for (unit, _), tested in linker.passed.items():
        for index, node in tested:
            _note(found, vetting.facts(unit, index), [node])
    cleaning = ["?.sub", "re.sub", "?.replace", "?.join", "builtins.filter"]
    for call in linker.written(calls.named(cleaning)):
        _note(found, of_result(call.unit, call.instr), [call.result])
    places: dict[Facts, _Spans] = {CONFINED: set(), PLAIN: set(plain)}
    for call in linker.written(calls.named(["os.path.splitext", *(f"?.{n}" for n in SPLITTING)])):
        for span in last_pieces(call.unit.body.code, call.instr):
            places[CONFINED].add((id(call.unit), span))
    for call in linker.written(
        calls.named([f"{o}.{name}" for o in ("?", "re") for name in MATCHING])
    ):
        for span, facts in matched_pieces(call.unit, call.instr):
            if facts:
                places[facts].add((id(call.unit), span))
    for facts, some in places.items():
        _note(found, facts, list(nodes_at(some)))
    for unit, index, node in linker.reads:
        if node >= 0 and (facts := of_an_attribute(unit.body.code, unit.body.code[index])):
            _note(found, facts, [node])
    _note(found, CONFINED, list(stored_file_reads(linker, forms)))
    _note(found, PLAIN, [call.result for call in linker.calls if finds_a_member(call.site)])
    for node, facts in declared_fields(linker, declared):
        _note(found, facts, [node])
    return found


def undoing_nodes(
    linker: Linker, calls: NameIndex, nodes_at: Callable[[_Spans], Iterable[int]]
) -> dict[str, list[int]]:
    """By the names that `call:` has for them."""
    found: dict[str, list[int]] = {decoding.DECODED: [], decoding.UNESCAPED: []}
    for call in linker.written(calls.named(decoding.DECODERS)):
        code = call.unit.body.code
        if kind := decoding.kind_of_decoding(code, code[call.instr]):
            found[kind].append(call.result)
    places: _Spans = set()
    for call in linker.written(calls.named(quoting.QUOTERS)):
        for span in quoting.misquotings(call.unit.body.code, call.instr):
            places.add((id(call.unit), span))
    found[quoting.MISQUOTED] = list(nodes_at(places))
    return found


def _note(found: dict[str, list[int]], facts: Facts, nodes: list[int]) -> None:
    for name in names_for(facts):
        found[name] += nodes
