"""Timing and tables for the solver's benchmarks."""

import os
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

T = TypeVar("T")

LONG_ENOUGH = 5.0
"""A call that takes this many seconds is not repeated."""


class Process(NamedTuple):
    output: list[str]
    seconds: float
    megabytes: float


def best_call(call: Callable[[], T], repeats: int) -> tuple[T, float]:
    """The result, and the seconds of the fastest run."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
        if times[-1] > LONG_ENOUGH:
            break
    return result, min(times)


def run_process(command: Sequence[str], statuses: Sequence[int] = (0,)) -> Process:
    """Run a command to its end. The peak memory is as Linux reports it."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    if os.waitstatus_to_exitcode(status) not in statuses:
        raise SystemExit(f"failed: {' '.join(command)}")
    return Process(output.split(), time.perf_counter() - start, usage.ru_maxrss / 1024)


def agreed(counts: Iterable[int | str]) -> str:
    """The number of pairs, which every solver must have found."""
    distinct = {int(count) for count in counts}
    if len(distinct) != 1:
        raise SystemExit(f"the solvers disagree: {sorted(distinct)}")
    return f"{distinct.pop():,}"


def heading(*names: str) -> None:
    print()
    row(*names)
    row("---", *["--:"] * (len(names) - 1))


def row(*cells: str | float) -> None:
    """Print a row of a Markdown table. A float is a time in seconds."""
    shown = (f"{cell:.3f} s" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(shown)} |", flush=True)


def times(ratio: float) -> str:
    return f"{ratio:.1f}x"
