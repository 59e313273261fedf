"""One run of a function, and what the calls that led to it decide about it."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import NamedTuple, Self

from cfl_python.binding import bind
from cfl_python.ir import Constant, Instr, Op, ParamKind, Route, unwrap
from cfl_python.resolve.attributes import definer
from cfl_python.resolve.cells import Value
from cfl_python.resolve.entries import receiver_of
from cfl_python.resolve.records import record_fields
from cfl_python.resolve.units import Site, Target, Unit
from cfl_python.resolve.values import Func, Instance, Type
from cfl_python.review.handing import handed_with
from cfl_python.review.instances import is_an_instance
from cfl_python.review.literals import (
    NONE,
    TEXT_METHODS,
    Literal,
    are_equal,
    boolean,
    class_flag,
    computed,
    in_order,
    is_among,
    is_in,
    literal_of,
    of_method,
    truth,
)
from cfl_python.review.outline import Outlines
from cfl_python.review.stores import default_of
from cfl_python.vetting.reading import callee_of, defining, origin, taken_from

_DEFAULT, _RECEIVER = -1, -2
_DEEPEST, _LONGEST_TRAIL = 8, 16
_GATHERING = {ParamKind.STAR: "*", ParamKind.DOUBLE_STAR: "**"}
_ATTRIBUTE_HOOKS = {Op.ATTR: ".__getattr__", Op.SET_ATTR: ".__setattr__"}


class _Given(NamedTuple):
    run: Run
    value: int
    """Of that run's caller, unless it is `_DEFAULT` or `_RECEIVER`."""


class Run:
    def __init__(
        self, outlines: Outlines, unit: Unit, caller: Self | None = None, span: int = 0
    ) -> None:
        """`span` is the place of the call in the caller."""
        self.unit, self._outline, self._code = unit, outlines[unit], unit.body.code
        self._caller: Self | None = caller
        self._outlines, self._call, self._span = outlines, -1, span
        self._given: dict[int, _Given] = {}
        """For each parameter that surely gets one thing, that thing."""
        self._fits = True
        """Whether the function can take the call's arguments."""
        self._gathered: dict[int, list[tuple[str, _Given]]] = {}
        """For a `*` or `**` parameter whose contents are known, each with its keyword."""
        self._fixed_values: dict[int, Literal | None] = {}
        if caller is not None and (entry := caller._entry(span, unit)):
            self._call, site, target = entry
            written = zip(site.keys, caller._code[self._call].args[1:], strict=True)
            self._bind(caller, target.bound, written)
        elif caller is not None and (key := caller._subscript(span, unit)) >= 0:
            self._given[1] = _Given(self, key)
        elif caller is not None:
            for call in caller._outline.by_span.get(span, ()):
                if handed := handed_with(caller.unit, call, unit):
                    self._bind(caller, *handed)

    def _subscript(self, span: int, unit: Unit) -> int:
        """The key of the subscript at this place, if the unit is its special method, or -1."""
        role, params = unit.body.name.rpartition(".")[2], unit.body.params
        if len(params) < 2 or any(each.kind in _GATHERING for each in params[:2]):
            return -1
        for index in self._outline.by_span.get(span, ()):
            is_subscript = self._code[index].op in (Op.ITEM, Op.SET_ITEM)
            if is_subscript and role in self.unit.sites.get(index, ()):
                return self._code[index].args[1]
        return -1

    def _entry(self, span: int, unit: Unit) -> tuple[int, Site, Target] | None:
        """The call at this place, if it enters the unit in just one way."""
        found = [
            (index, each, target)
            for index in self._outline.by_span.get(span, ())
            if self._code[index].op is Op.CALL
            and (site := self.unit.sites.get(index, {}).get("")) is not None
            and not site.partials
            for each in (site, *filter(None, [site.inner_call("__init__")]))
            for target in each.targets
            if target.unit is unit
        ]
        # A callee may be both found and guessed.
        ways = {(each, target.bound) for _, each, target in found}
        return found[0] if len(ways) == 1 else None

    def _bind(self, caller: Run, is_bound: bool, arguments: Iterable[tuple[str, int]]) -> None:
        passed = [("", _Given(self, _RECEIVER))] * is_bound
        for key, arg in arguments:
            spread = caller._forwarded(arg) if key in ("*", "**") else None
            passed += [(key, _Given(self, arg))] if spread is None else spread
        body, keys = self.unit.body, tuple(key for key, _ in passed)
        binding = bind(body, keys, False)
        self._fits, params = binding.possible, [passing.param for passing in binding.passings]
        self._gathered = {at: [] for at, p in enumerate(body.params) if p.kind in _GATHERING}
        for argument, param, route, _ in binding.passings:
            if route is Route.DIRECT and params.count(param) == 1:
                self._given[param] = passed[argument][1]
            elif route in (Route.SEQUENCE, Route.MAPPING):
                self._gathered.pop(param, None)
            elif param in self._gathered:
                self._gathered[param].append(passed[argument])
        for param in binding.defaulted:
            if param not in params:
                self._given[param] = _Given(self, _DEFAULT)

    def _forwarded(self, value: int) -> list[tuple[str, _Given]] | None:
        """What is in `*args` or `**kwargs`, if the function only passes that on."""
        code, param = self._code, origin(self._code, value)
        if param not in self._gathered or code[value].name != _GATHERING[self._kind(param)]:
            return None
        return None if param in self._outline.handled else self._gathered[param]

    def _kind(self, param: int) -> ParamKind:
        return self.unit.body.params[param].kind

    @cached_property
    def _constants(self) -> dict[int, Literal]:
        """By parameter, and by call that looks one up in `**kwargs`."""
        found = {}
        for param, (run, value) in self._given.items():
            assert run._caller is not None
            if value == _DEFAULT:
                found[param] = self._fixed(param)
            elif value != _RECEIVER:
                found[param] = run._caller.constant(value)
        if self._caller is not None and self._call < 0 and not self._given:
            found[1] = self._caller._hooked_name(self._span, self.unit)
        for param, gathered in self._gathered.items():
            if self._kind(param) is ParamKind.STAR:
                found[param] = boolean(bool(gathered))
        for call, (param, name) in self._outline.options.items():
            found[call] = self._option(call, param, name) if param in self._gathered else None
        return {param: known for param, known in found.items() if known is not None}

    def _option(self, call: int, param: int, name: str) -> Literal | None:
        for key, (run, value) in self._gathered[param]:
            if key == name:
                return run._caller.constant(value) if run._caller and value >= 0 else None
        default = self._code[call].args[2:]
        return literal_of(self.unit, default[0]) if default else NONE

    def _hooked_name(self, span: int, hook: Unit) -> Literal | None:
        """The name that `__getattr__` or `__setattr__` is given for the attribute at this place."""
        here = [self._code[at] for at in self._outline.by_span.get(span, ())]
        names = {i.name for i in here if hook.body.name.endswith(_ATTRIBUTE_HOOKS.get(i.op, "?"))}
        return Literal(Constant.STR, names.pop()) if len(names) == 1 else None

    def _fixed(self, value: int) -> Literal | None:
        """The constant that it is, whichever branches are taken."""
        if value not in self._fixed_values:
            self._fixed_values[value] = None  # while its object is looked at
            run, source = self._source(value)
            self._fixed_values[value] = literal_of(run.unit, source) or run._class_flag(source)
        return self._fixed_values[value]

    def _class_flag(self, value: int) -> Literal | None:
        read = self._code[value]
        if read.op is not Op.ATTR or origin(self._code, read.args[0]) != 0:
            return None
        is_method = self.unit.func is not None and receiver_of(self.unit.func) is not None
        return class_flag(read.name, self.possible(0)) if is_method else None

    def _source(self, value: int, depth: int = 0) -> tuple[Run, int]:
        """What computes it, looking through parameters, closures and what a constructor keeps."""
        value = origin(self._code, value)
        instr, found = self._code[value], None
        if depth < _LONGEST_TRAIL and instr.op is Op.PARAM:
            found = self._argument(instr.number)
        elif depth < _LONGEST_TRAIL and instr.op is Op.ATTR:
            run, made = self._made(instr.args[0], depth + 1)
            found = run._kept(made, instr.name)
        elif depth < _LONGEST_TRAIL and instr.op is Op.CELL:
            found = self._captured(instr)
        return found[0]._source(found[1], depth + 1) if found else (self, value)

    def _argument(self, param: int) -> tuple[Run, int] | None:
        run, given = self._given.get(param, (self, None))
        caller, func = run._caller, self.unit.func
        if caller is None or given is None or func is None:
            return None
        if given == _DEFAULT:
            defaults = func.home.body.code[func.at].args
            return self._alone(func.home), defaults[func.body.params[param].default]
        if given != _RECEIVER:
            return caller, given
        if run._call < 0:
            return None
        method = unwrap(caller._code, caller._code[run._call].args[0])
        if method.op is not Op.ATTR or method.name != func.name.rpartition(".")[2]:
            return None
        is_super = callee_of(caller._code, unwrap(caller._code, method.args[0])) == "super"
        return caller, 0 if is_super else method.args[0]

    def _captured(self, read: Instr) -> tuple[Run, int] | None:
        """A variable that is assigned once, in a copy of its function that one call has made."""
        if (found := self._outlines.captures.only_store(self.unit, read)) is None:
            return None
        owner, site, value = found
        if (owner, site) not in self._outlines.runs:
            caller, span = self._alone(site.unit), site.unit.body.code[site.index].span
            self._outlines.runs[owner, site] = Run(self._outlines, owner, caller, span)
        return self._outlines.runs[owner, site], value

    def _alone(self, unit: Unit) -> Run:
        if (unit, None) not in self._outlines.runs:
            self._outlines.runs[unit, None] = Run(self._outlines, unit)
        return self._outlines.runs[unit, None]

    def _made(self, value: int, depth: int) -> tuple[Run, int]:
        """Its source, also through a variable that its module defines once."""
        run, source = self._source(value, depth)
        variables = run.unit.variables.get(source, ())
        if run._code[source].op is not Op.GLOBAL or any(
            each.foreign.values or each.name in run.unit.module.shared for each in variables
        ):
            return run, source
        home, source = defining(run.unit, source)
        return run if home is run.unit else self._alone(home), source

    def _kept(self, made: int, name: str) -> tuple[Run, int] | None:
        """What is put for good in an attribute of the object that this call constructs."""
        site = self.unit.sites.get(made, {}).get("")
        if site is None or len(site.classes) != 1 or site.unknown or site.targets:
            return None
        if self._outlines.stores.keeps_its_field(site.classes[0], name):
            return self._field(made, site, name)
        store = self._outlines.stores.only(site.classes[0], name)
        run, call, site = self, made, site.inner_call("__init__")
        for _ in range(_DEEPEST):
            unit = site.targets[0].unit if site and len(site.targets) == 1 else None
            if store is None or unit is None:
                return None
            run = Run(self._outlines, unit, run, run._code[call].span)
            if unit.body is store[0]:
                return run, store[1]
            ups = [at for at in unit.sites if callee_of(run._code, run._code[at]) == "__init__"]
            call, site = (ups[0], unit.sites[ups[0]].get("")) if len(ups) == 1 else (-1, None)
        return None

    def _field(self, made: int, site: Site, name: str) -> tuple[Run, int] | None:
        """What the call gives a dataclass for a field, or else the field's default."""
        cls, args = site.classes[0], self._code[made].args[1:]
        if "*" in site.keys or "**" in site.keys or len(args) != len(site.keys):
            return None
        position = [each for each, _ in record_fields(cls)].index(name)
        if name in site.keys or position < site.keys.count(""):
            return self, args[site.keys.index(name) if name in site.keys else position]
        owner = definer(cls.mro, name)
        return (self._alone(owner.unit), default_of(owner, name)) if owner and owner.unit else None

    @cached_property
    def _instance_tests(self) -> dict[int, bool]:
        """The answers of the calls of `isinstance` on a parameter whose classes are known."""
        code, found = self._code, {}
        for at in self._outline.instance_tests if self._given else ():
            if code[param := origin(code, code[at].args[1])].op is Op.PARAM:
                kinds = self.unit.cells[code[at].args[2]].values
                answer = is_an_instance(self._passed(param), kinds)
                if answer is False or (answer and self._is_an_object(param)):
                    found[at] = answer
        return found

    def _is_an_object(self, param: int) -> bool:
        """Whether it is a receiver or is constructed on the way, and so cannot be None."""
        run, source = self._source(param)
        if run._code[source].op is Op.PARAM:
            return not source and bool(run.unit.func and receiver_of(run.unit.func))
        if run._code[source].op is Op.BUILD:
            return True
        site = run.unit.sites.get(source, {}).get("")
        return site is not None and bool(site.classes) and not (site.unknown or site.targets)

    @cached_property
    def _edges(self) -> set[tuple[int, int]]:
        """The ways from one block to the next that the known constants leave open."""
        flags = tuple(map(self._fixed, self._outline.tested_attributes))
        given = frozenset(self._constants.items()), frozenset(self._instance_tests.items())
        key = type(self), given, flags
        if key in self._outline.open_ways:
            return self._outline.open_ways[key]
        edges = self._outline.open_ways[key] = {(-1, 0)}
        live = {0}
        for number in range(len(self.unit.body.blocks)):
            if number in live:
                onward = self._onward(number)
                live.update(onward)
                edges.update((number, each) for each in onward)
        return edges

    def _onward(self, number: int) -> list[int]:
        block = self.unit.body.blocks[number]
        known = truth(self.constant(block.test)) if block.test >= 0 else None
        closed = -1 if known is None else block.no if known else block.yes
        successors = [each for each in self._outline.successors[number] if each != closed]
        if block.test >= 0 or len(successors) < 2:
            return successors
        fits = {each: self._fits_the_case(each) for each in successors}
        is_settled = any(fits.values())
        return [
            e for e in fits if fits[e] or (fits[e] is None and not is_settled) or e == block.handler
        ]

    def _fits_the_case(self, number: int) -> bool | None:
        """If the block starts a `case` with a value, whether the subject has that value."""
        block, code = self.unit.body.blocks[number], self._code
        at = block.start
        while at < block.end and code[at].op in (Op.CONST, Op.GLOBAL, Op.ATTR):
            at += 1
        if at == block.end or code[at].op is not Op.COMPARE or code[at].name != "eq":
            return None
        subject, value = (origin(code, each) for each in code[at].args)
        if at in self._outline.used or subject >= block.start:
            return None
        links = [code[each].op for each in self._outline.by_span.get(code[at].span, ())]
        if links.count(Op.COMPARE) > 1 or any(each.test == at for each in self.unit.body.blocks):
            return None
        return are_equal(self.constant(subject), literal_of(self.unit, value))

    def shut_ways(self) -> set[tuple[int, int]]:
        """The ways from one block to the next that this run cannot take."""
        ways = enumerate(self._outline.successors)
        return {(number, each) for number, onward in ways for each in onward} - self._edges

    @cached_property
    def _live(self) -> set[int]:
        return {block for _, block in self._edges}

    def skips(self, span: int) -> bool:
        """Whether the code at this place cannot run."""
        blocks = [self._outline.block_of[at] for at in self._outline.by_span.get(span, ())]
        return bool(blocks) and self._live.isdisjoint(blocks)

    def is_false(self, span: int, keywords: Collection[str]) -> bool:
        """Whether the argument at this place is sure to be false, or a `**` one's such entries."""
        passed = [at for at in self._outline.by_span.get(span, ()) if self._code[at].op is Op.ARG]
        return bool(passed) and all(self._is_false(each, keywords) for each in passed)

    def _is_false(self, argument: int, keywords: Collection[str]) -> bool:
        if self._code[argument].name != "**":
            return truth(self.constant(argument)) is False
        entries = self._forwarded(argument)
        return entries is not None and all(
            run._caller is not None and truth(run._caller.constant(value)) is False
            for key, (run, value) in entries
            if key in keywords
        )

    def _operands(self, phi: int) -> list[int] | None:
        """Those that can arrive, unless it heads a loop."""
        number = self._outline.block_of[phi]
        preds = self.unit.body.blocks[number].preds
        if max(preds) >= number:
            return None
        pairs = zip(self._code[phi].args, preds, strict=True)
        return [arg for arg, pred in pairs if (pred, number) in self._edges]

    def constant(self, value: int, depth: int = 0) -> Literal | None:
        value = origin(self._code, value)
        instr = self._code[value]
        if instr.op is Op.PARAM or value in self._outline.options:
            return self._constants.get(value)
        if instr.op is Op.ATTR or instr.op is Op.CELL:
            return self._fixed(value)
        if instr.op is Op.CALL and value in self._instance_tests:
            return boolean(self._instance_tests[value])
        if depth < _DEEPEST and (name := callee_of(self._code, instr)) in TEXT_METHODS:
            operands = taken_from(self._code, instr), *instr.args[1:]
            text, *args = (self.constant(each, depth + 1) for each in operands)
            return of_method(name, text, args)
        if depth < _DEEPEST and instr.op in (Op.OPERATOR, Op.ITEM) and len(instr.args) == 2:
            first = self.constant(instr.args[0], depth + 1)
            return first and computed(instr, first, self.constant(instr.args[1], depth + 1))
        if depth >= _DEEPEST or instr.op not in (Op.PHI, Op.TEST, Op.COMPARE):
            return literal_of(self.unit, value)
        if instr.op is Op.PHI:
            known: set[Literal | None] = set()
            for operand in self._operands(value) or ():
                known.add(self.constant(operand, depth + 2))
                if None in known or len(known) > 1:
                    return None
            return known.pop() if known else None
        answer = self._answer(instr, depth + 1)
        return None if answer is None else boolean(answer)

    def _answer(self, test: Instr, depth: int) -> bool | None:
        """That of a `not` or of a comparison."""
        if (left := self.constant(test.args[0], depth)) is None:
            return None
        links = [self._code[at].op for at in self._outline.by_span.get(test.span, ())]
        if test.op is Op.TEST:
            answer = truth(left)
        elif links.count(Op.COMPARE) > 1:
            return None
        elif test.name == "contains":
            whole = self.constant(test.args[1], depth)
            answer = is_in(left, whole) if whole else is_among(left, self.unit, test.args[1])
        else:
            right = self.constant(test.args[1], depth)
            is_equality = test.name in ("is", "eq", "ne")
            answer = are_equal(left, right) if is_equality else in_order(test.name, left, right)
        return None if answer is None else answer != (test.op is Op.TEST or bool(test.number))

    def possible(self, value: int, depth: int = 0) -> list[Value]:
        """What the value may be in this run."""
        value = origin(self._code, value)
        instr, func = self._code[value], self.unit.func
        found = list(self.unit.cells[value].values)
        if instr.op is Op.PARAM and func is not None:
            found = self._passed(instr.number) or found
            receiver = None if instr.number else receiver_of(func)
            is_known = found and all(isinstance(each, Instance | Type) for each in found)
            return [receiver] if receiver is not None and not is_known else found
        if depth < _DEEPEST and instr.op is Op.PHI and (operands := self._operands(value)):
            parts = [self.possible(each, depth + 2) for each in operands]
            return [each for part in parts for each in part] if all(parts) else found
        if instr.op is Op.ATTR:
            run, source = self._source(value)
            return list(run.unit.cells[source].values) or found
        if depth < _DEEPEST and instr.op is Op.CALL:
            callees = self.possible(instr.args[0], depth + 1)
            classes = [each for each in callees if type(each) is Type]
            is_plain = not any(definer(c.cls.mro, "__new__") or c.cls.metaclass for c in classes)
            if classes and len(classes) == len(callees) and is_plain:
                return [c.cls.instance_of(c.open or c.cls.is_left_at_run_time()) for c in classes]
        return found

    def _passed(self, param: int) -> list[Value]:
        func = self.unit.func
        if func is None or (argument := self._argument(param)) is None:
            return []
        found = argument[0].possible(argument[1])
        if self._given[param].value != _RECEIVER:
            return found
        return [v for v in found if not isinstance(v, Instance | Type) or can_inherit(v, func)]


def can_inherit(receiver: Instance | Type, method: Func) -> bool:
    cls, owner = receiver.cls, method.home.cls
    return owner is None or cls.protocol or owner in (cls.family if receiver.open else cls.mro)
