"""One line of progress on standard error, for a terminal and a run that is not instant."""

import sys
import time

_QUIET_SECONDS = 1.0


class Progress:
    def __init__(self) -> None:
        self._next = time.monotonic() + _QUIET_SECONDS if sys.stderr.isatty() else float("inf")
        self._shown = 0

    def __call__(self, stage: str, done: int, total: int) -> None:
        """An empty stage means that the work has paused, and clears the line."""
        now = time.monotonic()
        if not stage:
            self._show("")
        elif now >= self._next or (not total and now >= self._next - 0.1):
            self._next = now + 0.1
            self._show(f"cfl: {stage}" + (f" {done}/{total}" if total else "") + "...")

    def _show(self, text: str) -> None:
        if text or self._shown:
            sys.stderr.write(f"\r{text:{self._shown}}\r")
            sys.stderr.flush()
            self._shown = len(text)
