"""Whether a run can take a chain of calls."""

import re
from collections.abc import Hashable, Sequence

from cfl_analysis.program import Call
from cfl_python.ir import Instr, Op, unwrap
from cfl_python.places import Places
from cfl_python.resolve.attributes import type_name
from cfl_python.resolve.cells import Unknown, Values
from cfl_python.resolve.units import Unit
from cfl_python.resolve.values import Instance, Obj
from cfl_python.review.activation import Activation
from cfl_python.review.alone import Solitude
from cfl_python.review.asking import is_for_coroutines
from cfl_python.review.awaiting import gives_a_future, is_awaited, is_stepped, may_give_a_future
from cfl_python.review.gaps import (
    fills_a_gap,
    only_fills_a_gap,
    renews_what_is_kept,
    waits_for_a_latch,
)
from cfl_python.review.looping import OnTheLoop
from cfl_python.review.occasions import Occasions
from cfl_python.review.outline import Outlines
from cfl_python.review.waits import has_ended, is_instant, is_over, is_told_to_stop
from cfl_python.vetting.reading import callee_of, is_followed_by, origin, taken_from

_STREAMING = (
    "StreamingResponse",
    "EventSourceResponse",
    "iterate_in_threadpool",
    "run_in_threadpool",
    "to_thread",
    "run_in_executor",
)
"""These run a plain generator in another thread."""
_DATA = {f"builtins.{kind.__name__}": kind for kind in (str, bytes, dict, list)}
_MOST_TESTED = 3
_IN_PLACE = frozenset({"staticmethod", "classmethod", "coroutine", "inlineCallbacks"})
_MOVING = re.compile(r"thread|executor|^copy_current_\w+_context$")


class ChainReviewer:
    def __init__(self, units: list[Unit], places: Places) -> None:
        self._places, self._outlines = places, Outlines(units)
        self._occasions = Occasions(units, self._outlines)
        self._solitude = Solitude(self._occasions, self._outlines)
        self._starts: dict[tuple[Unit, type[Activation]], Activation] = {}
        self._steps: dict[tuple[Activation, int, str, Unit], Activation | None] = {}

    def runs_once(self, unit: Unit) -> bool:
        return unit.func is not None and self._occasions.runs_once(unit.func)

    def is_alone(self, unit: Unit, call: Call) -> bool:
        return any(self._solitude.is_alone(unit, at) for at in self._written_at(unit, call)[:1])

    def can_run(self, chain: Sequence[tuple[Hashable, Call, Hashable]]) -> bool:
        first = chain[0][0]
        assert isinstance(first, Unit)
        stays = first.body.is_async and all(call.kind != "scheduled" for _, call, _ in chain)
        run: Activation | None = self._start(first, OnTheLoop if stays else Activation)
        for _, call, callee in chain:
            if run is None:
                return False
            span = self._places.span(run.unit.body, call.place)
            if not isinstance(callee, Unit):
                is_astray = call.kind == "call" and run.calls_another(span, call.callee)
                return not (is_astray or run.skips(span) or self._does_not_wait(run, span, call))
            if (key := (run, span, call.kind, callee)) not in self._steps:
                self._steps[key] = self._step(run, span, call, callee)
            run = self._steps[key]
        return run is not None

    def _start(self, unit: Unit, kind: type[Activation]) -> Activation:
        if (unit, kind) not in self._starts:
            self._starts[unit, kind] = kind(self._outlines, unit)
        return self._starts[unit, kind]

    def _step(self, run: Activation, span: int, call: Call, callee: Unit) -> Activation | None:
        """The callee's run, if the call can go there."""
        caller = run.unit
        if run.skips(span) or self._is_likelier_builtin(caller, span, callee):
            return None
        if not callee.body.is_async and self._awaits_it_wrapped(caller, span, callee):
            return None
        if call.kind == "implicit" and self._tests_a_jumble(caller, span, callee):
            return None
        if callee.generator and not self._resumes(run, span, call, callee):
            return None
        run = type(run)(self._outlines, callee, run, span)
        return None if run.is_astray() else run

    def _does_not_wait(self, run: Activation, span: int, call: Call) -> bool:
        """Whether a coroutine's outside callee gives way to an asynchronous one, or is over."""
        body, outline = run.unit.body, self._outlines[run.unit]
        if not isinstance(run, OnTheLoop) or call.kind != "call":
            return False
        here = outline.by_span.get(span, ())
        is_done = any(is_over(body, outline, at, call.callee) for at in here)
        is_done = is_done or any(is_instant(run, at, call.callee) for at in here)
        is_done = is_done or any(is_for_coroutines(self._outlines, run.unit, at) for at in here)
        return is_done or run.awaits_outside(span)

    def _written_at(self, unit: Unit, call: Call) -> list[int]:
        """The instructions that have the call's place."""
        return self._outlines[unit].by_span.get(self._places.span(unit.body, call.place), [])

    def _calls_at(self, unit: Unit, call: Call) -> list[int]:
        return [at for at in self._written_at(unit, call) if unit.body.code[at].op is Op.CALL]

    def ends_soon(self, steps: Sequence[tuple[Unit, Call]]) -> bool:
        """The steps are the last calls of a chain, each with the function that makes it."""
        (unit, wait), (caller, call) = steps[-1], steps[0]
        outline = self._outlines[caller]
        return any(
            is_told_to_stop(unit.body, at, wait.callee)
            or (call is not wait and has_ended(unit, at, caller, outline, by, wait.callee))
            for at in self._calls_at(unit, wait)
            for by in self._calls_at(caller, call) or [-1]
        )

    def is_on_itself(self, caller: Unit, call: Call) -> bool:
        code, name = caller.body.code, call.callee.partition("#")[0].rpartition(".")[2]
        here = [code[at] for at in self._written_at(caller, call)]
        named = [each for each in here if name in (each.name, callee_of(code, each)) and each.args]
        owners = [unwrap(code, taken_from(code, each)) for each in named]
        return any(each.op is Op.PARAM and each.name in ("self", "cls") for each in owners)

    def fills_a_gap(self, caller: Unit, call: Call) -> bool:
        outline, span = self._outlines[caller], self._places.span(caller.body, call.place)
        for at in outline.by_span.get(span, ())[:1]:
            if fills_a_gap(caller, outline, at) or waits_for_a_latch(caller, outline, at):
                return True
            if renews_what_is_kept(caller.body.code, outline, at):
                return True
            site = caller.sites.get(at, {}).get("")
            callee = site.targets[0].unit if site and len(site.targets) == 1 else None
            if callee is not None and callee.func is not None:
                run = Activation(self._outlines, callee, self._start(caller, Activation), span)
                return only_fills_a_gap(callee, self._outlines[callee], run.shut_ways())
        return False

    def _is_likelier_builtin(self, caller: Unit, span: int, callee: Unit) -> bool:
        """Whether it is such as `get`, `==` or `+`, of what may as well be a dict or a string."""
        code, name = caller.body.code, callee.body.name.rpartition(".")[2]
        for at in self._outlines[caller].by_span.get(span, ()):
            instr = code[code[at].args[0]] if code[at].op is Op.CALL else code[at]
            if instr.op in (Op.COMPARE, Op.OPERATOR) or (
                instr.op is Op.ATTR and instr.name == name
            ):
                owner = instr.args[instr.op is Op.COMPARE and instr.name == "contains"]
                kinds = map(type_name, caller.cells[owner].values)
                asked = name if instr.op is Op.ATTR else "__eq__"
                if any(kind in _DATA and hasattr(_DATA[kind], asked) for kind in kinds):
                    return True
        return False

    def _tests_a_jumble(self, caller: Unit, span: int, callee: Unit) -> bool:
        """Whether it asks for the truth of a value that may be many things besides this object."""
        if not callee.body.name.endswith((".__bool__", ".__len__")):
            return False
        code, here = caller.body.code, self._outlines[caller].by_span.get(span, ())
        given = [arg for at in here if code[at].op in (Op.TEST, Op.CALL) for arg in code[at].args]
        return not any(_is_one_of_few_objects(caller.cells[at].values) for at in (*here, *given))

    def _awaits_it_wrapped(self, caller: Unit, span: int, callee: Unit) -> bool:
        """In `await wrap(function)()`, the wrapper is taken to run the function elsewhere.

        So is the decorator of a plain function that is awaited. A wrapper that awaits what it
        wraps is meant for coroutines.
        """
        code, name = caller.body.code, callee.body.name.rpartition(".")[2]
        outline = self._outlines[caller]
        for at in (each for each in outline.by_span.get(span, ()) if code[each].op is Op.CALL):
            wrap = unwrap(code, code[at].args[0])
            if _is_what_it_wraps(caller, wrap, callee) and not gives_a_future(callee):
                is_driven = is_stepped(caller, outline, at) and not callee.body.is_generator
                if is_driven or is_awaited(caller, outline, at):
                    return True
            if is_followed_by(code, at, Op.AWAIT):
                if _is_moved(callee):
                    return True
                if wrap.op is Op.CALL and any(unwrap(code, a).name == name for a in wrap.args[1:]):
                    return True
        return False

    def _resumes(self, run: Activation, span: int, call: Call, callee: Unit) -> bool:
        """Whether this is the call that stands for running a generator in the caller's thread.

        If it is made where it is resumed, that is the call that makes it, which has the arguments.
        """
        code, here = run.unit.body.code, self._outlines[run.unit].by_span.get(span, ())
        if call.kind == "implicit":
            is_made = not callee.body.name.endswith(".__iter__")
            makers = [at for at in here if is_made and code[at].op is Op.CALL]
            return not (makers or any(_takes_another(run, at, callee) for at in here))
        given = {at for at in range(len(code)) if origin(code, at) in here}
        takers = [each for each in code if each.op is Op.CALL and given & set(each.args[1:])]
        return not any(callee_of(code, each) in _STREAMING for each in takers)


def _takes_another(run: Activation, index: int, generator: Unit) -> bool:
    """Whether it is a loop or a `with` that, in this run, has something else than the generator."""
    instr = run.unit.body.code[index]
    if instr.op not in (Op.ITERATE, Op.ENTER):
        return False
    if instr.op is Op.ITERATE and bool(instr.number) != generator.body.is_async:
        return generator.generator in run.unit.cells[instr.args[0]].values
    at_all, now = (
        any(type(each) is Obj and each.generator is generator for each in values)
        for values in (run.unit.cells[instr.args[0]].values, run.possible(instr.args[0]))
    )
    return at_all and not now


def _is_what_it_wraps(wrapper: Unit, called: Instr, callee: Unit) -> bool:
    """Also if a helper of the wrapper gets it, under another name than its own."""
    params = wrapper.home.body.params if wrapper.home else []
    if called.op is Op.CELL:
        return any(each.name == called.name for each in params)
    is_renamed = called.op in (Op.PARAM, Op.ATTR) and not callee.body.name.endswith(called.name)
    return is_renamed and wrapper.decorating and bool(callee.func and callee.func.decorators())


def _is_moved(awaited: Unit) -> bool:
    """Whether a decorator seems to have made a plain function a coroutine that uses a thread."""
    names = set(awaited.func.decorator_names() if awaited.func else ()) - _IN_PLACE
    return any(map(_MOVING.search, names)) or bool(names and not may_give_a_future(awaited))


def _is_one_of_few_objects(values: Values) -> bool:
    kinds = set(map(type, values))
    return len(values) <= _MOST_TESTED and Instance in kinds and Unknown not in kinds
