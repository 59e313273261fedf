"""One line of progress on standard error, for a terminal and a run that is not instant."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from cfl_analysis.cli.interrupts import interrupts

_QUIET_SECONDS = 1.0


class Progress:
    def __init__(self) -> None:
        self._next = time.monotonic() + _QUIET_SECONDS
        self._shown = 0
        self._stages: list[str] = []

    def __call__(self, stage: str, done: int, total: int) -> None:
        """An empty stage means that the last one is over, and the one around it goes on."""
        if not stage:
            del self._stages[-1:]
        elif stage not in self._stages:
            self._stages.append(stage)
        now = time.monotonic()
        if not self._stages or interrupts.was_pressed:
            self.clear()
        elif now >= self._next or (not total and now >= self._next - 0.1):
            self._next = now + 0.1
            self._show(f"cfl: {self._stages[-1]}" + (f" {done}/{total}" if total else "") + "...")

    @contextmanager
    def during(self, stage: str) -> Iterator[None]:
        self(stage, 0, 0)
        try:
            yield
        finally:
            self("", 0, 0)

    def clear(self) -> None:
        self._show("")

    def _show(self, text: str) -> None:
        if (text or self._shown) and sys.stderr.isatty():
            with suppress(OSError):
                sys.stderr.write(f"\r{text:{self._shown}}\r")
                sys.stderr.flush()
            self._shown = len(text)


progress = Progress()
"""There is one line, so there is one of these."""
