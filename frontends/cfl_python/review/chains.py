"""Whether a run can take a chain of calls."""

from collections.abc import Hashable, Sequence

from cfl_analysis.program import Call
from cfl_python.ir import Op
from cfl_python.places import Places
from cfl_python.resolve.units import Unit
from cfl_python.review.activation import Activation
from cfl_python.review.outline import Outlines


class ChainReviewer:
    def __init__(self, places: Places) -> None:
        self._places, self._outlines = places, Outlines()

    def can_run(self, chain: Sequence[tuple[Hashable, Call, Hashable]]) -> bool:
        run: Activation | None = None
        for caller, call, callee in chain:
            assert isinstance(caller, Unit)
            run = run or Activation(self._outlines, caller)
            span = self._places.span(caller.body, call.place)
            if run.skips(span):
                return False
            if not isinstance(callee, Unit):
                break
            run = Activation(self._outlines, callee, run, span)
            if run.is_astray() or self._is_the_blocking_twin(caller, span, callee):
                return False
        return True

    def _is_the_blocking_twin(self, caller: Unit, span: int, callee: Unit) -> bool:
        """Whether the call is awaited, and may instead reach an `async def` of the same name."""
        code, name = caller.body.code, callee.body.name.rpartition(".")[2]
        return not callee.body.is_async and any(
            rival.body.is_async and rival.body.name.rpartition(".")[2] == name
            for index in self._outlines[caller.body].by_span.get(span, ())
            if index + 1 < len(code) and code[index + 1].op is Op.AWAIT
            for site in caller.sites.get(index, {}).values()
            for rival in filter(None, (target.unit for target in site.targets))
        )
