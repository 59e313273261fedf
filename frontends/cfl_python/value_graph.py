"""The linked graph, as the protocol offers it."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from cfl_analysis.engine.arrays import distinct, locate
from cfl_analysis.program import (
    Action,
    Argument,
    CallSite,
    Effect,
    Field,
    Parameter,
    Place,
    Role,
    Signature,
)
from cfl_analysis.program.review import Flag, Objection
from cfl_python import catalogue
from cfl_python.aliases import name_aliased_calls
from cfl_python.arguments import arguments
from cfl_python.credentials import CREDENTIALS, NAMED_SECRET, credential_nodes, named_secrets
from cfl_python.declared import Declared
from cfl_python.decoding import DECODED, UNESCAPED
from cfl_python.forms import Forms
from cfl_python.handlers import Handlers
from cfl_python.harmless import harmless_nodes, undoing_nodes
from cfl_python.ir import Outcome, Part
from cfl_python.link.frames import LinkedCall, Linker
from cfl_python.name_index import NameIndex
from cfl_python.names import ANY_OWNER, ONE_OF_SEVERAL, Names
from cfl_python.places import Places
from cfl_python.quoting import MISQUOTED
from cfl_python.resolve.units import Unit
from cfl_python.review.paths import PathReviewer
from cfl_python.route_reads import plain_route_reads
from cfl_python.saved_fields import FORM_FIELD, form_field_reads
from cfl_python.scripts import ANYWHERE, PYTHON_SCRIPT, SHELL_SCRIPT, WHOLE, Script, scripts
from cfl_python.strings import constant_starts
from cfl_python.vetting.facts import NAMES
from cfl_python.vetting.functions import insists
from cfl_python.vetting.labels import LABEL, hides_itself, labels

_LOW = (1 << 32) - 1


class PythonValues:
    def __init__(self, linker: Linker, places: Places, names: Names) -> None:
        graph = linker.graph
        plain = np.frombuffer(graph.plain, dtype=np.int64)
        ends, more = np.frombuffer(graph.labelled, dtype=np.int64).reshape(-1, 2).T
        self.size = graph.size
        self.heads = np.concatenate([plain, ends])
        self.tails = self.heads >> 32
        self.heads &= _LOW
        effects = np.frombuffer(graph.effects, dtype=np.intc)
        self.effects = np.concatenate([effects, (more & _LOW) >> 8], dtype=np.int64)
        # Zeros that are never written take no memory.
        self.labels = np.zeros(len(self.heads), dtype=np.int8)
        self.sites = np.zeros(len(self.heads), dtype=np.int64)
        self.labels[len(plain) :], self.sites[len(plain) :] = more.astype(np.int8), more >> 32
        self.effect_table: Sequence[Effect] = graph.table
        placed, spans = np.frombuffer(graph.placed, dtype=np.int64).reshape(-1, 2).T
        self._roles = np.zeros(self.size, dtype=np.int8)
        self._spans = np.zeros(self.size, dtype=np.int64)
        self._owners = np.zeros(self.size, dtype=np.int32)
        nodes = placed & _LOW
        self._spans[nodes] = spans
        self._roles[nodes], self._owners[nodes] = placed >> 32 & 15, placed >> 36
        graph.plain = graph.effects = graph.labelled = graph.placed = bytearray()
        self._linker, self._graph, self._places, self._names = linker, graph, places, names

    @cached_property
    def _calls(self) -> NameIndex:
        index = catalogue.calls(self._linker, self._names)
        name_aliased_calls(self._linker.calls, index)
        return index

    @cached_property
    def _reads(self) -> NameIndex:
        return catalogue.reads(self._linker, self._names)

    @cached_property
    def _declared(self) -> Declared:
        return Declared(self._names)

    @cached_property
    def _handlers(self) -> Handlers:
        return Handlers(self._linker, self._names, self._declared)

    @cached_property
    def _forms(self) -> Forms:
        return Forms(self._linker, self._declared)

    @cached_property
    def _form_fields(self) -> list[int]:
        return list(filter(self._roles.item, form_field_reads(self._linker, self._forms)))

    @cached_property
    def _reviewer(self) -> PathReviewer:
        return PathReviewer(self._linker, self, self._places, self._forms, self._declared)

    def objection(
        self, source: int, edges: Sequence[int], provided: Flag | None, tests: Collection[str]
    ) -> Objection | None:
        return self._reviewer.objection(source, edges, provided, tests)

    def home(self, node: int) -> tuple[Unit, int] | None:
        """The unit and the span of a node, unless it is hidden."""
        span = self._spans.item(node)
        return (self._linker.units[self._owners[node]], span) if span else None

    def role(self, node: int) -> Role:
        return Role(self._roles.item(node))

    def place(self, node: int) -> Place:
        unit = self._linker.units[self._owners[node]]
        return self._places.place(unit.body, self._spans.item(node))

    def site_place(self, site: int) -> Place | None:
        span, owner = self._graph.sites[site]
        return self._places.place(self._linker.units[owner].body, span) if span else None

    def nodes_in(self, path: Path) -> list[int] | None:
        files = self._places.files
        file = files.get(path) or next(
            (files[p] for p in files if p.resolve() == path.resolve()), None
        )
        if file is None:
            return None
        inside = np.array([unit.module.source is file.source for unit in self._linker.units])
        picked = inside[self._owners] & (self._roles >= Role.VALUE)
        return list(map(int, np.flatnonzero(picked)))

    def nodes_with_role(self, role: Role) -> list[int]:
        return list(map(int, np.flatnonzero(self._roles == role)))

    def call_sites(self, wanted: Callable[[str], bool]) -> Iterator[CallSite]:
        for number in self._calls.find(wanted):
            call = self._linker.calls[number]
            if self._roles[call.result]:
                yield CallSite(
                    call.result, partial(arguments, self._roles, call), self._checked(call)
                )
        for name in NAMES:
            for node in self._vetted.get(name, ()) if _is_named(wanted, name) else ():
                yield CallSite(node, lambda _: (), (node,))
        for name in (DECODED, UNESCAPED, MISQUOTED):
            for node in self._undoing[name] if _is_named(wanted, name) else ():
                yield CallSite(node, lambda _: ())
        if _is_named(wanted, CREDENTIALS):
            for node in filter(self._roles.item, credential_nodes(self._linker, self._calls)):
                yield CallSite(node, lambda _: ())
        if _is_named(wanted, NAMED_SECRET):
            for node in self._nodes_at(named_secrets(self._linker.units)):
                if self._roles[node] >= Role.VALUE:
                    yield CallSite(node, lambda _: ())
        for language in (SHELL_SCRIPT, PYTHON_SCRIPT):
            yield from self._running(language) if _is_named(wanted, language) else ()

    def _running(self, language: str) -> Iterator[CallSite]:
        """Each script of a command, as the argument of a call."""
        found = {(id(u), each.span): each for u, each in self._scripts if each.language == language}
        for node in self._nodes_at(set(found)):
            unit, span = self.home(node) or (None, 0)
            position = found[id(unit), span].position
            item = Field(Part.ITEM, None if position == ANYWHERE else position)
            given = [Argument(node, None if position == WHOLE else Effect(Action.LOAD, (item,)))]
            yield CallSite(node, partial(_if_first, given))

    @cached_property
    def _scripts(self) -> list[tuple[Unit, Script]]:
        return list(scripts(self._linker.units))

    def _checked(self, call: LinkedCall) -> list[int]:
        code = call.unit.body.code
        return [
            node
            for index, node in self._linker.passed.get((call.unit, call.instr), ())
            if code[index].number == Outcome.TRUE
            or (code[index].number == Outcome.RETURNED and insists(call.site))
        ]

    @cached_property
    def _vetted(self) -> dict[str, list[int]]:
        plain = set(self._forms.plain_places())
        plain.update(plain_route_reads(self._linker.units, self._handlers.routes.kinds))
        return harmless_nodes(
            self._linker, self._calls, self._declared, self._forms, plain, self._nodes_at
        )

    @cached_property
    def _undoing(self) -> dict[str, list[int]]:
        found = undoing_nodes(self._linker, self._calls, self._nodes_at)
        return {name: list(filter(self._roles.item, nodes)) for name, nodes in found.items()}

    def reads(self, wanted: Callable[[str], bool]) -> Iterator[int]:
        for number in self._reads.find(wanted):
            node = self._linker.reads[number][2]
            if node >= 0 and self._roles[node]:
                yield node
        for read in self._linker.field_reads:
            owners = [ANY_OWNER, *(each.name for cls in read.classes for each in cls.mro)]
            if any(wanted(f"{owner}.{read.field.name}") for owner in owners):
                yield read.node
        if _is_named(wanted, ONE_OF_SEVERAL):
            yield from self._linker.keyed_by_callers
        if _is_named(wanted, FORM_FIELD):
            yield from self._form_fields
        if _is_named(wanted, LABEL):
            yield from labels(self._linker.reads)
            yield from (
                r.node for r in self._linker.field_reads if hides_itself(r.field.annotation)
            )

    def handlers(self, wanted: Callable[[str], bool]) -> Iterator[Parameter]:
        return self._handlers.parameters(wanted)

    def strings(self, wanted: Callable[[str], bool]) -> Iterator[int]:
        return self._nodes_at({(id(unit), at) for unit, at, start in self._starts if wanted(start)})

    def _nodes_at(self, places: set[tuple[int, int]]) -> Iterator[int]:
        """Each is the identity of a unit, and a span."""
        if not places:
            return
        spans = distinct(np.array([span for _, span in places], dtype=np.int64))
        homes = {home for home, _ in places}
        is_home = np.array([id(unit) in homes for unit in self._linker.units], dtype=np.bool_)
        near = np.flatnonzero(is_home[self._owners])
        for node in near[locate(spans, self._spans[near])[1]].tolist():
            unit = self._linker.units[self._owners[node]]
            if (id(unit), self._spans.item(node)) in places:
                yield node

    @cached_property
    def _starts(self) -> list[tuple[Unit, int, str]]:
        return [(unit, *each) for unit in self._linker.units for each in constant_starts(unit)]

    def signatures(self) -> list[Signature]:
        return self._signatures

    @cached_property
    def _signatures(self) -> list[Signature]:
        return catalogue.signatures(self._linker)


def _if_first(given: list[Argument], which: int | str | None) -> list[Argument]:
    return [] if which else given


def _is_named(wanted: Callable[[str], bool], name: str) -> bool:
    """Whether it is wanted by this very name, and not by a pattern such as `*`."""
    return wanted(name) and not wanted(name[:-1])
